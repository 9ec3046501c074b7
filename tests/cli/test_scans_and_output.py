"""Batches, scans, and the forms in which results come."""

import csv
import io
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from support.cli import deltaf, numbers, run
from support.daemon import BUILD, ROOT
from terminal import (FLUID, HOSTILE, QUICK, Terminal, is_harmless, json_of, output, refusal, save)

SCAN = {"job": {"name": HOSTILE, "system": FLUID, "map": "identity", "samples": 200},
        "vary": {"system.density": {"from": 0.1, "to": 0.3, "step": 0.1}, "seed": [1, 2]}}


def cells(text):
    return [{**row, "id": None} for row in csv.DictReader(io.StringIO(text))]


def test_a_scan_gives_the_daemons_table_and_csv(daemon):
    id = output("submit", save(SCAN)).strip()
    theirs = json_of("result", "--scan", id, "--wait", "--figures", "all")
    ours = json_of("run", "job.json", "--figures", "all", "--save", "state")
    assert ours.keys() == theirs.keys() and ours["vary"]["system.density"] == [0.1, 0.2, 0.3]
    for part, ids in ("rows", "id"), ("repeats", "jobs"):
        assert [{**row, ids: 0} for row in ours[part]] == [{**row, ids: 0} for row in theirs[part]]
    state = daemon.result(theirs["rows"][3]["id"])["states"][0]
    assert ours["rows"][3]["figures"]["states.0.pressure"] == {
        "value": state["pressure"], "error": state["pressure_error"]}

    assert cells(output("show", "state", "--csv")) == \
        cells(daemon.get(f"/v1/scans/{id}?format=csv").text)
    rows = cells(output("show", "state", "--csv", "--figures", "states.0.pressure"))
    assert rows == cells(daemon.get(f"/v1/scans/{id}?format=csv&figures=states.0.pressure").text)
    assert rows[3]["name"] == "'" + r'=cmd|"x",\u001b[2J\u009b1m\u202e' + "\n</script>"
    assert float(rows[3]["states.0.pressure_error"]) == state["pressure_error"]
    assert "rms error" in output("show", save(theirs, "table.json"))


@pytest.mark.parametrize("given, values", [
    ({"from": 3, "to": 2, "count": 3}, [3, 2.5, 2]),
    ({"from": 1.1, "to": 1.45, "step": 0.1}, [1.1, 1.2, 1.3, 1.4]),
    ({"from": 1, "to": 1000, "count": 4, "spacing": "log"}, [1, 10, 100, 1000]),
    ({"from": 1, "to": 2}, "step"), ({"from": 1, "to": 2, "step": 1e-9}, "limit is 5000"),
    ({"from": 0, "to": 2, "count": 3, "spacing": "log"}, "above 0"),
    ({"from": 2, "to": 0, "step": 1}, "/vary/system.temperature/2"),
])
def test_ranges(given, values):
    save({"job": {"system": FLUID}, "vary": {"system.temperature": given}})
    if isinstance(values, str):
        assert values in refusal("validate", "job.json")
    else:
        jobs = json_of("validate", "job.json")["jobs"]
        assert [entry["job"]["system"]["temperature"] for entry in jobs] == values


def test_a_batch_runs_past_a_job_that_fails():
    slow = {"system": FLUID, "sampling": {"equilibration_sweeps": 10**8, "chains": 1}}
    save([slow, QUICK, {"system": {"type": "work", "forward": [1, 2, 3]}}])
    with Terminal("run", "job.json", "--json", "--workers=1", stdout=subprocess.PIPE) as terminal:
        terminal.wait_for("0 of 3 jobs")
        pid = terminal.process.pid
        os.kill(int(Path(f"/proc/{pid}/task/{pid}/children").read_text()), signal.SIGKILL)
        rows = json.loads(terminal.process.communicate()[0])["rows"]
        status, shown = terminal.finish()
    assert status == 1 and "job 1 failed. A worker was ended by signal 9" in shown
    assert [row["state"] for row in rows] == ["failed", "succeeded", "succeeded"]
    assert numbers(rows[1]["result"]) == numbers(run(QUICK))


def test_options_replace_the_jobs_seed_and_goal():
    wanted = run({**QUICK, "samples": None, "seed": 7, "target_error": 0.02})
    assert numbers(json_of("run", save(QUICK), "--seed", "7", "--target-error", "0.02")) == \
        numbers(wanted)
    assert "seed" in refusal("run", "job.json", "--seed", "-1")
    assert "varies seed" in refusal("run", save(SCAN), "--seed", "1")
    assert "/jobs/1/samples" in refusal("run", save({"jobs": [QUICK, {**QUICK, "samples": 0}]}))


def test_validate_tells_what_the_daemon_does_and_can_be_run(daemon):
    for document in [QUICK, QUICK], QUICK:
        validation = json.loads(output("validate", save(document)))
        assert validation == daemon.post("/v1/validate", document).json
    assert numbers(json_of("run", save(validation))) == numbers(run(QUICK))


def test_a_forgotten_sigma_is_warned_of_and_shown(daemon):
    job = {"units": "angstrom_kelvin", "system": {**FLUID, "temperature": 120}, "samples": 50}
    for command in "validate", "run":
        with Terminal(command, save(job), stdout=subprocess.DEVNULL) as terminal:
            status, shown = terminal.finish()
        assert status == 0 and "Warning (default_parameters)" in shown
    for command in ["run"], ["submit", "--wait"]:
        assert "σ = 1 Å, ε = 1 K" in output(*command, "job.json")


