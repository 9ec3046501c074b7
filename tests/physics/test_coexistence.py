"""Boiling and melting, in boxes that take a second."""

import math

import numpy as np
import pytest

from support.cli import run, warning_codes
from support.phases import boiling, melting, phase

pytestmark = pytest.mark.statistics
SHORT = {"cutoff": 2}


def solved(finish, system, seed):
    done = finish({"system": system, "target_error": 0.02, "seed": seed})
    assert done.result["verdict"] == "converged", done.result["warnings"]
    assert done.result["coexistence"]["difference_error"] <= 0.02
    return done


@pytest.mark.parametrize("between, temperature", [(boiling, 0.9), (melting, 1.5)])
def test_the_pressure_at_a_temperature_leads_back_to_it(finish, between, temperature):
    done = solved(finish, between(108, temperature=temperature, potential=SHORT), 1)
    there = done.result["coexistence"]
    back = solved(finish, between(108, pressure=there["pressure"], potential=SHORT),
                  2).result["coexistence"]
    dense, thin = there["densities"]
    clapeyron = there["latent_heat"] / (1 / thin - 1 / dense)
    error = math.hypot(back["temperature_error"], there["pressure_error"] / clapeyron)
    assert dense > thin and abs(back["temperature"] - temperature) < 4 * error

    crossing = done.plots["crossing"]
    gap = np.subtract(*crossing["chemical_potentials"])
    assert gap[0] > 0 > gap[-1]
    assert np.allclose(crossing["less_their_mean"], [gap / 2, -gap / 2])
    assert np.interp(there["pressure"], crossing["at"], gap) == pytest.approx(0, abs=1e-6)


def test_the_crossing_has_the_slope_of_the_latent_heat(finish):
    """By Gibbs and Helmholtz, d(βμ)/d(ln T) = -βh. The heat itself changes by 1.5% for 1% in T."""
    done = finish({"system": boiling(216, fluid="argon", pressure="1 atm"), "target_error": 0.02,
                   "seed": 7933785574024468})
    point, crossing = done.result["coexistence"], done.plots["crossing"]
    warming = np.log(np.array(crossing["at"]) / point["temperature"])
    assert warming[0] < 0 < warming[-1] and warming[-1] - warming[0] > 0.02
    assert np.subtract(*crossing["chemical_potentials"]) == pytest.approx(
        point["latent_heat"] * warming, rel=0.07, abs=1e-6)


def test_the_crystal_alone_has_the_chemical_potential_of_the_melting_point(finish):
    result = solved(finish, melting(108, temperature=1.5, potential=SHORT), 3).result
    advice = result["warnings"][warning_codes(result).index("small_crystal")]["message"]
    assert "Set potential.cutoff to 2 in each run" in advice
    state = {"temperature": 1.5, "pressure": result["coexistence"]["pressure"], "potential": SHORT}
    crystal = run({"system": phase(108, lattice="fcc", **state), "seed": 4})["phase"]
    error = math.hypot(crystal["chemical_potential_error"],
                       result["coexistence"]["difference_error"])
    assert abs(crystal["chemical_potential"] - result["delta_f"]) < 4 * error
    assert result["phases"][1]["chemical_potential"] == pytest.approx(result["delta_f"])


def test_the_densities_come_in_the_order_asked_for(finish):
    system = {**boiling(64, temperature=0.9), "between": ["vapour", "liquid"]}
    coexistence = solved(finish, system, 5).result["coexistence"]
    assert coexistence["densities"][0] < 0.05 < 0.6 < coexistence["densities"][1]
    assert coexistence["latent_heat"] > 5


@pytest.mark.parametrize("state", [{"temperature": 1.5}, {"pressure": 0.3}], ids=str)
def test_above_the_critical_point_there_is_no_answer(finish, state):
    result = finish({"system": boiling(108, **state), "seed": 1}).result
    assert (result["verdict"], result["coexistence"]) == ("unconverged", None)
    assert "supercritical" in warning_codes(result)


def test_a_soft_liquid_is_not_taken_for_a_supercritical_one():
    """At 0.85 of the critical temperature a short run can hardly tell the slope of its pressure."""
    for seed in range(4):
        result = run({"system": boiling(64, temperature=1.1), "target_error": 0.05, "seed": seed})
        assert result["verdict"] == "converged", result["warnings"]
        assert result["coexistence"]["densities_error"][0] < 0.03


def test_hard_spheres_melt_whatever_the_noise_in_their_pressure():
    """With few samples the crystal can seem the softer phase, and then a far root is near."""
    for seed in range(4):
        found = run({"system": melting(108, potential="hard_sphere"), "target_error": 0.05,
                     "seed": seed})["coexistence"]
        assert 1.07 < found["densities"][0] / found["densities"][1] < 1.14
        assert found["temperature"] is None
