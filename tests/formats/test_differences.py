"""One leg less another: `deltaf analyze A --minus B`."""

import math
import shutil

import numpy as np
import pytest
from scipy import integrate

from support.cli import deltaf, warning_codes
from support.cycles import leg, refusal_of, result_of, switches
from support.engine_files import KCAL, KJ
from support.work import analyze, message, refusal

RESTRAINTS = "0.5,70,110,4184,41.84,41.84,41.84,41.84,41.84"
TOPOLOGY = """[ bonds ]
1 2 1 0.1 1000
[ intermolecular_interactions ]
[ bonds ]
; ai aj type bA kA bB kB
 10 20 6 0.5 0.0 0.5 4184.0
[ angles ]
 9 10 20 1 70 0.0 70 41.84 ; θA
 10 20 21 1 110 0.0 110 41.84
[ dihedrals ]
 8 9 10 20 2 -60 0.0 -60 41.84
 9 10 20 21 2 15 0.0 15 41.84
 10 20 21 22 2 170 0.0 170 41.84
"""


def minus(folder, first="complex", second="solvent", *options):
    return result_of("analyze", folder / first, "--minus", folder / second, *options)


def assert_near(result, exact):
    assert abs(result["delta_f"] - exact) < 4 * result["error"] < 1


def test_the_legs_are_those_of_each_alone_and_their_errors_add_in_quadrature(store):
    folder = store({**leg("complex", 1, 5), **leg("solvent", 2, 2)})
    result = minus(folder)
    first, second = analyze(folder / "complex"), analyze(folder / "solvent")
    assert result["delta_f"] == pytest.approx(first["delta_f"] - second["delta_f"], abs=1e-12)
    assert result["error"] == pytest.approx(math.hypot(first["error"], second["error"]))
    assert result["physical"]["kcal_per_mol"]["delta_f"] == pytest.approx(result["delta_f"] * KCAL)
    assert [(each["name"], each["sign"]) for each in result["legs"]] == [
        (str(folder / "complex"), 1), (str(folder / "solvent"), -1)]
    assert result["verdict"] == "converged"
    assert_near(result, 3)


def test_files_folders_and_archives_name_the_same_legs(store):
    folder = store({**leg("complex", 1, 5), **leg("solvent", 2, 2)})
    expected = minus(folder)["delta_f"]
    files = [sorted((folder / name).iterdir()) for name in ("complex", "solvent")]
    assert result_of("analyze", *files[0], "--minus", *files[1])["delta_f"] == expected
    assert minus(folder, "", "solvent")["delta_f"] == expected
    packed = shutil.make_archive(folder / "solvent", "gztar", folder / "solvent")
    assert minus(folder, "complex", packed)["delta_f"] == expected
    assert minus(folder, "solvent", "complex")["delta_f"] == -expected


@pytest.mark.parametrize("options", [[], ["--combine", "legs"]])
def test_sub_legs_are_added_and_repeats_pooled_in_each_leg_as_it_is_laid_out(store, options):
    files = {}
    for run in 1, 2, 3:
        files |= leg(f"complex/coul/rep{run}", run, 7) | leg(f"complex/vdw/rep{run}", 10 + run, -2)
        files |= leg(f"solvent/rep{run}", 20 + run, 1)
    result = minus(store(files), "complex", "solvent", *options)
    assert_near(result, 4)
    complex_leg, solvent_leg = (each["result"] for each in result["legs"])
    assert [part["name"] for part in complex_leg["components"]] == ["coul", "vdw"]
    assert len(complex_leg["repeats"]["runs"]) == len(solvent_leg["repeats"]["runs"]) == 3


@pytest.mark.parametrize("spread, verdict", [(0.25, "converged"), (1, "unconverged")])
def test_the_error_grows_to_the_scatter_of_repeats(store, spread, verdict):
    """The repeats are one set of samples, shifted, so their scatter is known. Each has ±0.115."""
    files = leg("solvent", 2, 2)
    for run in -1, 0, 1:
        files |= leg(f"complex/run{run + 2}", 1, 5 + run * spread)
    result = minus(store(files))
    assert result["legs"][0]["error"] == pytest.approx(spread / math.sqrt(3), rel=1e-3)
    assert result["error"] == pytest.approx(math.hypot(*(one["error"] for one in result["legs"])))
    assert result["verdict"] == verdict and warning_codes(result)[0].startswith("repeats_")


