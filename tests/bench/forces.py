"""How the time of the forces and a worker's memory grow with the number of waters."""

from __future__ import annotations

import json
import sys

import water
from support.cli import example
from support.daemon import BUILD, Json
from support.measure import Targets, from_peer, measure

METHANE: Json = {**example("methane_in_water")["system"], "interactions": {"cutoff": 9}}
SIZES = (water.MOLECULES, 500, 1000, 2000, 16000)
MOST_SITES = 100_000


def force_seconds(particles: int) -> float:
    job = {"system": {**METHANE, "particles": particles}}
    return float(measure([BUILD / "tools/molecule_sums", json.dumps(job), "1"]).output.split()[4])


def worker_bytes(particles: int) -> float:
    job = {"system": {**METHANE, "particles": particles}, "samples": 2, "map": "identity",
           "sampling": {"chains": 1, "equilibration_sweeps": 0, "sweeps_between_samples": 1}}
    return 1e6 * measure([BUILD / "deltaf", "run", "-"], json.dumps(job)).peak_mb


def main() -> int:
    targets = Targets()
    seconds = {size: force_seconds(size) for size in SIZES}
    smallest = seconds[water.MOLECULES]
    for size in SIZES:
        print(f"the forces on {size} waters: {1e3 * seconds[size]:.3g} ms, "
              f"{seconds[size] / smallest:.1f} times those on {water.MOLECULES}")
    targets.hold(f"2,000 waters over {water.MOLECULES}", seconds[2000] / smallest, most=12)
    targets.hold("16,000 waters over 2,000", seconds[16000] / seconds[2000], most=10)
    for name, peer in (("LAMMPS", water.lammps_seconds_a_step),
                       ("GROMACS", water.gromacs_seconds_a_step)):
        if step := from_peer(name, peer):
            print(f"a step of {name} for {water.MOLECULES} waters: {1e6 * step:.0f} µs, "
                  f"{step / smallest:.1f} times our forces")
    targets.hold(f"bytes a site of a worker, at {MOST_SITES} sites",
                 worker_bytes(MOST_SITES // 3) / MOST_SITES, most=2000)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main())
