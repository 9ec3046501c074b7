"""What all figures share. Only plot() imports this, since Matplotlib is optional."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
except ImportError as error:
    raise ImportError("plot() needs Matplotlib, which is the extra deltaf[plot].") from error

__all__ = ["Axes", "LineCollection", "draw_band", "draw_points", "literal", "new_axes",
           "quantity_label", "scaled"]

PANEL_INCHES = 4.6, 3.4
UNITS = {"temperature": "K", "pressure": "MPa", "density": "Å⁻³", "mass_density": "g/cm³"}


def new_axes(count: int) -> list[Axes]:
    columns = count if count < 4 else 2 if count == 4 else 3
    rows = math.ceil(count / columns)
    figure = plt.figure(figsize=(PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows),
                        constrained_layout=True)
    return [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def scaled(values: Iterable[float | None], factor: float = 1) -> list[float]:
    """What is missing becomes NaN, which leaves a gap."""
    return [math.nan if value is None else value * factor for value in values]


def literal(text: object) -> str:
    """Matplotlib would take what stands between dollar signs for a formula."""
    return "".join(filter(str.isprintable, str(text))).replace("$", r"\$")


def quantity_label(key: str, physical: bool) -> str:
    unit = f" ({UNITS[key]})" if physical and key in UNITS else ""
    return literal(key.replace("_kt", " kT").replace("_", " ")) + unit


def draw_band(ax: Axes, x: Sequence[float], y: Sequence[float], errors: Sequence[float],
              colour: str) -> None:
    ax.fill_between(x, [value - error for value, error in zip(y, errors)],
                    [value + error for value, error in zip(y, errors)], color=colour, alpha=0.2,
                    linewidth=0)


def draw_points(ax: Axes, x: Sequence[Any], y: Sequence[float], errors: Sequence[float],
                sound: Sequence[bool], x_errors: Sequence[float] | None = None,
                **style: Any) -> None:
    """A point that has not converged is hollow, and has no bar: its error means nothing."""
    def those(values: Sequence[Any], wanted: bool) -> list[Any]:
        return [value for value, good in zip(values, sound) if good == wanted]

    def bars(values: Sequence[float]) -> list[float]:
        return [0 if math.isnan(value) else value for value in those(values, True)]

    label = style.pop("label", None)
    if any(sound):
        ax.errorbar(those(x, True), those(y, True), bars(errors), x_errors and bars(x_errors),
                    fmt="o", markersize=4, capsize=3, label=label, **style)
    if not all(sound):
        ax.plot(those(x, False), those(y, False), "o", markerfacecolor="none",
                label=None if any(sound) else label, **style)
        ax.set_title("hollow: not converged", loc="right", fontsize="small")
