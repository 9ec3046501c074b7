"""What differences, networks, profiles and fits are given, as the files that the program reads."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .bodies import encode
from .errors import BadInput
from .work_files import WorkFile, contents_of, gather, paths_of

EDGE_COLUMNS = ("from", "to", "value", "error")


def is_path(source: Any) -> bool:
    return isinstance(source, (str, os.PathLike))


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue().encode()


def leg_files(leg: Any, folder: str) -> list[WorkFile]:
    """Arrays go into a folder of their leg's, and paths keep their names."""
    return [file if file.name == str(file.content) else WorkFile(f"{folder}/{file.name}", file[1])
            for file in gather([leg], {})[0]]


def network_files(sources: Iterable[Any]) -> list[WorkFile]:
    """Of paths, DataFrames, and lists of edges as tuples or dictionaries."""
    files = []
    for number, source in enumerate(sources, 1):
        if is_path(source):
            files += [WorkFile(str(path), path) for path in paths_of(source)]
        elif hasattr(source, "to_csv"):
            files.append(WorkFile(f"edges {number}.csv", source.to_csv().encode()))
        elif all(map(is_path, entries := list(source))):
            files += network_files(entries)
        else:
            rows = ([edge.get(key) for key in EDGE_COLUMNS] if isinstance(edge, Mapping) else edge
                    for edge in entries)
            files.append(WorkFile(f"edges {number}.csv", table(EDGE_COLUMNS, rows)))
    return files


def experiment_file(source: Any) -> WorkFile:
    """Of a path, a DataFrame, or a mapping from each name to its value or (value, error)."""
    if is_path(source):
        return WorkFile(str(path := paths_of(source)[0]), path)
    if hasattr(source, "columns"):
        return WorkFile("experiment.csv", source.to_csv().encode())
    rows = ((name, *value) if isinstance(value, Iterable) else (name, value)
            for name, value in source.items())
    return WorkFile("experiment.csv", table(("name", "value", "error"), rows))


def listed_files(listing: Path) -> list[WorkFile]:
    """Those that a list of windows names, beside it or from here. The worker reads the list."""
    raw = listing.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    paths = []
    for line in map(str.strip, text.splitlines()):
        names = [re.split(mark, line)[0].strip().strip('"') for mark in ("[,;\t]", r"\s", '" ')]
        found = (folder / name for name in names for folder in (listing.parent, Path()))
        paths += [path for path in found if os.path.isfile(path)][:1]
    return [WorkFile(str(path), path) for path in dict.fromkeys(paths)]


def window_files(windows: Any) -> list[WorkFile]:
    """The list first. `windows` is its path, or has (file or array, centre, k) for each window."""
    if is_path(windows):
        listing = paths_of(windows)[0]
        return [WorkFile(str(listing), listing), *listed_files(listing)]
    files: list[WorkFile] = []
    rows = []
    for window in windows:
        if len(window) != 3:
            raise BadInput("A window is its file or samples, its centre and its force constant.")
        for content, suffix in contents_of(window[0]):
            name = str(content.absolute()) if isinstance(content, Path) else None
            files.append(WorkFile(name or f"window {len(files) + 1}{suffix}", content))
            rows.append((files[-1].name, float(window[1]), float(window[2])))
    return [WorkFile("windows.csv", table(("file", "centre", "k"), rows)), *files]


def result_files(sources: Iterable[Any]) -> list[WorkFile]:
    """Of results and paths, or lists of them."""
    listed = [one for source in sources
              for one in ([source] if is_path(source) or isinstance(source, Mapping) else source)]
    return [WorkFile(str(one), Path(one)) if is_path(one) else
            WorkFile(f"result {number}", encode(one)) for number, one in enumerate(listed, 1)]
