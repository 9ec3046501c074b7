"""Differences, networks, profiles and fits, from their inputs to their pages."""

import numpy as np

from samples import assert_shows
from support.cli import insertion
from support.cycles import (double_well, edge_table, leg, random_network, umbrella_files,
                            umbrella_samples, write_files)
from support.fits import coexistence_point, fit_job


def submit(page, daemon, folder, preset, files, **typed):
    files = {name.replace("/", "_"): content for name, content in files.items()}
    write_files(folder / "files", files)
    page.open(daemon, "/new")
    page.choose("preset", preset)
    for name, text in typed.items():
        page.type(f"system.{name}", text)
    page.drop([folder / "files" / name for name in files])
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.read(".state", "succeeded")
    return daemon.result("1")


def test_a_difference_shows_its_legs_and_the_evidence_of_each(page, daemon, tmp_path):
    result = submit(page, daemon, tmp_path, "One leg less another",
                    {**leg("complex", 1, 5), **leg("solvent", 2, 2)})
    assert_shows(page.read(".answer span"), result)
    assert [row[0] for row in page.rows("Legs")] == ["+", "−"]
    page.choose("leg", result["legs"][1]["name"])
    steps = [stage["delta_f"] for stage in result["legs"][1]["result"]["stages"]]
    page.until(lambda: [y for _, y in page.chart("steps")["ΔF"]] == steps)


def test_a_network_is_drawn_against_experiment_with_its_names_as_text(page, daemon, tmp_path):
    truth, edges = random_network(1, 8, 14)
    table = edge_table(edges).replace("L0", "<b>L0</b>")
    result = submit(page, daemon, tmp_path, "A network of edges", {
        "edges.csv": table, "experiment.csv": edge_table(truth.items(), "name,value", "{},{}")})
    assert page.rows("Ligands")[0][0] == "<b>L0</b>" and len(page.rows("Cycles")) == 7
    assert [list(point) for point in page.chart("experiment")["ligand"]] == [
        [node["experiment"], node["predicted"]] for node in result["nodes"][1:]]


def test_a_profile_is_drawn_in_the_chosen_unit(page, daemon, tmp_path):
    rng, centres = np.random.default_rng(1), np.linspace(-1.2, 1.2, 13)
    samples = [umbrella_samples(rng, double_well, centre, 100, 500) for centre in centres]
    profile = submit(page, daemon, tmp_path, "A profile from umbrella sampling",
                     umbrella_files(centres, 249.4, samples), temperature="300")["profile"]
    assert [y for _, y in page.chart("profile")["MBAR"]] == profile["free_energy"]
    assert len(page.rows("Windows")) == len(page.chart("histograms")) == 13
    page.choose("unit", "kcal/mol")
    page.until(lambda: [y for _, y in page.chart("profile")["MBAR"]]
               == profile["physical"]["kcal_per_mol"]["free_energy"])


def test_a_scan_over_temperature_leads_to_its_enthalpy(page, daemon):
    system = insertion(20, 1, box_length=6, potential="ideal", solute={"cutoff": 2.5})
    daemon.post("/v1/scans", {"job": {"system": system, "map": "identity", "samples": 300},
                              "vary": {"system.temperature": [1, 1.2, 1.4, 1.6]}}).expect(201)
    values = [daemon.result(str(job))["delta_f"] for job in range(1, 5)]
    page.open(daemon, "/scans/1")
    page.click("Find the enthalpy and entropy")
    page.read(".answer", "ΔU")
    assert [y for _, y in page.chart("fit")["result"]] == values


def test_a_critical_point_is_drawn_on_its_curve(page, daemon):
    job = daemon.submit(fit_job([coexistence_point(*row, 0.002) for row in (
        (0.8, 0.8, 0.006, 0.005), (1, 0.7, 0.03, 0.025), (1.1, 0.64, 0.055, 0.046),
        (1.2, 0.56, 0.1, 0.077))]))
    found = daemon.result(job)["critical_point"]
    page.open(daemon, f"/jobs/{job}")
    assert_shows(page.read(".answer span"),
                 {"delta_f": found["temperature"], "error": found["temperature_error"]})
    assert page.chart("fit")["critical point"][0][1] == found["temperature"]
    assert [row[-1] for row in page.rows("Points")] == ["no", "yes", "yes", "yes"]
