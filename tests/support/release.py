"""The releases: what they stored, and a build from history to compare today's with."""

from __future__ import annotations

import json
import lzma
import math
import os
import shutil
import subprocess
import tarfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from support.daemon import BUILD, ROOT, Json

COMMIT = "dc36bb8"


@dataclass
class Release:
    """Its fixtures, which api/release_fixture.py made with its own programs.

    `database` is a backup. `answers` has the `lists` as the release gave them and, for each of the
    `jobs`:

        replies     its record, result and plots, and a digest of its work.csv
        reference   its true ΔF: exact, or from a long run of the release with another seed
        outcome     the result with which the release ended it, after any retry and `shortcut`
        sampled     whether all the samples of that result are in the database
        saved       whether `saved_runs` has the same job, under its name and about as far on
    """

    commit: str
    version: str

    @property
    def database(self) -> Path:
        return ROOT / f"tests/api/databases/release-{self.commit}.db.xz"

    @property
    def answers(self) -> Path:
        return ROOT / f"tests/api/databases/release-{self.commit}.json.xz"

    @property
    def saved_runs(self) -> Path:
        return ROOT / f"tests/cli/release-{self.commit}.tar.xz"

    @cached_property
    def said(self) -> Json:
        return json.loads(lzma.decompress(self.answers.read_bytes()))

    def saved_run(self, name: str) -> bytes:
        with tarfile.open(self.saved_runs) as archive:
            state = archive.extractfile(name)
            assert state
            return state.read()


RELEASES = {release.commit: release
            for release in (Release("dc36bb8", "0.1.0"), Release("1edd047", "0.2.0"))}


def has_finished(job: Json) -> bool:
    """A job that ran out of time in its pilots has succeeded too, but has all its work ahead."""
    return job["replies"]["record"]["state"] == "succeeded" and not job["shortcut"]


def is_whole(result: Json) -> bool:
    return "phase" in result or "coexistence" in result


def aimed_error(result: Json) -> float:
    """The one that `target_error` bounds."""
    point = result.get("coexistence")
    return float(point["difference_error"] if point else result["error"])


def differences(new: Json, old: Json, tolerance: float = 0, path: str = "") -> list[str]:
    """Where `new` departs from `old`. It may have more fields, and word a job's wait anew."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [found for key in old if key != "waiting"
                for found in differences(new.get(key, "absent"), old[key], tolerance,
                                         f"{path}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(new) == len(old):
        return [found for i, (one, other) in enumerate(zip(new, old))
                for found in differences(one, other, tolerance, f"{path}/{i}")]
    if isinstance(old, float) and isinstance(new, (int, float)):
        same = math.isclose(new, old, rel_tol=tolerance, abs_tol=tolerance)
    else:
        same = new == old
    return [] if same else [f"{path}: {new!r:.100}, and was {old!r:.100}"]


def assert_right(result: Json, job: Json) -> None:
    """Of a fixture's job that today's programs have taken further."""
    reference, outcome = job["reference"], job["outcome"]
    assert result["final"] and result["verdict"] != "inconsistent"
    assert abs(result["delta_f"] - reference["delta_f"]) < \
        4 * math.hypot(result["error"], reference["error"])
    # A large error would pass that, and is what a map or histogram that was misread leads to.
    assert result["error"] < 2.5 * outcome["error"]
    for new, old in zip(_parts(result), _parts(outcome)):
        for key in "free_energy", "energy", "density", "pressure", "temperature":
            if old.get(f"{key}_error"):
                error = math.hypot(new[f"{key}_error"], old[f"{key}_error"])
                assert abs(new[key] - old[key]) < 4 * error, (key, new, old)


def _parts(result: Json) -> list[Json]:
    """The objects with figures that the job was run for, beside its ΔF."""
    if "coexistence" in result:
        return [result["coexistence"], *result["phases"]]
    if "phase" in result:
        return [result["phase"]]
    return [{key: state.get(key) for key in ("density", "density_error")}
            for state in result["states"] or []]


def release_build(commit: str = COMMIT) -> Path:
    """The folder with the release's deltaf and deltafd. Only the first call builds them."""
    folder = BUILD / f"release-{commit}"
    if not folder.exists():
        # Under another name until it is whole, so that an interrupted build is not trusted.
        unfinished = folder.with_suffix(".unfinished")
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir(parents=True)
        _unpack(commit, unfinished)
        _make(unfinished)
        unfinished.rename(folder)
    return folder / "build"


def _unpack(commit: str, folder: Path) -> None:
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        raise SystemExit(f"Release {commit} is built from a clone with its whole history. Git "
                         f"said: {archive.stderr.decode(errors='replace').strip()}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def _make(folder: Path) -> None:
    # A calling make's CC and CFLAGS still arrive as variables, so both builds are compiled alike.
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL")}
    subprocess.run(["make", "-s", f"-j{os.cpu_count() or 1}", "BUILD=build", "all"], cwd=folder,
                   env=environment, check=True)
