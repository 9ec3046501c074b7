"""Workers that come over HTTP: the rules of leases with stand-ins, then the real program."""

import json
import os
import shutil
import signal
import socket
import ssl
import subprocess
import sys

import pytest

from jobs import assert_memory_below, bits, counted_work, deltafd, fluid_job, job, work_columns
from support.daemon import BUILD, ROOT, is_alive, receive, wait_until
from support.remote import RemoteWorker, StandInNode
from support.stand_in import frame

# It computes for many minutes.
ENDLESS = fluid_job(10, sampling={"equilibration_sweeps": 10**8, "chains": 1})


@pytest.fixture
def node(tmp_path):
    return lambda client, name: StandInNode(client, name, tmp_path)


def busy(daemon):
    return daemon.get("/v1/status").json["workers"]["busy"]


def local_result(document):
    run = subprocess.run([BUILD / "deltaf", "run", "-", "--json", "--workers", "1"], check=True,
                         input=json.dumps(document), capture_output=True, text=True)
    return json.loads(run.stdout)


def computing_child(worker):
    """Waits until the worker's pipe worker has spent 0.1 s on its task."""
    def ticks(pid):
        with open(f"/proc/{pid}/stat") as stat:
            return int(stat.read().split()[13])
    return wait_until(lambda: next((pid for pid in worker.children() if ticks(pid) > 10), None))


def test_a_lease_that_runs_out_is_handed_on_and_late_or_repeated_results_are_ignored(launch, node):
    daemon = launch("--lease-seconds", "1", workers=0)
    job_id = daemon.submit(job(20))
    slow, other = node(daemon, "slow"), node(daemon, "other")
    first = slow.take()
    late = slow.compute(first)
    second = other.take(wait=60)
    daemon.post(f"{first}/renew").expect(410)
    daemon.post(f"{first}/outcome", late).expect(410)
    outcome = other.compute(second)
    daemon.post(f"{second}/outcome", outcome).expect(204)
    daemon.post(f"{second}/outcome", outcome).expect(410)
    other.drain()
    assert work_columns(daemon, job_id) == counted_work(1, 20, 20)
    assert daemon.record(job_id)["cpu_seconds"] == 8 * 0.125  # each task once
    assert "not heard from for 1 s" in daemon.log


def test_a_lease_is_its_tokens_own_and_ends_with_the_daemon(launch, node):
    daemon = launch("--auth", workers=0)
    daemon.submit(job())
    mine = daemon.add_user("a", "worker")
    lease = node(mine, "a").take()
    daemon.add_user("b", "worker").delete(lease).expect(410)
    mine.post(f"{lease}/renew").expect(204)
    daemon.kill()
    mine = daemon.start().with_token(mine.token)
    assert node(mine, "a").take() not in (lease, None)
    mine.post(f"{lease}/renew").expect(410)


def test_a_waiting_worker_is_counted_and_gets_the_next_task(idle, node):
    waiting = idle.send("POST", f"/v1/leases?version={node(idle, 'a').version}&node=a&wait=100")
    wait_until(lambda: idle.get("/v1/status").json["workers"] == {"total": 1, "busy": 0})
    job_id = idle.submit(job())
    receive(waiting).expect(201)
    assert idle.record(job_id)["waiting"] is None


def test_one_bad_node_fails_no_job(launch, node):
    daemon = launch("--task-attempts", "2", workers=0)
    jobs = [daemon.submit(job(seed=seed)) for seed in (1, 2)]
    bad = node(daemon, "bad")
    for _ in range(2):
        for lease in [bad.take(wait=60), bad.take()]:
            daemon.post(f"{lease}/failure?cause=caught%20fire").expect(204)
        assert bad.take() is None
    assert "bad gets no tasks for a while: its last worker caught fire" in \
        daemon.record(jobs[0])["waiting"]
    node(daemon, "good").drain()
    assert [daemon.record(job_id)["state"] for job_id in jobs] == ["succeeded"] * 2


def test_a_task_that_is_lost_everywhere_fails_its_job(launch, node):
    daemon = launch("--task-attempts", "3", workers=0)
    job_id = daemon.submit(job())
    for name in "aba":
        daemon.post(f"{node(daemon, name).take(wait=60)}/failure?cause=broke%FF%0A").expect(204)
    assert "3 times. The last worker to try it broke?, on a." in daemon.record(job_id)["failure"]


def test_a_task_that_always_crashes_on_the_only_node_fails_its_job(launch, node):
    daemon = launch("--task-attempts", "2", workers=0)
    job_id = daemon.submit(job())
    for _ in range(3):
        daemon.post(f"{node(daemon, 'a').take(wait=60)}/failure?cause=crashed").expect(204)
    assert "2 times. The last worker to try it crashed, on a." in daemon.record(job_id)["failure"]


