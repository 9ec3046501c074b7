"""A Brownian particle in a trap that moves and stiffens, which adds 1/2 ln(k1/k0). The test moves
the particle, and PLUMED's driver finds the work."""

import numpy as np
import pytest

from programs import ENGINES, assert_exact, run, write
from support.engine_files import KJ, lines
from support.work import analyze, message

STEPS, PULLS = 2000, 10
ENDS = (1.0, 200), (1.2, 3200)  # the trap's place in nm, and its stiffness
EXACT = np.log(ENDS[1][1] / ENDS[0][1]) / 2
OPTIONS = {"unit": "kJ/mol", "temperature": 300}


def places(seed, start, end):
    noise, memory, path = np.random.default_rng(seed).normal(size=STEPS + 1), 0, []
    for (centre, stiffness), kick in zip(np.linspace(start, end, STEPS + 1), noise):
        path.append(centre + memory * (path[-1] - centre if path else 0) +
                    kick * np.sqrt((1 - memory**2) * KJ / stiffness))
        memory = 0.8
    return path


def drive(folder, seed, backwards, first=0, last=STEPS, restart=False):
    start, end = ENDS[::-1] if backwards else ENDS
    write(folder / "path.xyz", lines(f"1\n9 9 9\nX {x} 0 0"
                                     for x in places(seed, start, end)[first:last + 1]))
    write(folder / "plumed.dat", "RESTART\n" * restart + f"""
        p: POSITION ATOM=1 NOPBC
        r: MOVINGRESTRAINT ARG=p.x STEP0=0 AT0={start[0]} KAPPA0={start[1]} \
           STEP1={STEPS} AT1={end[0]} KAPPA1={end[1]}
        PRINT ARG=p.x,r.* STRIDE=20 FILE=COLVAR{seed}
    """)
    run(folder, ENGINES / "plumed/bin/plumed", "--no-mpi", "driver", "--ixyz", "path.xyz",
        "--timestep", 0.002, "--initial-step", first)


def test_pulls_whole_restarted_and_broken_off(tmp_path):
    for seed in range(2 * PULLS):
        backwards = seed >= PULLS
        way = "reverse" if backwards else "forward"
        drive(tmp_path / "whole" / way, seed, backwards)
        # The first part runs on beyond its checkpoint. Without RESTART it becomes a backup.
        drive(tmp_path / "parts" / way, seed, backwards, last=1300)
        drive(tmp_path / "parts" / way, seed, backwards, first=1200, restart=seed % 2)
    drive(tmp_path / "parts/forward", 99, False, last=1300)
    whole, parts = (analyze(tmp_path / name, **OPTIONS) for name in ("whole", "parts"))
    assert_exact("pulls", whole, EXACT, 0.1)
    assert parts["delta_f"] == pytest.approx(whole["delta_f"], abs=1e-5)
    assert "COLVAR99" in message(parts, "unfinished_switch")
