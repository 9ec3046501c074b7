import contextlib
import gzip
import http.server
import json
import math
import os
import pickle
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import pandas
import pymbar
import pytest

import deltaf
from support.daemon import PATIENCE, ROOT, Client, Daemon

SYSTEM = {"type": "cavity", "particles": 10, "box_length": 6, "radius_from": 1, "radius_to": 1.5,
          "potential": "ideal"}
JOB = {"system": SYSTEM, "map": "shell", "samples": 500, "seed": 1}
# It computes for many minutes.
ENDLESS = {**JOB, "system": {**SYSTEM, "potential": "lennard_jones", "temperature": 2},
           "sampling": {"equilibration_sweeps": 10**8, "chains": 1}}


@pytest.fixture
def client(daemon):
    return deltaf.Client()


def test_a_job_from_submission_to_deletion(client, daemon, capsys):
    assert client.validate(JOB)["job"]["units"] == "reduced"
    assert "water" in client.substances()[0]["also"]
    job = client.submit(JOB)
    assert job.wait(progress=True) == daemon.result(job.id)
    assert "] 100% succeeded" in capsys.readouterr().err
    assert job.record()["owner"] == client.status()["user"] == "ann" and job.plots()
    assert job.extend(samples=numpy.int64(800)).wait()["estimates"][0]["forward"]["samples"] == 800
    assert capsys.readouterr().err == ""
    job.delete()
    with pytest.raises(deltaf.ApiError, match="no such job"):
        job.delete()


def test_work_values_are_exact_and_ready_for_pymbar(client):
    random = numpy.random.default_rng(1)
    forward, reverse = random.normal(3, 2, 3000), random.normal(1, 2, 2000)
    job = client.submit({"system": {"type": "work", "forward": forward, "reverse": reverse}})
    result = job.wait()
    work = [numpy.asarray(column) for column in job.work()]
    assert numpy.array_equal(work[0], forward) and numpy.array_equal(work[1], reverse)
    assert pymbar.BAR(*work)[0] == pytest.approx(result["delta_f"], abs=1e-8)

    job = client.submit({"system": {"type": "work", "forward": [1, math.inf, 2]}})
    job.wait()
    assert [list(column) for column in job.work()] == [[1, math.inf, 2], []]


def test_a_scan_gives_rows_for_pandas(client):
    scan = client.submit_scan(JOB, {"system.radius_to": numpy.array([1.2, 1.4]),
                                    "seed": range(1, 4)})
    frame = pandas.DataFrame(scan.wait())
    assert list(frame["system.radius_to"]) == [1.2] * 3 + [1.4] * 3
    assert list(frame["delta_f"]) == [job.result()["delta_f"] for job in scan.jobs()]
    assert [row["mean"] for row in client.scan(scan.id).repeats()] == pytest.approx(
        list(frame.groupby("system.radius_to")["delta_f"].mean()))


def test_records_come_page_after_page(client, monkeypatch):
    monkeypatch.setattr("deltaf.client.PAGE_SIZE", 2)
    jobs = client.submit_all({**JOB, "tags": ["a&b ü"] * (n != 2)} for n in range(6))
    assert [record["id"] for record in client.records(tag="a&b ü")] == \
        [jobs[n].id for n in (5, 4, 3, 1, 0)]


def test_files_are_uploaded(client, tmp_path):
    forward, reverse = tmp_path / 'for"\nward ü.txt', tmp_path / "reverse.gz"
    values = numpy.random.default_rng(2).normal(2, 1, (2, 60_000))
    numpy.savetxt(forward, values[0])
    reverse.write_bytes(gzip.compress("\n".join(map(str, values[1] - 3)).encode(), 1))
    job = client.upload(forward, reverse, name="mine", tags=["t"], unit="kT")
    assert job.wait()["final"] and job.record()["name"] == "mine"
    assert [list(column) for column in job.work()] == [list(values[0]), list(values[1] - 3)]

    reverse.write_text("1\n2\nthree\n4\n")
    with pytest.raises(deltaf.JobFailed, match="reverse.gz"):
        client.upload(forward, reverse).wait()
    for size in (9 << 20, 300 << 20):  # the second is refused without being read
        os.truncate(reverse, size)
        with pytest.raises(deltaf.ApiError, match="HTTP 413"):
            client.upload(reverse)
    with pytest.raises(FileNotFoundError):
        client.upload(tmp_path / "missing")


def test_all_files_of_a_folder_that_are_passed_over_are_named(client, tmp_path):
    (tmp_path / "study/.git").mkdir(parents=True)
    for name in "forward.txt", "reverse.txt", "traj.xtc", "forward.txt~", ".git/HEAD":
        (tmp_path / "study" / name).write_text("1\n2\n4\n")
    (tmp_path / "study/README").write_text("Nothing but words.\n")
    result = client.analyze("study")
    assert sorted(result["passed_over"]) == [
        "study/.git/", "study/README", "study/forward.txt~", "study/traj.xtc"]
    assert "study/traj.xtc" in result._repr_html_()


def test_over_https_an_oversized_upload_raises_the_413(tmp_path):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-out", "cert", "-keyout", "key"],
                   check=True, capture_output=True)
    large = tmp_path / "large"
    large.touch()
    with Daemon(tmp_path, "--tls-cert", "cert", "--tls-key", "key", "--max-upload", "1",
                workers=0) as daemon:
        client = deltaf.Client(daemon.url, ca_file="cert", retry_seconds=0)
        for size in (2 << 20, *[300 << 20] * 5):
            os.truncate(large, size)
            with pytest.raises(deltaf.ApiError, match="max-upload.*HTTP 413"):
                client.upload(large)
        with pytest.raises(deltaf.ApiError, match="HTTP 413"):
            client.submit({"name": "x" * (30 << 20)})


