"""Rigid molecules, in boxes far too small for publishing."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support.calibration import DIPOLE
from support.cli import agree, numbers, run, species, warning_codes

DIMER = {"name": "dimer", "sites": [{"sigma": 1, "epsilon": 1},
                                    {"position": [0.5, 0, 0], "sigma": 1, "epsilon": 1}]}
HOT = {"type": "chemical_potential", "particles": 24, "temperature": 3,
       "interactions": {"cutoff": 1.9}}
BRIEF = {"equilibration_sweeps": 50, "chains": 2}


def with_idle_site(one):
    """The same physics, but as a molecule."""
    return {**one, "sites": [*one["sites"], {"position": [0.1, 0, 0]}]}


def solve(system, target, seed, **more):
    result = run({"system": system, "target_error": target, "seed": seed,
                  "sampling": {"chains": 2}, **more})
    assert result["verdict"] == "converged", result["warnings"]
    return result


def states_agree(one, other, key):
    return all(abs(a[key] - b[key]) <= 4 * math.hypot(a[f"{key}_error"], b[f"{key}_error"])
               for a, b in zip(one["states"], other["states"]))


@pytest.mark.statistics
@pytest.mark.parametrize("changes, settings", [
    ({"box_length": 3.8}, {}),
    ({"pressure": 0.6, "particles": 32, "interactions": {"cutoff": 1.5, "shift": True}}, {}),
    ({"box_length": 3.8, "solute": species("B", 1.2, 0.5)}, {"stages": 3}),
    ({"box_length": 3.8, "type": "cavity", "radius_from": 0.8, "radius_to": 1}, {}),
], ids=["volume", "pressure", "stages", "cavity"])
def test_molecules_of_one_site_are_the_atomic_fluid(changes, settings):
    atoms, molecules = (solve({**HOT, "fluid": fluid, **changes}, 0.012, 1, **settings)
                        for fluid in (species("A"), with_idle_site(species("A"))))
    assert agree(atoms, molecules)
    assert atoms["tail_correction"] == pytest.approx(molecules["tail_correction"], rel=0.02)
    for key in "energy_per_particle", "pressure", "density":
        assert states_agree(atoms, molecules, key)


@pytest.fixture(scope="module")
def polar():
    return solve({**HOT, "fluid": DIPOLE, "box_length": 3.9}, 0.01, 2)


@pytest.mark.statistics
@pytest.mark.parametrize("settings", [
    {"stages": 3}, {"map": {"type": "psi_m", "m": 0.05}}, {"map": "psi_star"},
], ids=lambda settings: str(settings)[:30])
def test_every_way_of_measuring_agrees_on_a_polar_fluid(finish, polar, settings):
    system = {**HOT, "fluid": DIPOLE, "box_length": 3.9}
    assert agree(polar, finish({"system": system, "target_error": 0.04, "seed": 3,
                                "sampling": BRIEF, **settings}).result)


@pytest.mark.statistics
def test_a_solute_change_closes_the_cycle(polar):
    system = {**HOT, "fluid": DIPOLE, "box_length": 3.9}
    dimer = solve({**system, "solute": DIMER}, 0.02, 4)
    change = solve({**system, "type": "solute_change", "solute_from": "dipole",
                    "solute_to": DIMER}, 0.03, 5, stages=2, sampling=BRIEF)
    assert agree(change, {"delta_f": dimer["delta_f"] - polar["delta_f"],
                          "error": math.hypot(dimer["error"], polar["error"])})


@pytest.mark.statistics
def test_the_virial_pressure_of_molecules_is_the_given_one():
    system = {**HOT, "fluid": [{"species": DIPOLE, "count": 20}, {"species": DIMER, "count": 20}],
              "particles": None, "solute": "dimer", "pressure": 0.5,
              "interactions": {"cutoff": 1.6, "shift": True}}
    for state in run({"system": system, "samples": 3000, "seed": 6,
                      "sampling": {"chains": 2}})["states"]:
        assert abs(state["pressure"] - 0.5) < 4 * state["pressure_error"] < 0.08


def second_virial_coefficient(sites, temperature, draws=200000):
    """-1/2 of the integral of exp(-u/kT) - 1, over distances to 15 Å and all orientations."""
    random = np.random.default_rng(7)
    positions = np.array([site["position"] for site in sites])
    r = random.uniform(0, 15, draws)
    one, other = (np.einsum("nij,sj->nsi", Rotation.random(draws, random_state=random).as_matrix(),
                            positions) for _ in range(2))
    other[:, :, 0] += r[:, None]
    energy = 0
    for i, a in enumerate(sites):
        for j, b in enumerate(sites):
            apart = np.linalg.norm(one[:, i] - other[:, j], axis=1)
            sixth = ((a["sigma"] + b["sigma"]) / 2 / apart)**6
            energy += 4 * math.sqrt(a["epsilon"] * b["epsilon"]) * sixth * (sixth - 1)
            energy += 167100.9468 * a["charge"] * b["charge"] / apart
    terms = -2 * math.pi * 15 * r**2 * np.expm1(-np.where(r < 2, np.inf, energy) / temperature)
    well = sum(math.sqrt(a["epsilon"] * b["epsilon"]) * ((a["sigma"] + b["sigma"]) / 2)**6
               for a in sites for b in sites)
    return terms.mean() - 8 * math.pi / 3 * well / temperature / 15**3, terms.std() / draws**0.5


@pytest.mark.statistics
def test_a_foreign_solute_in_a_vapour_is_bound_like_its_twin():
    """The twin can move, and the solute stays at the origin."""
    system = {"type": "chemical_potential", "fluid": "water", "particles": 1, "box_length": 30,
              "temperature": 400}
    twin = solve(system, 0.015, 1)
    own = twin["job"]["system"]["fluid"][0]["species"]
    foreign = solve({**system, "solute": {"name": "other", "sites": own["sites"]}}, 0.015, 2,
                    stages=1)
    assert twin["delta_f"] < -6 * twin["error"] and agree(twin, foreign)


@pytest.mark.statistics
def test_a_thin_gas_has_its_second_virial_coefficient():
    """With one molecule in the box, βμ_ex is -ln(1 - 2B/V) exactly."""
    system = {"type": "chemical_potential", "fluid": "CO2", "particles": 1, "box_length": 24,
              "temperature": 250}
    result = solve(system, 1.5e-3, 8)
    expected, error = second_virial_coefficient(
        result["job"]["system"]["fluid"][0]["species"]["sites"], 250)
    assert expected < -200 and result["states"][0]["relocation_acceptance"] > 0.9
    assert abs(-24**3 / 2 * math.expm1(-result["delta_f"]) - expected) < 4 * math.hypot(
        error, 24**3 / 2 * result["error"])


WATER = {"type": "chemical_potential", "fluid": "H2O", "solute": "methane", "particles": 40,
         "temperature": "25 C", "pressure": "1 bar"}


def test_results_repeat_on_any_number_of_workers():
    job = {"system": WATER, "samples": 40, "seed": 9,
           "sampling": {**BRIEF, "sweeps_between_samples": 1}}
    assert numbers(run(job, workers=1)) == numbers(run(job, workers=3))


def test_a_result_reads_as_a_chemist_wants_it(finish):
    result = finish({"system": WATER, "samples": 300, "seed": 10, "sampling": BRIEF}).result
    state = result["states"][0]
    assert result["solvation_free_energy"] == pytest.approx(2.478957 * result["delta_f"])
    assert state["mass_density"] == pytest.approx(state["density"] * 18.01528 / 0.602214076)
    assert abs(state["mass_density"] - 1) < 0.05
    assert result["henry_constant"] == pytest.approx(
        state["density"] * 1.380649e-23 * 298.15 * 1e24 * math.exp(result["delta_f"]))
    assert result["henry_constant_unit"] == "MPa"
    assert result["solubility"] == pytest.approx(0.101325 / result["henry_constant"])
    assert result["ewald"]["cutoff"] == pytest.approx(state["volume"]**(1 / 3) / 2)
    assert math.exp(-(result["ewald"]["alpha"] * result["ewald"]["cutoff"])**2) == pytest.approx(
        result["ewald"]["accuracy"])


@pytest.mark.parametrize("changes, code", [
    ({"temperature": 0.7, "density": 0.66}, "frozen"),
    ({"temperature": 1.2, "density": 0.15, "particles": 64}, "phase_separation"),
])
def test_the_verdict_sees_molecules_freeze_and_separate(changes, code):
    result = run({"system": {**HOT, "fluid": DIMER, "particles": 48, **changes}, "samples": 800,
                  "seed": 11, "sampling": {"chains": 1, "equilibration_sweeps": 200}})
    assert code in warning_codes(result) and result["verdict"] == "unconverged"


def filled_in(daemon, system, **more):
    return daemon.post("/v1/validate", {"system": system, **more}).expect(200).json["job"]


@pytest.mark.parametrize("given, name, sites", [
    ("water", "spce", 3), ("H2O", "spce", 3), ("SPC/E", "spce", 3), ("CO2", "carbon_dioxide", 3),
    ("Carbon dioxide", "carbon_dioxide", 3), ("TIP4P/2005", "tip4p2005", 4), ("Xe", "xenon", 1)])
def test_a_substance_fills_in_to_its_sites_and_physical_units(daemon, given, name, sites):
    job = filled_in(daemon, {"type": "chemical_potential", "fluid": given, "temperature": 280,
                             "pressure": "100 bar"})
    entry, = job["system"]["fluid"]
    assert (entry["species"]["name"], len(entry["species"]["sites"])) == (name, sites)
    assert (job["units"], entry["count"]) == ("angstrom_kelvin", 256)
    assert daemon.post("/v1/validate", job).expect(200).json["job"] == job


@pytest.mark.parametrize("particles", [40, 64, 256])
def test_the_default_cutoff_leaves_water_room_to_fluctuate(daemon, particles):
    """The volume's variance is kT V times the compressibility, 4.6e-4 per MPa."""
    volume = particles / 0.0334
    least = volume - 5 * math.sqrt(volume * 4116 * 4.6e-4)
    system = filled_in(daemon, {**WATER, "particles": particles})["system"]
    assert 0.9 < 2 * system["interactions"]["cutoff"] / least**(1 / 3) < 1


