"""Several jobs at once: scans and comparisons."""

import codecs
import json

import pytest

from samples import KJ_PER_KELVIN, MARKUP, SVG, assert_shows, cavity


def test_a_scan_over_a_range_and_a_second_field(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    page.paste(("json", json.dumps(cavity(samples=500))))
    page.choose("vary", "Radius to")
    page.choose("way", "a range in steps")
    page.paste(("from", "7.2"), ("to", "7.6"), ("step", "0.2"))
    page.choose("vary-2", "Temperature")
    page.type("values-2", "200, 400")
    page.click("Run 6 jobs")
    page.read(".state", "ended")

    rows = daemon.get("/v1/scans/1?figures=all").json["rows"]
    assert page.chart("scan") == {
        f"Temperature = {kelvin} K": [[radius, row["delta_f"]]
                                      for radius, row in zip([7.2, 7.4, 7.6], rows[first::2])]
        for first, kelvin in enumerate((200, 400))}
    assert_shows(page.rows("Jobs")[2][4], rows[2])

    page.choose("x", "Temperature")
    page.choose("unit", "kJ/mol")
    page.read("th", "ΔF (kJ/mol)")
    assert page.heights("scan", "Radius to = 7.2 Å") == pytest.approx(
        [KJ_PER_KELVIN * kelvin * row["delta_f"] for kelvin, row in zip((200, 400), rows)])
    page.choose("y", "exact ΔF")
    page.choose("unit", "kT")
    page.read("th", "exact ΔF (kT)")
    assert page.heights("scan", "Radius to = 7.2 Å") == [
        row["figures"]["exact"]["value"] for row in rows[:2]]
    page.click("table (CSV)")
    assert page.downloaded("scan-1.csv") == (
        codecs.BOM_UTF8 + daemon.get("/v1/scans/1?format=csv&figures=all").body)
    daemon.delete("/v1/jobs/6").expect(204)
    daemon.request("PATCH", "/v1/jobs/1", {"name": "the smallest"}).expect(200)
    page.read("main", "5 jobs, after 1 deleted")
    page.read("[aria-label=Jobs] td", "the smallest")
    page.click("Scans")
    page.read("[aria-label=Scans]", "Scan 1")
    assert page.rows("Scans")[0][2] == "5"


def test_a_scan_is_renamed_and_run_again(page, launch):
    daemon = launch(workers=0)
    job = {key: value for key, value in cavity(name="old").items() if key != "seed"}
    vary = {"tags": [["a"], ["b"]], "system.radius_to": [7.2, 7.4]}
    daemon.post("/v1/scans", {"job": job, "vary": vary}).expect(201)
    daemon.delete("/v1/jobs/1").expect(204)
    page.open(daemon, "/scans/1")
    page.click("Rename")
    page.type("name", MARKUP)
    page.click("Save", "dialog")
    page.read("h1", MARKUP)

    page.click("Run again with changes")
    page.read("main", "Also varied, as before: tags.")
    assert page.value("values") == "7.2, 7.4"
    page.type("values", "7.1, 7.3, 7.5")
    page.click("Run 6 jobs")
    page.read("main", "scan 2 of")
    again = daemon.get("/v1/scans/2").json
    assert (again["name"], again["vary"]) == (MARKUP, {**vary, "system.radius_to": [7.1, 7.3, 7.5]})
    assert len({daemon.record(row["id"])["job"]["seed"] for row in again["rows"]}) == 6


def test_a_comparison_overlays_the_curves_and_words_the_settings(page, daemon):
    table = {"type": "radial", "r": [7, 8, 9, 10, 11], "psi": [8, 8.7, 9.4, 10.2, 11]}
    jobs = [cavity(name="<b>&</b>"), cavity(map=table, seed=123456789)]
    jobs[1]["system"]["box_length"] = 22.280123456
    results = [daemon.run(job) for job in jobs]
    page.open(daemon)
    for number in (1, 2):
        page.find(f"[aria-label='Select job {number}']").click()
    page.click("Compare 2 jobs")

    assert page.heights("jobs", "ΔF") == [result["delta_f"] for result in results]
    for number, key in (("1", "1. <b>&</b>"), ("2", "Job 2")):
        plots = daemon.get(f"/v1/jobs/{number}/plots").json["estimates"][0]
        assert page.heights("running", key) == plots["running"]["two_sided"]
        assert page.heights("psi", key) == plots["psi"]["psi"]
        assert {key, f"{key}, reverse p₁"} < page.chart("work").keys()
    settings = {head: cells for head, *cells in page.rows("Comparison")}
    assert settings["Map"] == ["shell", "a table of ψ"]
    assert settings["Box length (Å)"] == ["22.28", "22.2801"]
    assert settings["Seed"] == ["1", "123456789"]
    assert settings["ψ (Å)"] == ["—", "8, …, 11 (5 in all)"]
    assert "Temperature (K)" not in settings


def test_a_comparison_calls_substances_by_name(page, launch):
    daemon = launch(workers=0)
    system = {"type": "chemical_potential", "particles": 64, "temperature": 100}
    daemon.post("/v1/jobs", [{"system": {**system, "fluid": "argon", "pressure": 1}},
                             {"system": {**system, "density": 0.5}}]).expect(201)
    page.open(daemon, "/compare?jobs=1,2")
    shown = page.read("[aria-label=Comparison]", "Argon")
    assert "Pressure (MPa)" in shown and "mixture" not in shown and "Mass" not in shown


def test_users_text_stays_text_in_saved_figures(page, daemon):
    names = [MARKUP, '=cmd|"x"&\x01', " +1"]
    daemon.post("/v1/scans", {"job": cavity(samples=100), "vary": {"name": names}}).expect(201)
    daemon.wait("3")
    page.open(daemon, "/scans/1")
    drawing = page.saved_drawing("scan", "scan-1")
    assert {node.tag.removeprefix(SVG) for node in drawing.iter()} == {
        "svg", "title", "g", "clipPath", "path", "text"}
    assert {MARKUP, '=cmd|"x"&\ufffd'} < {node.text for node in drawing.iter(SVG + "text")}
    assert [row["Name"] for row in page.saved_table("scan", "scan-1")] == [
        MARKUP, *("'" + name for name in names[1:])]
