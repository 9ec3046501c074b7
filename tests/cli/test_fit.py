"""deltaf fit: enthalpy and entropy, and critical points."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from support import fits
from support.cli import deltaf, insertion, run, warning_codes
from support.fits import coexistence_point, fit_job, solvation_points
from terminal import json_of, output, refusal, save

WELL = insertion(20, 1, box_length=6, potential="ideal", solute={"cutoff": 2.5})
SCAN = {"job": {"system": WELL, "map": "identity", "samples": 2000},
        "vary": {"system.temperature": [1, 1.2, 1.4, 1.6, 1.8]}}


def exact_free_energy(temperature):
    """Of WELL, without its tail correction."""
    mayer = quad(lambda r: 4 * np.pi * r**2 * np.expm1(-4 * (r**-12 - r**-6) / temperature),
                 0.1, 2.5, points=[0.8, 1.1])[0] - 4 * np.pi / 3 * 0.1**3
    return -20 * np.log1p(mayer / 6**3)


def ising_points(temperatures, error=0):
    return [coexistence_point(t, 2.5 - t + (1.5 - t)**0.326, 2.5 - t - (1.5 - t)**0.326,
                              3 * np.exp(5 * (1 - 1.5 / t)), error) for t in temperatures]


def test_a_solute_in_an_ideal_gas_has_its_exact_energy():
    system = {**WELL, "solute": {"cutoff": 2.5, "tail_correction": False}}
    jobs = [{"system": {**system, "temperature": temperature}, "map": "identity", "samples": 2000,
             "seed": seed} for seed, temperature in enumerate([1, 1.2, 1.4, 1.6, 1.8])]
    output("run", save(jobs), "--save", "state")
    result = json_of("fit", "state", "--at", "1.3")
    found, step = result["thermodynamics"], 1e-3
    energy = -1.3 * (exact_free_energy(1.3 + step) - exact_free_energy(1.3 - step)) / (2 * step)
    assert result["verdict"] == "converged" and found["constant"] == "volume"
    assert abs(found["enthalpy"] - energy) < 4 * found["enthalpy_error"] < abs(energy) / 4
    assert abs(result["delta_f"] - exact_free_energy(1.3)) < 4 * result["error"]
    assert output("fit", "state").startswith("free energy")


def test_exact_points_give_each_quantity_in_each_unit():
    points = [{**point, "error": 1e-3} for point in solvation_points(0, 0, 11)[:6]]
    found = run(fit_job(points))["thermodynamics"]
    assert found["temperature"] == fits.ROOM
    assert found["enthalpy"] == pytest.approx(fits.ENTHALPY, abs=found["enthalpy_error"])
    assert found["heat_capacity"] == pytest.approx(fits.HEAT_CAPACITY,
                                                   abs=found["heat_capacity_error"])
    molar = found["physical"]["kj_per_mol"]
    assert molar["enthalpy"] == pytest.approx(2.47896 * found["enthalpy"], rel=1e-5)
    assert molar["free_energy"] == pytest.approx(molar["enthalpy"] - fits.ROOM * molar["entropy"])
    row, = csv.DictReader(io.StringIO(output("run", save(fit_job(points)), "--csv")))
    assert float(row["kj_per_mol.entropy"]) == molar["entropy"]
    assert run(fit_job(points, at="40 C"))["temperature"] == 313.15


@pytest.mark.parametrize("count", [2, 3])
def test_few_temperatures_are_unchecked(count):
    result = run(fit_job(solvation_points(1, 0.05, count)))
    assert result["verdict"] == "unchecked" and warning_codes(result) == ["few_temperatures"]
    assert (result["thermodynamics"]["heat_capacity"] is None) == (count == 2)


def test_a_point_out_of_line_widens_the_errors():
    points = solvation_points(1, 0.02)
    sound = run(fit_job(points))
    points[2]["delta_f"] += 0.5
    result = run(fit_job(points))
    assert result["verdict"] == "inconsistent" and result["error"] > 5 * sound["error"]


def test_the_verdict_is_no_better_than_that_of_a_fitted_point():
    points = [*solvation_points(1, 0.02), {"verdict": "inconsistent", "name": "boiled"}]
    result = run(fit_job(points))
    assert result["verdict"] == "converged" and "boiled" in result["warnings"][0]["message"]
    points[1]["verdict"] = "unconverged"
    assert run(fit_job(points))["verdict"] == "unconverged"


def test_points_on_the_laws_give_their_critical_point():
    result = run(fit_job(ising_points([0.9, 1.1, 1.2, 1.3, 1.4])))
    found = result["critical_point"]
    assert [found[key] for key in ("temperature", "density", "pressure")] == \
        pytest.approx([1.5, 1, 3])
    assert [point["used"] for point in result["points"]] == [False] + 4 * [True]
    assert result["verdict"] == "converged"
    assert found["temperature_error"] > 0 == found["statistical_errors"]["temperature"]


@pytest.mark.statistics
def test_a_critical_points_statistical_errors_are_its_scatter():
    rng, runs = np.random.default_rng(1), 100
    results = []
    for _ in range(runs):
        points = ising_points([1.1, 1.2, 1.3, 1.4], 0.005)
        for point in points:
            point["densities"] = list(rng.normal(point["densities"], 0.005))
            point["pressure"] = rng.normal(point["pressure"], point["pressure_error"])
        results.append(run(fit_job(points), workers=1)["critical_point"])
    for key, truth in ("temperature", 1.5), ("density", 1), ("pressure", 3):
        squares = [((found[key] - truth) / found["statistical_errors"][key])**2
                   for found in results]
        assert np.mean(squares) == pytest.approx(1, abs=4 * np.sqrt(2 / runs))


@pytest.mark.parametrize("temperatures, code", [([1.05, 1.1, 1.15], "far_from_critical"),
                                                ([1.3, 1.4, 1.48], "near_critical")])
def test_points_too_far_or_too_near_are_not_converged(temperatures, code):
    result = run(fit_job(ising_points(temperatures)))
    assert result["verdict"] != "converged" and warning_codes(result) == [code]


def test_a_density_off_the_curve_is_inconsistent():
    points = ising_points([1.1, 1.2, 1.3, 1.35, 1.4])
    points[2]["densities"][0] -= 0.15
    assert run(fit_job(points))["verdict"] == "inconsistent"


@pytest.mark.parametrize("job, words", [
    (fit_job([]), "points"),
    (fit_job(solvation_points(1, 0.1, 1)), "one temperature"),
    (fit_job(solvation_points(1, 0.1), at=400), "from 275 to 375"),
    (fit_job(solvation_points(1, 0)), "error of 0"),
    (fit_job(solvation_points(1, 0.1) * 2), "same samples"),
    (fit_job(solvation_points(1, 0.1) + ising_points([1.1])), "more than the temperature"),
    (fit_job(ising_points([1.1, 1.2])), "three temperatures"),
    (fit_job([coexistence_point(t, t, 0.1, t) for t in (1, 1.1, 1.2)]), "do not approach"),
    (fit_job([{"job": 1}]), "daemon"),
    (fit_job([{"temperature": 1, "densities": [1], "pressure": 1}]), "two numbers"),
])
def test_bad_points_are_refused(job, words):
    done = deltaf("run", save(job))
    assert done.returncode and words in done.stderr


def test_other_systems_and_other_files_are_refused():
    for name, changes in ("a", {}), ("b", {"temperature": 2, "particles": 21}):
        Path(name).write_text(json.dumps(run({"system": {**WELL, **changes}, "samples": 50})))
    assert "differs from a in more than the temperature" in refusal("fit", "a", "b")
    Path("table").write_text(output("run", save(SCAN), "--samples", "20", "--json"))
    assert "--results" in refusal("fit", "table")
    Path("table").write_text(output("run", save(SCAN), "--samples", "20", "--json", "--results"))
    assert len(json_of("fit", "table")["points"]) == 5
    assert "no result of deltaf" in refusal("fit", save(SCAN))
    assert "missing" in refusal("fit", "missing")