@pytest.mark.parametrize("spoil", [lambda sound: sound[:-1], lambda sound: sound + b"x",
                                   lambda sound: sound.replace(b"a plan", b"a plot")])
def test_a_spoilt_outcome_is_not_stored(idle, node, spoil):
    job_id = idle.submit(job())
    lease = node(idle, "a").take()
    idle.post(f"{lease}/outcome", spoil(node(idle, "a").compute(lease))).expect(422)
    assert idle.record(job_id)["cpu_seconds"] == 0 and busy(idle) == 0


def test_another_version_and_a_bad_name_are_refused(idle, node):
    idle.submit(job())
    assert "0.0.1" in idle.post("/v1/leases?version=0.0.1&node=a").expect(409).json["detail"]
    idle.post(f"/v1/leases?version={node(idle, 'a').version}&node=a;b").expect(400)
    assert busy(idle) == 0


def test_large_outcomes_and_orders_are_streamed(idle, node):
    """An outcome may be larger than other bodies. Its blobs are the next task's inputs."""
    job_id = idle.submit(job())
    lease = node(idle, "a").take()
    outcome = [frame(f"work/{i}", bytes(4 << 20)) for i in range(12)]
    idle.post(f"{lease}/outcome", b"".join([*outcome, node(idle, "a").compute(lease)])).expect(204)
    assert_memory_below(idle, 40, peak=True)

    idle.stop()
    lease = node(idle.start(), "a").take()
    assert len(idle.get(f"{lease}/order").expect(200).body) > 48 << 20
    assert_memory_below(idle, 25, peak=True)
    idle.get(f"{lease}/order").expect(409)
    idle.post(f"/v1/jobs/{job_id}/cancel").expect(200)
    idle.post(f"{lease}/renew").expect(410)


def test_an_outcome_of_a_newer_version_is_called_so(idle, node):
    idle.submit(job())
    lease = node(idle, "a").take()
    outcome = frame("x", b"", version=200) + node(idle, "a").compute(lease)
    assert "newer version" in idle.post(f"{lease}/outcome", outcome).expect(422).json["detail"]


def test_real_workers_give_the_bits_of_a_local_run_across_a_restart(launch):
    document = fluid_job(400, sampling={"chains": 8, "sweeps_between_samples": 100})
    daemon = launch("--auth", real=True, workers=0)
    with RemoteWorker(daemon.add_user("lab", "worker"), "--workers", "2"):
        job_id = daemon.submit(document)
        wait_until(lambda: daemon.record(job_id)["cpu_seconds"])
        daemon.kill()
        daemon.options += ["--listen", f"127.0.0.1:{daemon.port}"]
        result = daemon.start().result(job_id)
        assert daemon.metrics()["deltaf_tasks_finished_total"] > 0
    assert bits(result) == bits(local_result(document))
    assert daemon.record(job_id)["kernels"] == [result["provenance"]["kernel"]]


def test_every_kernel_that_ran_is_recorded(launch):
    daemon = launch(real=True, workers=0)
    job_id = daemon.submit(fluid_job(100))
    for kernel, samples, expected in (("reference", 100, "reference"),
                                      ("baseline", 200, "reference+baseline")):
        if samples > 100:
            daemon.post(f"/v1/jobs/{job_id}/extend", {"samples": samples}).expect(200)
        with RemoteWorker(daemon, environment={"DELTAF_KERNEL": kernel}):
            assert daemon.result(job_id)["provenance"]["kernel"] == expected
    assert daemon.record(job_id)["kernels"] == ["reference", "baseline"]


def test_a_busy_worker_keeps_its_lease_and_stops_when_cancelled(launch, node):
    daemon = launch("--lease-seconds", "2", real=True, workers=0)
    job_id = daemon.submit(ENDLESS)
    with RemoteWorker(daemon) as worker:
        child = computing_child(worker)
        os.kill(child, signal.SIGSTOP)  # or its task might end by itself, and leave it alive
        # A lease that is taken later and left alone runs out, and serves as the clock.
        daemon.submit(job())
        assert node(daemon, "silent").take()
        wait_until(lambda: "not heard from" in daemon.log)
        assert is_alive(child) and daemon.metrics()["deltaf_tasks_lost_total"] == 1
        daemon.post(f"/v1/jobs/{job_id}/cancel").expect(200)
        wait_until(lambda: not is_alive(child))
        assert daemon.run(job())["final"]


