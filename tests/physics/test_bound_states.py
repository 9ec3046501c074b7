"""Deep wells in thin fluids, against the integral over one pair."""

import math

import numpy as np
import pytest

from support.cli import insertion, run, species, warning_codes
from support.phases import phase

pytestmark = pytest.mark.statistics
CUT = {"cutoff": 2.5, "tail_correction": False}
STICKY = {"epsilon": 12, **CUT}
NARROW = {"type": "table", "r": [0, 2.96, 2.98, 3, 3.02, 3.04, 3.5], "u": [0, 0, 0, -13, 0, 0, 0]}


def pair_integral(epsilon):
    """Of exp(-u) - 1 over all space."""
    r = np.linspace(0.3, 2.5, 100001)
    core = 4 / 3 * math.pi * 0.3**3
    return np.trapz(4 * math.pi * r**2 * np.expm1(4 * epsilon * (r**-6 - r**-12)), r) - core


def assert_gives(system, expected, target=0.03, **more):
    result = run({"system": system, "target_error": target, "seed": 2, **more}, workers=1)
    assert result["verdict"] == "converged", result["warnings"]
    assert abs(result["delta_f"] - expected) < 4 * result["error"] < abs(expected) / 2


def in_ideal_gas(epsilon):
    return -20 * math.log1p(pair_integral(epsilon) / 150**3)


@pytest.mark.parametrize("method", [{}, {"map": "identity"}, {"stages": "auto"}], ids=str)
def test_a_solute_in_an_ideal_gas(method):
    system = insertion(20, 1, box_length=150, potential="ideal", solute=STICKY)
    assert_gives(system, in_ideal_gas(12), 0.1, **method)


@pytest.mark.parametrize("before, after", [(1, 12), (12, 11)])
def test_a_solute_that_changes_its_depth(before, after):
    system = {"type": "solute_change", "particles": 20, "temperature": 1, "box_length": 150,
              "potential": "ideal", "solute_from": {**STICKY, "epsilon": before},
              "solute_to": {**STICKY, "epsilon": after}}
    assert_gives(system, in_ideal_gas(after) - in_ideal_gas(before), 0.1)


def test_a_narrow_well_far_from_the_origin():
    system = insertion(20, 1, box_length=200, potential="ideal", solute=NARROW)
    result = run({"system": system, "target_error": 0.05, "seed": 2})
    r = np.linspace(2.98, 3.02, 1001)
    # Steffen's spline is flat at each of these rows, so it is a smoothstep between them.
    x = 1 - abs(r - 3) / 0.02
    integral = np.trapz(4 * math.pi * r**2 * np.expm1(13 * x * x * (3 - 2 * x)), r)
    assert abs(result["delta_f"] + 20 * math.log1p(integral / 200**3)) < 4 * result["error"] < 0.3


def test_a_solute_in_a_thin_lennard_jones_gas():
    """The third virial coefficient, which is left out, is a few percent of the second."""
    system = insertion(64, 1, density=1e-4, potential=CUT, solute={"epsilon": 8, **CUT})
    assert_gives(system, -1e-4 * pair_integral(8), 0.05)


def mixture(**more):
    """Only A and the one B attract each other much."""
    return {"fluid": [{"species": species("A", epsilon=0.01), "count": 16},
                      {"species": species("B", epsilon=0.01), "count": 1}],
            "interactions": {**CUT, "pairs": [{"between": ["A", "B"], "epsilon": 12}]},
            "temperature": 1, "box_length": 250, **more}


def test_a_whole_phase_of_two():
    system = phase(2, box_length=60, temperature=0.08, potential=CUT)
    assert_gives(system, -math.log1p(pair_integral(12.5) / 60**3) / 2)


def test_a_whole_mixture():
    """B can hold any number of A, since few of them ever meet there."""
    assert_gives(mixture(type="phase"), -16 / 17 * math.log1p(pair_integral(12) / 250**3), 0.0015)


def test_a_gas_that_would_condense_is_not_called_converged():
    result = run({"system": phase(64, density=1e-6, temperature=0.125, potential=CUT), "seed": 2})
    assert result["verdict"] == "unconverged" and "phase_separation" in warning_codes(result)
