"""The free energy of a whole fluid or crystal."""

import itertools
import json
import math
import re

import numpy as np
import pytest

from support.cli import deltaf, insertion, numbers, run, species, warning_codes
from support.phases import boiling, melting, phase

COULOMB = 167100.9  # e²/Å, in kelvin
SMALL_FLUID = phase(32, density=0.6, temperature=1.4, potential={"cutoff": 1.7})
SMALL_CRYSTAL = phase(32, lattice="fcc", density=1.15, temperature=1, potential={"cutoff": 1.45})


def solved(system, error, seed=1, **job):
    result = run({"system": system, "target_error": error, "seed": seed, "max_seconds": 120,
                  **job}, workers=1)
    assert result["verdict"] == "converged" and result["error"] <= error, result["warnings"]
    return result


def assert_agree(one, its_error, other, error=0.0):
    assert abs(one - other) < 4 * math.hypot(its_error, error), (one, other)


def assert_same_figure(one, other, key):
    assert_agree(one[key], one[f"{key}_error"], other[key], other[f"{key}_error"])


@pytest.mark.parametrize("box", [{"density": 0.5}, {"pressure": 0.5}])
def test_an_ideal_gas_is_exact(finish, box):
    result = finish({"system": phase(10, potential="ideal", **box)}).result
    assert result["verdict"] == "converged"
    assert (result["delta_f"], result["error"]) == pytest.approx((0, 0), abs=1e-12)
    expected = {"free_energy": math.lgamma(11) / 10 - math.log(20), "pressure": 0.5, "density": 0.5,
                "chemical_potential": math.log(0.5), "entropy": 0, "energy": 0}
    assert {key: result["phase"][key] for key in expected} == pytest.approx(expected, abs=1e-9)


def test_two_hard_spheres_are_exact():
    result = solved(phase(2, box_length=2.4, potential="hard_sphere"), 0.003)
    assert_agree(result["delta_f"], result["error"], -math.log1p(-4 / 3 * math.pi / 2.4**3) / 2)


def harmonic_free_energy(cell, sites, cells, temperature, cutoff):
    """βF/N from the normal modes of a Lennard-Jones crystal whose neighbours are 1.1 apart."""
    box = 1.1 * np.multiply(cell, cells)
    at = np.array([np.add(corner, site) / cells * box for site in sites
                   for corner in itertools.product(*map(range, cells))])
    n, energy = len(at), 0
    hessian = np.zeros((n, 3, n, 3))
    for i, j in itertools.permutations(range(n), 2):
        d = (at[i] - at[j] + box / 2) % box - box / 2
        r = np.linalg.norm(d)
        if r < cutoff:
            energy += 2 * (r**-12 - r**-6)
            slope, curvature = 24 * r**-7 - 48 * r**-13, 624 * r**-14 - 168 * r**-8
            block = (curvature - slope / r) * np.outer(d, d) / r**2 + slope / r * np.eye(3)
            hessian[i, :, j] -= block
            hessian[i, :, i] += block
    modes = np.linalg.eigvalsh(hessian.reshape(3 * n, 3 * n))[3:]
    vibrations = np.log(modes / (2 * math.pi * temperature)).sum() / 2
    return n / box.prod(), (energy / temperature + vibrations - math.log(box.prod() * n**0.5)) / n


@pytest.mark.parametrize("lattice, cell, sites, cells", [
    ("fcc", [2**0.5] * 3, [[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]], (2, 2, 2)),
    ("hcp", [1, 3**0.5, (8 / 3)**0.5],
     [[0, 0, 0], [0.5, 0.5, 0], [0, 1 / 3, 0.5], [0.5, 5 / 6, 0.5]], (3, 2, 2))])
def test_a_cold_crystal_is_harmonic(lattice, cell, sites, cells):
    density, exact = harmonic_free_energy(cell, sites, cells, 0.01, 1.35)
    system = phase(4 * math.prod(cells), lattice=lattice, density=density, temperature=0.01,
                   potential={"cutoff": 1.35, "tail_correction": False})
    figures = solved(system, 0.004)["phase"]
    assert_agree(figures["free_energy"], figures["free_energy_error"], exact)
    assert figures["lattice_constant"] == pytest.approx(1.1 * cell[0])


