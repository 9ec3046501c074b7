"""The figures of differences, networks, profiles and fits."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .drawing import Axes, draw_band, literal, new_axes, scaled
from .errors import BadInput

Document = Mapping[str, Any]
MOLAR_KEYS = {"kJ/mol": "kj_per_mol", "kcal/mol": "kcal_per_mol"}
POINTS = {"fmt": "o", "markersize": 4, "capsize": 3}


def in_unit(figure: Document, unit: str) -> Document:
    if unit == "kT":
        return figure
    if unit not in MOLAR_KEYS or not figure["physical"]:
        raise BadInput("unit must be kT or, where the temperature is known, kJ/mol or kcal/mol.")
    molar: Document = figure["physical"][MOLAR_KEYS[unit]]
    return molar


def column(rows: Sequence[Document], key: str) -> list[float]:
    return scaled(row.get(key) for row in rows)


def labelled(label: str, result: Document) -> str:
    return f"{label} ({result['unit']})" if result["unit"] else label


def draw_legs(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    names: list[str] = []
    for leg in result["legs"]:
        runs = (leg["result"]["repeats"] or {}).get("runs", [])
        own = [in_unit(figure, unit) for figure in (leg, *runs)]
        values = column(own, "delta_f")
        ax.errorbar(range(len(names), len(names) + len(own)), [y - values[0] for y in values],
                    column(own, "error"), label=literal(leg["name"][-30:]), **POINTS)
        names += ["all", *(literal(run["name"]) for run in runs)]
    ax.set_xticks(range(len(names)), names)
    ax.set(ylabel=f"ΔF less that of the leg ({unit})")
    ax.legend(fontsize="small", frameon=False)


def draw_ligands(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    nodes = sorted(result["nodes"], key=lambda node: (node["part"], node["value"]))
    ax.errorbar(range(len(nodes)), column(nodes, "value"), column(nodes, "value_error"), **POINTS)
    if len(nodes) <= 40:
        ax.set_xticks(range(len(nodes)), [literal(node["name"]) for node in nodes], rotation=90,
                      fontsize="x-small")
    ax.set(ylabel=labelled("free energy", result))


def draw_experiment(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    nodes = [node for node in result["nodes"] if "experiment" in node]
    x = column(nodes, "experiment")
    ax.errorbar(x, column(nodes, "predicted"), column(nodes, "value_error"),
                [node["experiment_error"] or 0 for node in nodes], **POINTS)
    ax.axline((x[0], x[0]), slope=1, color="grey", linestyle="--")
    ax.set(xlabel=labelled("measured", result), ylabel=labelled("computed", result))


def draw_cycles(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    cycles = result["cycles"]
    ax.errorbar(range(1, len(cycles) + 1), column(cycles, "closure"),
                column(cycles, "closure_error"), **POINTS)
    ax.axhline(0, color="grey", linestyle=":")
    ax.set(xlabel="cycle, the worst first", ylabel=labelled("closure", result))


def draw_profile(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    x, energies = result["profile"]["position"], in_unit(result["profile"], unit)
    y = scaled(energies["free_energy"])
    ax.plot(x, y, color="C0")
    draw_band(ax, x, y, scaled(energies["free_energy_error"], 1.96), "C0")
    ax.set(xlabel="coordinate", ylabel=f"free energy ({unit}), with its 95% band")


def draw_histograms(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    for histogram in plots["histograms"]:
        ax.plot(histogram["position"], histogram["density"])
    ax.set(xlabel="coordinate", ylabel="probability density")


def draw_free_energy(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    curve, points = result["curve"], [point for point in result["points"] if point["used"]]
    ax.plot(curve["temperature"], curve["delta_f"], color="C0")
    draw_band(ax, curve["temperature"], curve["delta_f"], scaled(curve["error"], 1.96), "C0")
    ax.errorbar(*(column(points, key) for key in ("temperature", "delta_f", "error")), **POINTS)
    ax.set(xlabel="temperature", ylabel="free energy (kT), with its 95% band")


def draw_coexistence(ax: Axes, result: Document, plots: Document, unit: str) -> None:
    curve, critical = result["curve"], result["critical_point"]
    for phase in "liquid", "vapour":
        ax.plot(curve[phase], curve["temperature"], color="C0")
    for point in result["points"]:
        if "densities" in point:
            ax.errorbar(point["densities"], [point["temperature"]] * 2, color="C0", **POINTS,
                        xerr=point["densities_error"], mfc=None if point["used"] else "none")
    ax.errorbar(critical["density"], critical["temperature"], critical["temperature_error"],
                critical["density_error"], color="C1", **POINTS)
    ax.set(xlabel="density", ylabel="temperature")


# Each with the key of the result that it needs.
FIGURES: dict[str, tuple[str, Callable[[Axes, Document, Document, str], None]]] = {
    "legs": ("legs", draw_legs), "experiment": ("experiment", draw_experiment),
    "ligands": ("nodes", draw_ligands), "cycles": ("cycles", draw_cycles),
    "profile": ("profile", draw_profile), "histograms": ("windows", draw_histograms),
    "free_energy": ("thermodynamics", draw_free_energy),
    "coexistence": ("critical_point", draw_coexistence),
}


def draw_combination(result: Document, plots: Document, names: Sequence[str], unit: str,
                     ax: Axes | None) -> Any:
    possible = [name for name, (key, _) in FIGURES.items() if result.get(key)]
    names = names or possible[:1 if ax else None]
    if set(names) - set(possible) or (ax and len(names) > 1):
        raise BadInput(f"This job's figures are: {', '.join(possible)}. An ax takes one.")
    axes = [ax] if ax else new_axes(len(names))
    for name, panel in zip(names, axes):
        FIGURES[name][1](panel, result, plots, unit)
        if result["verdict"] != "converged":
            panel.set_title(result["verdict"], loc="right", fontsize="small")
    return axes[0].figure
