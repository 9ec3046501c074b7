"""Published free energies and saturation points. `make reproduce` has those that take minutes."""

import math

import pytest

from support.cli import run
from support.phases import PAPER_LIQUID, PUBLISHED_CRYSTAL, boiling, phase


def assert_agrees(value, error, published, published_error):
    print(f"{value:.6g} ± {error:.2g}, published {published}")
    assert abs(value - published) < 4 * math.hypot(error, published_error), (value, error)


def solved(system, error):
    result = run({"system": system, "target_error": error, "seed": 1})
    assert result["verdict"] == "converged", result["warnings"]
    return result


def nist(particles, temperature):
    return phase(particles, box_length=8, temperature=temperature, potential={"cutoff": 3})


@pytest.mark.long
@pytest.mark.parametrize("system, error, key, published, its_error", [
    (nist(432, 0.7), 0.004, "excess_free_energy", -5.0931, 0.0002),
    (nist(384, 1.2), 0.003, "excess_free_energy", -1.70920, 0.00003),
    (PAPER_LIQUID, 0.004, "excess_chemical_potential", 1.848, 0.004),
    (PUBLISHED_CRYSTAL, 0.001, "free_energy", 3.1080, 0.0001),
], ids=["cold", "warm", "paper", "crystal"])
def test_lennard_jones(system, error, key, published, its_error):
    figures = solved(system, error)["phase"]
    assert_agrees(figures[key], figures[f"{key}_error"], published, its_error)


@pytest.mark.long
@pytest.mark.parametrize("temperature, pressure, density",
                         [(0.7, 0.0013693, 0.8434), (1.0, 0.024950, 0.7009)])
def test_saturation(temperature, pressure, density):
    """Other boxes and methods differ from NIST's pressures by 0.3%."""
    found = solved(boiling(256, temperature=temperature, potential={"cutoff": 3}),
                   0.004)["coexistence"]
    assert_agrees(found["pressure"], found["pressure_error"], pressure, 0.003 * pressure)
    assert_agrees(found["densities"][0], found["densities_error"][0], density, 0.0003)