def test_the_verdict_is_that_of_the_worse_leg_which_its_warning_names(store):
    folder = store({**leg("complex", 1, 5), **leg("solvent", 2, 2, count=8)})
    result = minus(folder)
    assert [each["verdict"] for each in result["legs"]] == ["converged", "unconverged"]
    assert result["verdict"] == "unconverged" and "solvent: " in result["warnings"][0]["message"]


def test_a_folder_of_two_legs_gets_the_advice_to_subtract(store):
    folder = store({**leg("complex", 1, 5), **leg("solvent", 2, 2)})
    assert "A --minus B" in refusal(folder)
    assert "added" in message(analyze(folder, combine="legs"), "legs_of_a_cycle")


def test_the_boresch_term_is_equation_32_and_takes_the_sign_of_the_difference(store):
    folder = store({**leg("complex", 1, 40), **leg("solvent", 2, 12), "topol.top": TOPOLOGY})
    term = math.log(8 * math.pi**2 * 1.660539 * math.sqrt(4184 * 41.84**5) / (
        0.25 * math.sin(math.radians(70)) * math.sin(math.radians(110)) * (2 * math.pi * KJ)**3))
    plain = minus(folder, "solvent", "complex")
    in_angstrom = "5,70,110,10,10,10,10,10,10", "--boresch-units", "kcal/mol angstrom"
    for given in [RESTRAINTS], [folder / "topol.top"], in_angstrom:
        binding = minus(folder, "solvent", "complex", "--boresch", *given)
        assert binding["delta_f"] == pytest.approx(plain["delta_f"] + term, abs=1e-6)
        assert binding["error"] == plain["error"] and binding["verdict"] == "converged"
    unbinding = minus(folder, "complex", "solvent", "--boresch", RESTRAINTS)
    assert unbinding["delta_f"] == pytest.approx(-binding["delta_f"])
    assert unbinding["binding"]["delta_f"] == pytest.approx(binding["binding"]["delta_f"])
    assert unbinding["boresch"]["direction"] == "unbinding"
    assert "ΔG° binding" in deltaf("analyze", str(folder / "solvent"), "--minus",
                                   str(folder / "complex"), "--boresch", RESTRAINTS).stdout


def test_restraints_too_soft_for_the_formula_are_found_out_by_the_exact_integral(store):
    folder = store({**leg("complex", 1, 40), **leg("solvent", 2, 12)})
    result = minus(folder, "solvent", "complex", "--boresch", "0.5,5,110,400,4,4,4,4,4")

    def spring(jacobian, centre, constant, *ends):
        return integrate.quad(lambda x: jacobian(x) * np.exp(-constant * (x - centre)**2 / 2 / KJ),
                              *ends)[0]
    volume = (spring(np.square, 0.5, 400, 0, 5) * spring(np.ones_like, 0, 4, -np.pi, np.pi)**3
              * math.prod(spring(np.sin, np.radians(angle), 4, 0, np.pi) for angle in (5, 110)))
    assert result["boresch"]["numerical"] == pytest.approx(
        math.log(8 * math.pi**2 * 1.660539 / volume), abs=1e-6)
    assert result["verdict"] == "unconverged" and warning_codes(result) == ["soft_restraints"]


def test_bad_input_is_refused_with_its_cause(store):
    warm = {name: text.replace("T = 300", "T = 310") for name, text in leg("warm", 3, 2).items()}
    folder = store({**leg("a", 1, 5), **leg("copy", 1, 5), **leg("near", 2, 5), **warm,
                    **switches("x", 1, 30), **switches("y", 2, 1),
                    "five.top": TOPOLOGY.rsplit("\n", 2)[0]})
    for first, second, options, cause in [
            ("a", "warm", [], "warm: This is at 310 K"),
            ("a", "copy", [], "same samples"),
            ("a", "a", [], "nothing is left"),
            ("a", "absent", [], "absent: No such file"),
            ("a", "near", ["--boresch", RESTRAINTS], "binding or unbinding"),
            ("a", "near", ["--boresch", "1,2,3"], "nine numbers"),
            ("a", "near", ["--boresch", RESTRAINTS.replace("70", "180")], "angles"),
            ("a", "near", ["--boresch", folder / "five.top"], "has 2 dihedrals"),
            ("x", "y", ["--boresch", RESTRAINTS], "temperature")]:
        assert cause in refusal_of("analyze", folder / first, "--minus", folder / second, *options)
