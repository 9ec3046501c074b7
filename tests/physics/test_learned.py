"""Learned maps: the right answer with less variance, and their reuse."""

import copy
import json
import math

import jsonschema
import pytest

from support.cli import deltaf, example, insertion, numbers, run
from support.daemon import ROOT

FLUID = {"particles": 32, "density": 0.5, "temperature": 2}
GROWTH = {**FLUID, "type": "solute_change", "solute_from": {"type": "wca", "sigma": 1.2},
          "solute_to": {"type": "wca", "sigma": 1.45}}
CAVITY = {**FLUID, "type": "cavity", "radius_from": 1.2, "radius_to": 1.4}
QUICK = {"type": "learned", "training_seconds": 0.1}
LEARNED = {"type": "learned", "training_seconds": 0.6}


def assert_agree(one, other):
    assert abs(one["delta_f"] - other["delta_f"]) < 4 * math.hypot(one["error"], other["error"])


@pytest.fixture(scope="module")
def trained():
    """A job for each of the two kinds of system, with the map that a short run gave."""
    jobs = [{"system": system, "map": QUICK, "samples": 20, "seed": 1}
            for system in (GROWTH, CAVITY)]
    return {job["system"]["type"]: {**job, "map": run(job)["estimates"][0]["map"]} for job in jobs}


@pytest.mark.statistics
@pytest.mark.parametrize("system", [GROWTH, insertion(32, 1.5, density=0.65)])
def test_a_soft_solute_has_the_same_answer_with_less_variance(finish, system):
    done = finish({"system": system, "map": LEARNED, "samples": 6000, "seed": 1})
    learned, identity = done.result["estimates"]
    assert done.result["verdict"] == "converged"
    assert_agree(done.result, run({"system": system, "target_error": 0.02, "seed": 2}))
    gain = (1 / identity["overlap"] - 2) / (1 / learned["overlap"] - 2)
    assert learned["variance_gain"]["over_identity"] == pytest.approx(gain) and gain > 4
    assert "variance_gain" not in identity
    provenance = done.result["provenance"]
    assert 0 < provenance["training_seconds"] < provenance["cpu_seconds"]
    assert done.plots["estimates"][0]["psi"] is None


@pytest.mark.statistics
@pytest.mark.parametrize("radii", [(1.2, 1.4), (0.6, 0)])
def test_a_hard_cavity_has_the_answer_of_shell_with_more_overlap(finish, radii):
    system = {**CAVITY, "radius_from": radii[0], "radius_to": radii[1]}
    result = finish({"system": system, "map": LEARNED, "compare": ["shell"], "samples": 5000,
                     "seed": 1}).result
    learned, shell, _ = result["estimates"]
    assert_agree(result, run({"system": system, "target_error": 0.02, "seed": 2}))
    assert learned["overlap"] > shell["overlap"]
    assert learned["variance_gain"]["over_identity"] is None
    assert "cavity" in learned["variance_gain"]["note"]


@pytest.mark.statistics
@pytest.mark.parametrize("system", [CAVITY, GROWTH])
def test_an_ideal_gas_has_its_exact_answer(finish, system):
    result = finish({"system": {**system, "potential": "ideal"}, "map": LEARNED, "samples": 5000,
                     "seed": 1}).result
    assert abs(result["delta_f"] - result["exact"]) < 4 * result["error"] < 0.05


def test_training_depends_on_neither_workers_nor_daemon(finish):
    """Long enough to take more than one task."""
    job = {"system": GROWTH, "map": "identity", "compare": [{**LEARNED, "training_seconds": 1.3}],
           "samples": 50, "seed": 1}
    result = finish(job).result
    assert numbers(run(job, workers=3)) == numbers(result)
    assert len(result["estimates"][1]["map"]["field"]["coefficients"]) == 40


@pytest.mark.parametrize("kind", ["solute_change", "cavity"])
def test_another_job_takes_a_trained_map_as_it_is(finish, trained, kind):
    job = {**trained[kind], "seed": 2}
    jsonschema.validate(job, json.loads((ROOT / "schema/job.schema.json").read_text()))
    result = finish(job).result
    assert result["estimates"][0]["map"] == job["map"]
    assert "training_seconds" not in result["provenance"]


