"""Prints the table of docs/validation.md, and fails if an error bar does not hold.

    calibrate.py [WORD]     only the systems whose names contain the word
"""

from __future__ import annotations

import itertools
import math
import statistics
import sys
from dataclasses import dataclass

from support.calibration import (IDEAL_BUBBLE, IDEAL_BUBBLE_DELTA_F, IDEAL_GAS_DELTA_F, POLAR_FLUID,
                                 SYNTHETIC_DELTA_F, Coverage, JobOfSeed, coverage_of, ideal_gas,
                                 in_stages, run_seeds, synthetic, with_figure)
from support.cli import example, insertion, nist_state
from support.daemon import Json
from support.measure import Targets, timed
from support.phases import PUBLISHED_CRYSTAL, boiling, phase
from support.solutes import SMALL_CAVITY, SMALL_SOLUTE

Check = tuple[str, float, float | None, float | None]  # a name, a share, its least and its most


@dataclass
class Case:
    name: str
    job: JobOfSeed
    ample: bool = False
    seeds: int = 200


def job_of(system: Json, **limits: Json) -> JobOfSeed:
    return lambda _: {"system": system, **limits}


def nist(particles: int, temperature: float, **limits: Json) -> JobOfSeed:
    return job_of(nist_state(particles, temperature), **limits)


def short_and_ample(system: Json, samples: int, target: float) -> list[Case]:
    return [Case(f"{samples:,} samples", job_of(system, samples=samples)),
            Case(f"target {target}", job_of(system, target_error=target), ample=True)]


SOLUTE_IN_IDEAL_GAS = {"type": "chemical_potential", "particles": 20, "pressure": 0.05,
                       "potential": "ideal", "solute": {"type": "hard_sphere", "sigma": 2}}
DEEP_WELL = insertion(20, 1, box_length=150, potential="ideal", solute={"epsilon": 12})
WATER_VAPOUR = insertion(16, 380, fluid="water", density=2.5e-5)
BRIEF = {"equilibration_sweeps": 50, "sweeps_between_samples": 1}
IDEAL_PART_OF_CRYSTAL = math.lgamma(257) / 256 - math.log(256 / 1.28)
WORK_ON_IDEAL_GAS = 0.05 * 4 / 3 * math.pi * 2**3


# NIST's values are uncertain by 0.0002 and 0.002: about a fifth of the errors here, or less, like
# the mixture's 0.0011. Where no value is known, the mean of the ample runs stands in for it.
SYSTEMS: list[tuple[str, float | None, list[Case]]] = [
    ("Ideal-gas cavity", IDEAL_GAS_DELTA_F, [
        *(Case(f"{n:,} samples", ideal_gas(samples=n)) for n in (100, 1000, 3000)),
        Case("20,000 samples", ideal_gas(samples=20000), ample=True),
        Case("target 0.3", ideal_gas(target_error=0.3), ample=True),
        Case("target 0.1", ideal_gas(target_error=0.1), ample=True)]),
    ("Synthetic work", SYNTHETIC_DELTA_F, [
        *(Case(f"σ = {width}, g = {round((1 + memory) / (1 - memory))}, {n:,} samples",
               synthetic(n, width, memory), ample)
          for width, memory, n, ample in (
              (1, 0, 10, False), (1, 0, 100, False), (1, 0.9, 300, False), (1, 0.9, 1000, False),
              (1, 0.9, 10000, True), (1, 0.99, 3000, False), (1, 0.99, 10000, False),
              (5, 0, 1000, False), (5, 0, 3000, False), (5, 0.9, 10000, False),
              (5, 0.9, 50000, True), (8, 0, 10000, False)))]),
    ("Dilute NIST state (T = 1.2, N = 100)", -1.2980, [
        *(Case(f"{n:,} samples", nist(100, 1.2, samples=n)) for n in (30, 1000)),
        Case("target 0.002", nist(100, 1.2, target_error=0.002), ample=True)]),
    ("Dense NIST state (T = 1.2, N = 384)", -1.386, [
        *(Case(f"{n:,} samples", nist(384, 1.2, samples=n)) for n in (40, 400)),
        Case("target 0.02", nist(384, 1.2, target_error=0.02), ample=True)]),
    ("Hard solute in an ideal gas at a pressure",
     WORK_ON_IDEAL_GAS - math.log1p(WORK_ON_IDEAL_GAS / 21),
     short_and_ample(SOLUTE_IN_IDEAL_GAS, 1000, 0.01)),
    ("Lennard-Jones at a pressure (T = 1.2, p = 1, N = 108)", None,
     short_and_ample(insertion(108, 1.2, pressure=1), 2000, 0.05)),
    ("The example's mixture, A", -0.7478,
     short_and_ample({**example("mixture")["system"], "solute": "A"}, 600, 0.01)),
    ("Polar molecules (N = 24)", None, short_and_ample(POLAR_FLUID, 200, 0.03)),
    ("Ideal-gas cavity from nothing, in stages", IDEAL_BUBBLE_DELTA_F,
     [Case("target 0.05", in_stages(IDEAL_BUBBLE, 0.05), ample=True)]),
    ("Large solute in stages (N = 32)", None,
     [Case("target 0.1", in_stages(SMALL_SOLUTE, 0.1), ample=True)]),
    ("Cavity from nothing in stages (N = 32)", None,
     [Case("target 0.1", in_stages(SMALL_CAVITY, 0.1), ample=True)]),
    ("Whole fluid (T = 1, ρ = 0.8, N = 64)", None,
     short_and_ample(phase(64, density=0.8, temperature=1), 128, 0.02)),
    ("Whole crystal (T = 2, ρ = 1.28, N = 256)", 3.1080 - IDEAL_PART_OF_CRYSTAL,
     short_and_ample(PUBLISHED_CRYSTAL, 128, 0.004)),
    ("Whole phases at saturation (T = 0.9, N = 64)", None,
     [Case("target 0.03", job_of(boiling(64, temperature=0.9), target_error=0.03), ample=True)]),
    ("Whole liquid at a pressure (T = 0.9, p = 0.5, N = 48)", None,
     [Case("target 0.05", job_of(phase(48, temperature=0.9, pressure=0.5), target_error=0.05),
           ample=True)]),
    ("Deep well in an ideal gas (ε = 12, N = 20, L = 150)", -1.54133,
     [Case("target 0.05", job_of(DEEP_WELL, target_error=0.05), ample=True)]),
    ("Supersaturated water vapour (380 K, N = 16)", None,
     [Case("target 0.02", job_of(WATER_VAPOUR, target_error=0.02, stages=1, sampling=BRIEF),
           ample=True)]),
]


