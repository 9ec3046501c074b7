"""How often the 95% intervals of differences, networks, profiles and fits hold the exact answer."""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from support import fits
from support.cli import deltaf, run
from support.cycles import (Potential, double_well, edge_table, exact_profile, random_network,
                            switches, torsion, umbrella_files, umbrella_samples, write_files)
from support.daemon import Json
from support.engine_files import Array, Files, npy
from support.measure import Targets

# A run's verdict, and its figures' deviations from the truth in their own errors.
Trial = Callable[[int], tuple[str, Array]]


def result_in(files: Files, *arguments: str) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        done = deltaf(*arguments, "--json", cwd=write_files(Path(folder), files))
    if done.returncode:
        raise RuntimeError(f"deltaf ended with status {done.returncode}: {done.stderr}")
    return json.loads(done.stdout)


def difference(seed: int) -> tuple[str, Array]:
    files: Files = {}
    for repeat in range(3):
        files |= switches(f"a/run{repeat}", 6 * seed + repeat, 3)
        files |= switches(f"b/run{repeat}", 6 * seed + 3 + repeat, 1)
    result = result_in(files, "analyze", "a", "--minus", "b")
    return result["verdict"], np.array([(result["delta_f"] - 2) / result["error"]])


def network(noise: float, seed: int) -> tuple[str, Array]:
    """Each run counts, since errors that were widened must hold too."""
    truth, edges = random_network(seed, 30, 60, noise)
    result = result_in({"edges.csv": edge_table(edges)}, "network", "edges.csv")
    return "converged", np.array([(node["value"] - truth[node["name"]]) / node["value_error"]
                                  for node in result["nodes"]])


def profile(potential: Potential, centres: Array, stiffness: float, count: int, memory: float,
            options: list[str], seed: int) -> tuple[str, Array]:
    rng = np.random.default_rng(seed)
    files = umbrella_files(centres, stiffness, [np.zeros(1)] * len(centres))
    for name, centre in zip(list(files), centres):
        files[name] = npy(umbrella_samples(rng, potential, centre, stiffness, count, memory))
    result = result_in(files, "profile", "windows.txt", "--unit", "kT", *options)
    found = result["profile"]
    values, errors = (np.array(found[key], float) for key in ("free_energy", "free_energy_error"))
    banded = errors > 0
    return result["verdict"], (values - exact_profile(potential, found))[banded] / errors[banded]


def enthalpy(error: float, seed: int) -> tuple[str, Array]:
    result = run(fits.fit_job(fits.solvation_points(seed, error)), workers=1)
    found = result["thermodynamics"]
    truth = {"free_energy": fits.FREE_ENERGY, "enthalpy": fits.ENTHALPY,
             "entropy": fits.ENTHALPY - fits.FREE_ENERGY, "heat_capacity": fits.HEAT_CAPACITY}
    return result["verdict"], np.array([(found[key] - value) / found[f"{key}_error"]
                                        for key, value in truth.items()])


LINE, RING = np.linspace(-1.5, 1.5, 16), np.arange(-180.0, 180, 20)
CASES: dict[str, tuple[Trial, int]] = {
    "Difference, 3 repeats a leg": (difference, 1000),
    "Network, 30 ligands": (partial(network, 1), 200),
    "Network, with errors 3 times too small": (partial(network, 3), 200),
    "Profile of a double well, 1,000 independent samples a window":
        (partial(profile, double_well, LINE, 100, 1000, 0, []), 400),
    "Profile of a double well, 10,000 of inefficiency 19":
        (partial(profile, double_well, LINE, 100, 10000, 0.9, []), 400),
    "Profile of a double well, 2,000 of inefficiency 19":
        (partial(profile, double_well, LINE, 100, 2000, 0.9, []), 400),
    "Profile of a torsion, 3,000 of inefficiency 9":
        (partial(profile, torsion, RING, 0.012, 3000, 0.8, ["--period", "360"]), 400),
    "Enthalpy, from six points of ±0.05": (partial(enthalpy, 0.05), 1000),
    "Enthalpy, from six points of ±0.005": (partial(enthalpy, 0.005), 1000),
}


def main() -> int:
    """An argument picks the cases that have it in their names."""
    targets = Targets()
    for name, (trial, runs) in CASES.items():
        if sys.argv[1:] and sys.argv[1] not in name:
            continue
        outcomes = [trial(seed) for seed in range(runs)]
        held = np.array([np.mean(np.abs(deviations) < 1.96)
                         for verdict, deviations in outcomes if verdict == "converged"])
        targets.hold(f"{name}: {len(held)} of {runs} runs count, error "
                     f"{100 * held.std() / np.sqrt(len(held)):.1f}; per cent held",
                     100 * held.mean(), 93, 97)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main())
