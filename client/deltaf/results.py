"""Results and scans' rows: plain dictionaries and lists that can also show and draw themselves."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import notebook
from .bodies import encode
from .errors import DeltafError
from .job_files import PathLike
from .program import call

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Document = dict[str, Any]

# delta_f alone says little of whole phases, so their rows have these figures unasked.
OF_WHOLE_PHASES = ("coexistence.temperature", "coexistence.pressure", "coexistence.densities",
                   "coexistence.mass_densities", "coexistence.latent_heat", "phase.free_energy",
                   "phase.chemical_potential", "phase.density", "phase.excess_chemical_potential",
                   "phase.mass_density", "phase.pressure")


class Result(Document):
    def __init__(self, document: Mapping[str, Any],
                 fetch_plots: Callable[[], Document] | None = None) -> None:
        super().__init__(document)
        self._plots: Document | None = self.pop("plots", None)
        self._fetch_plots = fetch_plots

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the way to the daemon, which holds a token."""
        return Result, ({**self, "plots": self._plots},)

    def _repr_html_(self) -> str:
        return notebook.result_table(self)

    def plots(self) -> Document:
        """The series behind the figures."""
        if self._plots is None and self._fetch_plots:
            self._plots = self._fetch_plots()
        if self._plots is None:
            raise DeltafError("This result came without its plots. Draw them from its job.")
        return self._plots

    def plot(self, *names: str, unit: str = "kT", step: int | None = None,
             ax: Axes | None = None) -> Figure:
        """Draws the named figures, or all that there are. `step` picks a stage, counted from 1."""
        if any(key in self for key in ("legs", "nodes", "profile", "curve")):
            from .combination_figures import draw_combination
            return draw_combination(self, self.plots(), names, unit, ax)
        from .job_figures import draw_job
        return draw_job(self, self.plots(), names, unit, step, ax)

    def report(self, path: PathLike) -> None:
        """Writes the dashboard's view of it as one HTML file. This needs the deltaf program."""
        call("show", ["-"], {"report": path, "json": True}, dict,
             text=encode({**self, "plots": self.plots()}))


def flatten(entry: Document, with_figures: bool = False) -> Document:
    """Gives each varied value a key of its own, ahead of the others."""
    flat = {**entry["values"], **{key: value for key, value in entry.items()
                                  if key not in ("values", "figures", "result")}}
    for path, figure in entry.get("figures", {}).items():
        if with_figures or path.startswith(OF_WHOLE_PHASES):
            flat.update({path: figure["value"], f"{path}_error": figure["error"]})
    return flat


class Rows(list[Document]):
    """One flat row for each job of a scan, for pandas.DataFrame."""

    def __init__(self, table: Document, fetch_figures: Callable[[], Document] | None = None,
                 with_figures: bool = False) -> None:
        super().__init__(flatten(row, with_figures) for row in table["rows"])
        self._table, self._fetch_figures = table, fetch_figures

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_rows, (self._table, list(self))

    def _repr_html_(self) -> str:
        return notebook.rows_table(self)

    def with_figures(self) -> Rows:
        """With a column for each of the results' other figures, and one for its error."""
        return Rows(self._fetch_figures() if self._fetch_figures else self._table, None, True)

    def repeats(self) -> list[Document]:
        """One flat row for each set of jobs that differ only in their seed."""
        return list(map(flatten, self._table["repeats"] or []))

    def results(self) -> list[Result | None]:
        """Of a scan that ran on this machine. A daemon's are with its Scan's jobs."""
        if "result" not in self._table["rows"][0]:
            raise DeltafError("These rows hold no results. Take them from the scan's jobs().")
        return [row["result"] and Result(row["result"]) for row in self._table["rows"]]

    def phase_diagram(self, axes: Sequence[Axes] | None = None) -> Figure:
        """Of coexistence: temperature against density, and pressure against temperature.

        The two `axes` of an earlier diagram take these lines as well.
        """
        from .diagram_figure import draw_diagram
        return draw_diagram(self.with_figures(), list(self._table["vary"]), axes)

    def plot(self, y: str | None = None, x: str | None = None, *, ax: Axes | None = None) -> Figure:
        """Draws a column or figure against a varied path, with lines for the other paths.

        Without arguments that is delta_f, or the phase diagram if the scan traces one.
        """
        from .scan_figure import draw_scan
        traced = {"system", "system.temperature", "system.pressure"} & set(self._table["vary"])
        if not (y or x or ax) and traced and any("coexistence.temperature" in row for row in self):
            return self.phase_diagram()
        y = y or "delta_f"
        at_hand = all(any(key in row for row in self) for key in (y, x or y))
        rows = self if at_hand else self.with_figures()
        return draw_scan(rows, list(self._table["vary"]), y, x, ax)


def restore_rows(table: Document, entries: list[Document]) -> Rows:
    rows = Rows(table)
    rows[:] = entries
    return rows