def test_a_table_says_what_its_jobs_share():
    table = json_of("run", save(SCAN), "--results")
    summary = output("show", save(table))
    assert "chemical_potential, N = 30, T = 2\n" in summary
    assert "lennard_jones, σ = 1, ε = 1, tail corrected\n" in summary
    assert "cutoff = 2.32079" in output("show", save({**table, "vary": {}})).splitlines()[8]


def test_a_summary_shows_species_and_densities():
    fluid = [{"species": {"name": name, "mass": 40, "sites": [{"σ": sigma, "eps": 120}]}, "N": 15}
             for name, sigma in (("A", 3.4), ("B", 3.6))]
    system = {"type": "mu", "fluid": fluid, "solute": "B", "T": 300, "P": "200 bar",
              "interactions": {"mixing": "LB"}}
    result = json_of("run", save({"units": "angstrom_kelvin", "system": system, "samples": 50}))
    summary = output("show", save(result))
    assert "p = 20 MPa" in summary and "B, σ = 3.6 Å, ε = 120 K, N = 15" in summary
    shown = re.search(r"g/cm³\n0 +(\S+) ± \S+ +(\S+) ± ", summary).groups()
    for text, key in zip(shown, ("density", "mass_density")):
        state = result["states"][0]
        assert float(text) == pytest.approx(state[key], abs=state[f"{key}_error"] / 10)


def test_a_report_is_the_same_from_a_run_its_state_and_its_saved_result():
    saved = output("run", save(QUICK), "--json", "--plots", "--save", "state", "--report", "a.html")
    output("show", "state", "--report", "b.html")
    output("show", "-", "--report", "c.html", text=saved)
    assert "bin_width" in saved and len({Path(f"{name}.html").read_text() for name in "abc"}) == 1
    output("run", save([QUICK, QUICK], "batch.json"), "--report", "d.html")
    assert Path("d-1.html").exists() and Path("d-2.html").exists()
    assert "No such file" in refusal("run", "job.json", "--report", "no/folder.html")
    assert "no HTML page" in refusal("run", "job.json", "--report", "job.json")


def test_a_scan_past_the_limit_is_refused_before_it_is_expanded(daemon):
    table = {"type": "table", "r": [i / 10_000 for i in range(20_000)], "u": [0.5] * 20_000}
    save({"job": {"system": {**FLUID, "potential": table}},
          "vary": {"seed": {"from": 1, "to": 5000, "step": 1}}})
    for command in "run", "validate", "submit":
        assert "limit of 32 MiB" in refusal(command, "job.json")


def test_too_little_time_is_said_before_the_start_even_without_a_terminal(daemon):
    slow = {"system": {**FLUID, "particles": 2000}, "max_seconds": 0.01}
    save([QUICK, slow])
    for command in "validate", "submit", "run":
        assert "Warning (too_little_time)" in deltaf(command, "job.json").stderr, command
    assert deltaf("validate", "job.json", "--json").stderr == ""
    with Terminal("validate", save({**slow, "system": {**FLUID, "particles": 20_000}})) as terminal:
        assert "Its first estimate needs roughly" in terminal.finish()[1]


def spoiled(value):
    if isinstance(value, dict):
        return {key: spoiled(member) for key, member in value.items()}
    if isinstance(value, list):
        return list(map(spoiled, value))
    return HOSTILE if isinstance(value, str) else value


def test_users_text_cannot_steer_the_terminal(daemon):
    job = {**QUICK, "name": HOSTILE}
    result = {**run({**job, "samples": 20, "stages": 2}), "job": job}
    scan = {"job": job, "vary": {"name": [HOSTILE, "b"]}}
    Path("work").write_text("1\n2\n4\n")
    for arguments in (
        ["submit", save(job), "--wait"], ["list"], ["list", "--csv"], ["list", "--json"],
        ["run", save(scan, "scan")], ["run", "scan", "--csv"], ["run", save([job, QUICK], "batch")],
        ["show", save(spoiled(result), "result")],
        ["show", save(spoiled(json_of("analyze", "work")), "work")],
        ["run", save({HOSTILE: 1}, "bad")], ["result", HOSTILE],
    ):
        with Terminal(*arguments) as terminal:
            shown = terminal.finish()[1]
        assert "=cmd|" in shown and is_harmless(shown.replace("\x1b[K", "")), arguments
        piped = deltaf(*arguments)  # as to head or less
        assert is_harmless(piped.stdout + piped.stderr), arguments
    assert is_harmless(daemon.get("/v1/jobs?format=csv").text)
    assert json_of("validate", "job.json")["job"]["name"] == HOSTILE


def complete(*words):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
              '_deltaf "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    return subprocess.run(["bash", "-c", script, ROOT / "worker/cli/completion.bash",
                           BUILD / "deltaf", *words],
                          check=True, stdout=subprocess.PIPE, text=True).stdout.split()


def test_help_completion_and_manual_have_each_command_and_option():
    assert complete("res") == ["resume", "result"]
    assert complete("run", "--sa") == ["--save", "--samples"]
    assert complete("analyze", "--unit", "kc") == ["kcal/mol"] and complete("run", "") == []
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    for command in set(complete("")) - {"help", "--help", "--version"}:
        assert output(command, "--help").startswith(f"Usage: deltaf {command} ")
        for option in complete(command, "--")[1:]:
            assert option in manual or f"`{option[2:]}`".replace("-", "_") in manual
            assert f"no option {option}" not in deltaf(command, option, "--x", "--x").stderr
    assert output("analyse", "-h") == output("help", "analyze")
    assert "Did you mean --target-error" in refusal("run", "-", "--target_error=1")
    assert "Did you mean validate" in refusal("valdiate")
