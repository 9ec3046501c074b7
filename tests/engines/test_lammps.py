"""A soft solute among atoms that do not see each other, so that each gives one integral."""

import numpy as np
from scipy.integrate import quad

from programs import ENGINES, assert_exact, gauss_nodes, run
from support.engine_files import KCAL
from support.work import analyze, refusal

ATOMS, BOX, RANGE, HEIGHT = 40, 12, 5, 1  # in Å and kcal/mol
EXACT = -ATOMS * np.log1p(quad(
    lambda r: 4 * np.pi * r**2 * np.expm1(-HEIGHT * (1 + np.cos(np.pi * r / RANGE)) / KCAL),
    0, RANGE)[0] / BOX**3)
OPTIONS = {"unit": "kcal/mol", "temperature": 300}


def simulate(folder, seed, own, output):
    run(folder, ENGINES / "lammps/bin/lmp", "-log", f"log.{seed}", text=f"""
        units real
        region box block 0 {BOX} 0 {BOX} 0 {BOX}
        create_box 2 box
        create_atoms 1 single 1 1 1
        create_atoms 2 random {ATOMS} {seed + 1} NULL
        mass * 12
        pair_style soft {RANGE}
        pair_coeff * * 0
        pair_coeff 1 2 {own * HEIGHT}
        timestep 10
        fix move all nve
        fix heat all langevin 300 300 500 {seed + 1}
        run 2000
        variable lambda equal {own}
        {output}
        run 50000
    """)


def compute(name, change):
    return f"""variable {name} equal {change * HEIGHT}
        compute {name} all fep 300 pair soft a 1 2 v_{name} volume yes\n"""


def test_windows(tmp_path):
    lambdas = 0, 0.15, 0.35, 0.65, 1
    for state, own in enumerate(lambdas):
        simulate(tmp_path, state, own, "".join(
            compute(f"to{n}", to - own) + f"""variable other{n} equal {to}
            fix out{n} all ave/time 100 1 100 v_lambda v_other{n} c_to{n}[*] file {state}_{n}.txt
            """ for n, to in enumerate(lambdas)) + "dump atoms all atom 25000 dump.txt")
    result = analyze(tmp_path, **OPTIONS)
    assert_exact("steps", result, EXACT, 0.1)
    assert_exact("MBAR", result["mbar"], EXACT, 0.1)
    assert "LAMMPS dump" in refusal(tmp_path / "dump.txt")


def test_finite_differences_at_gauss_nodes(tmp_path):
    for state, own in enumerate(gauss_nodes(4)):
        simulate(tmp_path, state, own, compute("back", -0.002) + compute("forw", 0.002) + f"""
            variable dlambda equal 0.002
            fix out all ave/time 100 1 100 v_lambda v_dlambda c_back[1] c_forw[1] file ti{state}.txt
            """)
    assert_exact("TI", analyze(tmp_path, **OPTIONS), EXACT, 0.1)
