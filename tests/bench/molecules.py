"""The cost of methane in water beside the release's paper job. Cost is CPU time * (error/0.01)^2,
with every core busy.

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

from forces import METHANE
from peers import PAPER, cost, pilot_seconds, sampling_seconds
from support.daemon import BUILD, Json
from support.measure import Targets, measure
from support.release import COMMIT, release_build

# Staged GROMACS took 70,000 s where the release took 11.5 s for the paper's job: 510 times is a
# tenth of that, less a margin.
GROMACS_OVER_RELEASE, MOST_OVER_RELEASE = 70000 / 11.5, 510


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


def main(seeds: str = "72") -> int:
    """A cost from the scatter of n seeds is uncertain by √(2/n) of itself: a sixth for 72."""
    targets = Targets()
    release_build()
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
