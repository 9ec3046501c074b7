"""One job's page: its figures against the API, and its actions."""

import json

import pytest

from samples import assert_shows, cavity, endless, gaussian_work


def test_the_page_shows_what_the_api_gives(page, daemon):
    result = daemon.run(cavity())
    plots = daemon.get("/v1/jobs/1/plots").json
    own = plots["estimates"][0]
    page.open(daemon, "/jobs/1?bins=finest")

    assert_shows(page.read(".answer span"), result)
    assert_shows(page.read(".physical span"), result["physical"]["kj_per_mol"])
    assert "converged" in page.read(".judgement")
    targeted, traditional = page.rows("Estimates")
    assert_shows(targeted[1], result["estimates"][0]["two_sided"])
    assert traditional[0] == "Traditional: no map" and traditional[1].startswith("—")

    heights = page.heights
    assert page.chart("work")["forward p₀"][1:-1] == [
        list(point) for point in zip(own["work"]["centre"], own["work"]["forward"])]
    assert heights("work", "exact p₁") == own["work"]["exact"]["reverse"]
    assert heights("running", "two-sided") == own["running"]["two_sided"]
    assert heights("convergence", "a") == own["running"]["convergence"]
    assert heights("theorem", "sampled") == [y for y in own["work"]["log_ratio"] if y is not None]
    for w, y in page.chart("theorem")["(W − ΔF)/kT"]:
        assert y == pytest.approx(w - result["delta_f"])
    assert heights("psi", "shell") == own["psi"]["psi"]
    assert heights("radial", "0 mapped") == plots["radial"]["state_0_mapped"]

    page.click("result (JSON)")
    assert json.loads(page.downloaded("job-1-result.json")) == result
    page.click("work values (CSV)")
    assert page.downloaded("job-1-work.csv") == daemon.get("/v1/jobs/1/work.csv").body
    rows = page.saved_table("convergence", "job-1")
    assert [float(row["a"]) for row in rows] == own["running"]["convergence"]

    page.click("Rename or tag")
    page.type("name", "Renamed")
    page.type("tags", "one, two words\n")
    page.read("h1", "Renamed")
    assert daemon.record("1")["tags"] == page.texts(".tag") == ["one", "two words"]


def test_compared_maps(page, daemon):
    result = daemon.run({
        "system": {"type": "chemical_potential", "particles": 20, "density": 0.4, "temperature": 2},
        "map": {"type": "psi_m", "m": 0.01}, "compare": [{"type": "psi_m", "m": 0.001}],
        "samples": 500, "sampling": {"equilibration_sweeps": 50, "sweeps_between_samples": 1},
        "seed": 1})
    overlaps = [estimate["overlap"] for estimate in result["estimates"]]
    page.open(daemon, "/jobs/1")
    assert [y for _, y in page.chart("maps")["overlap"]] == overlaps
    assert page.chart("m")["overlap"] == [[0.001, overlaps[1]], [0.01, overlaps[0]]]
    page.read("h1 + p", "particles (σ\u00a0=\u00a01, ε\u00a0=\u00a01)")
    page.choose("map", "no map")
    page.driver.refresh()
    assert page.chart("running")["two-sided"][-1][1] == (
        result["estimates"][2]["two_sided"]["delta_f"])


def test_many_origins_link_to_their_work_values(page, daemon):
    result = daemon.run({
        "system": {"type": "chemical_potential", "particles": 20, "density": 0.3, "temperature": 2},
        "samples": 100, "sampling": {"origins": "many"}, "map": "identity", "seed": 1})
    assert result["sampling"]["origins"] == "many"
    page.open(daemon, "/jobs/1")
    page.click("work values (CSV)")
    assert page.downloaded("job-1-work.csv") == daemon.get("/v1/jobs/1/work.csv").body


def test_an_unconverged_number_gets_no_error_bar(page, daemon):
    result = daemon.run({"system": {"type": "work", "forward": gaussian_work(60, 2),
                                    "reverse": gaussian_work(40, 2, seed=2)}})
    assert result["verdict"] == "unconverged"
    page.open(daemon, "/jobs/1")
    assert "≈" in page.read(".answer")
    assert page.texts(".warning") == [warning["message"] for warning in result["warnings"]]
    assert "±" not in page.read("main")
    rows = page.saved_table("running", "job-1")
    assert {row["trusted"] for row in rows} == {"no"}
    page.click("Jobs")
    assert "±" not in page.read("[aria-label=Jobs]", "unconverged")


def test_watch_cancel_retry_and_delete(page, daemon):
    page.refusals = ["404"]
    daemon.submit(endless())
    page.open(daemon, "/jobs/1")
    page.read(".headline", "still under way")
    first = page.chart("running")
    page.until(lambda: page.chart("running") != first)
    page.click("Cancel")
    page.read(".state", "cancelled")
    page.read(".headline", "before the job stopped")
    assert daemon.record("1")["state"] == "cancelled"
    page.click("Retry")
    page.read(".state", "%")
    page.click("Delete")
    page.click("Delete", "dialog")
    page.until(lambda: daemon.get("/v1/jobs/1").status == 404)
    page.read("h2", "No jobs yet")
    page.open(daemon, "/jobs/1")
    page.read("main", "no such job")


def test_extend(page, daemon):
    page.refusals = ["422"]
    daemon.run(cavity())
    page.open(daemon, "/jobs/1")
    page.click("Extend")
    page.type("samples", "10\n")
    page.read("dialog .problem", "samples")
    page.type("samples", "3e3\n")
    page.read("dd", "3\u202f000 forward")
    assert daemon.result("1")["sampling"]["samples"]["forward"] == 3000
    page.click("Extend")
    page.paste(("samples", ""))
    page.type("max_seconds", "1.5 min\n")
    page.until(lambda: daemon.record("1")["job"].get("max_seconds") == 90)


def test_a_job_without_an_estimate_says_only_why(page, daemon):
    result = daemon.run(cavity(max_seconds=1e-6))
    assert result["delta_f"] is None
    page.open(daemon, "/jobs/1")
    assert page.read(".answer") == "No estimate"
    assert len(page.texts(".warning")) == len(result["warnings"]) > 0
    assert page.texts(".notes li, .headline .muted:not(:first-of-type)") == [
        f"The exact value is {result['exact']:.7g} kT."]


def test_rounding(page, daemon):
    cases = [(7.4002, 0.0203, "7.400 ± 0.020"), (-1.23456, 0.0996, "−1.23 ± 0.10"),
             (-0.0001, 0.5, "0.00 ± 0.50"), (12345.6, 321, "12350 ± 320"), (0.1, 0, "0.1 ± 0"),
             (3.2, 9.96, "3 ± 10"), (1.234e20, 5e17, "1.234×10²⁰ ± 5×10¹⁷"), (None, None, "—")]
    page.open(daemon)
    shown = page.script("return import('./web/lib/format.js').then(({withError}) => "
                        "arguments[0].map(([value, error]) => withError(value, error)))", cases)
    assert shown == [text for _, _, text in cases]


def test_the_table_of_estimates_is_in_plain_words(page, daemon):
    system = {"type": "chemical_potential", "particles": 108, "density": 0.95, "temperature": 0.8}
    result = daemon.run({"system": system, "samples": 30, "seed": 1,
                         "sampling": {"origins": "many"}})
    note = result["estimates"][0]["two_sided"]["note"]
    page.open(daemon, "/jobs/1")
    page.read("[aria-label=Estimates] th", "Convergence")
    assert page.rows("Estimates")[0][0] == "Insertion at many points"
    # The note is about a figure that the page does not show.
    assert result["verdict"] != "converged" and note not in page.read("main")