def test_a_signal_to_all_its_processes_costs_the_task_nothing(launch):
    daemon = launch("--task-attempts", "1", real=True, workers=0)
    job_id = daemon.submit(ENDLESS)
    with RemoteWorker(daemon) as worker:
        computing_child(worker)
        os.killpg(worker.process.pid, signal.SIGTERM)
        assert worker.wait() == (0, "")
    assert busy(daemon) == 0 and daemon.record(job_id)["state"] == "running"


@pytest.mark.parametrize("blow, words", [(signal.SIGKILL, "signal 9"), (signal.SIGSTOP, "hung")])
def test_a_crash_or_hang_is_reported_with_its_node(launch, blow, words):
    daemon = launch("--task-attempts", "1", "--stall-seconds", "1", real=True, workers=0)
    job_id = daemon.submit(ENDLESS)
    with RemoteWorker(daemon, "--node", "n7") as worker:
        os.kill(computing_child(worker), blow)
        failure = daemon.wait(job_id)["failure"]
    assert words in failure and "on n7" in failure


def test_a_worker_leaves_when_idle_refused_or_alone(launch):
    daemon = launch("--auth", real=True, workers=0)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        gone = daemon.with_token(None)
        gone.url = f"http://127.0.0.1:{unanswered.getsockname()[1]}"
        workers = [RemoteWorker(daemon.add_user("lab", "worker"), "--idle-seconds", "1"),
                   RemoteWorker(daemon.add_user("ann")), RemoteWorker(gone, "--retry-seconds", "1"),
                   RemoteWorker(daemon, "--connect", "nowhere")]
        idle, refused, alone, misused = (worker.wait() for worker in workers)
    assert idle == (0, "")
    assert refused[0] == 1 and "role worker" in refused[1]
    assert alone[0] == 1 and "cannot work for" in alone[1]
    assert misused[0] == 2 and "--connect takes" in misused[1]


def make_certificate(folder):
    """A self-signed one for the loopback address, and its key."""
    folder.mkdir()
    cert, key = str(folder / "cert.pem"), str(folder / "key")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes",
                    "-subj", f"/CN={folder.name}", "-addext", "subjectAltName=IP:127.0.0.1",
                    "-out", cert, "-keyout", key], check=True, capture_output=True)
    return cert, key


def test_a_worker_checks_the_daemons_certificate(launch, tmp_path):
    cert, key = make_certificate(tmp_path / "daemon")
    daemon = launch("--tls-cert", cert, "--tls-key", key, real=True, workers=0)
    daemon.tls = ssl.create_default_context(cafile=cert)
    status, said = RemoteWorker(daemon).wait()
    assert status == 1 and "certificate" in said
    with RemoteWorker(daemon, "--ca-file", cert):
        assert daemon.run(job())["final"]


def test_a_ca_file_replaces_the_systems_authorities(launch, tmp_path):
    """In a private mount namespace, the system's only authority is the daemon's."""
    cert, key = make_certificate(tmp_path / "system")
    other, _ = make_certificate(tmp_path / "other")
    subprocess.run(["openssl", "rehash", tmp_path / "system"], check=True, capture_output=True)
    shutil.copy(cert, tmp_path / "system/ca-certificates.crt")
    launcher = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c",
                'mount --bind "$0" /etc/ssl/certs && exec "$@"', tmp_path / "system"]
    if subprocess.run([*launcher, "true"], capture_output=True).returncode:
        pytest.skip("this system allows no private mounts")
    daemon = launch("--tls-cert", cert, "--tls-key", key, workers=0)
    for command in ([BUILD / "deltaf", "list"],
                    [BUILD / "deltaf", "worker", "--connect", daemon.url, "--idle-seconds", "1"],
                    [sys.executable, "-c", "import deltaf; deltaf.Client().status()"]):
        for ca_file in "", other:
            done = subprocess.run([*launcher, *command], capture_output=True, text=True, env={
                "PATH": os.environ["PATH"], "PYTHONPATH": str(ROOT / "client"),
                "DELTAF_URL": daemon.url, "DELTAF_CA_FILE": ca_file})
            assert (done.returncode, "certificate" in done.stderr) == (
                (1, True) if ca_file else (0, False)), done.stderr


def test_slurm_options_are_checked_and_a_missing_slurm_is_explained(launch):
    assert "need --backend slurm" in deltafd("--slurm-account", "a").stderr
    assert "local or slurm" in deltafd("--backend", "pbs").stderr
    daemon = launch("--backend", "slurm", workers=None, environment={"PATH": "/nonexistent"})
    assert "Cannot run squeue" in wait_until(lambda: daemon.get("/v1/status").json["blocked"])
