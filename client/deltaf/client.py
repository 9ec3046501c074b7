from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, overload

from .bodies import form_body
from .combinations import experiment_file, leg_files, network_files, window_files
from .handles import Job, Jobs, Scan, text_list
from .job_files import JobSource, PathLike, as_list, is_scan, load
from .results import Document, Result
from .transport import Transport
from .work_files import WorkFile, gather, open_folders

DEFAULT_URL = "http://127.0.0.1:8750"
PAGE_SIZE = 200


class Client:
    """One user of one service. It can be shared between threads.

    What is not given comes from DELTAF_URL, DELTAF_TOKEN and DELTAF_CA_FILE. A request that gets no
    reply is repeated for `retry_seconds`.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *,
                 ca_file: str | None = None, retry_seconds: float = 60) -> None:
        self._transport = Transport(url or os.environ.get("DELTAF_URL") or DEFAULT_URL,
                                    token or os.environ.get("DELTAF_TOKEN"),
                                    ca_file or os.environ.get("DELTAF_CA_FILE") or None,
                                    retry_seconds)

    def __repr__(self) -> str:
        return f"<Client of {self._transport.url}>"

    @overload
    def submit(self, job: Mapping[str, Any]) -> Job: ...

    @overload
    def submit(self, job: PathLike | Iterable[JobSource]) -> Any: ...

    def submit(self, job: JobSource | Iterable[JobSource]) -> Any:
        """A job may be a file's path. A batch gives a list of Jobs, and a scan a Scan."""
        document = load(job)
        if isinstance(document, list):
            return self.submit_all(document)
        if is_scan(document):
            return self.submit_scan(document)
        return self.job(self._transport.post("/v1/jobs", document)["id"])

    def submit_all(self, jobs: PathLike | Iterable[JobSource]) -> list[Job]:
        """All are taken, or none. A folder stands for its .json files."""
        reply = self._transport.post("/v1/jobs", {"jobs": as_list(load(jobs))})
        return Jobs(self._transport, reply["jobs"])

    @overload
    def run(self, job: Mapping[str, Any], timeout: float | None = None,
            progress: bool | None = None) -> Result: ...

    @overload
    def run(self, job: PathLike | Iterable[JobSource], timeout: float | None = None,
            progress: bool | None = None) -> Any: ...

    def run(self, job: JobSource | Iterable[JobSource], timeout: float | None = None,
            progress: bool | None = None) -> Any:
        """Submits the job and waits for its result. In a batch, `timeout` is for each job."""
        handle = self.submit(job)
        if isinstance(handle, list):
            return [each.wait(timeout, progress) for each in handle]
        return handle.wait(timeout, progress)

    def upload(self, *work: Any, name: str | None = None, tags: Iterable[str] = (),
               **system: Any) -> Job:
        """Submits work values, given as for deltaf.analyze."""
        return self._upload(*gather(work, system), name=name, tags=tags)

    def _upload(self, files: Iterable[WorkFile], system: Document, *, name: str | None = None,
                tags: Iterable[str] = (), **more: Any) -> Job:
        files, fields = open_folders(files, {**system, **more})
        job = {"name": name, "tags": text_list(tags), "system": fields}
        return self.job(self._transport.post("/v1/jobs", form_body(job, files))["id"])

    def analyze(self, *work: Any, **options: Any) -> Result:
        """Uploads the work and waits for its result."""
        return self.upload(*work, **options).wait()

    def difference(self, leg: Any, minus: Any, **options: Any) -> Result:
        """As deltaf.difference, on the daemon. These three also take `name` and `tags`."""
        second = leg_files(minus, "minus")
        system = {"type": "difference", "minus": [file.name for file in second]}
        return self._upload(leg_files(leg, "plus") + second, system, **options).wait()

    def network(self, *edges: Any, experiment: Any = None, jobs: Any = (),
                **options: Any) -> Result:
        """As deltaf.network. `jobs` has stored jobs named like A~B, or maps (A, B) to each."""
        pairs = jobs.items() if isinstance(jobs, Mapping) else (((), job) for job in jobs)
        stored = [{"job": str(getattr(job, "id", job)), **dict(zip(("from", "to"), ends))}
                  for ends, job in pairs]
        measured = [] if experiment is None else [experiment_file(experiment)]
        system = {"type": "network", "edges": stored,
                  "experiment": measured[0].name if measured else None}
        return self._upload(network_files(edges) + measured, system, **options).wait()

    def profile(self, windows: Any, **options: Any) -> Result:
        """As deltaf.profile."""
        files = window_files(windows)
        return self._upload(files, {"type": "profile", "windows": files[0].name}, **options).wait()

    def fit(self, source: Scan | Iterable[Job | str | int], at: float | str | None = None,
            name: str | None = None) -> Result:
        """As deltaf.fit, of a finished scan or of finished jobs."""
        stored: Document = {"scan": source.id} if isinstance(source, Scan) else {
            "points": [{"job": str(getattr(job, "id", job))} for job in source]}
        job = {"name": name, "system": {"type": "fit", "at": at, **stored}}
        return self.job(self._transport.post("/v1/jobs", job)["id"]).wait()

    def submit_scan(self, job: JobSource, vary: Mapping[str, Iterable[Any]] | None = None) -> Scan:
        """One job for each combination. The keys of `vary` are paths like "system.density".

        Without `vary`, the first argument is a whole scan.
        """
        scan = load(job) if vary is None else {"job": load(job), "vary": vary}
        return self.scan(self._transport.post("/v1/scans", scan)["id"])

    def validate(self, job: JobSource | Iterable[JobSource]) -> Document:
        """The `job` with its defaults filled in, its `warnings` and its rough `cost`."""
        validation: Document = self._transport.post("/v1/validate", load(job))
        return validation

    def substances(self) -> list[Document]:
        """What a job's `fluid` or `solute` can name, each with its `sites` and `source`."""
        substances: list[Document] = self._transport.get("/v1/substances")["substances"]
        return substances

    def job(self, id: str | int) -> Job:
        return Job(self._transport, id)

    def scan(self, id: str | int) -> Scan:
        return Scan(self._transport, id)

    def _pages(self, collection: str, **query: object) -> Iterator[Document]:
        after = None
        while True:
            page = self._transport.get(f"/v1/{collection}", **query, limit=PAGE_SIZE, after=after)
            yield from page[collection]
            if (after := page["next"]) is None:
                return

    def records(self, state: str | None = None, tag: str | None = None, owner: str | None = None, *,
                q: str | None = None, verdict: str | None = None, scan: str | int | None = None,
                sort: str | None = None, order: str | None = None) -> Iterator[Document]:
        """Of all jobs that match, newest first unless sorted. `q` has words to search for."""
        return self._pages("jobs", state=state, tag=tag, owner=owner, q=q, verdict=verdict,
                           scan=scan, sort=sort, order=order)

    def jobs(self, state: str | None = None, tag: str | None = None, owner: str | None = None, *,
             limit: int | None = None, **filters: Any) -> list[Job]:
        """The jobs that `records` finds."""
        records = self.records(state, tag, owner, **filters)
        return Jobs(self._transport, itertools.islice(records, limit))

    def scans(self) -> list[Scan]:
        """Newest first."""
        return [self.scan(entry["id"]) for entry in self._pages("scans")]

    def status(self) -> Document:
        status: Document = self._transport.get("/v1/status")
        return status
