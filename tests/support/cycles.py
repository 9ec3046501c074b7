"""Legs, edges and umbrella windows whose answers are known, and the commands that read them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from support.cli import deltaf
from support.daemon import Json
from support.engine_files import Files, gromacs, lines, springs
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
    pairs += [(*rng.choice(nodes, 2, replace=False),) for _ in range(edges - len(pairs))]
    errors = rng.uniform(0.05, 0.3, edges)
    return ({f"L{node}": value for node, value in enumerate(truth - truth.mean())},
            [(f"L{a}", f"L{b}", float(truth[b] - truth[a] + noise * error * rng.normal()),
              float(error)) for (a, b), error in zip(pairs, errors)])


def edge_table(edges: Iterable[Edge], header: str = "from,to,value,error",
               row: str = "{},{},{},{}") -> str:
    return lines([header, *(row.format(*edge) for edge in edges)])