# Other figures of the same ample runs, each beside its own mean.
OTHER_FIGURES = {
    "Lennard-Jones at a pressure": {"the density": "states.0.density"},
    "Whole fluid": {"βμ_ex": "phase.excess_chemical_potential", "the pressure": "phase.pressure"},
    "Whole crystal": {"βμ": "phase.chemical_potential"},
    "Whole phases at saturation": {"the pressure": "coexistence.pressure",
                                   "the liquid's density": "coexistence.densities.0",
                                   "the latent heat": "coexistence.latent_heat"},
    "Whole liquid at a pressure": {"the density": "phase.density"},
}


def beside_their_mean(results: list[Json], path: str) -> Coverage:
    figures = [with_figure(result, path) for result in results]
    return coverage_of(figures, statistics.fmean(
        figure["delta_f"] for figure in figures if figure["verdict"] == "converged"))


def interval_checks(name: str, counted: Coverage) -> list[Check]:
    return [(f"{name}: 95% interval holds", counted.share_within(1.96), 0.91, 0.98),
            (f"{name}: beyond four errors", 1 - counted.share_within(4), None, 0.01)]


def row(name: str, counted: Coverage) -> None:
    figures = ["", "", ""]
    if counted.deviations:
        spread = statistics.mean(z * z for z in counted.deviations)**0.5
        figures = [f"{counted.share_within(1.96):.1%}",
                   str(sum(abs(z) > 4 for z in counted.deviations)), f"{spread:.2f}"]
    print(f"| {name} | {counted.runs} | {len(counted.deviations)} | {' | '.join(figures)} |",
          flush=True)


def main(word: str = "") -> int:
    print("| Case | Runs | Converged | 95% interval holds | Beyond 4 errors | RMS deviation |\n"
          "|---|--:|--:|--:|--:|--:|")
    checks: list[Check] = []
    for number, (system, truth, cases) in enumerate(SYSTEMS):
        if word not in system:
            continue
        seeds = itertools.count(100000 * number)
        with timed(system):
            results = [run_seeds(case.job, itertools.islice(seeds, case.seeds)) for case in cases]
        if truth is None:
            truth = statistics.fmean(result["delta_f"] for result in results[-1])
        coverages = [coverage_of(own, truth) for own in results]
        total = sum(coverages, Coverage(0, []))
        names = [case.name + (" (ample)" if case.ample else "") for case in cases]
        if len(cases) == 1:
            names = [f"**{system}**, {names[0]}"]
        else:
            row(f"**{system}**", total)
        for name, counted in zip(names, coverages):
            row(name, counted)
        converged = min(len(t.deviations) / t.runs for c, t in zip(cases, coverages) if c.ample)
        checks += [*interval_checks(system, total),
                   (f"{system}: converged with ample data", converged, 0.95, None)]
        for name, path in OTHER_FIGURES.get(system.partition(" (")[0], {}).items():
            counted = beside_their_mean(results[-1], path)
            row(f"{name} of those", counted)
            checks += interval_checks(f"{system}, {name}", counted)
    print()
    targets = Targets()
    for check in checks:
        targets.hold(*check)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
