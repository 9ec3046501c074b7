from __future__ import annotations

from typing import Any


def printable(text: str) -> str:
    """A message can quote a name, and a traceback takes it to a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


class DeltafError(Exception):
    """The base of this package's errors. `result` is what a local run gave all the same."""

    result: Any = None

    def __str__(self) -> str:
        return printable(self._message())

    def _message(self) -> str:
        return super().__str__()


class BadInput(DeltafError, ValueError):
    """What was given cannot be used. `pointer` is that of the field at fault, if there is one."""

    def __init__(self, detail: str, pointer: str | None = None) -> None:
        super().__init__(detail, pointer)
        self.detail, self.pointer = detail, pointer

    def _message(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a run on this machine. `result` is what it had so far, or None."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


class ApiError(DeltafError):
    """The service refused. `pointer` is the JSON Pointer of the field at fault, if there is one."""

    def __init__(self, status: int, detail: str, pointer: str | None = None) -> None:
        super().__init__(status, detail, pointer)
        self.status, self.detail, self.pointer = status, detail, pointer

    def _message(self) -> str:
        place = f"{self.pointer}: " if self.pointer else ""
        return f"{place}{self.detail} (HTTP {self.status})"


class Unreachable(DeltafError, ConnectionError):
    """No whole reply came, in spite of retries."""


class JobFailed(DeltafError):
    """The job that was waited for has failed or was cancelled."""

    def __init__(self, record: dict[str, Any]) -> None:
        super().__init__(record)
        self.record = record

    def _message(self) -> str:
        ending = f"failed: {self.record['failure']}" if self.record["failure"] else "was cancelled."
        return f"Job {self.record['id']} {ending}"


class WaitTimeout(DeltafError, TimeoutError):
    """The time to wait is up. The work goes on."""
