"""Work files: choosing them, their check before submitting, and their results."""

import json
import re
import subprocess

import pytest

from samples import assert_shows, gaussian_work, write_windows
from support.daemon import ROOT


def test_dropped_windows_give_steps_and_the_overlap_matrix(page, daemon, tmp_path):
    paths = write_windows(tmp_path, [0, 0.2, 0.4, 1])
    page.open(daemon)
    page.read("h1")
    page.drop(paths[::-1])
    page.read(".dropzone", "dhdl.3.xvg")
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.read(".state", "succeeded")

    result = daemon.result("1")
    assert_shows(page.read(".answer span"), result)
    assert result["delta_f"] == pytest.approx(-2, abs=4 * result["error"])
    assert [y for _, y in page.chart("steps")["ΔF"]] == [
        stage["delta_f"] for stage in result["stages"]]
    assert [row[0] for row in page.rows("Steps")] == ["1", "2", "3, the weakest"]
    page.read("[data-figure=work]", "step 3")
    page.choose("step", "step 1")
    assert page.chart("running")["two-sided"][-1][1] == result["stages"][0]["delta_f"]
    page.click("CSV", "[data-figure=matrix]")
    lines = page.downloaded("job-1-matrix.csv").decode().split("\r\n")[1:-1]
    assert [float(line.split(",")[2]) for line in lines] == sum(
        result["mbar"]["overlap_matrix"], [])


def test_an_unreadable_upload_is_found_before_it_is_submitted(page, daemon, tmp_path):
    page.refusals = ["422"]
    paths = [tmp_path / "there; and, it's.txt", tmp_path / "home.txt"]
    for seed, (path, mean) in enumerate(zip(paths, (5.8, -4.2))):
        path.write_text("".join(f"{work}\n" for work in gaussian_work(mean, 2, seed=seed)))
    page.open(daemon, "/new?files")
    page.choose("system.unit", "kJ/mol")
    page.driver.find_element("name", "files").send_keys("\n".join(map(str, paths[::-1])))
    page.click("Swap the two")
    assert "--" not in page.read("#outcome", "“Temperature”")
    page.click("Run the job")
    page.read("#outcome", "“Temperature”")
    assert daemon.get("/v1/jobs").json["jobs"] == []

    page.type("system.temperature", "310")
    page.read("#outcome", "Ready")
    assert [row[:2] for row in page.rows("Inputs")] == [
        [paths[0].name, "forward"], [paths[1].name, "reverse"]]
    page.click("Run the job")
    page.click("Run again with changes")
    page.type("system.temperature", "300")
    command = page.read("pre", "300")
    page.click("Run the job")
    shown = page.read(".physical span")
    record = daemon.get("/v1/jobs").json["jobs"][0]
    assert record["job"]["system"]["temperature"] == 300
    assert_shows(shown, daemon.result(record["id"])["physical"]["kj_per_mol"])
    assert [row[0] for row in page.rows("Inputs")] == [path.name for path in paths]
    by_curl = subprocess.run(["sh", "-c", command], capture_output=True, check=True, cwd=tmp_path)
    assert json.loads(by_curl.stdout)["job"] == record["job"]


def test_a_folder_of_repeats_shows_every_estimator(page, daemon, tmp_path):
    study = tmp_path / "study"
    for run in (1, 2):
        (study / f"run{run}").mkdir(parents=True)
        write_windows(study / f"run{run}", [0, 0.3, 0.6, 1], seed=10 * run)
    for other in ("notes.txt", "run1/traj.xtc", ".hidden"):
        (study / other).write_text("Nothing but words.\n")
    page.open(daemon, "/new?files")
    page.find("[name=json]")
    page.driver.find_element("name", "folder").send_keys(str(study))
    page.read("#outcome", "Ready")
    chosen = page.texts(".dropzone ol li")
    assert len(chosen) == 9
    page.click("Remove all 9")
    page.drop([study])
    page.read("#findings", "study/run2/dhdl.3.xvg")
    assert page.texts(".dropzone ol li") == chosen
    page.read(".dropzone", "study/run1/traj.xtc")
    command = page.read("pre")
    page.click("Run the job")
    page.read(".state", "succeeded")

    result, plots = daemon.result("1"), daemon.get("/v1/jobs/1/plots").json
    assert page.read(".ends").replace("\u00a0", " ").startswith(
        "From fep-lambda = 0 to fep-lambda = 1.")
    assert sorted(page.texts(".passed li")) == sorted(result["passed_over"]) == [
        "study/.hidden", "study/notes.txt", "study/run1/traj.xtc"]
    assert [row[0] for row in page.rows("Inputs")] == [
        f"study/run{run}/dhdl.{state}.xvg" for run in (1, 2) for state in range(4)]
    (dhdl,) = plots["path"]["dhdl"]
    assert page.chart("dhdl")[dhdl["name"]] == [
        list(point) for point in zip([0, 0.3, 0.6, 1], dhdl["value"])]
    assert page.heights("path", "TI")[-1] == pytest.approx(result["ti"]["delta_f"], rel=1e-5)
    assert page.heights("timeline", "from the end") == plots["timeline"]["from_end"]
    page.choose("unit", "kJ/mol")
    for shown, part in [
            *zip(page.rows("Components")[-1][1:], (result, result["mbar"], result["ti"])),
            *zip((row[1] for row in page.rows("Repeats")), result["repeats"]["runs"]),
            *zip((row[3] for row in page.rows("Steps")), result["stages"])]:
        assert_shows(shown, part["physical"]["kj_per_mol"])
    assert len(page.rows("Repeats")) == 3
    by_curl = subprocess.run(["sh", "-c", command], capture_output=True, check=True, cwd=tmp_path)
    assert json.loads(by_curl.stdout)["job"] == daemon.record("1")["job"]