def test_jobs_come_from_files_lists_and_folders(client, tmp_path):
    (tmp_path / "jobs").mkdir()
    for seed in 2, 10:
        text = "// mine\n" + json.dumps({**JOB, "name": "a // b, }", "seed": seed})[:-1] + ",}"
        (tmp_path / f"jobs/{seed}.json").write_text(text, encoding="utf-16")
    assert client.validate("jobs/2.json")["job"]["name"] == "a // b, }"
    assert client.run(tmp_path / "jobs/2.json")["provenance"]["seed"] == 2
    assert [result["provenance"]["seed"] for result in client.run("jobs")] == [2, 10]
    assert len(client.submit_all(["jobs/2.json", JOB])) == len(client.submit([JOB, JOB])) == 2
    scan = client.submit_scan("jobs/2.json", {"samples": {"from": 100, "to": 300, "count": 3}})
    assert [row["samples"] for row in scan.wait()] == [100, 200, 300] and scan.state == "succeeded"
    assert client.submit({"job": JOB, "vary": {"seed": [1]}}) == client.scans()[0]
    with pytest.raises(deltaf.BadInput, match="given twice"):
        client.submit('{"seed": 1, "seed": 2}')


def test_jobs_are_found_sorted_renamed_and_tagged(client):
    few, many = client.submit_all([{**JOB, "samples": 20}, JOB])
    assert few.wait()["verdict"] != many.wait()["verdict"] == "converged"
    assert client.jobs() == [many, few] and many.state == "succeeded"
    assert few.rename("too short").set_tags("draft").record()["tags"] == ["draft"]
    assert client.jobs(q="short") == client.jobs(tag="draft") == [few]
    assert client.jobs(verdict="converged") == client.jobs(sort="error", limit=1) == [many]
    assert client.jobs(sort="error", order="desc") == [few, many]


def test_messages_cannot_steer_a_terminal(client, tmp_path):
    with pytest.raises(deltaf.ApiError, match=r"Unknown field .\\x1b\[2J\\x9bσ"):
        client.submit({"\x1b[2J\x9bσ": 1})
    (tmp_path / "\x1b[2J.txt").write_text("no work\n")
    with pytest.raises(deltaf.JobFailed) as failure:
        client.analyze(tmp_path / "\x1b[2J.txt")
    assert "[2J.txt" in str(failure.value) and str(failure.value).isprintable()


def test_errors_carry_the_servers_message(client):
    with pytest.raises(deltaf.ApiError, match='Did you mean "samples"') as caught:
        client.submit({**JOB, "sampels": 5})
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.status, copy.pointer) == (422, "/sampels")
    with pytest.raises(deltaf.ApiError, match="unknown or has been revoked"):
        deltaf.Client(token="dft_0").status()

    job = client.submit(ENDLESS)
    with pytest.raises(deltaf.WaitTimeout):
        job.wait(timeout=0.1)
    job.cancel()
    with pytest.raises(deltaf.JobFailed, match="was cancelled"):
        job.wait()
    assert job.retry().record()["state"] in ("queued", "running")


@contextlib.contextmanager
def losing_replies(daemon):
    """The address of a relay that passes each request on, and loses every other reply."""
    seen = []

    class Relay(http.server.BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = Client(daemon.url).request(self.command, self.path, body, dict(self.headers))
            seen.append(self.command)
            if len(seen) % 2 == 0:
                self.send_response_only(reply.status)
                self.end_headers()
                self.wfile.write(reply.body)
        do_POST = do_DELETE = relay

    with http.server.HTTPServer(("127.0.0.1", 0), Relay) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
    assert len(seen) == 6


def test_a_lost_reply_does_nothing_twice(client, daemon, tmp_path):
    (tmp_path / "work.txt").write_text("1\n2\n3\n")
    with losing_replies(daemon) as url:
        unlucky = deltaf.Client(url)
        jobs = [unlucky.submit(JOB), unlucky.upload(tmp_path / "work.txt")]
        assert [record["id"] for record in client.records()] == [jobs[1].id, jobs[0].id]
        jobs[0].delete()
    assert len(list(client.records())) == 1


def test_waiting_rides_out_a_restart(client, daemon):
    job = client.submit(JOB)
    daemon.options += ["--listen", f"127.0.0.1:{daemon.port}"]
    daemon.kill()
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(job.wait)
        with pytest.raises(deltaf.Unreachable, match=daemon.url):
            deltaf.Client(retry_seconds=0.2).status()
        daemon.start()
        assert waiting.result()["final"]


def test_pip_installs_it_and_the_example_plots_an_isotherm(daemon, tmp_path):
    source, site = shutil.copytree(ROOT / "client", tmp_path / "source"), tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index",
                    "--no-build-isolation", "--target", site, source], check=True)
    assert (site / "deltaf/py.typed").exists()
    assert (site / f"deltaf-{daemon.get('/v1/health').json['version']}.dist-info").exists()
    table = subprocess.run(
        [sys.executable, ROOT / "client/examples/isotherm.py", "--particles", "40", "--error",
         "0.05", "--densities", "0.1", "0.3"], env={**os.environ, "PYTHONPATH": str(site)},
        cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True, timeout=PATIENCE).stdout
    assert [line.split()[0] for line in table.splitlines()] == ["0.100", "0.300"]
    assert (tmp_path / "isotherm.png").read_bytes().startswith(b"\x89PNG")
