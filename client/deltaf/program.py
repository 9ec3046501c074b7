"""Calls the installed deltaf, and turns its complaints into exceptions."""

from __future__ import annotations

import codecs
import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from .errors import BadInput, DeltafError, Interrupted, JobFailed
from .job_files import PathLike
from .progress import is_watched

T = TypeVar("T")

EXIT_BAD_INPUT = 2
# Ctrl-C in a terminal reaches the program by itself, and a second one would cut its output short.
GRACE_SECONDS = 0.3


def find_program() -> str:
    name = os.environ.get("DELTAF_PROGRAM") or "deltaf"
    path = shutil.which(name)
    if not path:
        raise DeltafError(f"The program {name} was not found. Install it, or set DELTAF_PROGRAM to "
                          "its path. deltaf.Client needs only a daemon.")
    return os.path.abspath(path)


def flags(options: Mapping[str, Any]) -> list[str]:
    return [f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}")
            for key, given in options.items()
            for value in (given if isinstance(given, list) else [given])
            if value is not None and value is not False]


class Listener:
    """The program's standard error. As a terminal it draws its progress, which is passed on."""

    def __init__(self, shown: bool) -> None:
        self.shown, self.text = shown, ""
        self.ours, self.theirs = os.openpty() if shown else os.pipe()
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode

    def listen(self) -> None:
        with contextlib.suppress(OSError):  # how a terminal tells of its end
            while chunk := os.read(self.ours, 1 << 16):
                text = self._decode(chunk)
                self.text = (self.text + text)[-(1 << 16):]
                if self.shown:
                    print(text, end="", file=sys.stderr, flush=True)

    def complaints(self) -> str:
        return " ".join(re.findall(r"deltaf: ([^\r\n]*)", self.text)) or self.text.strip()


def failure(status: int, complaint: str) -> DeltafError:
    if status == EXIT_BAD_INPUT:
        found = re.fullmatch(r"standard input: (?:(/\S*): )?(.*)", complaint)
        return BadInput(found[2], found[1]) if found else BadInput(complaint)
    if complaint.startswith("the job failed. "):
        return JobFailed({"id": "1", "state": "failed", "failure": complaint.split(". ", 1)[1]})
    return DeltafError(complaint or f"deltaf ended with status {status}.")


def attend(process: subprocess.Popen[bytes], listener: Listener) -> bool:
    """Waits for the program's end, and tells whether Ctrl-C brought it about."""
    try:
        listener.listen()
        process.wait()
        return False
    except KeyboardInterrupt:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(GRACE_SECONDS)
        process.send_signal(signal.SIGINT)
        listener.listen()
        process.wait()
        return True
    finally:
        process.kill()


def call(command: str, operands: Iterable[PathLike], options: Mapping[str, Any],
         interpret: Callable[[Any], T], *, text: bytes = b"", progress: bool | None = False,
         folder: str | None = None) -> T:
    """What `interpret` makes of the JSON that the command prints. `text` is its standard input."""
    arguments = [find_program(), command, *flags(options), "--", *map(str, operands)]
    with contextlib.ExitStack() as stack:
        given, printed = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        given.write(text)
        given.seek(0)
        listener = Listener(is_watched(progress))
        stack.callback(os.close, listener.ours)
        with open(listener.theirs, "wb") as errors:
            process = stack.enter_context(subprocess.Popen(
                arguments, stdin=given, stdout=printed, stderr=errors, cwd=folder))
        interrupted = attend(process, listener)
        printed.seek(0)
        try:
            document = json.load(printed)
        except ValueError:
            document = None
    if interrupted:
        raise Interrupted(document and interpret(document))
    if not process.returncode:
        return interpret(document)
    error = failure(process.returncode, listener.complaints())
    error.result = document and interpret(document)
    raise error