@pytest.mark.statistics
def test_one_more_particle_costs_what_inserting_it_does():
    box = {"box_length": 2.8, "temperature": 1.1}
    fewer, more = (solved(phase(n, **box), 0.002, n) for n in (8, 9))
    inserted = solved(insertion(8, **box), 0.01)
    assert_agree(9 * more["delta_f"] - 8 * fewer["delta_f"],
                 math.hypot(9 * more["error"], 8 * fewer["error"]),
                 inserted["delta_f"], inserted["error"])


@pytest.mark.statistics
def test_a_crystal_is_the_same_with_and_without_its_map():
    mapped, plain = solved(SMALL_CRYSTAL, 0.003), solved(SMALL_CRYSTAL, 0.005, map="identity")
    # So small a crystal takes 6 or 7 steps without the map and 4 with it, which is short of half.
    assert plain["phase"]["steps"] > mapped["phase"]["steps"]
    assert_same_figure(mapped["phase"], plain["phase"], "free_energy")


@pytest.mark.statistics
def test_atoms_molecules_and_a_mixture_of_twins_are_the_same_fluid():
    """The molecule's second site feels nothing, but gives it another sampler and a hotter path."""
    box = {"density": 0.75, "temperature": 1.1, "interactions": {"cutoff": 1.7}}
    stick = {"sites": [{"sigma": 1, "epsilon": 1}, {"position": [0.1, 0, 0]}]}
    twins = [{"species": species(name), "count": 16} for name in "AB"]
    atoms, molecules, mixture = (solved(phase(32, fluid=fluid, **box), 0.015, seed)["phase"]
                                 for seed, fluid in enumerate([species("A"), stick, twins]))
    for other in molecules, mixture:
        assert_same_figure(atoms, other, "excess_free_energy")
        assert_same_figure(atoms, other, "pressure")
    mixing = mixture["chemical_potential"] - mixture["excess_chemical_potential"] - math.log(0.75)
    assert mixing == pytest.approx(-math.log(2))


@pytest.mark.statistics
@pytest.mark.parametrize("system, spread", [
    (SMALL_FLUID, 0.2), (SMALL_CRYSTAL, 0.08),
    (phase(32, density=0.6, potential="hard_sphere"), 0.2),
    (phase(32, lattice="fcc", density=1.15, potential="hard_sphere"), 0.05),
], ids=["fluid", "crystal", "hard fluid", "hard crystal"])
def test_the_pressure_is_the_slope_of_the_free_energy(system, spread):
    """By Simpson's rule in ln ρ. The soft potentials jump at their cut-off."""
    figures = [solved({**system, "density": system["density"] * math.exp(k * spread)}, 0.005,
                      k + 1)["phase"] for k in (-1, 0, 1)]
    weights = [w * spread / 3 / own["density"] / system.get("temperature", 1)
               for w, own in zip((1, 4, 1), figures)]
    assert_agree(figures[2]["free_energy"] - figures[0]["free_energy"],
                 math.hypot(figures[2]["free_energy_error"], figures[0]["free_energy_error"]),
                 sum(w * own["pressure"] for w, own in zip(weights, figures)),
                 math.hypot(*(w * own["pressure_error"] for w, own in zip(weights, figures))))


@pytest.mark.statistics
@pytest.mark.parametrize("system", [SMALL_FLUID, SMALL_CRYSTAL], ids=["fluid", "crystal"])
def test_a_state_is_the_same_by_its_pressure(system):
    by_density = solved(system, 0.004)["phase"]
    by_pressure = solved({**system, "density": None, "pressure": by_density["pressure"]}, 0.004,
                         2)["phase"]
    assert by_pressure["pressure"] == pytest.approx(by_density["pressure"])
    # Both hold the same pressure, whose error moves both μ alike.
    assert_agree(by_density["chemical_potential"], by_density["free_energy_error"],
                 by_pressure["chemical_potential"], by_pressure["chemical_potential_error"])
    assert by_pressure["density"] == pytest.approx(system["density"], rel=0.03)


