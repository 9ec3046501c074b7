"""Jobs with today's build and with each release's, in turns on one core."""

from __future__ import annotations

import argparse
import json
import math
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from support.cli import example
from support.daemon import BUILD, Json
from support.measure import Targets, measure
from support.release import release_build


def paper_job(name: str, samples: int, spacing: int, origins: str, **fields: Json) -> Json:
    """Nothing is left to a pilot, so that both builds make the same number of sweeps."""
    sampling = {"equilibration_sweeps": 1000, "sweeps_between_samples": spacing, "chains": 4,
                "origins": origins}
    return example(name, samples=samples, sampling=sampling, compare=[], **fields)


def fixed_length(name: str, samples: int, **fields: Json) -> Json:
    job = example(name, samples=samples, **fields)
    del job["target_error"]
    return job


ONE_CHAIN = {"chains": 1, "sweeps_between_samples": 1, "origins": "many"}
PAPER_JOBS = {
    "the cavity": paper_job("cavity_argon", 20000, 4, "fixed"),
    "the chemical potential, many origins":
        paper_job("chemical_potential_maps", 20000, 4, "many", map="identity"),
    "the chemical potential, a fixed origin and psi_m":
        paper_job("chemical_potential_maps", 20000, 7, "fixed"),
}
LATER_JOBS = {
    "a constant pressure": fixed_length("constant_pressure", 10000, sampling=ONE_CHAIN),
    "a mixture": fixed_length("mixture", 10000, sampling=ONE_CHAIN),
    "methane in water": fixed_length("methane_in_water", 400, sampling=ONE_CHAIN),
    "automatic stages": fixed_length("cavity_from_nothing", 1000),
    "a whole liquid": fixed_length("phase_liquid", 400),
    "a crystal": fixed_length("phase_crystal", 4000),
}
# Each release's jobs, and the most that today's build may cost over it.
RELEASES = {"dc36bb8": (PAPER_JOBS, 1.05), "1edd047": (PAPER_JOBS | LATER_JOBS, 1.1)}


@dataclass
class Run:
    cpu_seconds: float
    variance: float


def run(build: Path, job: Json) -> Run:
    usage = measure([build / "deltaf", "run", "-", "--json", "--workers", "1"], json.dumps(job))
    return Run(usage.cpu_seconds, (json.loads(usage.output)["error"] or math.inf)**2)


def side_by_side(commit: str, job: Json, seeds: int) -> tuple[list[Run], list[Run]]:
    """Today's runs and the release's. They take turns to go first, so that a drift hits both."""
    builds = [BUILD, release_build(commit)]
    runs: tuple[list[Run], list[Run]] = ([], [])
    for seed in range(1, seeds + 1):
        for which in (seed % 2, 1 - seed % 2):
            runs[which].append(run(builds[which], {**job, "seed": seed}))
    return runs


def mean_ratio(ours: list[float], theirs: list[float]) -> tuple[float, float]:
    """The geometric mean of the pairs' ratios, and its standard error."""
    logs = [math.log(one) - math.log(other) for one, other in zip(ours, theirs)]
    if not all(map(math.isfinite, logs)):
        return math.nan, math.nan
    ratio = math.exp(statistics.fmean(logs))
    return ratio, ratio * statistics.stdev(logs) / math.sqrt(len(logs))


def compare(targets: Targets, commit: str, name: str, job: Json, seeds: int) -> None:
    most = RELEASES[commit][1]
    both = side_by_side(commit, job, seeds)
    times = [[one.cpu_seconds for one in runs] for runs in both]
    costs = [[one.cpu_seconds * one.variance for one in runs] for runs in both]
    print(f"{name}: {statistics.fmean(times[0]):.3g} s a run, "
          f"and {statistics.fmean(times[1]):.3g} s with release {commit}")
    ratio, error = mean_ratio(*times)
    targets.hold(f"  CPU time for equal samples, over the release's (± {error:.2g})", ratio,
                 most=most)
    ratio, error = mean_ratio(*costs)
    print(f"  cost, time × error², over the release's: {ratio:.3g} ± {error:.2g}")
    # Once the builds draw different samples, their error bars scatter by more than the limit.
    targets.hold("  the same, less two standard errors", ratio - 2 * error, most=most)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=8, help="pairs of runs of each job")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the samples")
    parser.add_argument("--release", choices=RELEASES, help="only this one")
    options = parser.parse_args()
    if options.seeds < 2 or not options.scale > 0:
        parser.error("it takes at least two seeds, and a positive scale")
    targets = Targets()
    for commit in [options.release] if options.release else RELEASES:
        for name, job in RELEASES[commit][0].items():
            samples = math.ceil(job["samples"] * options.scale)
            compare(targets, commit, name, {**job, "samples": samples}, options.seeds)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main())