def test_skipping_comes_and_goes_with_a_folder(page, daemon, tmp_path):
    def skips():
        return json.loads(page.value("json"))["system"].get("skip_other_files", False)

    study = tmp_path / "study"
    study.mkdir()
    write_windows(study, [0, 0.5, 1])
    (study / "traj.xtc").write_text("No work.")
    page.open(daemon, "/new?files")
    page.find("[name=json]")
    page.drop([study])
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.click("Run again with changes")
    page.read("#findings .passed", "study/traj.xtc")
    page.click("Remove")
    assert skips()
    page.click("Remove")
    page.click("Remove")
    assert not skips() and "traj.xtc" not in page.read(".dropzone")

    page.driver.refresh()  # which forgets the folder
    page.read("#outcome", "Choose files")
    page.open(daemon, "/new?from=1&anew")
    page.read("#outcome", "until it is reloaded. The job had study/dhdl.0.xvg and 2 others.")
    assert not skips()


def test_the_temperature_and_unit_that_were_taken_are_shown(page, daemon, tmp_path):
    page.open(daemon, "/new?files")
    page.find("[name=json]")
    page.drop(write_windows(tmp_path, [0, 0.5]))
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.read(".physical", "at 300\u00a0K")
    assert daemon.result("1")["verdict"] == "converged" and page.texts(".unit") == []
    assert {row["trusted"] for row in page.saved_table("dhdl", "job-1")} == {"yes"}
    daemon.run({"system": {"type": "work", "forward": gaussian_work(1, 1)}})
    page.open(daemon, "/jobs/2")
    page.read(".unit", "taken to be in kT")


def test_a_folder_goes_without_the_files_that_the_python_package_leaves_out(page, launch):
    listed = re.search(r'NEVER_WORK = frozenset\("""(.*?)"""',
                       (ROOT / "client/deltaf/work_files.py").read_text(), re.DOTALL)[1].split()
    kept = ["a/dhdl.xvg", "a/xtc", "a.top/work.txt", "chosen.xtc"]
    names = [f"a/b{ending.upper()}" for ending in listed] + ["a/__MACOSX/b", "a/#b.1#", *kept]
    page.open(launch(workers=0))
    assert len(listed) > 30 and kept == page.script(
        "return import('./web/form/folders.js').then(({mayHoldWork}) => "
        "arguments[0].filter((name) => mayHoldWork({name})))", names)


def test_an_integral_alone_keeps_its_digits_but_gets_no_error_bar(page, daemon, tmp_path):
    paths = [tmp_path / f"{own}.xvg" for own in (0, 1)]
    for own, path in enumerate(paths):
        path.write_text(f'@ subtitle "T = 300 (K) \\xl\\f{{}} state {own}: fep-lambda = {own}"\n'
                        f'@ s0 legend "dH/d\\xl\\f{{}} fep-lambda = {own}"\n' + "".join(
                            f"{time} {slope}\n"
                            for time, slope in enumerate(gaussian_work(-253, 2, seed=own))))
    page.open(daemon, "/new?files")
    page.find("[name=json]")
    page.drop(paths)
    page.read("#outcome", "Ready")
    page.click("Run the job")
    page.read(".ends", "By thermodynamic integration, with a statistical error of")
    assert page.read(".answer span") == f"≈ −{-daemon.result('1')['delta_f']:.1f}"
    assert "±" not in page.read("main") and "work values" not in page.read("main")
