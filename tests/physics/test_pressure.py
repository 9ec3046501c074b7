"""Jobs at a given pressure."""

import json
import math

import pytest

from support.cli import agree, deltaf, insertion, numbers, run, warning_codes

PARTICLES, PRESSURE = 20, 0.05
IDEAL_GAS = {"particles": PARTICLES, "pressure": PRESSURE, "potential": "ideal"}
SMALL_LIQUID = insertion(64, 1.6, pressure=0.6, potential={"cutoff": 1.7})


def near(figures, key, expected):
    return abs(figures[key] - expected) < 4 * figures[f"{key}_error"]


def holds(result, expected):
    return result["verdict"] == "converged" and \
        abs(result["delta_f"] - expected) < 4 * result["error"]


def ball(radius):
    return 4 / 3 * math.pi * radius**3


@pytest.mark.parametrize("settings", [{}, {"map": "psi_star"}, {"stages": 3},
                                      {"map": {"type": "learned", "training_seconds": 0.05}}],
                         ids=lambda settings: str(settings)[:30])
def test_a_cavity_in_an_ideal_gas_costs_its_pressure_times_its_volume(finish, settings):
    system = {"type": "cavity", **IDEAL_GAS, "radius_from": 1, "radius_to": 2}
    result = finish({"system": system, "samples": 20000, "seed": 1, **settings}).result
    exact = PRESSURE * (ball(2) - ball(1))
    assert holds(result, exact) and result["exact"] == pytest.approx(exact)
    for state, radius in zip(result["states"], (1, 2)):
        assert near(state, "volume", ball(radius) + (PARTICLES + 1) / PRESSURE)
        assert near(state, "density", PRESSURE * PARTICLES / (PARTICLES + 1))
        assert near(state, "pressure", PRESSURE)


@pytest.mark.parametrize("settings", [{}, {"sampling": {"origins": "fixed"}}, {"stages": 2},
                                      {"map": {"type": "psi_m", "m": 1},
                                       "sampling": {"origins": "many"}}],
                         ids=lambda settings: str(settings)[:30])
def test_an_insertion_weighs_each_box_by_its_volume(finish, settings):
    """-ln(<V exp(-U)> / <V>), which for so few particles is far from -ln <exp(-U)>."""
    system = {"type": "chemical_potential", **IDEAL_GAS,
              "solute": {"type": "hard_sphere", "sigma": 2}}
    result = finish({"system": system, "target_error": 0.008, "seed": 2, **settings}).result
    work = PRESSURE * ball(2)
    exact = work - math.log(1 + work / (PARTICLES + 1))
    assert work - exact > 8 * result["error"]
    assert holds(result, exact) and result["exact"] == pytest.approx(exact)
    assert near(result["states"][0], "volume", (PARTICLES + 1) / PRESSURE)
    assert abs(result["henry_constant"] - PRESSURE * PARTICLES / (PARTICLES + 1) * math.exp(exact)
               ) < 4 * result["henry_constant_error"]


@pytest.fixture(scope="module")
def liquid():
    return run({"system": SMALL_LIQUID, "target_error": 0.01, "seed": 3})


@pytest.mark.parametrize("potential", [{"cutoff": 1.7, "shift": True}, "hard_sphere"], ids=str)
def test_the_virial_pressure_is_the_given_one(potential):
    """These have no step at the cut-off, whose share of the pressure is only estimated."""
    system = insertion(40, 1.6, pressure=1, potential=potential)
    result = run({"system": system, "samples": 20000, "seed": 9,
                  "sampling": {"sweeps_between_samples": 4}})
    assert all(near(state, "pressure", 1) and state["pressure_error"] < 0.02
               for state in result["states"])


@pytest.mark.statistics
@pytest.mark.parametrize("changes", [
    {"sampling": {"origins": "fixed"}}, {"stages": 3},
    {"map": {"type": "psi_m", "m": 0.001}, "sampling": {"origins": "many"}},
], ids=lambda changes: str(changes)[:30])
def test_every_way_of_measuring_agrees_in_a_small_box(liquid, changes):
    assert agree(liquid, run({"system": SMALL_LIQUID, "target_error": 0.04, "seed": 4, **changes}))


@pytest.mark.statistics
def test_a_solute_change_is_the_difference_of_two_insertions():
    solutes = [{"sigma": sigma, "cutoff": 1.7} for sigma in (0.7, 0.9)]
    small, large = (run({"system": {**SMALL_LIQUID, "solute": solute}, "target_error": 0.01,
                         "seed": 5}) for solute in solutes)
    change = run({"system": {**SMALL_LIQUID, "type": "solute_change", "solute_from": solutes[0],
                             "solute_to": solutes[1]}, "target_error": 0.02, "seed": 6})
    assert agree(change, {"delta_f": large["delta_f"] - small["delta_f"],
                          "error": math.hypot(large["error"], small["error"])})


