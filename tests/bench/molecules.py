"""The cost of methane in water beside the release's paper job, a step beside other programs', and
how time and memory grow. Cost is CPU time * (error/0.01)^2, with every core busy.

    molecules.py [SEEDS]
"""

from __future__ import annotations

import json
import math
import os
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import water
from peers import PAPER, cost, pilot_seconds, sampling_seconds
from support.cli import example
from support.daemon import BUILD, Json
from support.measure import Targets, from_peer, measure
from support.release import COMMIT, release_build

# Staged GROMACS took 70,000 s where the release took 11.5 s for the paper's job: 510 times is a
# tenth of that, less a margin.
GROMACS_OVER_RELEASE, MOST_OVER_RELEASE = 70000 / 11.5, 510
METHANE: Json = {**example("methane_in_water")["system"], "interactions": {"cutoff": 9}}


def result_of(build: Path, job: Json) -> Json:
    command: list[str | Path] = [build / "deltaf", "run", "-", "--json", "--workers", "1"]
    return json.loads(measure(command, json.dumps(job)).output)


def methane(seed: int) -> Json:
    """One chain of a fixed length, so that little is pilots and no seed stops on its luck."""
    sampling = {"chains": 1, "sweeps_between_samples": 1, "origins": "many"}
    return result_of(BUILD, {"system": METHANE, "samples": {"forward": 3000, "reverse": 750},
                             "map": "identity", "sampling": sampling, "seed": seed})


def paper_cost(seed: int) -> float:
    result = result_of(release_build(), {"system": PAPER, "target_error": 0.02, "seed": seed})
    return pilot_seconds(result) + cost(sampling_seconds(result), result["error"])


def force_seconds(particles: int) -> float:
    job = {"system": {**METHANE, "particles": particles}}
    return float(measure([BUILD / "tools/molecule_sums", json.dumps(job), "1"]).output.split()[4])


def compare_steps() -> None:
    ours = force_seconds(water.MOLECULES)
    print(f"one evaluation of the forces on {water.MOLECULES} waters: {1e6 * ours:.0f} µs")
    for name, peer in (("LAMMPS", water.lammps_seconds_a_step),
                       ("GROMACS", water.gromacs_seconds_a_step)):
        if seconds := from_peer(name, peer):
            print(f"  a step of {name}: {1e6 * seconds:.0f} µs, {seconds / ours:.1f} times that")
    for particles in 500, 1000, 2000:
        print(f"  on {particles} waters: {force_seconds(particles) / ours:.1f} times that")


def main(seeds: str = "72") -> int:
    """A cost from the scatter of n seeds is uncertain by √(2/n) of itself: a sixth for 72."""
    targets = Targets()
    release_build()
    compare_steps()
    large = {"system": {**METHANE, "particles": 2000}, "samples": 2, "map": "identity",
             "sampling": {"chains": 1, "equilibration_sweeps": 0, "sweeps_between_samples": 1}}
    targets.hold("MB of a worker at 2,000 molecules",
                 measure([BUILD / "deltaf", "run", "-"], json.dumps(large)).peak_mb, most=200)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        turns = [(pool.submit(methane, seed), None if seed % 4 else pool.submit(paper_cost, seed))
                 for seed in range(int(seeds))]
    results = [ours.result() for ours, _ in turns]
    paper = statistics.fmean(theirs.result() for _, theirs in turns if theirs)
    values = [result["delta_f"] for result in results]
    scatter = statistics.stdev(values)
    stated = math.sqrt(statistics.fmean(result["mse"] for result in results))
    print(f"methane, {len(values)} seeds: {statistics.fmean(values):.3f} ± "
          f"{scatter / math.sqrt(len(values)):.3f}; scatter {scatter:.3f}, error bar {stated:.3f}")
    print(f"the paper's job in release {COMMIT}: {paper:.1f} s")
    seconds = statistics.fmean(map(sampling_seconds, results))
    # A whole job has eight chains to settle, and a trial that takes about as long again.
    pilots = 8 * statistics.fmean(map(pilot_seconds, results))
    for name, error in ("its error bar", stated), ("the scatter", scatter):
        ratio = (pilots + cost(seconds, error)) / paper
        print(f"by {name}: {ratio * paper:.0f} s, "
              f"{GROMACS_OVER_RELEASE / ratio:.0f} times below GROMACS")
        targets.hold("  over the paper's job in the release", ratio, most=MOST_OVER_RELEASE)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
