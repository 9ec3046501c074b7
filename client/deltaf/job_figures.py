"""A job's figures, drawn from its result and plots."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from .drawing import Axes, draw_band, draw_points, literal, new_axes, scaled
from .errors import BadInput
from .phase_figures import draw_crossing, draw_path

COLOURS = {"forward": "#0072b2", "reverse": "#d55e00", "two_sided": "black"}
DIRECTIONS = ("forward", "reverse")
FEWEST_BINS = 8
# While the convergence measure is above this, no estimate's error means anything.
LARGE_A = 0.5


@dataclass
class Subject:
    result: Mapping[str, Any]  # or one of its stages
    plots: Mapping[str, Any]  # with those of the job's own map at the top level
    unit: str
    kt: float  # in that unit

    @property
    def estimate(self) -> Any:
        return self.result["estimates"][0]

    def energies(self, values: Sequence[float | None]) -> list[float]:
        return scaled(values, self.kt)


def bins_to_join(subject: Subject) -> int:
    """Bins come narrow. Few samples want Freedman and Diaconis's width, 2 IQR / n^(1/3)."""
    work, widths = subject.plots["work"], []
    for direction in DIRECTIONS:
        densities, side = [value or 0 for value in work[direction]], subject.estimate[direction]
        whole = sum(densities)
        if whole:
            inner = sum(0.25 <= sum(densities[:i + 1]) / whole < 0.75
                        for i in range(len(densities)))
            independent = max(1, side["samples"] / (side["inefficiency"] or 1))
            widths.append(2 * inner / independent ** (1 / 3))
    return int(max(1, min(round(min(widths, default=1)), len(work["centre"]) // FEWEST_BINS)))


def joined_bins(subject: Subject) -> tuple[list[float], dict[str, list[float]]]:
    """The edges, and each direction's densities, in the subject's unit."""
    work, joined = subject.plots["work"], bins_to_join(subject)
    count = len(work["centre"])
    starts = [*range(0, count, joined), count]
    edges = [work["centre"][0] + (start - 0.5) * work["bin_width"] for start in starts]
    return subject.energies(edges), {
        direction: [sum(filter(None, work[direction][start:end])) / (end - start) / subject.kt
                    for start, end in zip(starts, starts[1:])] for direction in DIRECTIONS}


def draw_work(ax: Axes, subject: Subject) -> None:
    work = subject.plots["work"]
    edges, densities = joined_bins(subject)
    for direction, values in densities.items():
        if any(values):
            ax.stairs(values, edges, fill=True, alpha=0.45, color=COLOURS[direction],
                      label=direction)
        if any(values) and work["exact"]:
            ax.plot(subject.energies(work["centre"]),
                    scaled(work["exact"][direction], 1 / subject.kt),
                    "--", color=COLOURS[direction], linewidth=1)
    if subject.result["delta_f"] is not None:
        ax.axvline(subject.result["delta_f"] * subject.kt, color="black", linewidth=1,
                   label="ΔF" if subject.result["verdict"] == "converged" else "ΔF?")
    forward, reverse = densities.values()
    crossing = max(min(pair) for pair in zip(forward, reverse))
    if 0 < crossing < 0.1 * max(forward + reverse):
        ax.set_yscale("log")  # or the crossing would not show
        ax.set_ylim(min(filter(None, forward + reverse)) / 2, 2 * max(forward + reverse))
    ax.set(xlabel=f"work W ({subject.unit})", ylabel=f"probability density (per {subject.unit})")


def draw_theorem(ax: Axes, subject: Subject) -> None:
    edges, densities = joined_bins(subject)
    points = [((low + high) / 2, math.log(forward / reverse)) for low, high, forward, reverse
              in zip(edges, edges[1:], *densities.values()) if forward and reverse]
    ax.plot(*zip(*points), "o", markersize=3, color="#009e73", label="sampled")
    ends = [points[0][0], points[-1][0]]
    ax.plot(ends, [work / subject.kt - subject.result["delta_f"] for work in ends], "k--",
            linewidth=1, label="(W − ΔF)/kT")
    ax.set(xlabel=f"work W ({subject.unit})", ylabel="ln(forward/reverse)")


def sample_axis(ax: Axes, running: Mapping[str, Any]) -> list[float]:
    ax.set(xscale="log", xlabel="samples, both directions together")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    return [sum(pair) for pair in zip(running["samples_forward"], running["samples_reverse"])]


def draw_running(ax: Axes, subject: Subject) -> None:
    running = subject.plots["running"]
    x = sample_axis(ax, running)
    settled = [all(abs(a or 0) < LARGE_A for a in running["convergence"][i:])
               for i in range(len(x))]
    core = []
    for key, colour in COLOURS.items():
        if all(value is None for value in running[key]):
            continue
        sound = subject.estimate[key].get("reliable", subject.estimate["verdict"] == "converged")
        y, errors = subject.energies(running[key]), subject.energies(running[f"{key}_error"])
        ax.plot(x, y, "-" if sound else "--", color=colour,
                label=key.replace("_", "-") + " (not converged)" * (not sound))
        if sound:
            draw_band(ax, x, y,
                      [error if late else math.nan for error, late in zip(errors, settled)], colour)
            core += [value + sign * error for value, error in list(zip(y, errors))[len(x) // 2:]
                     for sign in (-1, 1) if math.isfinite(value + error)]
    if subject.result.get("exact") is not None:
        ax.axhline(subject.result["exact"] * subject.kt, color="grey", linestyle=":", label="exact")
    # Early or biased estimates can be off by orders of magnitude, and must not set the frame.
    if core and max(core) > min(core):
        room, (low, high) = 2 * (max(core) - min(core)), ax.get_ylim()
        ax.set_ylim(max(low, min(core) - room), min(high, max(core) + room))
    ax.set_ylabel(f"ΔF ({subject.unit})")


def draw_convergence(ax: Axes, subject: Subject) -> None:
    running = subject.plots["running"]
    ax.plot(sample_axis(ax, running), scaled(running["convergence"]), "k.-")
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.set(ylabel="convergence measure a", ylim=(min(-0.25, ax.get_ylim()[0]), 1.05))


def distance_label(subject: Subject) -> str:
    return "distance r" + " (Å)" * bool(subject.result["physical"])


def draw_radial(ax: Axes, subject: Subject) -> None:
    radial = subject.plots["radial"]
    for state, direction in enumerate(DIRECTIONS):
        for ending, style in ("", "-"), ("_mapped", "--"):
            if any(radial[f"state_{state}{ending}"]):
                ax.plot(radial["r"], scaled(radial[f"state_{state}{ending}"]), style, linewidth=1,
                        color=COLOURS[direction], label=f"state {state}{ending}".replace("_", ", "))
    ax.set(xlabel=distance_label(subject), ylabel="density over mean density")


def draw_map(ax: Axes, subject: Subject) -> None:
    psi = subject.plots["psi"]
    ax.plot(psi["r"], scaled(psi["psi"]), "k", label=literal(subject.estimate["map"]["type"]))
    ax.plot(psi["r"], psi["r"], ":", color="grey")
    ax.set(xlabel=distance_label(subject), ylabel="ψ(r)")


def draw_m_scan(ax: Axes, subject: Subject) -> None:
    points = subject.plots["m_scan"]
    ax.plot(*(scaled(point[key] for point in points) for key in ("m", "overlap")), "k.-")
    least = min((point["m"] for point in points if point["m"]), default=1)
    ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(least)))
    ax.set(xlabel="m", ylabel="overlap in the pilot")


def draw_steps(ax: Axes, subject: Subject) -> None:
    stages = subject.result["stages"]
    y, errors = (subject.energies([stage[key] for stage in stages]) for key in ("delta_f", "error"))
    draw_points(ax, range(1, len(stages) + 1), y, errors,
                [stage["verdict"] == "converged" for stage in stages], color="black")
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="step", ylabel=f"ΔF of the step ({subject.unit})")


def draw_curves(key: str, symbol: str, ax: Axes, subject: Subject) -> None:
    path = subject.plots["path"]
    single = len(path["components"]) == 1
    x = [place[0] if single else state for state, place in enumerate(path["lambda"])]
    for curve in path[key]:
        errors = subject.energies([error or 0 for error in curve["error"]])
        ax.errorbar(x, subject.energies(curve["value"]), errors, fmt=".-", linewidth=1, capsize=2,
                    label=literal(curve["name"]))
    ax.set(xlabel="λ" if single else "state", ylabel=f"{symbol} ({subject.unit})")


def draw_overlap_matrix(ax: Axes, subject: Subject) -> None:
    image = ax.imshow(list(map(scaled, subject.plots["path"]["overlap_matrix"])), cmap="Blues",
                      vmin=0)
    ax.figure.colorbar(image, ax=ax, label="overlap")
    ax.locator_params(integer=True)
    ax.set(xlabel="state", ylabel="sampled state")


def draw_timeline(ax: Axes, subject: Subject) -> None:
    timeline = subject.plots["timeline"]
    for key, colour in ("from_start", COLOURS["forward"]), ("from_end", COLOURS["reverse"]):
        y = subject.energies(timeline[key])
        ax.plot(timeline["share"], y, ".-", color=colour, label=key.replace("_", " the "))
        draw_band(ax, timeline["share"], y, subject.energies(timeline[f"{key}_error"]), colour)
    ax.set(xlabel="share of each run", ylabel=f"ΔF ({subject.unit})")


def draw_phase_path(index: int, ax: Axes, subject: Subject) -> None:
    draw_path(ax, subject.result, subject.plots["paths"][index])


def draw_phase_crossing(ax: Axes, subject: Subject) -> None:
    draw_crossing(ax, subject.result, subject.plots["crossing"], subject.unit, subject.kt)


def figures_of(subject: Subject) -> dict[str, Callable[[Axes, Subject], None]]:
    plots = subject.plots
    work, running, path = (plots.get(key) or {} for key in ("work", "running", "path"))
    crossings = [ratio for ratio in work.get("log_ratio", ()) if ratio is not None]
    candidates: dict[str, tuple[Any, Callable[[Axes, Subject], None]]] = {
        "work": (any(any(work.get(direction, ())) for direction in DIRECTIONS), draw_work),
        "theorem": (len(crossings) > 2 and subject.result["delta_f"] is not None, draw_theorem),
        "running": (running.get("two_sided"), draw_running),
        "convergence": (any(a is not None for a in running.get("convergence", ())),
                        draw_convergence),
        "radial": (plots.get("radial"), draw_radial),
        "map": (plots.get("psi") and subject.estimate["map"]["type"] != "identity", draw_map),
        "m_scan": (plots.get("m_scan"), draw_m_scan),
        "steps": (subject.result.get("stages"), draw_steps),
        "free_energy": (path.get("free_energy"), partial(draw_curves, "free_energy", "F")),
        "dhdl": (path.get("dhdl"), partial(draw_curves, "dhdl", "⟨dH/dλ⟩")),
        "overlap_matrix": (path.get("overlap_matrix"), draw_overlap_matrix),
        "timeline": (plots.get("timeline"), draw_timeline),
        "crossing": (plots.get("crossing") and subject.result.get("coexistence"),
                     draw_phase_crossing),
        **{f"path_{own['phase']}": (True, partial(draw_phase_path, index))
           for index, own in enumerate(plots.get("paths", ()))},
    }
    return {name: draw for name, (possible, draw) in candidates.items() if possible}


def energy_unit(result: Mapping[str, Any], typed: str) -> tuple[str, float]:
    """The unit's proper name, and kT in it. Figures stay in kT unless that is exact."""
    names = {"kt": "kT", "kj": "kJ/mol", "kcal": "kcal/mol"}
    short = typed.lower().removesuffix("/mol")
    if short not in names:
        raise BadInput(f"unit must be kT, kJ/mol or kcal/mol, not {typed!r}.")
    if short == "kt":
        return "kT", 1
    keys = [key for key in ("delta_f", "error") if result[key]]
    if not result["physical"] or not keys:
        raise BadInput("This result has no physical units, so it can be drawn only in kT.")
    factors = [result["physical"][f"{short}_per_mol"][key] / result[key] for key in keys]
    # Where the job has found its temperature, a molar error is no multiple of that in kT.
    return (names[short], factors[0]) if math.isclose(factors[0], factors[-1]) else ("kT", 1)


def draw_job(result: Mapping[str, Any], plots: Mapping[str, Any], names: Sequence[str], unit: str,
             step: int | None, ax: Axes | None) -> Any:
    unit, kt = energy_unit(result, unit)
    if step is not None:
        if not 1 <= step <= len(result["stages"] or ()):
            raise BadInput(f"There is no step {step}: the job has {len(result['stages'] or ())}.")
        result, plots = result["stages"][step - 1], plots["stages"][step - 1]
    subject = Subject(result, {**plots, **(plots["estimates"] or [{}])[0]}, unit, kt)
    figures = figures_of(subject)
    names = names or list(figures)[:1 if ax else None]
    if not names or set(names) - set(figures) or (ax and len(names) > 1):
        raise BadInput(f"This job's figures are: {', '.join(figures) or 'none'}. An ax takes one.")
    axes = [ax] if ax else new_axes(len(names))
    for name, panel in zip(names, axes):
        figures[name](panel, subject)
        if name in ("free_energy", "timeline") and result["verdict"] != "converged":
            panel.set_title(f"{result['verdict']}: errors are nominal", loc="right",
                            fontsize="small")
        if panel.get_legend_handles_labels()[0]:
            panel.legend(fontsize="small", frameon=False)
    return axes[0].figure
