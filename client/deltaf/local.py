"""Jobs on this machine, through the deltaf program and without a daemon."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .bodies import encode
from .combinations import experiment_file, leg_files, network_files, result_files, window_files
from .job_files import JobSource, PathLike, load
from .program import call
from .results import Document, Result, Rows
from .work_files import WorkFile, gather

EVERYTHING = {"json": True, "plots": True, "figures": "all"}


def interpret(document: Document) -> Any:
    """A Result; for a scan its Rows; for a batch a list, with None where a job has no result."""
    if "rows" not in document:
        return Result(document)
    rows = Rows(document)
    return rows if document["vary"] else rows.results()


def run(job: JobSource | Iterable[JobSource], vary: Mapping[str, Any] | None = None, *,
        progress: bool | None = None, **options: Any) -> Any:
    """Runs a job, and returns its Result. A batch gives a list of them, and a scan its Rows.

    The options are those of `deltaf run`: workers, seed, target_error, samples, max_seconds, save
    and report.
    """
    document = load(job) if vary is None else {"job": load(job), "vary": vary}
    return call("run", ["-"], {**options, **EVERYTHING}, interpret, text=encode(document),
                progress=progress)


def resume(state: PathLike, *, progress: bool | None = None, **options: Any) -> Any:
    """Goes on with what `run(save=state)` began. target_error, samples or max_seconds extend it."""
    return call("resume", [state], {**options, **EVERYTHING}, interpret, progress=progress)


def validate(job: JobSource | Iterable[JobSource]) -> Document:
    """The `job` with its defaults filled in, its `warnings` and its rough `cost`."""
    return call("validate", ["-"], {"json": True}, dict, text=encode(load(job)))


def substances() -> list[Document]:
    """What a job's `fluid` or `solute` can name, each with its `sites` and `source`."""
    return call("substances", [], {"json": True}, lambda document: list(document["substances"]))


def call_on_files(command: str, files: Sequence[WorkFile], options: Mapping[str, Any],
                  place: Callable[[list[str]], tuple[list[str], Document]]) -> Result:
    """`place` divides the files' names into the operands and more options."""
    report = options.get("report")
    options = {**options, "json": True, "plots": True, "report": report and os.path.abspath(report)}
    if all(isinstance(content, Path) and name == str(content) for name, content in files):
        operands, more = place([file.name for file in files])
        return call(command, operands, {**options, **more}, Result)
    with tempfile.TemporaryDirectory() as folder:
        names = []
        for name, content in files:
            if isinstance(content, Path) and name in (str(content), str(content.absolute())):
                names.append(str(content.absolute()))
                continue
            names.append(name)
            Path(folder, name).parent.mkdir(exist_ok=True)
            if isinstance(content, bytes):
                Path(folder, name).write_bytes(content)
            else:
                Path(folder, name).symlink_to(content.absolute())
        operands, more = place(names)
        return call(command, operands, {**options, **more}, Result, folder=folder)


def analyze(*work: Any, report: PathLike | None = None, **system: Any) -> Result:
    """Estimates from files, lists of them, folders or arrays. Two plain ones are forward, then
    reverse; `forward=` and `reverse=` say so outright.

    `system` has `unit`, `temperature` and so on.
    """
    files, fields = gather(work, system)
    return call_on_files("analyze", files, {**fields, "report": report}, lambda names: (names, {}))


def difference(leg: Any, minus: Any, *, boresch: Mapping[str, Any] | None = None,
               **options: Any) -> Result:
    """One leg less another, each given as for analyze. `boresch` is as in a job."""
    first, second = leg_files(leg, "plus"), leg_files(minus, "minus")
    if boresch:
        numbers = boresch["distance"], *boresch["angles"], *boresch["force_constants"]
        options |= {"boresch": ",".join(map(str, numbers)), "boresch_units": boresch.get("units"),
                    "boresch_direction": boresch.get("direction")}
    return call_on_files("analyze", first + second, options,
                         lambda names: (names[:len(first)], {"minus": names[len(first):]}))


def network(*edges: Any, experiment: Any = None, reference: str | None = None,
            reference_value: float = 0, **options: Any) -> Result:
    """Fits a network to tables, folders, DataFrames, or lists of (from, to, value, error).

    `experiment` is a table, or maps each ligand to its value or (value, error).
    """
    files = network_files(edges)
    measured = [] if experiment is None else [experiment_file(experiment)]
    options["reference"] = None if reference is None else f"{reference}={reference_value}"
    return call_on_files("network", files + measured, options, lambda names: (
        names[:len(files)], {"experiment": names[-1] if measured else None}))


def profile(windows: Any, *, range: Sequence[float] | None = None, **options: Any) -> Result:
    """The profile of a list of windows: its path, or (file or samples, centre, k) for each.

    The options are `unit`, `temperature`, `bins`, `period` and the others of `deltaf profile`.
    """
    options["range"] = None if range is None else ":".join(map(str, range))
    return call_on_files("profile", window_files(windows), options, lambda names: (names[:1], {}))


def fit(*results: Any, at: float | str | None = None, report: PathLike | None = None) -> Result:
    """Enthalpy and entropy at the temperature `at`, or a critical point, from one system's results
    at several temperatures. They are Results, or the paths of saved runs or results."""
    return call_on_files("fit", result_files(results), {"at": at, "report": report},
                         lambda names: (names, {}))