@pytest.mark.statistics
def test_the_same_state_by_pressure_and_by_density():
    """Both give βμ = ln ρ + βμ_ex at the measured pressure, up to terms far below these errors."""
    fluid = insertion(256, 2, potential={"cutoff": 3})
    free = run({"system": {**fluid, "pressure": 1}, "target_error": 0.006, "seed": 7})
    density = free["states"][0]["density"]
    fixed = run({"system": {**fluid, "density": density}, "target_error": 0.003, "seed": 8})
    # The density's error moves βμ_ex by (1/S - 1) dρ/ρ, with S = 0.5 here, and βp by dρ/S.
    doubt = free["states"][0]["density_error"]
    assert abs(fixed["states"][0]["pressure"] - 1) < 4 * math.hypot(
        fixed["states"][0]["pressure_error"], 2 * doubt / 0.4)
    assert agree(free, {**fixed, "error": math.hypot(fixed["error"], 1.5 * doubt / density)})


def test_results_repeat_on_any_number_of_workers():
    job = {"system": SMALL_LIQUID, "samples": 500, "seed": 10}
    assert numbers(run(job, workers=1)) == numbers(run(job, workers=3))


def test_the_default_cutoff_fits_the_box_and_stays_in_the_job():
    result = run({"system": insertion(108, 1.2, pressure=1), "samples": 500, "seed": 11})
    half_box = result["states"][0]["volume"]**(1 / 3) / 2
    assert 0.85 * half_box < result["job"]["system"]["potential"]["cutoff"] < 0.97 * half_box
    assert numbers(run(result["job"])) == numbers(result)


def test_a_box_below_twice_the_cutoff_ends_the_job_with_advice_that_works():
    system = insertion(108, 1.2, pressure=1, potential={"cutoff": 3})
    done = deltaf("run", "-", text=json.dumps({"system": system, "samples": 100, "seed": 12}))
    assert done.returncode == 1 and "below 6, twice the cut-off" in done.stderr
    words = done.stderr.split()
    for change in ({"particles": int(words[words.index("least") + 1])},
                   {"potential": {"cutoff": float(words[words.index("or") - 1])}}):
        assert run({"system": {**system, **change}, "samples": 100, "seed": 12})["states"]


SOFT = {"type": "mie", "n": 6, "m": 4}


@pytest.mark.parametrize("job", [
    {"system": insertion(64, 2, pressure=1, potential=SOFT), "samples": 300},
    pytest.param({"system": insertion(64, 2, pressure=1, potential=SOFT), "samples": 100,
                  "stages": 2}, marks=pytest.mark.statistics),
    {"system": {"type": "phase", "lattice": "fcc", "particles": 108, "temperature": 0.5,
                "pressure": 1000}, "samples": 128},
], ids=["one step", "stages", "crystal"])
def test_a_default_cutoff_that_does_not_fit_is_shortened(daemon, finish, job):
    done = finish({**job, "seed": 1})
    result, sent = done.result, daemon.record(done.id)["job"]
    assert "shorter_cutoff" in warning_codes(result) and result["delta_f"] is not None
    cutoffs = [own["system"]["potential"]["cutoff"] for own in (result["job"], sent)]
    assert cutoffs[0] < cutoffs[1]
    assert numbers(run({**job, "seed": 1}, workers=3)) == numbers(result)
    assert agree(run(result["job"]), result)

    daemon.post(f"/v1/jobs/{done.id}/extend", {"samples": 2 * job["samples"]}).expect(200)
    assert finish(done.id).result["job"]["system"] == result["job"]["system"]


def codes(**system):
    limits = {"samples": 600} if "start" in system else {"target_error": 0.1}
    result = run({"system": {**insertion(108, 1, potential={"cutoff": 2.3}), **system},
                  **limits, "seed": 13})
    return result["verdict"], warning_codes(result), result["states"][0]["density"]


def test_a_liquid_that_boils_away_is_not_converged():
    verdict, warnings, _ = codes(temperature=1.25, pressure=0.01, start="liquid")
    assert verdict == "unconverged" and "boiled_away" in warnings


def test_a_vapour_that_condenses_is_not_converged():
    verdict, warnings, _ = codes(pressure=0.5, start="vapour")
    assert verdict == "unconverged" and "condensed" in warnings


def test_the_stable_phase_is_taken_and_named_where_it_may_surprise():
    assert codes(pressure=0.2)[:2] == ("converged", [])
    verdict, warnings, density = codes(pressure=0.005)
    assert (verdict, warnings) == ("converged", ["vapour"]) and density < 0.01
    verdict, warnings, density = codes(temperature=0.9, pressure=0.012)
    assert (verdict, warnings) == ("converged", ["near_boiling"]) and density > 0.7
    _, warnings, density = codes(temperature=0.9, pressure=0.012, start="vapour")
    assert not {"vapour", "near_boiling", "condensed"} & set(warnings) and density < 0.02


def test_a_drifting_volume_is_not_converged():
    """The first guess knows nothing of so soft a repulsion, and the box has no time to grow. A
    drift that outlasts the run shows only across many chains."""
    soft = {"type": "table", "r": [0, 0.5, 1], "u": [20, 5, 0]}
    result = run({"system": insertion(500, 1, potential=soft, pressure=10), "map": "identity",
                  "samples": 600, "seed": 13,
                  "sampling": {"equilibration_sweeps": 0, "sweeps_between_samples": 1, "chains": 8,
                               "origins": "many"}})
    assert "volume_drift" in warning_codes(result) and result["verdict"] == "unconverged"
