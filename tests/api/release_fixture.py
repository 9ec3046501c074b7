"""Makes a release's fixtures: its jobs of every kind, at every point of their lives.

    PYTHONPATH=tests python3 tests/api/release_fixture.py COMMIT FOLDER_WITH_ITS_PROGRAMS

It is run once for each release, and never again: the files stand for those that users have.
support/release.py says what they hold.
"""

import hashlib
import io
import json
import lzma
import os
import re
import struct
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from pathlib import Path

from release_cases import CASES, NEVER_STARTED, SYSTEMS, WORK_DELTA_F
from support.daemon import ENDED, Daemon
from support.release import RELEASES

PHASES = ["settling", "survey", "trial", "production", "learning"]
NAMED_PHASES = {"settle": "settling", "learn": "learning"}
REFERENCE_SECONDS = 3
REFERENCE_METHODS = {"bubble": {"stages": 4, "map": "shell"}, "cavity": {"map": "shell"},
                     "growth": {"stages": 4, "map": "identity"}, "solute": {"map": "identity"},
                     "polar": {"max_seconds": 15}, "water": {"max_seconds": 20},
                     **{system: {"target_error": error, "max_seconds": None} for system, error in {
                         "whole fluid": 0.003, "whole spheres": 0.01, "whole polar": 0.02,
                         "crystal": 0.002, "hcp": 0.005, "boiling": 0.02, "vapour pressure": 0.02,
                         "melting": 0.02}.items()}}


def read_job(client, job_id):
    """What the daemon says of a job. Outputs that it does not have yet are left out."""
    replies = {"record": client.record(job_id)}
    for part in "result", "plots", "work.csv":
        reply = client.get(f"/v1/jobs/{job_id}/{part}")
        if reply.status != 409:
            reply.expect(200)
            replies[part] = (hashlib.sha256(reply.body).hexdigest() if part == "work.csv"
                             else reply.json)
    return replies


def payloads(message):
    """The blobs of one of the release's orders or outcomes by name, with its JSON under ""."""
    blobs, at = {}, 0
    while at < len(message):
        name_size, size = struct.unpack_from("<II", message, at)
        start = at + 8 + name_size
        blobs[message[at + 8:start].decode()] = message[start + 8:start + size]
        at = start + size
    return blobs


def saved_payloads(state):
    """The same for the next task of a saved run, or None if it has ended."""
    size, = struct.unpack_from("<Q", state, 12)
    job, = json.loads(state[20:20 + size])["jobs"]
    if not job["tasks"]:
        return None
    task = min(job["tasks"], key=lambda task: task["wave"])
    blobs, at = {"": json.dumps({"task": task}).encode()}, 20 + size
    for name, size in job["blobs"]:
        if name.startswith(tuple(task["inputs"])):
            blobs[name] = state[at + 8:at + size]
        at += size
    return blobs


def fields(blob):
    """Of a record, whose arrays follow a NUL."""
    return json.loads(blob.partition(b"\0")[0])


def phase_of_whole(routes):
    if not all(route["is_settled"] for route in routes):
        return "settling"
    if not all(route["wants_path"] for route in routes):
        return "search"
    laid = all(route["stations"]["ends_in_reference"] for route in routes)
    return "production" if laid else "path"


def phase_of(blobs):
    """Of a job in stages, that of the step which is furthest behind."""
    if routes := [fields(blob) for name, blob in blobs.items() if name.startswith("route/")]:
        return phase_of_whole(routes)
    plans = [fields(blob) for name, blob in blobs.items() if name.endswith("plan")]
    step = json.loads(blobs[""])["task"].get("args", {}).get("step", {})
    if any(part.get("scouting") for part in (step, *plans)):
        return "scouting"
    plan = min((plan for plan in plans if "pass" in plan), key=lambda p: p["pass"], default=None)
    if not plan:
        return "start"
    if "purpose" in plan:  # from 1edd047 on
        return NAMED_PHASES.get(plan["purpose"], plan["purpose"])
    phase = PHASES[plan["phase"]]
    if phase == "trial" and "learning" in plan \
            and plan["learning"]["rival"]["map"]["type"] != "auto":
        return "rival trial"
    return "wide trial" if phase == "trial" and plan["wide"] else phase


