"""Many seeds of jobs with a known answer: how often does a `converged` error bar hold it?"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import signal

from support.cli import example, run
from support.daemon import Json

JobOfSeed = Callable[[int], Json]
IDEAL_GAS_DELTA_F = 42.106434
SYNTHETIC_DELTA_F = 3.0

DIPOLE = {"name": "dipole", "sites": [{"sigma": 1, "epsilon": 1},
                                      {"position": [0.2, 0, 0], "charge": 2.5},
                                      {"position": [-0.2, 0, 0], "charge": -2.5}]}
POLAR_FLUID = {"type": "chemical_potential", "fluid": DIPOLE, "particles": 24, "box_length": 3.9,
               "temperature": 3, "interactions": {"cutoff": 1.9}}

IDEAL_BUBBLE = {"type": "cavity", "particles": 20, "box_length": 5, "potential": "ideal",
                "radius_from": 0, "radius_to": 2.4}
IDEAL_BUBBLE_DELTA_F = -20 * math.log1p(-4 / 3 * math.pi * 2.4**3 / 5**3)


@dataclass
class Coverage:
    runs: int
    deviations: list[float]  # of the converged runs from the truth, each in its own errors

    def share_within(self, errors: float) -> float:
        return sum(abs(z) <= errors for z in self.deviations) / len(self.deviations)

    def __add__(self, other: Coverage) -> Coverage:
        return Coverage(self.runs + other.runs, self.deviations + other.deviations)


def run_seeds(job: JobOfSeed, seeds: Iterable[int]) -> list[Json]:
    def run_seed(seed: int) -> Json:
        return run({**job(seed), "seed": seed}, workers=1)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(run_seed, seeds))


def coverage_of(results: list[Json], truth: float) -> Coverage:
    return Coverage(len(results), [(result["delta_f"] - truth) / result["error"]
                                   for result in results if result["verdict"] == "converged"])


def with_figure(result: Json, path: str) -> Json:
    """Another figure of a result, such as states.0.density, in the place of its ΔF."""
    def at(dotted: str) -> Json:
        return reduce(lambda own, key: own[int(key) if key.isdigit() else key], dotted.split("."),
                      result)

    if result["verdict"] != "converged":
        return result
    return {**result, "delta_f": at(path), "error": at(re.sub(r"(\.\d+)?$", r"_error\1", path, 1))}


def ideal_gas(**limits: Json) -> JobOfSeed:
    sampling = {"equilibration_sweeps": 0, "sweeps_between_samples": 1}
    return lambda _: example("cavity_ideal_gas", **{"samples": None, **limits}, sampling=sampling)


def in_stages(system: Json, target: float) -> JobOfSeed:
    return lambda _: {"system": system, "stages": "auto", "target_error": target}


def synthetic(samples: int, width: float, memory: float) -> JobOfSeed:
    """Normal work that obeys the fluctuation theorem, with correlation `memory` at lag 1."""
    def job(seed: int) -> Json:
        noise = np.random.default_rng(seed).normal(size=(2, samples))
        noise[:, 1:] *= math.sqrt(1 - memory**2)
        work = width * signal.lfilter([1], [1, -memory], noise) + width**2 / 2
        return {"system": {"type": "work", "forward": (work[0] + SYNTHETIC_DELTA_F).tolist(),
                           "reverse": (work[1] - SYNTHETIC_DELTA_F).tolist()}}
    return job
