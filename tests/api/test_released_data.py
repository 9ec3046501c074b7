"""What each release stored opens whole and goes on. The tests see only what a user sees."""

import contextlib
import functools
import lzma
from collections import Counter

import pytest

import contract
from jobs import work_columns
from release_fixture import read_job, send_on
from support.daemon import Daemon
from support.release import RELEASES, aimed_error, assert_right, differences, has_finished, is_whole

DIRECTIONS = ("forward", "reverse")


def for_jobs(condition):
    """Runs a test on each `job` that meets the condition, with its `release`."""
    return pytest.mark.parametrize("release, job", [
        pytest.param(release, job, id=f"{release.commit}: {name}",
                     marks=[pytest.mark.statistics] if is_long(job) else [])
        for release in RELEASES.values() for name, job in release.said["jobs"].items()
        if condition(job)])


def is_long(job):
    return job["outcome"] and job["outcome"]["provenance"]["cpu_seconds"] > 1


def waits_for_its_test(job):
    """One that is under way cannot wait for its shortcut: it would pass that number of samples."""
    under_way = job["replies"]["record"]["state"] in ("queued", "running")
    return is_long(job) and not (job["shortcut"] and under_way)


def only(figures, *keys):
    return {key: figures[key] for key in keys}


def samples(result):
    """Of each step."""
    return [{d: step["estimates"][0][d]["samples"] for d in DIRECTIONS}
            for step in result["stages"] or [result]]


def choices(result):
    """What the pilots decided."""
    if result["stages"]:
        return {"stages": [{**only(step, "from", "to"), **choices({**step, "stages": None})}
                           for step in result["stages"]]}
    return {"sampling": only(result["sampling"], "origins", "chains", "sweeps_between_samples"),
            "estimates": [only(estimate, "map") for estimate in result["estimates"]]}


def measurements(result):
    """What follows from the samples alone, however errors and verdicts come to be judged."""
    return {**only(result, "delta_f", "overlap", "tail_correction"),
            "stages": result["stages"] and [only(step, "delta_f") for step in result["stages"]],
            "states": result["states"] and [
                only(state, "energy_per_particle", "pressure", "acceptance", "step_size")
                for state in result["states"]],
            "estimates": [{"two_sided": only(estimate["two_sided"], "delta_f"),
                           **{d: only(estimate[d], "delta_f", "mean_work", "samples")
                              for d in DIRECTIONS}} for estimate in result["estimates"]]}


class Opened(Daemon):
    """A daemon on a copy of a release's database, whose replies are held to the contract."""

    def __init__(self, folder, release):
        super().__init__(folder, workers=0)
        self.observe = contract.check_reply
        self.data.mkdir()
        (self.data / "deltaf.db").write_bytes(lzma.decompress(release.database.read_bytes()))

    def set_to_work(self, jobs):
        """Every unfinished job is sent on before any worker takes up those that would run long.
        The longest wait until their test asks for them, so that it can be left out."""
        for job in jobs:
            if is_long(job) and not has_finished(job) and not job["shortcut"]:
                self.post(f"/v1/jobs/{job['id']}/cancel").expect(200)
            elif not waits_for_its_test(job):
                send_on(self, job)
        self.stop()
        self.options += ["--workers", "2"]
        self.start()


@pytest.fixture(scope="module")
def daemons(tmp_path_factory):
    """Gives a release's daemon, with or without workers. Each starts when it is first needed."""
    with contextlib.ExitStack() as running:
        @functools.cache
        def daemon_of(commit, working):
            release = RELEASES[commit]
            daemon = running.enter_context(Opened(tmp_path_factory.mktemp(commit), release))
            if working:
                daemon.set_to_work(release.said["jobs"].values())
            return daemon
        yield daemon_of


@pytest.fixture
def untouched(daemons, release):
    return daemons(release.commit, False)


@pytest.fixture
def working(daemons, release):
    return daemons(release.commit, True)


def assert_nothing_lost(working, untouched, job):
    before = job["replies"]
    record = working.record(job["id"])
    assert record["cpu_seconds"] >= before["record"]["cpu_seconds"]
    assert set(record["kernels"]) >= set(before["record"]["kernels"])
    if "work.csv" in before:
        for new, old in zip(*(work_columns(daemon, job["id"]) for daemon in (working, untouched))):
            assert not Counter(old) - Counter(new)
    in_production = "work.csv" in before or job["sampled"] or before["record"]["delta_f"]
    if job["system"] and in_production and not is_whole(job["outcome"]):
        assert not differences(working.result(job["id"]), choices(job["outcome"]))


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_the_lists_are_the_same(untouched, release):
    for path, reply in release.said["lists"].items():
        assert not differences(untouched.get(path).expect(200).json, reply)


@for_jobs(lambda job: True)
def test_a_job_opens_whole(untouched, job):
    assert not differences(read_job(untouched, job["id"]), job["replies"])


@for_jobs(lambda job: not has_finished(job) and job["outcome"])
def test_an_unfinished_job_runs_on_to_the_right_answer(working, untouched, job):
    """Those that were cancelled or had failed do so after a retry."""
    if waits_for_its_test(job):
        action = "extend" if job["shortcut"] else "retry"
        working.post(f"/v1/jobs/{job['id']}/{action}", job["shortcut"]).expect(200)
    result = working.result(job["id"])
    assert_right(result, job)
    assert_nothing_lost(working, untouched, job)
    assert result["stopped_by"] == job["outcome"]["stopped_by"]
    if is_whole(result):
        assert result["verdict"] == "converged"
    elif job["sampled"]:
        assert not differences(result, measurements(job["outcome"]), 1e-6)
    elif result["stopped_by"] == "samples":
        assert samples(result)[0] == samples(job["outcome"])[0]


@for_jobs(lambda job: has_finished(job) and job["system"] and not is_whole(job["outcome"]))
def test_a_finished_job_is_extended(working, untouched, job):
    path, before = f"/v1/jobs/{job['id']}", job["replies"]

    # A limit that asks for nothing more has the result worked out again from what is stored.
    working.post(f"{path}/extend", {"max_seconds": 1000}).expect(200)
    again = working.result(job["id"])
    assert again["provenance"]["cpu_seconds"] > before["result"]["provenance"]["cpu_seconds"]
    assert not differences(again, measurements(before["result"]), 1e-6)
    assert not differences(again["error"], before["result"]["error"], 0.2 * again["error"])
    assert not differences(working.get(f"{path}/plots").json,
                           only(before["plots"], "radial", "m_scan"), 1e-6)

    wanted = {d: 2 * count for d, count in samples(again)[0].items()}
    working.post(f"{path}/extend", {"samples": wanted}).expect(200)
    result = working.result(job["id"])
    assert samples(result) == [wanted] * len(samples(again))
    assert_right(result, job)
    assert_nothing_lost(working, untouched, job)


@for_jobs(lambda job: has_finished(job) and is_whole(job["outcome"]))
def test_a_finished_phase_or_coexistence_is_extended(working, untouched, job):
    target = 0.8 * aimed_error(job["outcome"])
    working.post(f"/v1/jobs/{job['id']}/extend", {"target_error": target}).expect(200)
    result = working.result(job["id"])
    assert result["verdict"] == "converged" and aimed_error(result) <= target
    assert_right(result, job)
    assert_nothing_lost(working, untouched, job)


@for_jobs(lambda job: not job["outcome"])
def test_a_bad_upload_is_still_there_to_be_refused_by_its_line(working, job):
    record = working.wait(job["id"])
    assert record["state"] == "failed"
    assert "broken.txt" in record["failure"] and "line 3" in record["failure"]