class Stepper:
    """A remote worker that stops each job at an exact task, by keeping its leases."""

    def __init__(self, daemon, build):
        self.daemon, self.build, self.kept = daemon, build, []
        self.node, self.version = "first", daemon.get("/v1/health").json["version"]

    def take(self):
        reply = self.daemon.post(f"/v1/leases?version={self.version}&node={self.node}")
        if reply.status == 204:
            return None
        lease = f"/v1/leases/{reply.expect(201).json['id']}"
        return lease, self.daemon.get(f"{lease}/order").expect(200).body

    def compute(self, order, kernel):
        chosen = {"DELTAF_KERNEL": kernel} if kernel else {}
        return subprocess.run([self.build / "deltaf", "worker"], input=order, check=True,
                              stdout=subprocess.PIPE, env={**os.environ, **chosen}).stdout

    def run_until(self, stop, kernel):
        """The lease at the stop and its order, or None if the job ended first."""
        seen = Counter()
        while taken := self.take():
            lease, order = taken
            blobs = payloads(order)
            point = phase_of(blobs), json.loads(blobs[""])["task"]["kind"]
            seen[point] += 1
            if (*point, seen[point]) == stop:
                return taken
            self.daemon.post(f"{lease}/outcome", self.compute(order, kernel)).expect(204)
        assert not stop, f"the job never came to {stop}, only to {seen}"

    def advance(self, job_id, case):
        """Takes the job to its stop. Returns whether all its samples have been taken."""
        if case.extension:
            self.run_until(None, case.kernel)
            self.daemon.post(f"/v1/jobs/{job_id}/extend", case.extension).expect(200)
        taken = self.run_until(case.stop, case.kernel)
        if not taken:
            assert self.daemon.record(job_id)["state"] in ENDED
            return not case.shortcut
        lease, order = taken
        if case.then == "cancel":
            self.daemon.post(f"/v1/jobs/{job_id}/cancel").expect(200)
        elif case.then == "fail":
            self.daemon.post(f"{lease}/failure?cause=was+killed").expect(204)
            assert self.daemon.record(job_id)["state"] == "failed"
            self.node = "second"  # a node that has lost a task is made to rest
        else:
            self.kept += [lease, *(other for other, _ in iter(self.take, None))]
        return case.stop[1] == "reduce" and \
            not json.loads(payloads(self.compute(order, case.kernel))[""])["next"]

    def give_back(self):
        for lease in self.kept:
            self.daemon.delete(lease).expect(204)


def job_of(case, seed):
    return {"name": case.name, "seed": seed, **SYSTEMS.get(case.system, {}), **case.job}


def submit(daemon, case, seed):
    job = job_of(case, seed)
    if not case.files:
        return daemon.submit(job)
    parts = [('name="job"', json.dumps(job).encode())]
    parts += [(f'name="file"; filename="{name}"', data) for name, data in case.files.items()]
    form = b"".join(f"--cut\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode()
                    + data + b"\r\n" for head, data in parts) + b"--cut--\r\n"
    return daemon.post("/v1/jobs", form, {"Content-Type": "multipart/form-data; boundary=cut"}
                       ).expect(201).json["id"]


def fill(daemon, build, cases):
    """Returns the jobs by name."""
    stepper, jobs = Stepper(daemon, build), {}
    for seed, case in enumerate(cases, 1):
        print(case.name, flush=True)
        job_id = submit(daemon, case, seed)
        sampled = case not in NEVER_STARTED and stepper.advance(job_id, case)
        jobs[case.name] = {"id": job_id, "system": case.system, "shortcut": case.shortcut,
                           "sampled": sampled or not case.system, "saved": case.saved}
    stepper.give_back()
    return jobs