@pytest.mark.statistics
def test_each_stage_learns_its_own_map(finish):
    job = {"system": GROWTH, "map": QUICK, "stages": 2, "samples": 1500, "seed": 1}
    result = finish(job).result
    first, second = (stage["estimates"][0] for stage in result["stages"])
    assert first["map"]["radial"] != second["map"]["radial"]
    assert first["variance_gain"]["over_identity"] > 1
    assert result["provenance"]["training_seconds"] > 0
    assert_agree(result, run({"system": GROWTH, "target_error": 0.02, "seed": 2}))


def test_training_keeps_within_max_seconds():
    result = run({"system": GROWTH, "map": {**LEARNED, "training_seconds": 600}, "max_seconds": 1,
                  "seed": 1})
    assert result["stopped_by"] == "max_seconds" and result["provenance"]["cpu_seconds"] < 3


def test_auto_trains_no_map():
    """Even where a learned one would win: automatic stages are cheaper still."""
    system = {**GROWTH, "solute_to": {"type": "wca", "sigma": 1.7}}
    result = run({"system": system, "sampling": {"chains": 2}, "seed": 1, "max_seconds": 3})
    assert result["estimates"][0]["map"]["type"] != "learned"
    assert "training_seconds" not in result["provenance"]


def changed(job, path, value):
    job = place = copy.deepcopy(job)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in parents:
        place = place[key]
    place[last] = value
    return job


@pytest.mark.parametrize("kind, path, value, pointer, words", [
    ("cavity", "system/radius_to", 1.45, "/map/radial/psi/0", "another system"),
    ("cavity", "system/radius_from", 1.99, "/map/radial/psi/18", "bijection"),
    ("cavity", "system/density", 0.6, "/map/radial/psi/19", "stay in the box"),
    ("cavity", "map/field/fade_radius", None, "/map/field/fade_radius", "wall"),
    ("cavity", "map/field/fade_radius", 1.4, "/map/field/fade_radius", "1.4"),
    ("cavity", "map/pairs", [{"range": 1, "coefficients": [0] * 39}], "/map/pairs", "cavity"),
    ("solute_change", "map/radial/psi/5", 0.01, "/map/radial/psi/5", "above the entry before"),
    ("solute_change", "map/radial/psi", [0], "/map/radial/psi", "at least 2"),
    ("solute_change", "map/radial/log_slope", [0], "/map/radial/log_slope", "must have 19"),
    ("solute_change", "map/radial/log_slope/2", 21, "/map/radial/log_slope/2", "20"),
    ("solute_change", "map/field", None, "/map/field", "type alone"),
    ("solute_change", "map/field/coefficients/0", "x", "/map/field/coefficients/0", "number"),
    ("solute_change", "map/pairs/0/range", 2.1, "/map/pairs/0/range", "2"),
    ("solute_change", "map/pairs/0/rang", 1, "/map/pairs/0/rang", "range"),
    ("solute_change", "map/training_seconds", 1, "/map/training_seconds", "trained already"),
    ("solute_change", "stages", 2, "/map", "stages"),
])
def test_an_unfit_map_is_refused_by_name(daemon, trained, kind, path, value, pointer, words):
    problem = daemon.post("/v1/validate", changed(trained[kind], path, value)).expect(422).json
    assert problem["pointer"] == pointer and words in problem["detail"]


@pytest.mark.parametrize("job, words", [
    (example("hard_spheres", map="learned"), "hard spheres have none"),
    ({"system": {**GROWTH, "solute_to": "hard_sphere"}, "map": "learned"}, "spheres have none"),
    (example("chemical_potential", compare=["learned"]), "many origins"),
])
def test_what_cannot_be_learned_is_refused(job, words):
    done = deltaf("run", "-", text=json.dumps(job))
    assert done.returncode == 2 and words in done.stderr