def test_every_substance_can_be_a_solute(daemon):
    for entry in daemon.get("/v1/substances").expect(200).json["substances"]:
        assert filled_in(daemon, {**WATER, "particles": 100, "solute": entry["name"]})


def test_only_a_polar_solute_among_charges_goes_in_stages_unasked(daemon):
    assert filled_in(daemon, {**WATER, "solute": None})["stages"] == "auto"
    for system, more in [(WATER, {}), ({**WATER, "solute": None}, {"map": "identity"}),
                         ({**WATER, "solute": None, "temperature": 500}, {}),
                         ({**WATER, "fluid": "methane", "solute": "water", "pressure": 200}, {})]:
        assert filled_in(daemon, system, **more)["stages"] == 1


def solute(*sites):
    return {"system": {**WATER, "solute": {"sites": list(sites)}}}


CORE = {"sigma": 3, "epsilon": 100}


@pytest.mark.parametrize("job, pointer, advice", [
    (solute({**CORE, "charge": 1}), "/system/solute/sites", "add up to 1"),
    (solute(CORE, CORE), "/system/solute/sites/1/position", "on top of each other"),
    (solute({**CORE, "charge": 1}, {"position": [2, 0, 0], "charge": -1}),
     "/system/solute/sites/1/charge", "within 0.45 sigma"),
    (solute(CORE, {**CORE, "position": [5, 0, 0]}), "/system/solute", "does not fit"),
    (solute(*({**CORE, "position": [i / 9, 0, 0]} for i in range(13))), "/system/solute/sites",
     "limit is 12"),
    (solute({**CORE, "position": [1, 2]}), "/system/solute/sites/0/position", "three"),
    ({"system": {**WATER, "solute": "ethene"}}, "/system/solute", "The substances are water"),
    ({"system": {**WATER, "particles": 40000}}, "/system/particles", "at most 33333"),
    ({"system": WATER, "units": "reduced"}, "/system/temperature", "reduced"),
    ({"system": {**WATER, "temperature": 300}, "units": "reduced"}, "/system/fluid", "units out"),
    ({"system": WATER, "map": "learned"}, "/map", "not for molecules"),
    ({"system": WATER, "map": "psi_star", "sampling": {"origins": "many"}}, "/sampling/origins",
     "fixed origin"),
    ({"system": {**WATER, "solute": "CO2", "interactions": {"pairs": [
        {"between": ["water", "CO2"], "sigma": 3}]}}}, "/system/interactions/pairs/0/between",
     "one Lennard-Jones site"),
    ({"system": {**WATER, "interactions": {"pairs": [{"between": ["H2O", "H2O"], "epsilon": 0}]}}},
     "/system/interactions/pairs/0", "keep the charges"),
])
def test_a_bad_molecule_is_refused_with_what_would_be_right(daemon, job, pointer, advice):
    problem = daemon.post("/v1/validate", job).expect(422).json
    assert problem["pointer"] == pointer and advice in problem["detail"]
