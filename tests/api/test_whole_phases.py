"""Jobs about whole phases through the daemon, whose replies are held to the schemas."""

import json
import math
import re

import pytest

import contract
from jobs import bits, job as cavity, rows
from support.cli import deltaf, run, warning_codes
from support.daemon import ROOT, wait_until
from support.phases import ARGON, CRYSTAL, FLUID, SUPERCRITICAL, coexistence

HARD = {**FLUID, "system": {"type": "phase", "particles": 32, "pressure": 1,
                            "potential": "hard_sphere"}, "target_error": 0.1}


def assert_found(daemon, result, quantity, unit):
    """In the lists of a daemon that has this one job."""
    point = result["coexistence"]
    found = {"quantity": quantity, "value": point[quantity], "error": point[f"{quantity}_error"],
             "unit": unit}
    assert daemon.get("/v1/jobs").json["jobs"][0]["found"] == found
    line = dict(zip(*rows(daemon.get("/v1/jobs?format=csv"))))
    assert [line[f"found_{key}"] for key in found] == [str(cell or "") for cell in found.values()]
    shown = re.search(rf"(\S+) ± \S+ {unit + ' ' if unit else ''}\([Tp]\)",
                      deltaf("list", "--url", daemon.url).stdout)
    assert float(shown[1]) == pytest.approx(found["value"], abs=found["error"] / 10)


@pytest.mark.parametrize("job, phases", [
    (FLUID, ["fluid"]), (HARD, ["fluid"]), (CRYSTAL, ["fcc"]), (ARGON, ["liquid", "vapour"]),
    (SUPERCRITICAL, [])], ids=["fluid", "hard", "crystal", "argon", "supercritical"])
def test_the_daemon_gives_the_bits_of_a_plain_run(real, job, phases):
    job_id = real.submit(job)
    result = real.result(job_id)
    assert bits(result) == bits(run(job, workers=1))
    contract.validator("job.schema.json").validate(result["job"])
    paths = real.get(f"/v1/jobs/{job_id}/plots").expect(200).json["paths"]
    assert [path["phase"] for path in paths] == phases
    if not phases:
        assert result["delta_f"] is None and "supercritical" in warning_codes(result)
    assert (real.record(job_id)["found"] is not None) == (job is ARGON)
    if job is ARGON:
        assert_found(real, result, "temperature", "K")
    for query in "", "?step=1":
        refusal = real.get(f"/v1/jobs/{job_id}/work.csv{query}").expect(409)
        assert "keeps no work values" in refusal.json["detail"]


def test_a_running_job_has_progress_and_a_partial_result(real):
    job_id = real.submit({**CRYSTAL, "target_error": 1e-5, "max_seconds": 3000})
    wait_until(lambda: real.record(job_id)["delta_f"] and real.record(job_id)["progress"])
    partial = real.get(f"/v1/jobs/{job_id}/result").expect(200).json
    assert not partial["final"] and partial["phase"]["excess_free_energy"] == partial["delta_f"]
    assert real.get(f"/v1/jobs/{job_id}/plots").expect(200).json["paths"]
    assert 0 < real.post(f"/v1/jobs/{job_id}/cancel").expect(200).json["progress"] < 1


def test_extend_goes_on_to_the_bits_of_a_resumed_run(real, tmp_path):
    job, state = coexistence(temperature=0.9), str(tmp_path / "state")
    job_id = real.submit(job)
    before = real.result(job_id)["coexistence"]
    target = 0.8 * before["difference_error"]
    real.post(f"/v1/jobs/{job_id}/extend", {"target_error": target}).expect(200)
    after = real.result(job_id)
    assert after["final"] and after["coexistence"]["difference_error"] <= target
    assert after["coexistence"]["pressure"] == pytest.approx(before["pressure"],
                                                             abs=4 * before["pressure_error"])
    assert_found(real, after, "pressure", None)
    deltaf("run", "-", "--save", state, text=json.dumps(job))
    resumed = deltaf("resume", state, "--json", "--target-error", repr(target))
    assert bits(json.loads(resumed.stdout)) == bits(after)


