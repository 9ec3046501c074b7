"""Dimers without interactions: one atom on a spring to a point, the other on a spring to the first.
Each spring stiffens with λ, and adds 3/2 ln(kB/kA)."""

import numpy as np
import pytest

from programs import ENGINES, assert_exact, gauss_nodes, run, write
from support.cli import warning_codes
from support.engine_files import KJ, lines
from support.work import analyze, refusal

DIMERS = 2
SPRINGS = np.array([[500, 1000], [1000, 3000]])  # at each end: the restraint's, the bond's
EXACT = 1.5 * DIMERS * np.log(SPRINGS[1] / SPRINGS[0]).sum()
TOPOLOGY = f"""[ defaults ]
1 2
[ atomtypes ]
X 12 0 A 0 0
[ moleculetype ]
D 1
[ atoms ]
1 X 1 D A 1 0 12
2 X 1 D B 2 0 12
[ bonds ]
1 2 6 0 {SPRINGS[0, 1]} 0 {SPRINGS[1, 1]}
[ position_restraints ]
1 1 {f"{SPRINGS[0, 0]} " * 3} {f"{SPRINGS[1, 0]} " * 3}
[ system ]
Dimers
[ molecules ]
D {DIMERS}
"""
SETTINGS = {"integrator": "sd", "dt": 0.004, "nsteps": 20000, "comm-mode": "none",
            "tc-grps": "System", "tau-t": 0.2, "ref-t": 300, "gen-vel": "yes", "gen-temp": 300,
            "verlet-buffer-tolerance": -1, "nstcalcenergy": 50, "nstdhdl": 50, "nstlog": 0,
            "free-energy": "yes", "calc-lambda-neighbors": -1}
IN_TURN = {"restraint-lambdas": "0 0.5 1 1 1", "bonded-lambdas": "0 0 0 0.4 1"}
STEPS, SWITCHES = 1000, 10


@pytest.fixture(params=["/usr/bin/gmx", ENGINES / "gromacs/bin/gmx"], ids=["Debian", "conda-forge"])
def gmx(request):
    return request.param


def structure(offsets):
    atoms = (f"{n // 2 + 1:5}D    {'AB'[n % 2]:>5}{n + 1:5}" + "%8.3f" * 3 % tuple(2 + offset)
             for n, offset in enumerate(offsets))
    return lines(["Dimers", 2 * DIMERS, *atoms, "4 4 4"])


def prepare(gmx, folder, seed, end=0, **settings):
    """Starts from a sample of the state at one end."""
    steps = np.random.default_rng(seed).normal(size=(DIMERS, 2, 3))
    offsets = np.cumsum(steps * np.sqrt(KJ / SPRINGS[end])[:, None], axis=1).reshape(-1, 3)
    settings = {**SETTINGS, "ld-seed": seed, "gen-seed": seed + 1000,
                **{key.replace("_", "-"): value for key, value in settings.items()}}
    write(folder / "topol.top", TOPOLOGY)
    write(folder / "conf.gro", structure(offsets))
    write(folder / "restraint.gro", structure(0 * offsets))
    write(folder / "grompp.mdp", lines(f"{key} = {value}" for key, value in settings.items()))
    run(folder, gmx, "grompp", "-r", "restraint.gro", "-maxwarn", 5)


def mdrun(gmx, folder, *options):
    run(folder, gmx, "mdrun", "-nt", 1, "-pin", "off", *options)


def test_windows_and_their_rerun(gmx, tmp_path):
    for state in range(5):
        folder = tmp_path / "md" / str(state)
        prepare(gmx, folder, state, init_lambda_state=state, nstxout=50, pcoupl="C-rescale",
                tau_p=5, ref_p=1, compressibility=1e-12, refcoord_scaling="all", **IN_TURN)
        mdrun(gmx, folder)
        mdrun(gmx, tmp_path / "rerun" / str(state), "-s", folder / "topol.tpr", "-rerun",
              folder / "traj.trr")
    result = analyze(tmp_path / "md")
    assert_exact("steps", result, EXACT, 0.15)
    assert_exact("MBAR", result["mbar"], EXACT, 0.15)
    assert analyze(tmp_path / "rerun")["delta_f"] == pytest.approx(result["delta_f"], abs=1e-3)
    run(tmp_path, "tar", "czf", "md.tar.gz", "md")
    assert analyze(tmp_path / "md.tar.gz")["stages"] == result["stages"]
    write(tmp_path / "md/4/dhdl.xvg", "")
    assert "md/4/dhdl.xvg: The file is empty" in refusal(tmp_path / "md")


def test_ti_at_gauss_nodes_without_legends(gmx, tmp_path):
    for seed, own in enumerate(gauss_nodes(3)):
        prepare(gmx, tmp_path / str(seed), seed, init_lambda=own, dhdl_print_energy="total")
        mdrun(gmx, tmp_path / str(seed))
    assert_exact("TI", analyze(tmp_path), EXACT, 0.15)


def switch_both_ways(gmx, tmp_path, folders, settings_at):
    """Every other switch stops halfway, and is continued in a file of its own."""
    for end, name in enumerate(folders):
        for n in range(SWITCHES):
            folder = tmp_path / name / str(n)
            prepare(gmx, folder, 100 * end + n, end, nsteps=STEPS, nstcalcenergy=1, nstdhdl=1,
                    delta_lambda=(1 - 2 * end) / STEPS, **settings_at(end))
            mdrun(gmx, folder, *["-nsteps", STEPS // 2] * (n % 2))
            if n % 2:
                mdrun(gmx, folder, "-cpi", "state.cpt", "-noappend")
    assert len(list(tmp_path.rglob("dhdl.part0002.xvg"))) == SWITCHES


def assert_switches(result):
    assert_exact("switches", result, EXACT, 0.3)
    assert [result["estimates"][0][side]["samples"] for side in ("forward", "reverse")] == \
        [SWITCHES] * 2
    assert not any("switch" in code for code in warning_codes(result))


def test_switches(gmx, tmp_path):
    switch_both_ways(gmx, tmp_path, "xy", lambda end: {"init_lambda": end})
    assert "rises or falls" in refusal(tmp_path)
    (tmp_path / "x").rename(tmp_path / "forward")
    (tmp_path / "y").rename(tmp_path / "reverse")
    assert_switches(analyze(tmp_path))
    (tmp_path / "forward/1/dhdl.part0002.xvg").unlink()
    assert "unfinished_switch" in warning_codes(analyze(tmp_path))


def test_switches_through_a_list_of_states(gmx, tmp_path):
    switch_both_ways(gmx, tmp_path, "xy", lambda end: {"init_lambda_state": 4 * end, **IN_TURN})
    assert_switches(analyze(tmp_path))
