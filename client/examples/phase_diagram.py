"""Computes the phase diagram of the Lennard-Jones model, and its triple point.

It prints Markdown tables and saves a figure. It needs the deltaf program, and matplotlib.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy

import deltaf
from deltaf.notebook import with_error

Row = Mapping[str, Any]

HERE = Path(__file__).resolve().parent
# Installed, the scans are beside this file.
SCANS = HERE / "scans" if (HERE / "scans").is_dir() else HERE.parents[1] / "schema/examples/scans"
TEMPERATURE, PRESSURE = "system.temperature", "coexistence.pressure"
COLUMNS = PRESSURE, "coexistence.densities.0", "coexistence.densities.1", "coexistence.latent_heat"
FITTED_POINTS = 4  # the coldest of each line, which lie around the triple point

# Saturation by NIST's Standard Reference Simulation Website, with the same cut-off:
# the temperature, the pressure, and the densities of liquid and vapour.
NIST = numpy.array([(0.7, 0.0013693, 0.8434, 0.001996), (1.0, 0.024950, 0.7009, math.nan),
                    (1.2, 0.077226, 0.5632, 0.10035)])


class Measured(NamedTuple):
    value: float
    error: float


def fit(x: Sequence[float], y: Sequence[Measured], degree: int) -> Callable[[float], Measured]:
    """A polynomial by weighted least squares, with the error that those of the points give it."""
    values, errors = numpy.transpose(y)
    weights = numpy.linalg.pinv(numpy.vander(x, degree + 1) / errors[:, None])

    def at(place: float) -> Measured:
        shares = numpy.vander([place], degree + 1)[0] @ weights
        return Measured(float(shares @ (values / errors)), float(numpy.linalg.norm(shares)))

    return at


def coldest(rows: Sequence[Row], name: str) -> tuple[list[float], list[Measured]]:
    sound = sorted((row for row in rows if row["verdict"] == "converged"),
                   key=lambda row: float(row[TEMPERATURE]))[:FITTED_POINTS]
    if len(sound) < 2:
        raise ValueError(f"fewer than two {name} points have converged")
    return ([row[TEMPERATURE] for row in sound],
            [Measured(row[PRESSURE], row[f"{PRESSURE}_error"]) for row in sound])


def saturation_curve(rows: Sequence[Row]) -> Callable[[float], Measured]:
    """By Clausius and Clapeyron, ln p is nearly linear in 1/T."""
    temperatures, pressures = coldest(rows, "boiling")
    line = fit([1 / t for t in temperatures],
               [Measured(math.log(p), error / p) for p, error in pressures], 1)

    def at(temperature: float) -> Measured:
        logarithm, error = line(1 / temperature)
        return Measured(math.exp(logarithm), math.exp(logarithm) * error)

    return at


def triple_point(boiling: Sequence[Row], melting: Sequence[Row]) -> tuple[Measured, Measured]:
    """The temperature and pressure at which the two lines meet."""
    temperatures, pressures = coldest(melting, "melting")
    melt = fit(temperatures, pressures, 2 if len(temperatures) == FITTED_POINTS else 1)
    boil = saturation_curve(boiling)
    t, step = temperatures[0], 1e-5
    for _ in range(50):
        melt_slope, boil_slope = ((line(t + step).value - line(t - step).value) / (2 * step)
                                  for line in (melt, boil))
        steepness = melt_slope - boil_slope
        move = (boil(t).value - melt(t).value) / steepness
        t += move
        if t <= step:
            break
        if abs(move) < 1e-10:
            # The lines come from separate jobs, so their errors are independent.
            melt_error, boil_error = melt(t).error / steepness, boil(t).error / steepness
            return (Measured(t, math.hypot(melt_error, boil_error)),
                    Measured(boil(t).value,
                             math.hypot(boil_slope * melt_error, melt_slope * boil_error)))
    raise ValueError("the two lines do not meet")


def foot_of_melting_line(melting: Sequence[Row], temperature: float, pressure: float) -> Any:
    """From the triple point to the next point above. It is straight, but not on a log axis."""
    above = [(row[TEMPERATURE], row[PRESSURE]) for row in melting
             if row["verdict"] == "converged"
             and row[TEMPERATURE] > temperature and row[PRESSURE] > pressure]
    start = temperature, pressure
    return numpy.linspace(start, min(above, default=start), 200).T


def run_scan(name: str, particles: int | None, options: argparse.Namespace) -> deltaf.Rows:
    state = options.save and Path(f"{options.save}-{name}.state")
    settings = {"workers": options.workers, "target_error": options.target_error}
    scan = json.loads((SCANS / f"lennard_jones_{name}.json").read_text())
    if particles:
        scan["job"]["system"]["particles"] = particles
        if particles < 256:  # such a box has no room for the scans' cut-off
            del scan["job"]["system"]["potential"]
    if options.temperatures:
        scan["vary"][TEMPERATURE] = options.temperatures
    rows: deltaf.Rows = (deltaf.resume(state, **settings) if state and state.exists()
                         else deltaf.run(scan, save=state, **settings))
    return rows.with_figures()


def print_table(rows: Sequence[Row], phases: Sequence[str]) -> None:
    print(f"| T | p | ρ, {phases[0]} | ρ, {phases[1]} | latent heat (kT) |\n|---|---|---|---|---|")
    for row in rows:
        cells = ([with_error(row[key], row[f"{key}_error"]) for key in COLUMNS]
                 if row["verdict"] == "converged" else [row["verdict"] or row["state"], "", "", ""])
        print(f"| {row[TEMPERATURE]:g} | {' | '.join(cells)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", help="the file to save it to, such as diagram.png")
    parser.add_argument("--particles", type=int, nargs=2, default=[None, None],
                        metavar=("BOILING", "MELTING"),
                        help="in place of 256 and 500; fewer than 256 get a shorter cut-off")
    parser.add_argument("--temperatures", type=float, nargs="+", help="in place of the scans'")
    parser.add_argument("--target-error", type=float, help="of each point's Δμ, in kT")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--save", metavar="STEM",
                        help="keep the runs in STEM-*.state, or go on with those that are there")
    options = parser.parse_args()
    boiling = run_scan("boiling", options.particles[0], options)
    melting = run_scan("melting", options.particles[1], options)
    print_table(boiling, ("liquid", "vapour"))
    print_table(melting, ("fcc", "liquid"))
    figure = boiling.phase_diagram()
    by_density, by_pressure = figure.axes
    melting.phase_diagram(figure.axes)
    rings = {"marker": "o", "markersize": 9, "fillstyle": "none", "color": "k", "linestyle": ""}
    by_density.plot(NIST[:, 2:], NIST[:, 0, None].repeat(2, axis=1), **rings)
    by_pressure.plot(NIST[:, 0], NIST[:, 1], label="NIST", **rings)
    try:
        temperature, pressure = triple_point(boiling, melting)
        print(f"Triple point: T = {with_error(*temperature)}, p = {with_error(*pressure)}. "
              "The errors are statistical, and leave out the size of the box.")
        by_density.axhline(temperature.value, color="grey", linestyle=":", linewidth=1)
        by_pressure.plot(*foot_of_melting_line(melting, temperature.value, pressure.value),
                         color="C1", linewidth=1)
        by_pressure.plot(temperature.value, pressure.value, "k*", label="triple point")
        by_pressure.legend(fontsize="small", frameon=False)
    except ValueError as error:
        sys.exit(f"There is no triple point: {error}.")
    finally:
        figure.savefig(options.figure, dpi=150)


if __name__ == "__main__":
    try:
        main()
    except deltaf.DeltafError as failure:
        sys.exit(str(failure))
