"""Legs, edges and umbrella windows whose answers are known, and the commands that read them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from support.cli import deltaf
from support.daemon import Json
from support.engine_files import Array, Files, gromacs, lines, noise, rows, springs
from support.work import PLOTS, checked_refusal, checked_result


def result_of(command: str, *arguments: object) -> Json:
    result = checked_result(deltaf(command, *map(str, arguments), "--json", "--plots"))
    PLOTS.validate(result["plots"])
    return result


def refusal_of(command: str, *arguments: object) -> str:
    return checked_refusal(deltaf(command, *map(str, arguments)))


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> Path:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def leg(folder: str, seed: int, change: float, count: int = 400) -> Files:
    """GROMACS windows at 300 K, whose ΔF is `change` in kT."""
    windows = springs(seed, np.linspace(0, 1, 5).tolist(), count)
    tilt = change - np.log(2)
    for state in windows.states:
        windows.energy[state] += tilt * np.array(windows.lambdas)
        windows.slope[state] += tilt
    return {f"{folder}/{name}": content for name, content in gromacs(windows).items()}


def switches(folder: str, seed: int, change: float, count: int = 300) -> Files:
    """Normal work in kT, 1 kT wide."""
    rng = np.random.default_rng(seed)
    return {f"{folder}/{name}.txt": lines(f"{work:.5f}" for work in rng.normal(mean, 1, count))
            for name, mean in (("forward", change + 0.5), ("reverse", 0.5 - change))}


Edge = tuple[str, str, float, float]


def random_network(seed: int, nodes: int, edges: int,
                   noise: float = 1) -> tuple[dict[str, float], list[Edge]]:
    """The true values, and connected edges that scatter by `noise` times their errors."""
    rng = np.random.default_rng(seed)
    truth = rng.normal(0, 1.5, nodes)
    pairs = [(int(rng.integers(node)), node) for node in range(1, nodes)]
    pairs += [(int(a), int(b)) for _ in range(edges - len(pairs))
              for a, b in [rng.choice(nodes, 2, replace=False)]]
    errors = rng.uniform(0.05, 0.3, edges)
    return ({f"L{node}": value for node, value in enumerate(truth - truth.mean())},
            [(f"L{a}", f"L{b}", float(truth[b] - truth[a] + noise * error * rng.normal()),
              float(error)) for (a, b), error in zip(pairs, errors)])


def edge_table(edges: Iterable[Edge], header: str = "from,to,value,error",
               row: str = "{},{},{},{}") -> str:
    return lines([header, *(row.format(*edge) for edge in edges)])


Potential = Callable[[Array], Array]


def double_well(x: Array) -> Array:
    """In kT, with wells near -1 and 1."""
    return 4 * (x**2 - 1)**2 + 0.8 * x


def torsion(degrees: Array) -> Array:
    angle = np.radians(degrees)
    return 2 * np.cos(3 * angle) + np.cos(angle - 1)


def umbrella_samples(rng: np.random.Generator, potential: Potential, centre: float,
                     stiffness: float, count: int, memory: float = 0) -> Array:
    """Exactly from the biased distribution, and correlated through their quantiles."""
    x = centre + np.linspace(-12, 12, 6001) / np.sqrt(stiffness)
    energy = potential(x) + stiffness * (x - centre)**2 / 2
    density = np.exp(energy.min() - energy)
    share = np.cumsum(density) - density / 2
    return np.interp(ndtr(noise(rng, count, memory)) * density.sum(), share, x)


def umbrella_files(centres: Iterable[float], stiffness: float, samples: Iterable[Array]) -> Files:
    """windows.txt, with k in kT, and a file of plain columns for each window."""
    files: Files = {f"w{i}.dat": rows("%d %.6f", np.arange(len(x)), x)
                    for i, x in enumerate(samples)}
    return {**files, "windows.txt": lines(f"{name} {centre:.10g} {stiffness}"
                                          for name, centre in zip(files, centres))}


def exact_profile(potential: Potential, profile: Json) -> Array:
    """In the bins of a result's profile, and from its zero."""
    start, end = profile["range"]
    edges = np.linspace(start, end, len(profile["position"]) + 1)
    within = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(200) + 0.5) / 200
    exact = -np.log(np.exp(-potential(within)).sum(axis=1))
    return np.asarray(exact - exact[profile["position"].index(profile["zero"])])
