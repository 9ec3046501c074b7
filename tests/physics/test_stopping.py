"""target_error, max_seconds, extend, automatic choices, and the checks of equilibrium."""

import json
import re

import pytest

from support.cli import deltaf, insertion, numbers, run, warning_codes

GAS = insertion(32, 2.0, density=0.3)


def test_the_shortest_job_meets_its_target_and_says_what_it_chose(finish):
    done = finish({"system": GAS, "target_error": 0.001, "seed": 1})
    result = done.result
    assert (result["verdict"], result["stopped_by"]) == ("converged", "target_error")
    assert 0.0007 < result["error"] <= 0.001
    assert result["sampling"]["origins"] == "many"
    assert result["estimates"][0]["map"] == {"type": "identity"}
    assert result["sampling"]["samples"]["forward"] == result["estimates"][0]["forward"]["samples"]
    assert done.plots["estimates"][0]["running"]["two_sided"][-1] == result["delta_f"]


@pytest.mark.parametrize("job", [
    {"system": GAS, "target_error": 0.004},
    pytest.param({"system": GAS, "map": "psi_star", "compare": ["psi_m"], "samples": 501},
                 marks=pytest.mark.statistics),
])
def test_numbers_depend_on_neither_workers_nor_daemon(finish, job):
    job = {**job, "seed": 5}
    alone = numbers(run(job, workers=1))
    assert numbers(run(job, workers=3)) == alone == numbers(finish(job).result)


def test_another_seed_gives_other_numbers():
    one, other = (run({"system": GAS, "samples": 100, "seed": seed}) for seed in (5, 6))
    assert one["delta_f"] != other["delta_f"]


def test_extending_equals_asking_for_more_at_once(daemon, finish):
    job = {"system": GAS, "map": "identity", "sampling": {"sweeps_between_samples": 2}, "seed": 1}
    short = finish({**job, "samples": 1000})
    daemon.post(f"/v1/jobs/{short.id}/extend", {"samples": 5000}).expect(200)
    assert numbers(finish(short.id).result) == numbers(finish({**job, "samples": 5000}).result)


def test_extending_to_a_lower_target_goes_on(daemon, finish):
    first = finish({"system": GAS, "target_error": 0.01, "seed": 1})
    target = first.result["error"] / 2
    daemon.post(f"/v1/jobs/{first.id}/extend", {"target_error": target}).expect(200)
    second = finish(first.id)
    assert second.result["error"] <= target and second.forward[0] == first.forward[0]


def test_a_target_out_of_reach_says_what_it_would_take():
    result = run({"system": GAS, "target_error": 1e-8, "seed": 1, "map": "identity",
                  "sampling": {"chains": 2, "origins": "many", "sweeps_between_samples": 2}})
    assert result["stopped_by"] == "gave_up" and warning_codes(result) == ["target_not_reached"]
    assert f"{(result['error'] / 1e-8)**2:.3g} times" in result["warnings"][0]["message"]


def test_max_seconds_ends_a_job():
    result = run({"system": GAS, "target_error": 1e-8, "max_seconds": 1, "seed": 1})
    assert result["stopped_by"] == "max_seconds" and result["provenance"]["cpu_seconds"] >= 0.98
    assert result["final"] and result["warnings"]


def test_time_that_runs_out_in_a_pilot_can_be_extended(daemon, finish):
    early = finish({"system": GAS, "samples": 2000, "max_seconds": 0.001, "seed": 1})
    assert early.result["delta_f"] is None and warning_codes(early.result) == ["no_samples"]
    daemon.post(f"/v1/jobs/{early.id}/extend", {"max_seconds": 1000}).expect(200)
    assert finish(early.id).result["stopped_by"] == "samples"


WATER = {"fluid": "water", "temperature": 300, "pressure": "1 atm"}


@pytest.mark.parametrize("system, seconds, warned", [
    ({"type": "chemical_potential", "solute": "methane", "particles": 256, **WATER}, 20, True),
    ({"type": "phase", **WATER}, 20, True),
    (GAS, 5, False),
], ids=["methane", "phase", "gas"])
def test_too_little_time_is_foreseen(system, seconds, warned):
    job = json.dumps({"system": system, "max_seconds": seconds})
    report = json.loads(deltaf("validate", "-", "--json", text=job).stdout)
    assert ("too_little_time" in warning_codes(report)) == warned
    assert (report["cost"]["preparation_seconds"] > seconds) == warned


@pytest.mark.statistics
@pytest.mark.parametrize("system", [insertion(108, 2.0, density=0.5),
                                    {"type": "phase", "particles": 64, "density": 0.7,
                                     "temperature": 2}], ids=["insertion", "phase"])
def test_the_time_that_a_job_without_samples_asks_for_is_enough(daemon, finish, system):
    early = finish({"system": system, "target_error": 0.1, "max_seconds": 0.02, "seed": 1})
    assert warning_codes(early.result) == ["no_samples"]
    seconds = re.search(r"max_seconds at (\S+)", early.result["warnings"][0]["message"])[1]
    daemon.post(f"/v1/jobs/{early.id}/extend", {"max_seconds": float(seconds)}).expect(200)
    assert finish(early.id).result["delta_f"] is not None


@pytest.mark.parametrize("kind", ["chemical_potential", "phase"])
def test_no_sweep_is_begun_that_max_seconds_has_no_room_for(kind):
    result = run({"system": {"type": kind, "particles": 3333, **WATER}, "max_seconds": 0.5})
    assert result["stopped_by"] == "max_seconds" and result["provenance"]["cpu_seconds"] <= 0.5


def test_one_direction_is_unchecked(finish):
    result = finish({"system": GAS, "samples": {"forward": 3000, "reverse": 0}, "seed": 1}).result
    assert result["verdict"] == "unchecked" and result["overlap"] is None
    assert result["delta_f"] == result["estimates"][0]["forward"]["delta_f"]
    assert [state["state"] for state in result["states"]] == [0]


@pytest.mark.parametrize("samples", [1, 3, 20])
@pytest.mark.parametrize("method", ["auto", "identity"])
def test_a_handful_of_samples_is_never_converged(finish, samples, method):
    result = finish({"system": GAS, "map": method, "samples": samples, "seed": 1}).result
    assert result["verdict"] == "unconverged" and result["warnings"]


@pytest.mark.statistics
@pytest.mark.parametrize("code, system, sampling", [
    ("frozen", insertion(108, 0.7, density=1.0), {}),
    ("phase_separation", insertion(108, 0.75, density=0.25), {}),
    ("energy_drift", insertion(500, 0.8, density=0.1), {"equilibration_sweeps": 0, "chains": 8}),
])
def test_a_fluid_out_of_equilibrium_is_never_converged(code, system, sampling):
    result = run({"system": system, "map": "identity", "samples": 2400, "seed": 1,
                  "sampling": {"origins": "many", "sweeps_between_samples": 1, **sampling}})
    assert code in warning_codes(result)
    assert result["verdict"] == result["estimates"][0]["verdict"] == "unconverged"
