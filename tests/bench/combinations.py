"""A large network and a large profile, each beside a peer on the same input."""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from support.cycles import (double_well, edge_table, random_network, umbrella_files,
                            umbrella_samples, write_files)
from support.daemon import BUILD
from support.measure import Targets, from_peer, measure

# It gives only the values and their covariance.
NUMPY = """
import json, numpy as np, pandas as pd
edges = pd.read_csv("edges.csv")
places, names = pd.factorize(edges[["from", "to"]].to_numpy().ravel())
design = np.zeros((len(edges), len(names)))
np.put_along_axis(design, places.reshape(-1, 2), np.outer(1 / edges.error, [-1, 1]), axis=1)
covariance = np.linalg.pinv(design.T @ design, 1e-10, hermitian=True)
print(json.dumps(list(covariance @ (design.T @ (edges.value / edges.error).to_numpy()))))
"""

# It is given its cheapest task: no errors, and a start from BAR.
PYMBAR = """
import json, sys, numpy as np, pandas as pd, pymbar
windows = pd.read_csv("windows.txt", sep=" ", header=None)
samples = [pd.read_csv(name, sep=" ", header=None)[1].to_numpy() for name in windows[0]]
x = np.concatenate(samples)
energies = np.array([k * (x - centre)**2 / 2 for centre, k in zip(windows[1], windows[2])])
mbar = pymbar.MBAR(energies, [len(own) for own in samples], initialize="BAR")
weights = np.exp(mbar._computeUnnormalizedLogWeights(np.zeros(len(x))))
profile = -np.log(np.histogram(x, 100, (-1.4, 1.4), weights=weights)[0])
print(json.dumps(list(profile - profile.min())))
"""


def network(folder: Path, targets: Targets) -> None:
    write_files(folder, {"edges.csv": edge_table(random_network(1, 1000, 3000)[1])})
    ours = measure([BUILD / "deltaf", "network", "edges.csv", "--json"], folder=folder)
    targets.hold("1,000 ligands and 3,000 edges, CPU seconds", ours.cpu_seconds, most=5)
    peer = measure([sys.executable, "-c", NUMPY], folder=folder)
    values = [node["value"] for node in json.loads(ours.output)["nodes"]]
    targets.hold("  largest difference from NumPy",
                 np.abs(np.subtract(values, json.loads(peer.output))).max(), most=1e-8)
    print(f"  NumPy's time for the fit alone, over ours: {peer.cpu_seconds / ours.cpu_seconds:.2g}")


def profile(folder: Path, targets: Targets, count: int) -> None:
    rng, centres = np.random.default_rng(1), np.linspace(-1.5, 1.5, 50)
    write_files(folder, umbrella_files(centres, 600, (
        umbrella_samples(rng, double_well, centre, 600, count, 0.9) for centre in centres)))
    ours = measure([BUILD / "deltaf", "profile", "windows.txt", "--unit", "kT", "--range",
                    "-1.4:1.4", "--bins", "100", "--json"], folder=folder)
    targets.hold(f"50 windows of {count:,} samples, {ours.cpu_seconds:.2f} CPU seconds; MB",
                 ours.peak_mb, most=500)
    peer = from_peer("pymbar", lambda: measure([sys.executable, "-c", PYMBAR], folder=folder))
    if peer:
        theirs = json.loads(peer.output.splitlines()[-1])
        values = json.loads(ours.output)["profile"]["free_energy"]
        targets.hold("  largest difference from pymbar, kT",
                     np.abs(np.subtract(values, theirs)).max(), most=1e-4)
        targets.hold(f"  pymbar takes {peer.cpu_seconds:.0f} s and {peer.peak_mb:.0f} MB; ratio",
                     peer.cpu_seconds / ours.cpu_seconds, least=10)


def main() -> int:
    """pymbar needs many gigabytes. An argument gives a smaller number of samples."""
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        network(Path(folder), targets)
        profile(Path(folder), targets, int(sys.argv[1]) if sys.argv[1:] else 100_000)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main())
