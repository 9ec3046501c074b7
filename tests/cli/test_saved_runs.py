"""Signals, --save and resume."""

import gzip
import json
import os
import re
import resource
import signal
import struct
import subprocess
import zlib
from pathlib import Path

import pytest

from support.cli import deltaf, numbers, run
from support.daemon import BUILD, PATIENCE, wait_until
from support.release import RELEASES, aimed_error, assert_right, differences, has_finished
from terminal import ENDLESS, FLUID, QUICK, Terminal, json_of, output, refusal, save

# It has its first result after a small part of its time.
LONG = {"system": FLUID, "map": "psi_star", "samples": 30_000, "seed": 5,
        "sampling": {"chains": 1, "origins": "fixed", "sweeps_between_samples": 3}}


def test_ctrl_c_prints_the_result_so_far():
    with Terminal("run", save(ENDLESS), columns=50) as terminal:
        terminal.wait_for("ΔF = ")
        terminal.press_ctrl_c()
        status, shown = terminal.finish()
    assert status == -signal.SIGINT
    assert "so far: the job has not finished" in shown and "--save" in shown
    bars = [line for line in re.split("\r|\x1b", shown) if "░" in line]
    assert 0 < max(map(len, bars)) < 50


def test_a_run_goes_on_to_the_same_bits_after_each_kind_of_break():
    def interrupt(ending, *arguments):
        with Terminal(*arguments, "--json", "--workers=1", stdout=subprocess.PIPE) as terminal:
            terminal.wait_for("ΔF = ")
            os.killpg(terminal.process.pid, ending)  # as a batch system does
            return terminal.process.communicate(timeout=PATIENCE)[0], *terminal.finish()

    printed, status, shown = interrupt(signal.SIGTERM, "run", save(LONG), "--save", "state")
    assert status == 128 + signal.SIGTERM and "deltaf resume state" in shown
    assert json.loads(printed)["final"] is False and json.loads(printed) == json_of("show", "state")
    assert interrupt(signal.SIGKILL, "resume", "state")[1] == -signal.SIGKILL
    result = json_of("resume", "state", "--workers", "3")
    assert result["final"] and numbers(result) == numbers(run(LONG))
    assert json_of("resume", "state") == result


def test_the_file_is_kept_up_to_date_and_always_whole():
    def saved_result():
        done = deltaf("show", "state", "--json")
        assert not done.returncode or "no result yet" in done.stderr
        return done.stdout

    with subprocess.Popen([BUILD / "deltaf", "run", save(ENDLESS), "--save", "state",
                           "--workers=1"]) as process:
        try:
            wait_until(Path("state").exists)
            assert json.loads(wait_until(saved_result))["delta_f"] > 0
        finally:
            process.kill()


def test_resume_extends_as_the_daemon_does(daemon):
    output("run", save(QUICK), "--save", "state")
    job = daemon.submit(QUICK)
    daemon.wait(job)
    for option, limit in [("--samples", {"samples": 900}),
                          ("--target-error", {"target_error": 0.004})]:
        daemon.post(f"/v1/jobs/{job}/extend", limit).expect(200)
        result = json_of("resume", "state", option, *map(str, limit.values()))
        assert numbers(result) == numbers(daemon.result(job))
    before = Path("state").read_bytes()
    assert json_of("resume", "state", "--target-error", "0.004") == result
    assert "only be lowered" in refusal("resume", "state", "--target-error", "0.1")
    assert Path("state").read_bytes() == before


def sealed(content):
    return content + struct.pack("<I", zlib.crc32(content))


def test_a_damaged_foreign_or_newer_file_is_refused_and_left_alone():
    output("run", save(QUICK), "--save", "state")
    sound = Path("state").read_bytes()
    assert sound[:12] == b"DFSTATE\n\1\0\0\0" and sealed(sound[:-4]) == sound
    flipped = [sound[:at] + bytes([sound[at] ^ 2]) + sound[at + 1:]
               for at in (8, 13, 40, len(sound) // 2, len(sound) - 1)]
    for content, cause in [
        *((content, "damaged") for content in (*flipped, sound[:9], sound[:-1], sound + b"\n")),
        (sealed(sound[:-40]), "damaged"), (sealed(sound[:8] + b"\2\0\0\0new"), "newer deltaf"),
        (json.dumps(QUICK).encode(), "not a saved run"),
    ]:
        Path("state").write_bytes(content)
        assert cause in refusal("resume", "state")
        assert cause in refusal("run", "job.json", "--save", "state")
        assert Path("state").read_bytes() == content


def test_saving_takes_up_the_same_run_and_never_replaces_another():
    result = json_of("run", save(QUICK), "--save", "state")
    assert json_of("run", "job.json", "--save", "state") == result
    assert "deltaf resume state" in refusal("run", "job.json", "--save", "state", "--seed", "2")
    assert "deltaf resume state" in refusal("run", "state")
    assert "cannot be saved" in refusal("run", "job.json", "--save", "no/folder")
    assert json_of("show", "state") == result


def test_a_full_disk_loses_neither_the_result_nor_the_last_state():
    done = deltaf("run", save(QUICK), "--save", "state", "--json", preexec_fn=lambda:
                  resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
    assert done.returncode == 1 and "earlier state" in done.stderr
    assert sorted(os.listdir()) == ["job.json", "state"]
    assert numbers(json_of("resume", "state")) == numbers(json.loads(done.stdout))


def test_a_file_of_format_1_still_opens():
    """A scan that was stopped in its second job. The file is never made again."""
    packed = Path(__file__).parent / "format-1.state.gz"
    Path("state").write_bytes(gzip.decompress(packed.read_bytes()))
    stored = 0.5282667509345954
    first, second = json_of("show", "state")["rows"]
    assert (first["delta_f"], first["state"], second["state"]) == (stored, "succeeded", "running")
    table = json_of("resume", "state", "--results")
    assert table["name"] == "format 1" and table["rows"][0]["delta_f"] == stored
    result = table["rows"][1]["result"]
    assert result["final"] and result["estimates"][0]["forward"]["samples"] == 2000
    assert result["delta_f"] == pytest.approx(result["exact"], abs=4 * result["error"])


def for_released_runs(finished):
    return pytest.mark.parametrize("release, name, job", [
        pytest.param(release, name, job, id=f"{release.commit}: {name}")
        for release in RELEASES.values() for name, job in release.said["jobs"].items()
        if job.get("saved") and has_finished(job) == finished])


@for_released_runs(finished=True)
def test_a_released_run_that_has_finished_keeps_its_result(release, name, job):
    Path("state").write_bytes(release.saved_run(name))
    for command in "show", "resume":
        assert not differences(numbers(json_of(command, "state")), numbers(job["outcome"]))


@pytest.mark.statistics
@for_released_runs(finished=True)
def test_a_released_run_that_has_finished_is_extended(release, name, job):
    Path("state").write_bytes(release.saved_run(name))
    target = 0.8 * aimed_error(job["outcome"])
    result = json_of("resume", "state", "--target-error", repr(target))
    assert aimed_error(result) <= target
    assert_right(result, job)


@pytest.mark.statistics
@for_released_runs(finished=False)
def test_a_released_run_that_was_stopped_goes_on_to_the_right_answer(release, name, job):
    Path("state").write_bytes(release.saved_run(name))
    result = json_of("resume", "state")
    assert result["stopped_by"] == job["outcome"]["stopped_by"]
    assert_right(result, job)
