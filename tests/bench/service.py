"""The service's speed and size against their targets: service.py [lists] [load] [overhead]

Each ratio compares figures that were taken in turns within this run. Exits with 1 on a miss.
"""

import contextlib
import itertools
import json
import math
import os
import random
import re
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from support.daemon import BUILD, ROOT, Daemon, Json, memory_mb, wait_until
from support.measure import Targets

FEW, MANY = 1000, 100_000
HELD = 200
SCAN_SIZE = 10
SUBSTANCES = ("argon", "water", "methane", "neon", "xenon")
PAPER_JOB = json.loads((ROOT / "schema/examples/cavity_argon.json").read_text())
IDEAL_GAS = {"type": "cavity", "particles": 4, "box_length": 6, "radius_from": 1, "radius_to": 2,
             "potential": "ideal"}

# wrk's requests, made beforehand so that every route costs the client the same.
WRK_SCRIPT = """
local requests, last = {}, 0
function init(arguments)
  for i = 1, 20000 do
    requests[i] = wrk.format("GET", (arguments[1]:gsub("ID", math.random(arguments[2]))))
  end
end
function request()
  last = last % #requests + 1
  return requests[last]
end
"""

TARGETS = Targets()


def combined(*choices: list[str]) -> list[str]:
    return ["&".join(filter(None, parts)) for parts in itertools.product(*choices)]


SORTS = ("created", "name", "delta_f", "error", "overlap", "cpu_seconds")
ORDERS = combined([f"sort={key}" for key in SORTS], ["order=asc", "order=desc"])
FILTERS = ["", "tag=old", "state=failed&owner=ann", "tag=odd&owner=bob", "verdict=none",
           "verdict=unconverged", "verdict=inconsistent", "scan=1",
           "state=succeeded&verdict=converged&owner=cyd&tag=absent"]