def saved_run(build, case, seed, folder):
    """The job's file at its end or else in the phase of its stop, with a chain begun. To get there
    it is ended by a signal again and again, with just enough time for one more task."""
    job, file = folder / "job.json", folder / "state"
    job.write_text(json.dumps(job_of(case, seed)))
    file.unlink(missing_ok=True)
    command = [build / "deltaf", "run", job, "--save", file, "--workers=1"]
    if not case.stop:
        subprocess.run(command, check=True, capture_output=True)
        return file.read_bytes()
    state, seconds = None, 0
    for _ in range(1000):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            time.sleep(seconds)
            run.terminate()
        earlier, state = state, file.read_bytes() if file.exists() else None
        seconds = 1.4 * seconds + 0.002 if state == earlier else 0
        blobs = state and saved_payloads(state)
        if state and not blobs:
            file.unlink()
        elif blobs and phase_of(blobs) == case.stop[0] and re.search(b"chain/|walker/", state):
            return state
    sys.exit(f"{case.name} was never caught in {case.stop[0]}.")


def pack_saved_runs(build, cases, folder):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for seed, case in enumerate(cases, 1):
            if case.saved:
                print(f"{case.name}, saved", flush=True)
                state, entry = saved_run(build, case, seed, folder), tarfile.TarInfo(case.name)
                entry.size = len(state)
                archive.addfile(entry, io.BytesIO(state))
    return packed.getvalue()


def reference(build, system):
    if not system:
        return {"delta_f": WORK_DELTA_F, "error": 0}
    job = {**SYSTEMS[system], "seed": 1000, "max_seconds": REFERENCE_SECONDS,
           **REFERENCE_METHODS.get(system, {})}
    result = json.loads(subprocess.run([build / "deltaf", "run", "-", "--json"], check=True,
                                       input=json.dumps(job).encode(),
                                       stdout=subprocess.PIPE).stdout)
    assert result["verdict"] == "converged", (system, result["warnings"])
    if result["exact"] is not None:
        return {"delta_f": result["exact"], "error": 0}
    return {"delta_f": result["delta_f"], "error": result["error"]}


def send_on(client, job):
    """Does what a job needs from its user in order to come to its end."""
    if job["shortcut"]:
        client.post(f"/v1/jobs/{job['id']}/extend", job["shortcut"]).expect(200)
    elif job["replies"]["record"]["state"] in ("failed", "cancelled"):
        client.post(f"/v1/jobs/{job['id']}/retry").expect(200)


def add_outcomes(daemon, jobs):
    for job in jobs.values():
        send_on(daemon, job)
    daemon.stop()
    daemon.options += ["--workers", "2"]
    daemon.start()
    for job in jobs.values():
        succeeded = daemon.wait(job["id"])["state"] == "succeeded"
        job["outcome"] = daemon.result(job["id"]) if succeeded else None


def main(release, build):
    if release.database.exists() or release.answers.exists():
        sys.exit(f"{release.database.name} has been made, and is never made again.")
    cases = CASES[release.commit]
    with tempfile.TemporaryDirectory() as folder, \
            Daemon(folder, "--task-attempts", "1", "--lease-seconds", "3600", workers=0,
                   program=build / "deltafd") as daemon:
        assert daemon.get("/v1/health").json["version"] == release.version, "not that release"
        jobs = fill(daemon, build, cases)
        saved_runs = pack_saved_runs(build, cases, Path(folder))
        references = {system: reference(build, system) for system in {c.system for c in cases}}
        backup = Path(folder) / "backup.db"
        subprocess.run([daemon.program, "--data", daemon.data, "--backup", backup], check=True)
        daemon.stop()
        daemon.start()
        for job in jobs.values():
            job["replies"] = read_job(daemon, job["id"])
            job["reference"] = references[job["system"]]
        lists = {path: daemon.get(path).expect(200).json
                 for path in ("/v1/jobs?limit=100", "/v1/jobs?state=running&limit=100")}
        add_outcomes(daemon, jobs)
        release.database.write_bytes(lzma.compress(backup.read_bytes(), preset=9))
        answers = json.dumps({"lists": lists, "jobs": jobs})
        release.answers.write_bytes(lzma.compress(answers.encode()))
        if any(case.saved for case in cases):
            release.saved_runs.write_bytes(lzma.compress(saved_runs, preset=9))


if __name__ == "__main__":
    main(RELEASES[sys.argv[1]], Path(sys.argv[2]).resolve())
