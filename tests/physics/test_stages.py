"""Changes that one step cannot make: when a job goes in stages, and what it then gives."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, special

from support.cli import agree, deltaf, insertion, numbers, run, species, warning_codes
from support.daemon import wait_until
from support.solutes import CAVITY, GROWTH, LARGE_SOLUTE, SMALL_CAVITY, SMALL_FLUID, SMALL_SOLUTE

PAPER = insertion(216, 1.2, box_length=6.21118)
SMALL_GROWTH = {**SMALL_FLUID, "type": "solute_change", "solute_from": {"type": "wca", "sigma": 1},
                "solute_to": {"type": "wca", "sigma": 1.65}}
FEW_CHAINS = {"chains": 2}


def validated(daemon, system, **job):
    return daemon.post("/v1/validate", {"system": system, "target_error": 0.05, **job}).expect(
        200).json


def in_stages(system, error, seed, **job):
    return {"system": system, "stages": "auto", "target_error": error, "seed": seed,
            "sampling": FEW_CHAINS, **job}


def methods(result):
    return [(stage["sampling"]["origins"], stage["sampling"]["moves"])
            for stage in result["stages"]]


@pytest.fixture(scope="module")
def cavity(finish):
    return finish(in_stages(SMALL_CAVITY, 0.1, 1))


@pytest.mark.parametrize("system", [LARGE_SOLUTE, CAVITY], ids=["solute", "cavity"])
def test_a_large_change_goes_in_stages_unless_the_job_says_how(daemon, system):
    reply = validated(daemon, system)
    assert reply["job"]["stages"] == "auto" and not reply["warnings"]
    assert validated(daemon, **reply["job"])["job"] == reply["job"]
    for fixed in {"stages": 1}, {"map": "psi_star"}, {"sampling": {"origins": "fixed"}}:
        reply = validated(daemon, system, **fixed)
        assert reply["job"]["stages"] == 1 and "stages_if_needed" not in reply["job"]["sampling"]
        assert warning_codes(reply) == ["needs_stages"]
    assert validated(daemon, system, target_error=None, samples=100)["job"]["stages"] == 1


@pytest.mark.parametrize("density", [0.1, 0.7])
def test_a_deep_well_is_priced_above_a_shallow_one_and_goes_in_stages(daemon, density):
    systems = [insertion(64, 1.5, density=density, solute={"epsilon": well}) for well in (1, 15)]
    shallow, deep = (validated(daemon, system) for system in systems)
    assert (shallow["job"]["stages"], deep["job"]["stages"]) == (1, "auto")
    assert deep["cost"]["cpu_seconds"] > 30 * shallow["cost"]["cpu_seconds"]


@pytest.mark.parametrize("system", [PAPER, {**CAVITY, "radius_from": 1.45}],
                         ids=["insertion", "cavity"])
def test_a_job_that_one_step_serves_keeps_its_shape(daemon, system):
    job = validated(daemon, system, target_error=0.01, seed=1)["job"]
    assert job == validated(daemon, system, target_error=0.01, seed=1, stages=1)["job"]


def test_a_doubtful_change_is_left_to_the_pilot(daemon):
    job = validated(daemon, GROWTH)["job"]
    assert job["stages"] == 1 and job["sampling"]["stages_if_needed"]
    assert validated(daemon, **job)["job"] == job
    fixed = validated(daemon, **{**job, "map": "identity"})["job"]
    assert "stages_if_needed" not in fixed["sampling"]


def test_a_step_without_overlap_says_that_stages_would_help():
    system = {**SMALL_CAVITY, "radius_to": 1.7}
    for job in {"stages": 1}, {"map": "shell"}, {"stages": 2}:
        result = run({"system": system, "samples": 100, "seed": 1, **job})
        assert result["verdict"] == "unconverged"
        assert any('stages to "auto"' in warning["message"] for warning in result["warnings"])


def test_the_pilot_sends_a_job_on_in_stages_and_its_filled_in_job_repeats_that(daemon, finish):
    done = finish({"system": SMALL_GROWTH, "target_error": 0.08, "seed": 1,
                   "sampling": {**FEW_CHAINS, "stages_if_needed": True}})
    job = done.result["job"]
    assert job["stages"] == 1 and job["sampling"]["stages_if_needed"]
    assert len(done.result["stages"]) > 2 and done.result["verdict"] == "converged"
    assert numbers(run(job, workers=1)) == numbers(done.result)
    daemon.post(f"/v1/jobs/{done.id}/extend", {"target_error": 0.06}).expect(200)
    further = finish(done.id).result
    assert further["error"] <= 0.06 and len(further["stages"]) == len(done.result["stages"])


@pytest.mark.statistics
@pytest.mark.parametrize("limits", [{}, {"max_seconds": 1e5}], ids=["target", "time as well"])
def test_progress_counts_the_work_after_the_scouts_and_after_each_leg(daemon, limits):
    job_id = daemon.submit(in_stages(SMALL_SOLUTE, 0.005, 1, **limits))
    wait_until(lambda: (daemon.record(job_id)["error"] or 1) < 0.08)
    record = daemon.post(f"/v1/jobs/{job_id}/cancel").expect(200).json
    assert 0 < record["progress"] < 0.1 + (0.005 / record["error"])**2


def test_the_pilot_keeps_one_step_where_that_serves():
    job = {"system": insertion(32, 2, density=0.5), "target_error": 0.02, "seed": 1}
    plain, netted = run(job), run({**job, "sampling": {"stages_if_needed": True}})
    assert netted["stages"] is None and netted["delta_f"] == plain["delta_f"]


def test_a_cavity_starts_at_many_origins_and_goes_on_with_maps(cavity):
    result = cavity.result
    assert result["verdict"] == "converged" and result["stopped_by"] == "target_error"
    first, *later = methods(result)
    assert first == ("many", "displacements") and set(later) == {("fixed", "trajectories")}
    maps = [stage["estimates"][0]["map"]["type"] for stage in result["stages"]]
    assert maps[0] == "identity" and "identity" not in maps[1:]
    assert result["stages"][0]["estimates"][0]["reverse"]["delta_f"] is None


def test_the_whole_has_the_overlap_of_the_steps_that_count_no_holes(cavity):
    holes, *others = (stage["overlap"] for stage in cavity.result["stages"])
    assert holes < cavity.result["overlap"] == min(others)


def test_the_summary_has_the_samples_of_the_end_states(cavity):
    summary = deltaf("show", "-", text=json.dumps(cavity.result)).stdout
    rows = summary.split("spacing")[1].splitlines()[1:3]
    for row, end, direction in zip(rows, (0, -1), ("forward", "reverse")):
        sampling = cavity.result["stages"][end]["sampling"]
        assert row.split()[-3:-1] == [str(sampling[key][direction])
                                      for key in ("samples", "sweeps_between_samples")]
    assert summary.count("at many origins") == 1


def test_a_thin_gas_keeps_to_displacements():
    gas = insertion(32, 2, density=0.01, solute={"type": "wca", "sigma": 6})
    assert {moves for _, moves in methods(run(in_stages(gas, 0.2, 1)))} == {"displacements"}


def test_each_step_has_its_work_values(daemon, cavity):
    path, stages = f"/v1/jobs/{cavity.id}/work.csv", cavity.result["stages"]
    for number, stage in enumerate(stages[1:], 2):
        header, *rows = daemon.get(f"{path}?step={number}").expect(200).text.splitlines()
        forward, reverse = (np.array([float(cell) for row in rows if (cell := row.split(",")[d])])
                            for d in (0, 1))
        shift = math.log(len(reverse) / len(forward))
        root = optimize.brentq(lambda c: special.expit(c - forward).sum() -
                               special.expit(-c - reverse).sum(), -50, 50)
        assert header == "forward,reverse" and root - shift == pytest.approx(stage["delta_f"])
    assert daemon.get(f"{path}?step=1").expect(200).text.count("\n") > 100
    assert "step=1" in daemon.get(path).expect(409).text
    daemon.get(f"{path}?step={len(stages) + 1}").expect(409)
    for bad in "0", "33", "1.5", "first":
        daemon.get(f"{path}?step={bad}").expect(400)


def test_the_plots_follow_the_radius(cavity):
    path, result = cavity.plots["path"], cavity.result
    assert path["components"] == ["radius"]
    assert path["lambda"] == [[0], *(stage["to"] for stage in result["stages"])]
    [curve] = path["free_energy"]
    assert curve["value"][-1] == pytest.approx(result["delta_f"])
    assert curve["error"][-1] == pytest.approx(result["error"])
    radial = cavity.plots["stages"][-1]["radial"]
    occupied = [r for r, g in zip(radial["r"], radial["state_1"]) if g]
    assert occupied[0] == pytest.approx(SMALL_CAVITY["radius_to"], abs=radial["r"][1])


@pytest.mark.statistics
def test_a_cycle_through_a_cavity_and_a_hard_solute_closes(cavity):
    """The solute is the same sphere. Only growth from nothing has a Widom step."""
    solute = {**SMALL_FLUID, "type": "chemical_potential",
              "solute": {"type": "hard_sphere", "sigma": SMALL_CAVITY["radius_to"]}}
    back = run(in_stages({**SMALL_CAVITY, "radius_from": 1.4, "radius_to": 0}, 0.12, 3))
    assert methods(back)[0][0] == "fixed"
    assert agree({**back, "delta_f": -back["delta_f"]}, cavity.result)
    assert agree(run(in_stages(solute, 0.1, 2)), cavity.result)


MIXTURE = {"type": "chemical_potential", "box_length": 4, "temperature": 2,
           "fluid": [{"species": species("A"), "count": 16},
                     {"species": species("B", 1.2, 0.7), "count": 8}],
           "solute": species("C", 1.5, 1.3)}


@pytest.mark.statistics
@pytest.mark.parametrize("system", [
    {**SMALL_SOLUTE, "solute": {"sigma": 1.2, "epsilon": 1.5}},
    MIXTURE,
    insertion(32, 2, pressure=1.5, solute={"type": "wca", "sigma": 1.15}),
], ids=["volume", "mixture", "pressure"])
def test_automatic_stages_add_up_to_the_single_step(system):
    staged = run(in_stages(system, 0.03, 1))
    single = run({"system": system, "stages": 1, "target_error": 0.02, "seed": 2})
    assert methods(staged)[0][0] == "many" and len(staged["stages"]) > 1
    assert staged["verdict"] == "converged" and agree(staged, single)


def test_a_cavity_from_nothing_in_an_ideal_gas_has_its_exact_value():
    system = {"type": "cavity", "particles": 40, "box_length": 5, "potential": "ideal",
              "radius_from": 0, "radius_to": 2.4}
    result = run(in_stages(system, 0.05, 1))
    first = result["stages"][0]
    exact = -40 * math.log1p(-4 / 3 * math.pi * first["to"][0]**3 / 125)
    assert first["sampling"]["origins"] == "many"
    assert abs(first["delta_f"] - exact) < 4 * first["error"]
    assert abs(result["delta_f"] - result["exact"]) < 4 * result["error"]