PAGE_QUERIES = [f"state={state}&tag={tag}&owner={owner}&after={middle}"
                for state, tag, owner, middle in itertools.product(
                    ("", "succeeded", "failed", "cancelled"), ("", "all", "odd", "old"),
                    ("", "ann", "bob", "old"), ("", MANY // 2))]
SEARCHES = ["q=run", "q=water+run", "q=old", "q=absent", "q=Job+123"]
# Common words that never meet; prefixes of a different word in each job, in every ninth and in
# every ninetieth; a common word whose jobs all come late by name; and as many words as are allowed,
# of which every job has all, or all but the last.
SHARED = "cavity+from+radius+9.209+to+9.386+125+lennard+jones+particles+3.542+93.3+22.28+300+shell"
HARD_SEARCHES = ["q=argon+water", "q=0", "q=1", "q=12", "q=0.1+0.2", "q=xenon", "q=x+r+0",
                 f"q={SHARED}+k", f"q={SHARED}+absent"]
PAGE_MS, SEARCH_MS = 50, 250


def name_of(number: int) -> str:
    return f"{SUBSTANCES[number % 5]} run {number}, rho 0.{number * 7919 % MANY:05}"


def store_jobs(daemon: Daemon, count: int) -> None:
    """Submits jobs as three users, and then ends them in the database instead of running them.

    Besides common values there are the two hard cases of a filter: a value that only the oldest
    jobs have, and common values that never occur together (ann never fails, bob has no tag "odd").
    """
    with daemon:
        users = [daemon.add_user(name) for name in ("ann", "bob", "cyd")]
        daemon.add_user("old").post("/v1/jobs", [{**PAPER_JOB, "tags": ["old"]}] * 10).expect(201)
        number, turns = 10, itertools.count()
        while number < count:
            turn, size = next(turns), min(count // 100, count - number)
            user = turn % 3
            if turn % 10 == 1 and size >= SCAN_SIZE:
                size = SCAN_SIZE
                scan = {"job": PAPER_JOB, "vary": {"seed": list(range(size))}}
                users[user].post("/v1/scans", scan).expect(201)
            else:
                batch = [{**PAPER_JOB, "name": name_of(number + i),
                          "tags": ["all", "odd"] if i % 2 and user != 1 else ["all"]}
                         for i in range(size)]
                users[user].post("/v1/jobs", batch).expect(201)
            number += size
    headline = {"delta_f": 7.441234567890123, "error": 0.01234567890123456,
                "overlap": 0.1234567890123456, "convergence": 0.0123456789012345,
                "verdict": "converged"}
    with contextlib.closing(sqlite3.connect(daemon.data / "deltaf.db")) as database, database:
        database.execute("DELETE FROM tasks")
        database.execute("""
            UPDATE jobs SET started = created, finished = created, progress = 1,
                headline = CASE WHEN id % 7 THEN json_set(?, '$.delta_f', id * 7919 % 1009 / 7.0,
                    '$.verdict', CASE WHEN id % 11 THEN 'converged' ELSE 'unconverged' END) END,
                cpu_seconds = id * 104729 % 997, state = CASE WHEN id <= 5 THEN 'cancelled'
                    WHEN id % 3 = 0 AND owner != 'ann' THEN 'failed' ELSE 'succeeded' END
            """, [json.dumps(headline, separators=(",", ":"))])


class Stopwatch:
    """Times requests on one connection, with as little of the client's own time as can be."""

    def __init__(self, daemon: Daemon) -> None:
        self.pid = daemon.pid
        self.socket = socket.create_connection(("127.0.0.1", daemon.port))
        self.tail = f" HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {daemon.token}\r\n\r\n"

    def time(self, path: str) -> float:
        request = f"GET {path}{self.tail}".encode()
        began = time.perf_counter()
        self.socket.sendall(request)
        piece = first = self.socket.recv(1 << 17)
        while piece and not piece.endswith(b"}\n"):
            piece = self.socket.recv(1 << 17)
        seconds = time.perf_counter() - began
        assert piece and first.startswith(b"HTTP/1.1 200"), first
        return seconds

    def cpu_seconds(self) -> float:
        """The daemon's, so far. It has one thread."""
        return int(Path(f"/proc/{self.pid}/schedstat").read_text().split()[0]) / 1e9

    def milliseconds(self, path: str, repeats: int = 1) -> tuple[float, float]:
        """The medians of the daemon's CPU time and of the wall time."""
        turns = []
        for _ in range(repeats):
            before, wall = self.cpu_seconds(), self.time(path)
            self.time("/v1/health")  # by its reply, the kernel has counted all of that request
            turns.append((self.cpu_seconds() - before, wall))
        cpu, wall = (1000 * statistics.median(times) for times in zip(*turns))
        return cpu, wall


@contextlib.contextmanager
def on_one_core(*pids: int) -> Iterator[None]:
    """Waking a process on another core takes as long as a request, and would favour one daemon."""
    cores = os.sched_getaffinity(0)
    for pid in pids:
        os.sched_setaffinity(pid, {min(cores)})
    yield
    for pid in pids:
        os.sched_setaffinity(pid, cores)


def deep_pages(daemon: Daemon, queries: list[str]) -> list[str]:
    """Each query for its last 25 jobs, behind which lie only jobs that do not match. The place is
    that of the first page in the opposite order."""
    deep = []
    for query in queries:
        start, order = query.split("order=")
        opposite = f"/v1/jobs?limit=26&{start}order={'asc' if order == 'desc' else 'desc'}"
        if after := daemon.get(opposite).json["next"]:
            deep.append(f"{query}&after={after}")
    return deep


def lists(folder: Path) -> None:
    """Each page is read once, and the three slowest of each kind five times more."""
    daemon = Daemon(folder, "--auth", "--max-queued", str(MANY), workers=0)
    store_jobs(daemon, MANY)
    with daemon, contextlib.closing((watch := Stopwatch(daemon)).socket):
        kinds = {
            "filtered pages": (PAGE_MS, PAGE_QUERIES),
            "sorted pages": (PAGE_MS, combined(ORDERS, FILTERS)),
            "folded pages": (PAGE_MS, combined(["fold=scans"], ORDERS[:2], FILTERS)),
            "deep pages": (PAGE_MS, deep_pages(daemon, combined(FILTERS, ORDERS))),
            "searches": (SEARCH_MS, combined(SEARCHES, ORDERS, ["", "state=succeeded&tag=all"])),
            "folded searches": (SEARCH_MS, combined(["fold=scans"], SEARCHES + HARD_SEARCHES)),
            "hard searches": (SEARCH_MS, combined(HARD_SEARCHES, ORDERS)),
            "deep searches": (SEARCH_MS, deep_pages(daemon, combined(
                ["q=argon", "q=run&tag=odd"], ORDERS))),
        }
        for kind, (most, queries) in kinds.items():
            once = {query: watch.milliseconds(f"/v1/jobs?{query}")[0] for query in queries}
            (cpu, wall), query = max((watch.milliseconds(f"/v1/jobs?{query}", 5), query)
                                     for query in sorted(once, key=once.__getitem__)[-3:])
            print(f"{len(queries)} {kind}: median {statistics.median(once.values()):.1f} ms of "
                  f"CPU time, and the worst, {query}, {cpu:.0f} ms")
            TARGETS.hold(f"{kind}, the worst, ms", wall, most=most)
        TARGETS.hold("most memory, MB", memory_mb(daemon.pid, peak=True), most=100)


def compare_sizes(few: Daemon, many: Daemon) -> None:
    watches = Stopwatch(few), Stopwatch(many)

    def medians(path: Callable[[int], str], repeats: int) -> tuple[float, float]:
        small, large = zip(*((watches[0].time(path(FEW)), watches[1].time(path(MANY)))
                             for _ in range(repeats)))
        return 1e6 * statistics.median(small), 1e6 * statistics.median(large)

    chance = random.Random(1)
    reads: dict[str, Callable[[int], str]] = {
        "a job": lambda stored: f"/v1/jobs/{chance.randint(1, stored)}",
        "the counts": lambda _: "/v1/status", "a page of scans": lambda _: "/v1/scans?limit=5"}
    for what, path in reads.items():
        small, large = medians(path, 3000)
        TARGETS.hold(f"{what}, {MANY} over {FEW} stored ({large:.0f} / {small:.0f} us)",
                     large / small, most=2)
    for watch in watches:
        watch.socket.close()


def request_rate(daemon: Daemon, path: str, script: Path) -> float:
    output = subprocess.run(
        ["wrk", "-t1", "-c16", "-d2s", "-s", script, "-H", f"Authorization: Bearer {daemon.token}",
         daemon.url, "--", path, str(MANY)], capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in output and "Socket errors" not in output, output
    return float(re.findall(r"Requests/sec:\s*(\S+)", output)[0])


def compare_rates(daemon: Daemon, script: Path) -> None:
    script.write_text(WRK_SCRIPT)
    turns = [[request_rate(daemon, path, script) for path in ("/v1/jobs/ID", "/v1/health")]
             for _ in range(5)]
    job, health = (statistics.median(turn[route] for turn in turns) for route in (0, 1))
    TARGETS.hold(f"request rate, a job over /v1/health ({job:.0f} / {health:.0f} a second)",
                 job / health, least=0.5)


def download_work(daemon: Daemon, job_id: str) -> str:
    began, size = time.perf_counter(), 0
    with contextlib.closing(daemon.send("GET", f"/v1/jobs/{job_id}/work.csv")) as connection:
        response = connection.getresponse()
        assert response.status == 200
        while piece := response.read(1 << 20):
            size += len(piece)
    return f"{size / 1e6:.0f} MB of work.csv in {time.perf_counter() - began:.1f} s"


def load(folder: Path) -> None:
    """Only the daemon with many jobs computes and holds requests, which counts against it."""
    few, many = (Daemon(folder / name, "--auth", "--max-queued", str(MANY), workers=0)
                 for name in ("few", "many"))
    store_jobs(few, FEW)
    store_jobs(many, MANY)
    many.options = ["--auth"]
    began = time.perf_counter()
    with many, contextlib.ExitStack() as held:
        print(f"starting with {MANY} jobs takes {time.perf_counter() - began:.1f} s")
        held.enter_context(few)
        TARGETS.hold(f"memory when idle with {MANY} jobs, MB", memory_mb(many.pid), most=20)
        large = many.submit({"system": IDEAL_GAS, "map": "shell", "samples": 3_000_000})
        many.result(large, math.inf)
        endless = many.submit({**PAPER_JOB, "samples": 50_000_000})
        for _ in range(HELD // 2):
            held.enter_context(many.events())
            held.callback(many.send("GET", f"/v1/jobs/{endless}?wait=3600").close)
        wait_until(lambda: many.metrics()["deltaf_http_held_requests"] == HELD)
        wait_until(lambda: bool(many.record(endless)["delta_f"]))

        with on_one_core(os.getpid(), few.pid, many.pid):
            compare_sizes(few, many)
        compare_rates(many, folder / "requests.lua")
        download = download_work(many, large)
        TARGETS.hold(f"most memory, MB ({download})", memory_mb(many.pid, peak=True), most=100)
        assert many.record(endless)["state"] == "running"
        TARGETS.hold("long polls and event streams that stayed open",
                     many.metrics()["deltaf_http_held_requests"], least=HELD)


def overhead(folder: Path) -> None:
    def run_alone() -> Json:
        return json.loads(subprocess.run([BUILD / "deltaf", "run", "-", "--json"], check=True,
                                         input=json.dumps(PAPER_JOB).encode(),
                                         stdout=subprocess.PIPE).stdout)

    def timed(run: Callable[[], Json]) -> tuple[float, float]:
        began = time.perf_counter()
        result = run()
        seconds = time.perf_counter() - began
        return seconds, seconds / result["provenance"]["cpu_seconds"]

    with Daemon(folder) as daemon:
        turns = [(timed(lambda: daemon.run(PAPER_JOB, math.inf)), timed(run_alone))
                 for _ in range(5)]
    for way, name in enumerate(("through the daemon", "by deltaf run")):
        print(f"the paper's cavity {name}, s:", *(f"{turn[way][0]:.2f}" for turn in turns))
    served, alone = (min(turn[way][0] for turn in turns) for way in (0, 1))
    print(f"the best of the first over the best of the second: {served / alone:.3f}")
    # The same work can take a virtual machine twice the CPU time in one run that it took in the
    # last. Wall time for each second that the workers computed is free of that.
    TARGETS.hold("daemon over deltaf run, in wall time for each CPU second of the job",
                 statistics.median(first[1] / second[1] for first, second in turns), most=1.05)


def main() -> None:
    benchmarks = {"lists": lists, "load": load, "overhead": overhead}
    for name in sys.argv[1:] or benchmarks:
        # On the build's disk, since /tmp may be in memory, where a commit costs nothing.
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:
            benchmarks[name](Path(folder))
    sys.exit(TARGETS.missed)


if __name__ == "__main__":
    main()
