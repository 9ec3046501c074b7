"""The page that --report writes, opened from a file with no service behind it."""

import json
import subprocess

from samples import MARKUP, SVG, assert_shows, cavity
from support.daemon import BUILD


def deltaf(*arguments, given):
    return subprocess.run([BUILD / "deltaf", *arguments], input=json.dumps(given), text=True,
                          capture_output=True)


def test_a_report_stands_alone_and_keeps_text_as_text(page, tmp_path):
    report, name = tmp_path / "run #1.html", MARKUP + "<!--<script>\u2028%41"
    ran = deltaf("run", "-", "--json", "--plots", "--report", report, given=cavity(name=name))
    result = json.loads(ran.stdout)
    running = result.pop("plots")["estimates"][0]["running"]
    page.driver.get(report.as_uri())

    assert_shows(page.read(".answer span"), result)
    assert page.find("h1").get_property("textContent") == name
    assert page.script("return document.querySelectorAll('[src=x], [onerror]').length") == 0
    assert page.script("return performance.getEntriesByType('resource').length") == 0
    assert page.heights("running", "two-sided") == running["two_sided"]
    page.choose("unit", "kJ/mol")
    drawing = page.saved_drawing("running", "report")
    assert "ΔF (kJ/mol)" in [node.text for node in drawing.iter(SVG + "text")]
    page.click("result (JSON)")
    assert json.loads(page.downloaded("result.json")) == result

    # As the first release saved it: with neither job nor plots.
    del result["job"]
    assert deltaf("show", "-", "--report", tmp_path / "old.html", given=result).returncode == 0
    page.driver.get((tmp_path / "old.html").as_uri())
    page.choose("unit", "kJ/mol")
    assert_shows(page.rows("Estimates")[0][1], result["physical"]["kj_per_mol"])


def test_a_jobs_page_saves_its_report(page, daemon, tmp_path):
    result = daemon.run(cavity())
    daemon.request("PATCH", "/v1/jobs/1", {"name": MARKUP}).expect(200)
    page.open(daemon, "/jobs/1")
    running = page.chart("running")
    page.click("report (HTML)")
    report = tmp_path / "saved.html"
    report.write_bytes(page.downloaded("job-1-report.html"))
    page.driver.get(report.as_uri())
    assert_shows(page.read(".answer span"), result)
    assert (page.read("h1"), page.chart("running")) == (MARKUP, running)


def test_a_report_that_cannot_be_written_says_why(tmp_path):
    refused = deltaf("run", "-", "--report", tmp_path / "absent/report.html", given=cavity())
    assert refused.returncode != 0
    assert "absent/report.html" in refused.stderr and "No such file" in refused.stderr
