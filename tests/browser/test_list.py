"""The list of jobs: finding, sorting, folding, exporting, and acting on many."""

import csv
import io

from samples import cavity


def expect_listed(page, ids):
    page.until(lambda: [text.strip() for text in page.texts("[aria-label=Jobs] tbody label")] == [
        str(one) for one in ids])


def tick(page, *labels):
    for label in labels:
        page.find(f"[aria-label='Select {label}']").click()


def test_filters_search_and_pages(page, launch):
    daemon = launch(workers=0)
    daemon.post("/v1/jobs", [cavity(name="Needle", tags=["odd one"])] + [cavity()] * 1059)
    daemon.post("/v1/jobs/7/cancel")
    page.open(daemon)
    expect_listed(page, range(1060, 1010, -1))
    page.read("main", "1\u202f059 queued · 1 cancelled")
    page.click("Next page")
    expect_listed(page, range(1010, 960, -1))
    page.type("search", "needle ideal")
    expect_listed(page, [1])
    page.click("odd one")
    page.until(lambda: page.value("tag") == "odd one")
    page.type("tag", "")
    page.choose("state", "cancelled")
    expect_listed(page, [7])
    page.driver.refresh()
    expect_listed(page, [7])


def test_sorting_by_a_figure_and_exporting_one_verdict(page, daemon):
    for name, shift in (("=1+1", 2), ("b", 3), ("c", 1)):
        daemon.run({"name": name, "system": {"type": "work", "forward": [shift, shift + 0.1] * 50}})
    daemon.run(cavity())
    page.open(daemon)
    page.choose("verdict", daemon.record("1")["verdict"])
    expect_listed(page, [3, 2, 1])
    page.click("ΔF (kT)")
    expect_listed(page, [3, 1, 2])
    page.click("ΔF (kT)")
    expect_listed(page, [2, 1, 3])
    page.click("list (CSV)")
    rows = csv.DictReader(io.StringIO(page.downloaded("jobs.csv").decode("utf-8-sig")))
    assert [row["name"] for row in rows] == ["b", "'=1+1", "c"]


def test_a_scan_is_one_row_and_many_rows_go_at_once(page, launch):
    daemon = launch(workers=0)
    daemon.submit(cavity())
    daemon.post("/v1/scans", {"job": cavity(), "vary": {"seed": [1, 2, 3]}})
    daemon.post("/v1/jobs", [cavity()] * 2)
    page.open(daemon)
    page.click("3 jobs")
    expect_listed(page, [4, 3, 2])
    page.click("Show all")
    expect_listed(page, [6, 5, "scan 1", 1])

    tick(page, "scan 1", "job 5")
    page.click("Cancel")
    page.read("dialog", "1 job and 1 whole scan")
    page.click("Cancel them")
    page.read("tbody", "3 cancelled")
    assert [job["id"] for job in daemon.get("/v1/jobs?state=queued").json["jobs"]] == ["6", "1"]

    tick(page, "all", "job 1")
    page.click("Delete")
    page.click("Delete", "dialog")
    expect_listed(page, [1])
    assert daemon.get("/v1/scans").json["scans"] == []


def test_under_a_filter_only_the_matching_jobs_of_a_scan_are_deleted(page, launch):
    daemon = launch(workers=0)
    vary = {"tags": [["keep"], ["drop"]], "name": ["alpha", "beta"]}
    daemon.post("/v1/scans", {"job": cavity(), "vary": vary}).expect(201)
    for view, matches, left in ("/?tag=drop", [4, 3], ["2", "1"]), ("/?search=beta", [2], ["1"]):
        page.open(daemon, view)
        expect_listed(page, matches)
        tick(page, "all")
        page.click("Delete")
        page.click("Delete", "dialog")
        page.read("main", "No job matches")
        assert [job["id"] for job in daemon.get("/v1/jobs").json["jobs"]] == left
    page.open(daemon)
    tick(page, "scan 1")
    page.click("Delete")
    assert page.read("dialog li") == "Scan 1, with all its 1 job"


def test_dialogs_name_the_jobs_as_they_are_now(page, launch):
    page.refusals = ["404"]
    daemon = launch(workers=0)
    daemon.post("/v1/jobs", [cavity(name=name) for name in ("old", "gone", "other")])
    page.open(daemon)
    tick(page, "all")
    page.type("search", "other")
    page.read(".selection", "3 jobs selected, 2 not listed here")
    daemon.delete("/v1/jobs/2").expect(204)
    page.read(".selection", "2 jobs selected, 1 not listed here")
    daemon.request("PATCH", "/v1/jobs/1", {"name": "new"}).expect(200)
    page.click("Delete")
    page.read("dialog", "Delete 2 jobs")
    assert page.texts("dialog li") == ["new (not listed here)", "other"]
    page.click("Back")

    page.open(daemon, "/jobs/1")
    page.read("h1", "new")
    daemon.request("PATCH", "/v1/jobs/1", {"name": "newer"}).expect(200)
    page.read("h1", "newer")
    page.click("Delete")
    page.read("dialog", "“newer”")