def test_a_scan_has_its_main_figures_unasked(real):
    scan = {"job": FLUID, "vary": {"system.density": [0.2, 0.3]}}
    real.post("/v1/scans", scan).expect(201)
    phases = [real.result(job_id)["phase"] for job_id in "12"]
    table = real.get("/v1/scans/1?format=csv")
    heading, *lines = rows(table)
    for key in "free_energy", "chemical_potential_error", "pressure":
        assert [float(line[heading.index(f"phase.{key}")]) for line in lines] == [
            phase[key] for phase in phases]
    assert deltaf("run", "-", "--csv", text=json.dumps(scan)).stdout.split() == table.text.split()
    assert list(real.get("/v1/scans/1?figures=phase.entropy").json["rows"][0]["figures"]) == [
        "phase.entropy"]


@pytest.mark.parametrize("job", [
    coexistence(temperature=1, pressure=0.1), coexistence(temperature=1, density=0.5),
    coexistence("fcc", "vapour", temperature=1), {**CRYSTAL, "stages": 2},
    {**CRYSTAL, "map": "psi_star"}, {**CRYSTAL, "compare": ["identity"]},
    {**FLUID, "samples": {"forward": 5, "reverse": 5}}, {**FLUID, "sampling": {"origins": "many"}}])
def test_the_schema_and_the_service_refuse_alike(idle, job):
    assert not contract.validator("job.schema.json").is_valid(job)
    idle.post("/v1/validate", job).expect(422)


def test_the_example_scans_are_valid(idle):
    for path in (ROOT / "schema/examples/scans").glob("*.json"):
        scan = json.loads(path.read_text())
        contract.validator("scan.schema.json#/$defs/request").validate(scan)
        idle.post("/v1/scans", scan).expect(201)


@pytest.mark.statistics
def test_molar_figures_of_a_boiling_point_hold_the_error_of_its_temperature(real):
    real.post("/v1/scans", {"job": ARGON, "vary": {"seed": [1, 2]}}).expect(201)
    one, other = real.result("1"), real.result("2")
    point = one["coexistence"]
    for unit, per_kelvin in ("kj_per_mol", 8.314462618e-3), ("kcal_per_mol", 1.987204259e-3):
        kt, kt_error = (per_kelvin * point[key] for key in ("temperature", "temperature_error"))
        for part, key in (point, "latent_heat"), *((phase, "energy") for phase in one["phases"]):
            molar = part["physical"][unit]
            assert molar[key] == pytest.approx(kt * part[key])
            own, of_unit = kt * part[f"{key}_error"], kt_error * abs(part[key])
            assert 0.999 * abs(own - of_unit) < molar[f"{key}_error"] < 1.001 * (own + of_unit)
        # βμ is nearly exact, and kT is not. A higher T lowers the latent heat in kT.
        assert one["physical"][unit]["error"] > 3 * kt * one["error"]
        assert point["physical"][unit]["latent_heat_error"] < kt * point["latent_heat_error"]

    first, second = (result["physical"]["kj_per_mol"] for result in (one, other))
    apart, error = second["delta_f"] - first["delta_f"], math.hypot(first["error"], second["error"])
    difference = real.get("/v1/jobs/2/difference?from=1").expect(200).json
    assert difference["physical"]["kj_per_mol"] == pytest.approx({"delta_f": apart, "error": error})
    assert difference["found"]["value"] == \
        other["coexistence"]["temperature"] - point["temperature"]
    (repeats,) = real.get("/v1/scans/1?figures=physical").json["repeats"]
    assert repeats["physical"]["kj_per_mol"] == pytest.approx({
        "count": 2, "mean": first["delta_f"] + apart / 2, "scatter": abs(apart) / 2**0.5,
        "rms_error": error / 2**0.5, "error_of_mean": max(abs(apart), error) / 2})
    assert "physical" not in real.get("/v1/scans/1?format=csv").text


def test_only_like_answers_have_a_difference(real):
    results = [real.run(job) for job in (FLUID, {**FLUID, "seed": 2}, SUPERCRITICAL, cavity())]
    assert real.get("/v1/jobs/2/difference?from=1").json == {
        "delta_f": results[1]["delta_f"] - results[0]["delta_f"], "physical": None, "found": None,
        "error": pytest.approx(math.hypot(results[0]["error"], results[1]["error"]))}
    for unlike in "34":
        assert set(real.get(f"/v1/jobs/{unlike}/difference?from=1").json.values()) == {None}
    for query, status in ("", 400), ("?from=x", 400), ("?from=9", 404):
        real.get(f"/v1/jobs/1/difference{query}").expect(status)
