"""Work values from paths, folders and arrays, as the files that the program reads."""

from __future__ import annotations

import glob
import numbers
import os
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .errors import BadInput
from .job_files import natural_order

DIRECTIONS = ("forward", "reverse")
# Trajectories, restarts, structures and pictures, which can be far larger than an upload may be.
NEVER_WORK = frozenset("""
    .xtc .trr .tng .tpr .cpt .edr .gro .top .itp .mdp .ndx .dcd .psf .pdb .coor .vel .xsc .nc .mdcrd
    .rst .rst7 .ncrst .prmtop .parm7 .inpcrd .lammpstrj .dump .restart .xyz .arc .cms .mae .chk
    .png .jpg .jpeg .svg .pdf .html .ipynb .py .sh .bak .old""".split())
MOST_PASSED_OVER = 20_000  # names that the service takes


class WorkFile(NamedTuple):
    """The name can state a direction or a leg, so a path keeps its folders in it."""

    name: str
    content: Path | bytes  # a path may be a folder's


def npy(shape: Sequence[int], doubles: bytes) -> bytes:
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {tuple(shape)}}}"
    header = header.ljust(117) + "\n"  # the data start at a multiple of 64
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header.encode() + doubles


def paths_of(source: str | os.PathLike[str]) -> list[Path]:
    path = Path(source).expanduser()
    if path.exists():
        return [path]
    matches = sorted(glob.glob(str(path), recursive=True), key=natural_order)
    if not matches:
        path.stat()  # raises the usual error
    return list(map(Path, matches))


def contents_of(source: Any) -> Iterator[tuple[Path | bytes, str]]:
    """Each file in the source, with the suffix of its format."""
    if isinstance(source, (str, bytes, os.PathLike)):
        yield from ((path, "".join(path.suffixes)) for path in paths_of(os.fsdecode(source)))
    elif hasattr(source, "columns") and hasattr(source, "to_csv"):
        yield source.to_csv(index=False).encode(), ".csv"
    elif hasattr(source, "__array__") and source.__array__().dtype.kind in "fiu":
        masked = hasattr(source, "compressed")
        values = (source.compressed() if masked and source.ndim == 1
                  else source.astype(float).filled(float("nan")) if masked else source.__array__())
        yield npy(values.shape, values.astype("<f8").tobytes()), ".npy"
    elif isinstance(source, Iterable):
        entries = list(source)
        if entries and all(isinstance(entry, numbers.Real) for entry in entries):
            yield npy([len(entries)], struct.pack(f"<{len(entries)}d", *entries)), ".npy"
        else:
            yield from (content for entry in entries for content in contents_of(entry))
    else:
        raise BadInput(f"Work must be a path or an array of numbers, not {source!r:.60}.")


def gather(sources: Iterable[Any],
           fields: Mapping[str, Any]) -> tuple[list[WorkFile], dict[str, Any]]:
    """The files, and the fields of `system` that are left once forward and reverse are files."""
    files: list[WorkFile] = []
    fields = {key: value for key, value in fields.items() if value is not None}
    directed = [(direction, fields.pop(direction))
                for direction in DIRECTIONS if direction in fields]
    for source in sources:
        source = source._asdict() if getattr(source, "_fields", None) == DIRECTIONS else source
        if isinstance(source, Mapping):
            if not set(source) <= set(DIRECTIONS):
                raise BadInput("A mapping of work takes only the keys forward and reverse.")
            directed += [(key, source[key]) for key in DIRECTIONS if key in source]
            continue
        for content, suffix in contents_of(source):
            name = str(content) if isinstance(content, Path) else f"array {len(files) + 1}{suffix}"
            files.append(WorkFile(name, content))
    for direction, source in directed:
        for content, suffix in contents_of(source):
            earlier = sum(file.name.startswith(direction) for file in files)
            name = f"{direction} {earlier + 1}" if earlier else direction
            files.append(WorkFile(name + suffix, content))
    if not files:
        raise BadInput("There is no work. Give files, folders or arrays.")
    return files, fields


def is_set_aside(path: Path) -> bool:
    return path.name.startswith((".", "#", "__MACOSX")) or path.name.endswith("~")


def entries_below(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Links are followed, each folder once. A folder that is set aside is not entered."""
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir(), key=natural_order):
        if is_set_aside(path) or not path.is_dir():
            yield path
        elif path.resolve() not in seen:
            yield from entries_below(path, seen)


def open_folder(name: str, folder: Path) -> tuple[list[WorkFile], list[str]]:
    """The files that may hold work, and the names of the others."""
    files, others = [], []
    for path in entries_below(folder, set()):
        own = str(name / path.relative_to(folder))
        if is_set_aside(path) or path.suffix.lower() in NEVER_WORK:
            others.append(own + "/" * path.is_dir())
        elif path.is_file():
            files.append(WorkFile(own, path))
        elif path.exists():  # a pipe or a device
            others.append(own)
        else:  # a dangling link, which the worker refuses if it is named like a window
            files.append(WorkFile(own, b""))
    if not files:
        raise BadInput(f"There is no file below {folder} that could hold work.")
    return files, others


def open_folders(files: Iterable[WorkFile],
                 fields: dict[str, Any]) -> tuple[list[WorkFile], dict[str, Any]]:
    """For an upload. Only a worker can tell which of a folder's files hold work."""
    opened, passed_over = [], []
    for name, content in files:
        if isinstance(content, bytes) or not content.is_dir():
            opened.append(WorkFile(name, content))
            continue
        below, others = open_folder(name, content)
        opened += below
        passed_over += others
        fields = {"skip_other_files": True, **fields}
    if passed_over:
        fields = {**fields, "passed_over": passed_over[:MOST_PASSED_OVER]}
    return opened, fields