SHY = [{"species": species(name), "count": 50} for name in "AB"]


@pytest.mark.statistics
@pytest.mark.parametrize("system, code", [
    (phase(108, lattice="fcc", density=0.8, temperature=2), "melted"),
    (phase(128, lattice="bcc", density=1.1, temperature=0.2), "slipped"),
    (phase(108, density=1.1, temperature=0.5), "frozen"),
    (phase(200, density=0.3, temperature=0.75), "phase_separation"),
    (phase(100, fluid=SHY, density=0.75, temperature=1,
           interactions={"pairs": [{"between": ["A", "B"], "epsilon": 0.2}]}), "demixed"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_phase_that_is_not_there_is_not_converged(finish, system, code):
    result = finish({"system": system, "target_error": 0.05, "seed": 1}).result
    assert (result["verdict"], result["stopped_by"]) == ("unconverged", "gave_up")
    message = result["warnings"][warning_codes(result).index(code)]["message"]
    # A supercooled liquid may last at the state itself, and freeze first on the way to it.
    places = "at the state itself" + ("|along the path from it" if code == "frozen" else "")
    assert re.search(rf"({places}) \(.*density {system['density']}\)", message)


@pytest.mark.statistics
def test_near_the_critical_point_the_phase_is_the_one_asked_for():
    """This box has the pressure at three densities."""
    system = phase(64, temperature=1.33, pressure=0.13, potential={"cutoff": 2.07})
    vapour = solved({**system, "start": "vapour"}, 0.02)["phase"]
    liquid = solved({**system, "start": "liquid"}, 0.05)["phase"]
    assert vapour["density"] < 0.22 and liquid["density"] > 0.38
    fixed = solved({**system, "pressure": None, "density": vapour["density"]}, 0.003)["phase"]
    slope = 0.3  # dp/dρ there, at most
    assert_agree(fixed["pressure"], fixed["pressure_error"], 0.13, slope * vapour["density_error"])


@pytest.mark.statistics
@pytest.mark.parametrize("start, pressure, code", [("vapour", 0.5, "condensed"),
                                                   ("liquid", 0.02, "boiled_away")])
def test_a_phase_that_has_no_such_pressure_is_not_replaced_by_the_other(start, pressure, code):
    result = run({"system": phase(32, temperature=1.3, pressure=pressure, start=start), "seed": 1})
    assert (result["verdict"], result["phase"]) == ("unconverged", None)
    assert code in warning_codes(result)


@pytest.mark.statistics
@pytest.mark.parametrize("lattice, particles", [("hcp", 180), ("fcc", 108)])
@pytest.mark.parametrize("box", [{"density": 1.22}, {"pressure": 10}], ids=str)
def test_the_default_cutoff_of_a_cold_crystal_lies_between_its_shells(lattice, particles, box):
    result = solved(phase(particles, lattice=lattice, temperature=0.02, **box), 0.02)
    spacing = (math.sqrt(2) / result["phase"]["density"])**(1 / 3)
    squares = {"fcc": range(1, 9), "hcp": (1, 2, 8 / 3, 3, 11 / 3, 4, 5, 17 / 3, 6, 19 / 3, 7)}
    cutoff = result["job"]["system"]["potential"]["cutoff"] / spacing
    assert min(abs(cutoff - math.sqrt(square)) for square in squares[lattice]) > 0.02


def test_the_result_does_not_depend_on_the_workers():
    job = {"system": {**SMALL_FLUID, "density": None, "pressure": 0.3}, "samples": 150, "seed": 3}
    result = run(job, workers=1)
    assert result["stopped_by"] == "samples"
    assert numbers(result) == numbers(run(job, workers=3)) == numbers(run(result["job"]))


def test_a_job_that_runs_out_of_time_on_its_way_says_so():
    result = run({"system": phase(2000, density=0.8, temperature=1), "max_seconds": 0.2})
    assert (result["stopped_by"], result["delta_f"]) == ("max_seconds", None)
    assert "no_samples" in warning_codes(result)


@pytest.mark.parametrize("job, pointer, words", [
    ({"system": {**SMALL_CRYSTAL, "particles": 300}}, "/system/particles", "256 or 500"),
    ({"system": {**SMALL_CRYSTAL, "lattice": "bcc"}}, "/system/particles", "16 or 54"),
    ({"system": phase(256, lattice="fcc", fluid="CO2", temperature=100, pressure=1)},
     "/system/lattice", "molecules"),
    ({"system": {**SMALL_CRYSTAL, "potential": {"cutoff": 2.5}}}, "/system/potential/cutoff",
     "more particles"),
    ({"system": melting(108, temperature=1, potential={"cutoff": 3})}, "/system/potential/cutoff",
     "more particles"),
    ({"system": phase(32, lattice="fcc", density=1.42, potential="hard_sphere")},
     "/system/density", "apart"),
    ({"system": boiling(64, temperature=1, pressure=0.1)}, "/system/pressure", "not both"),
    ({"system": boiling(64)}, "/system/temperature", "or give pressure"),
    ({"system": boiling(64, temperature=1, density=0.5)}, "/system/density", "finds the density"),
    ({"system": boiling(64, temperature=1, potential="wca")}, "/system/between", "attract"),
    ({"system": boiling(100, temperature=1, fluid=SHY)}, "/system/fluid", "one species"),
    ({"system": {**boiling(108, temperature=1), "between": ["fcc", "vapour"]}}, "/system/between",
     "liquid"),
    ({"system": SMALL_FLUID, "stages": 5}, "/stages", "placed as it runs"),
    ({"system": SMALL_FLUID, "map": "psi_star"}, "/map", "scaling maps"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_input_is_refused_by_name(job, pointer, words):
    done = deltaf("validate", "-", text=json.dumps(job))
    assert done.returncode == 2 and f"{pointer}:" in done.stderr and words in done.stderr


def pair_integral(sites, kelvin):
    """Of exp(-u) - 1 over the places and orientations of two waters, and its error."""
    count, draw = 200_000, np.random.default_rng(1)
    places = np.array([site["position"] for site in sites])
    charges = np.array([site["charge"] for site in sites])
    nearest, farthest = 2.3, 15  # the cores exclude the one, and 0.1% lies past the other
    r = draw.uniform(farthest**-3, nearest**-3, count) ** (-1 / 3)
    one, other = (places @ (np.linalg.qr(draw.normal(size=(count, 3, 3)))[0]
                            * draw.choice([-1, 1], (count, 1, 3))) for _ in range(2))
    other[:, :, 2] += r[:, None]
    apart = np.linalg.norm(one[:, :, None] - other[:, None], axis=3)
    sixth = (sites[0]["sigma"] / r) ** 6
    energy = (COULOMB * (np.outer(charges, charges) / apart).sum(axis=(1, 2))
              + 4 * sites[0]["epsilon"] * sixth * (sixth - 1))
    values = 4 * math.pi / 3 * (nearest**-3 - farthest**-3) * r**6 * np.expm1(-energy / kelvin)
    return values.mean() - 4 * math.pi / 3 * nearest**3, values.std() / math.sqrt(count)


@pytest.mark.statistics
def test_two_waters_in_a_vapour_are_bound_as_often_as_they_should_be():
    kelvin, length = 350, 40
    result = solved(phase(2, fluid="water", temperature=kelvin, box_length=length), 0.005)
    sites = result["job"]["system"]["fluid"][0]["species"]["sites"]
    integral, its_error = pair_integral(sites, kelvin)
    dipole = sum(site["charge"] * np.array(site["position"]) for site in sites)
    images = -2 * math.pi / 3 * COULOMB / kelvin * (dipole @ dipole) / length**3
    error = math.hypot(result["error"], its_error / (length**3 + integral) / 2)
    assert result["delta_f"] == pytest.approx(images - math.log1p(integral / length**3) / 2,
                                              abs=4 * error)
    second = solved(insertion(1, kelvin, fluid="water", box_length=length), 0.012)
    error = math.hypot(second["error"], its_error / (length**3 + integral))
    assert second["delta_f"] == pytest.approx(images - math.log1p(integral / length**3),
                                              abs=4 * error)
