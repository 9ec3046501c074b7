"""The phase diagram that a scan of coexistence traces."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from .drawing import Axes, LineCollection, literal, new_axes, quantity_label
from .errors import BadInput
from .notebook import words
from .scan_figure import join_points, mark_points

Row = Mapping[str, Any]

TEMPERATURE, PRESSURE = "coexistence.temperature", "coexistence.pressure"
ALONG_A_LINE = "system.temperature", "system.pressure", "seed", "name"


def melts(row: Row) -> bool:
    return any(f"phases.{index}.lattice_constant" in row for index in (0, 1))


def without_state(value: Any) -> Any:
    return {**value, "temperature": 0, "pressure": 0} if isinstance(value, dict) else value


def lines_of(rows: Sequence[Row], varied: Sequence[str]) -> list[tuple[str, list[Row]]]:
    """Each boiling or melting line, with a label that tells it from others of its kind."""
    apart = [path for path in varied if path not in ALONG_A_LINE]
    groups: dict[str, list[Row]] = {}
    for row in rows:
        key = json.dumps([melts(row), [without_state(row[path]) for path in apart]])
        groups.setdefault(key, []).append(row)

    def label(first: Row) -> str:
        alike = [line[0] for line in groups.values() if melts(line[0]) == melts(first)]
        return ", ".join(["melting" if melts(first) else "boiling", *(
            f"{path.removeprefix('system.')} = {words(first[path], {})}"
            for path in apart if any(other[path] != first[path] for other in alike))])

    return [(label(line[0]), line) for line in groups.values()]


def keep_bars_above_zero(ax: Axes) -> None:
    """A log axis would drop the whole of a bar that reaches below 0. This runs it off the edge."""
    far_below = 1e-100
    for bars in ax.collections:
        if isinstance(bars, LineCollection):
            bars.set_segments([[(x, max(y, far_below)) for x, y in ends]
                               for ends in bars.get_segments()])


def draw_diagram(rows: Sequence[Row], varied: Sequence[str], axes: Sequence[Axes] | None) -> Any:
    points = [row for row in rows if TEMPERATURE in row and PRESSURE in row]
    if not points:
        raise BadInput("No job has found a temperature and pressure of coexistence.")
    by_density, by_pressure = axes if axes is not None else new_axes(2)
    physical = "physical.kj_per_mol" in points[0]
    weighed = all("coexistence.mass_densities.0" in row for row in points)
    key = "coexistence.mass_densities" if weighed else "coexistence.densities"
    along = "system.pressure" if "system.pressure" in varied else TEMPERATURE
    earlier = len(by_pressure.get_legend_handles_labels()[0])
    for index, (label, line) in enumerate(lines_of(points, varied), earlier):
        order = along if isinstance(line[0][along], (int, float)) else TEMPERATURE
        for ax, y, x in ((by_density, TEMPERATURE, f"{key}.0"),
                         (by_density, TEMPERATURE, f"{key}.1"),
                         (by_pressure, PRESSURE, TEMPERATURE)):
            mark_points(ax, line, y, x, True, color=f"C{index}",
                        label=None if x.endswith(".1") else literal(label))
            join_points(ax, line, y, x, order, f"C{index}")
    if not all(map(melts, points)):
        # Clipped, a negative melting pressure would draw a false line straight down.
        by_pressure.set_yscale("log", nonpositive="mask")
    if by_pressure.get_yscale() == "log":
        keep_bars_above_zero(by_pressure)
    by_density.set(xlabel=quantity_label("mass_density" if weighed else "density", physical),
                   ylabel=quantity_label("temperature", physical))
    by_pressure.set(xlabel=quantity_label("temperature", physical),
                    ylabel=quantity_label("pressure", physical))
    for ax in by_density, by_pressure:
        ax.legend(fontsize="small", frameon=False)
    return by_density.figure
