"""Whole phases: their form, their answers, and the phase diagram."""

import json
import math
import subprocess

import pytest

from samples import SVG, assert_shows
from support.cli import deltaf
from support.daemon import BUILD
from support.phases import ARGON, SUPERCRITICAL, coexistence


def twin(part, key):
    return {"delta_f": part[key], "error": part[f"{key}_error"]}


def test_a_crystal_from_the_form_to_its_path(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    page.choose("system.type", "whole phase")
    page.choose("system.lattice", "fcc")
    page.read("[name='system.particles'][aria-invalid=true] + .problem", "108 or 256")
    assert page.texts("[name*=stages], [name='sampling.origins']") == []
    page.paste(("system.particles", "108"), ("system.density", "1.28"), ("seed", "1"))
    page.click("Run the job")
    page.read(".state", "succeeded")

    result, path = daemon.result("1"), daemon.get("/v1/jobs/1/plots").json["paths"][0]
    page.read("main", "Free energy of the fcc crystal, 108 Lennard-Jones particles")
    assert_shows(page.read(".answer span", "±"), result)
    shown = dict(page.rows("Phases"))
    assert_shows(shown["Chemical potential μ (kT)"], twin(result["phase"], "chemical_potential"))
    assert shown["Density (reduced)"] == "1.28"
    assert page.heights("path-fcc", "fcc crystal") == path["free_energy"]
    assert "work values (CSV)" not in page.texts("button")

    page.click("Run again with changes")
    page.read("#outcome", "Ready")
    assert "Also sent" not in page.read("main")


def test_the_form_takes_two_phases_and_a_temperature_or_a_pressure(page, launch):
    page.refusals = ["422"]
    page.open(launch(workers=0), "/new")
    page.choose("system.type", "phase coexistence")
    page.choose("system.between", "hcp and liquid")
    page.choose("system.between", "liquid and vapour")
    page.type("system.pressure", "0.01")
    page.read("#outcome", "Ready")
    assert json.loads(page.value("json"))["system"] == {
        "type": "coexistence", "particles": 216, "between": ["liquid", "vapour"], "pressure": 0.01}
    assert len(page.texts("[name='system.between']")[0].splitlines()) == 4
    page.paste(("json", json.dumps(coexistence("vapour", "liquid", temperature=1))))
    page.read("[name='system.between']", "vapour and liquid")


def test_the_report_of_a_boiling_point(page, tmp_path):
    def report(job):
        path = tmp_path / "report.html"
        done = subprocess.run([BUILD / "deltaf", "run", "-", "--json", "--plots", "--report", path],
                              input=json.dumps(job), text=True, capture_output=True, check=True)
        page.driver.get(path.as_uri())
        return json.loads(done.stdout)

    result = report(ARGON)
    point, crossing = result["coexistence"], result["plots"]["crossing"]
    assert page.read(".answer").startswith("T") and page.read(".answer").endswith("K")
    assert float(page.read(".answer span").strip("≈ ").split()[0]) == pytest.approx(
        point["temperature"], abs=0.6)
    assert "g/cm³" in page.read(".headline p", "Density of the vapour")
    assert page.chart("crossing") == {
        name: [list(pair) for pair in zip(crossing["at"], curve)]
        for name, curve in zip(point["between"], crossing["less_their_mean"])}
    compressed, cooled = page.chart("path-liquid").values()
    assert [y for _, y in compressed + cooled[1:]] == result["plots"]["paths"][0]["free_energy"]
    drawing = page.saved_drawing("crossing", "report")
    assert {"temperature (K)", "βμ less the mean of both", "vapour"} < {
        node.text for node in drawing.iter(SVG + "text")}

    report(SUPERCRITICAL)
    page.read(".answer", "No answer")
    page.read(".warning", "critical point")


def test_molar_errors_of_a_boiling_point_are_the_services(page, launch, tmp_path):
    """They hold the error of the temperature, and so are no multiples of those in kT."""
    daemon = launch(workers=2)
    job = {**ARGON, "target_error": 0.02}
    daemon.post("/v1/scans", {"job": job, "vary": {"seed": [1, 2]}}).expect(201)
    results = [daemon.result(job_id) for job_id in "12"]
    result = results[0]
    first, second = molar = [own["physical"]["kj_per_mol"] for own in results]
    heat = twin(result["coexistence"]["physical"]["kj_per_mol"], "latent_heat")
    liquid = result["phases"][0]["physical"]["kj_per_mol"]

    page.open(daemon, "/jobs/1?unit=kJ/mol")
    shown = page.read(".headline p", "Latent heat").split(", or ")[1]
    assert_shows(shown.removesuffix("\xa0kJ/mol"), heat)
    shown = {head: cells[0] for head, *cells in page.rows("Phases")}
    assert_shows(shown["Chemical potential μ (kJ/mol)"], first)
    assert_shows(shown["Energy U/N (kJ/mol)"], twin(liquid, "energy"))

    page.open(daemon, "/compare?jobs=1,2&unit=kJ/mol")
    page.read("td", "μ (kJ/mol)")
    shown = {head: cells for head, *cells in page.rows("Comparison")}
    for text, figure in zip(shown["μ (kJ/mol)"], molar, strict=True):
        assert_shows(text, figure)
    assert_shows(shown["μ minus job 1's"][1], {
        "delta_f": second["delta_f"] - first["delta_f"],
        "error": math.hypot(first["error"], second["error"])})
    assert shown["T minus job 1's"][1].endswith("K")
    assert page.heights("jobs", "T") == [own["coexistence"]["temperature"] for own in results]

    page.open(daemon, "/scans/1?unit=kJ/mol")
    page.read("th", "Mean μ (kJ/mol)")
    shown = dict(zip(page.texts("[aria-label=Jobs] th"), page.rows("Jobs")[0]))
    assert_shows(shown["μ (kJ/mol)"], first)
    assert_shows(shown["latent heat (kJ/mol)"], heat)
    repeats = daemon.get("/v1/scans/1?figures=physical").json["repeats"][0]["physical"]
    mean = repeats["kj_per_mol"]
    assert_shows(page.rows("Repeats")[0][1],
                 {"delta_f": mean["mean"], "error": mean["error_of_mean"]})

    for part in result["coexistence"], *result["phases"]:
        del part["physical"]  # as the first release of whole phases stored it
    report = tmp_path / "old.html"
    summary = deltaf("show", "-", "--report", str(report), text=json.dumps(result)).stdout
    assert summary.count("kJ/mol") == 1
    page.driver.get(f"{report.as_uri()}#unit=kJ/mol")
    page.read(".notes", "stay in kT")
    assert "kJ/mol" not in page.read(".headline") + page.read("[aria-label=Phases]")


def test_a_scan_of_boiling_and_melting_draws_the_phase_diagram(page, launch):
    daemon = launch(workers=2)
    systems = [coexistence("vapour", "liquid", temperature=t)["system"] for t in (1, 0.9)]
    systems.append(coexistence("fcc", "liquid", particles=108, temperature=1.2)["system"])
    scan = {"job": {"target_error": 0.1, "seed": 1}, "vary": {"system": systems}}
    daemon.post("/v1/scans", scan).expect(201)
    warm, cold, melting = (daemon.result(job_id)["coexistence"] for job_id in "123")
    page.open(daemon, "/scans/1")

    def densities(phase, *points):
        return [[point["densities"][phase], point["temperature"]] for point in points]

    assert page.chart("diagram") == {
        "vapour": densities(0, cold, warm), "liquid": densities(1, cold, warm),
        "crystal": densities(0, melting), "melt": densities(1, melting)}
    assert page.chart("pressures") == {
        "boiling": [[0.9, cold["pressure"]], [1, warm["pressure"]]],
        "melting": [[1.2, melting["pressure"]]]}
    saved = page.saved_table("diagram", "scan-1")[0]
    assert float(saved["error of density (reduced)"]) == cold["densities_error"][0]
    assert {"latent heat (kT)", "pressure (reduced)", "μ (kT)"} < set(page.texts("th"))

    page.open(daemon, "/?scan=1")
    shown = page.read("tbody tr:last-child .number")
    assert shown.endswith("\np")
    assert float(shown.strip("≈ ").split()[0]) == pytest.approx(warm["pressure"], rel=0.05)
    page.open(daemon, "/compare?jobs=1,3")
    assert shown.removesuffix("\np") in page.read("tr", "p of coexistence")
