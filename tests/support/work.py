"""Runs work jobs with the real `deltaf`, and holds each result to its schema."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from subprocess import CompletedProcess

import jsonschema

from support.cli import deltaf
from support.daemon import ROOT, Json

RESULT, PLOTS = (
    jsonschema.Draft202012Validator(json.loads((ROOT / f"schema/{name}.schema.json").read_text()))
    for name in ("result", "plots"))


def _on_files(files: tuple[Path, ...], options: dict[str, Json],
              *more: str) -> CompletedProcess[str]:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    return deltaf("analyze", *map(str, files), *flags, *more, "--json")


def _on_values(system: dict[str, Json]) -> CompletedProcess[str]:
    job = json.dumps({"system": {"type": "work", **system}}, default=list)
    return deltaf("run", "-", "--json", text=job.replace("Infinity", '"inf"'))


def checked_result(done: CompletedProcess[str]) -> Json:
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    result = json.loads(done.stdout)
    RESULT.validate(result)
    return result


def checked_refusal(done: CompletedProcess[str]) -> str:
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


def analyze(*files: Path, **options: Json) -> Json:
    return checked_result(_on_files(files, options))


def plots_of(*files: Path, **options: Json) -> Json:
    done = _on_files(files, options, "--plots")
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    plots = json.loads(done.stdout)["plots"]
    PLOTS.validate(plots)
    return plots


def message(result: Json, code: str) -> str:
    """That of the one warning with this code."""
    found, = (warning["message"] for warning in result["warnings"] if warning["code"] == code)
    return str(found)


def analyze_inline(**system: Json) -> Json:
    return checked_result(_on_values(system))


def analyze_each(pairs: Iterable[Sequence[Json]]) -> list[Json]:
    """The results of many pairs of forward and reverse work, as one batch."""
    jobs = [{"system": {"type": "work", "forward": list(forward), "reverse": list(reverse)}}
            for forward, reverse in pairs]
    done = deltaf("run", "-", "--json", "--workers", "1", text=json.dumps(jobs))
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return [row["result"] for row in json.loads(done.stdout)["rows"]]


def refusal(*files: Path, **options: Json) -> str:
    """The message for files that must be refused."""
    return checked_refusal(_on_files(files, options))


def refusal_of_inline(**system: Json) -> str:
    return checked_refusal(_on_values(system))
