"""Tokens, roles, TLS, and the guards of an open daemon."""

import ssl
import subprocess

import pytest

from contract import OPERATIONS
from jobs import deltafd, job
from support.daemon import receive, wait_until

SCAN = {"job": job(), "vary": {"seed": [1, 2]}}
CALLERS = ["nobody", "forger", "viewer", "other member", "owner", "worker", "admin"]

# Each route's first caller in that order who is let in, and the status that they get.
MATRIX = {
    ("GET", "/v1/health"): ("nobody", 200),
    ("GET", "/metrics"): ("nobody", 200),
    ("GET", "/v1/openapi.json"): ("viewer", 200),
    ("GET", "/v1/substances"): ("viewer", 200),
    ("GET", "/v1/status"): ("viewer", 200),
    ("GET", "/v1/events"): ("viewer", 200),
    ("POST", "/v1/validate"): ("viewer", 200),
    ("GET", "/v1/jobs"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/result"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/given"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/plots"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/work.csv"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/report.html"): ("viewer", 200),
    ("GET", "/v1/jobs/{id}/difference"): ("viewer", 400),
    ("GET", "/v1/scans"): ("viewer", 200),
    ("GET", "/v1/scans/{id}"): ("viewer", 200),
    ("POST", "/v1/jobs"): ("other member", 201),
    ("POST", "/v1/scans"): ("other member", 201),
    ("POST", "/v1/preview"): ("other member", 415),
    ("POST", "/v1/jobs/cancel"): ("owner", 200),
    ("POST", "/v1/jobs/delete"): ("owner", 200),
    ("PATCH", "/v1/jobs/{id}"): ("owner", 200),
    ("POST", "/v1/jobs/{id}/cancel"): ("owner", 200),
    ("POST", "/v1/jobs/{id}/retry"): ("owner", 200),
    ("POST", "/v1/jobs/{id}/extend"): ("owner", 200),
    ("DELETE", "/v1/jobs/{id}"): ("owner", 204),
    ("POST", "/v1/scans/{id}/cancel"): ("owner", 200),
    ("PATCH", "/v1/scans/{id}"): ("owner", 200),
    ("DELETE", "/v1/scans/{id}"): ("owner", 204),
    ("GET", "/v1/tokens"): ("admin", 200),
    ("POST", "/v1/tokens"): ("admin", 201),
    ("DELETE", "/v1/tokens/{id}"): ("admin", 204),
    # A worker's token is let in by these and the first two, and by no others.
    ("POST", "/v1/leases"): ("worker", 409),
    ("GET", "/v1/leases/{id}/order"): ("worker", 410),
    ("POST", "/v1/leases/{id}/renew"): ("worker", 410),
    ("POST", "/v1/leases/{id}/outcome"): ("worker", 410),
    ("POST", "/v1/leases/{id}/failure"): ("worker", 410),
    ("DELETE", "/v1/leases/{id}"): ("worker", 410),
}
BODIES = {"/v1/jobs": job(), "/v1/validate": job(), "/v1/scans": SCAN, "/v1/tokens": {"user": "u"},
          "/v1/jobs/{id}/extend": {"samples": 99}, "/v1/jobs/{id}": {"name": "new"},
          "/v1/scans/{id}": {"name": "new"}}


def test_the_matrix_has_every_route_with_its_documented_role():
    roles = {"nobody": [], "other member": ["member"], "owner": ["member"]}
    assert {route: roles.get(first, [first]) for route, (first, _) in MATRIX.items()} == {
        route: [role for way in operation["security"] for role in way.get("token", [])]
        for route, operation in OPERATIONS.items()}


def test_every_route_against_every_role(launch):
    admin = launch("--auth")
    owner = admin.add_user("ann")
    finished = owner.wait(owner.submit(job()))["id"]
    admin.stop()
    admin.options += ["--workers", "0"]
    owner = admin.start().with_token(owner.token)
    callers = [admin.with_token(None), admin.with_token("dft_" + "0" * 64),
               admin.add_user("ann", "viewer"), admin.add_user("bob"), owner,
               admin.add_user("ann", "worker"), admin]

    def subject(method, template):
        if "tokens" in template:
            return admin.post("/v1/tokens", {"user": "spare"}).json["id"]
        if "leases" in template:
            return "1"
        if "scans" in template:
            return owner.post("/v1/scans", SCAN).json["id"]
        job_id = finished if method == "GET" else owner.submit(job())
        if template.endswith("retry"):
            owner.post(f"/v1/jobs/{job_id}/cancel")
        return job_id

    def everything():
        return [receive(admin.send("GET", f"/v1/{things}")).body
                for things in ("jobs", "scans", "tokens")]

    for (method, template), (first, status) in MATRIX.items():
        for rank, caller in enumerate(callers):
            path = template.format(id=subject(method, template) if "{id}" in template else "")
            body = BODIES.get(template) if method in ("POST", "PATCH") else None
            if template in ("/v1/jobs/cancel", "/v1/jobs/delete"):
                body = {"jobs": [subject(method, template)]}
            expected = status if rank >= CALLERS.index(first) else 401 if rank < 2 else 403
            if CALLERS[rank] == "worker" and first not in ("nobody", "worker"):
                expected = 403
            before = everything()
            if template == "/v1/events":
                with caller.events() as stream:
                    got = stream.response.status
            else:
                got = caller.request(method, path, body).status
            assert got == expected, (method, template, CALLERS[rank])
            assert got < 400 or everything() == before


def test_the_admin_token_is_private_lasting_and_replaceable(launch):
    daemon = launch("--auth")
    file, first = daemon.data / "admin.token", daemon.token
    assert file.stat().st_mode & 0o777 == 0o600
    assert "Bearer" in daemon.with_token(None).get("/v1/jobs").headers["WWW-Authenticate"]
    daemon.stop()
    assert daemon.start().token == first
    daemon.stop()
    file.unlink()
    assert daemon.start().token != first
    assert daemon.get("/v1/status").json["role"] == "admin"


def test_tokens_are_shown_once_and_never_stored_or_logged(launch):
    admin = launch("--auth")
    key = {"Idempotency-Key": "ann"}
    token = admin.post("/v1/tokens", {"user": "ann"}, key).expect(201).json["token"]
    assert token not in admin.post("/v1/tokens", {"user": "ann"}, key).expect(409).text
    assert [t["user"] for t in admin.get("/v1/tokens").json["tokens"]] == ["admin", "ann"]
    ann = admin.with_token(token)
    assert ann.record(ann.submit(job()))["owner"] == "ann"
    admin.delete(f"/v1/tokens/{token}").expect(404)
    admin.get(f"/v1/jobs?token={token}").expect(400)
    listed = admin.get("/v1/tokens").body
    admin.kill()
    stored = b"".join(path.read_bytes() for path in admin.data.glob("deltaf.db*"))
    for secret in (token[4:], admin.token[4:]):
        assert secret.encode() not in stored + listed and bytes.fromhex(secret) not in stored
        assert secret not in admin.log


def test_bad_token_requests(idle):
    for body, pointer in (({}, "/user"), ({"user": ""}, "/user"), ({"user": "a\nb"}, "/user"),
                          ({"user": "x" * 65}, "/user"), ({"user": "a", "role": "root"}, "/role")):
        assert idle.post("/v1/tokens", body).expect(422).json["pointer"] == pointer


def test_revoking_a_token_ends_what_it_has_open(launch):
    admin = launch("--auth", workers=0)
    ann = admin.add_user("ann")
    poll = ann.send("GET", f"/v1/jobs/{ann.submit(job())}?wait=3000")
    with ann.events() as stream:
        wait_until(lambda: admin.metrics()["deltaf_http_held_requests"] == 2)
        admin.delete("/v1/tokens/2").expect(204)
        assert list(stream) == []
    receive(poll).expect(401)
    ann.get("/v1/jobs").expect(401)


def test_idempotency_keys_belong_to_their_user(launch):
    admin = launch("--auth", workers=0)
    made = [admin.add_user(user).post("/v1/jobs", job(), {"Idempotency-Key": "1"}).json
            for user in ("ann", "bob")]
    assert [record["owner"] for record in made] == ["ann", "bob"]


def test_an_address_that_is_not_loopback_never_runs_open(launch):
    """It listens on all addresses, and is asked through loopback."""
    daemon = launch("--listen", "0.0.0.0:0", workers=0)
    daemon.with_token(None).get("/v1/jobs").expect(401)
    daemon.get("/v1/jobs", {"Host": "lab.example"}).expect(200)


def test_an_open_daemon_refuses_foreign_pages(idle):
    own = f"127.0.0.1:{idle.port}"
    foreign = [{"Host": host} for host in ("evil.example", "localhost.evil.example", "0.0.0.0",
                                           "127.0.0.1.evil.example:80", "localhost:1@evil.example")]
    foreign += [{"Origin": origin} for origin in ("http://evil.example", "null", f"http://{own}0",
                                                  "http://127.0.0.1:1", f"https://{own}")]
    for headers in foreign:
        idle.post("/v1/jobs", job(), headers).expect(403)
        idle.get("/metrics", headers).expect(403)
    assert idle.get("/v1/jobs").json["jobs"] == []
    for host in (own, "localhost:9000", "LOCALHOST", "[::1]:9000"):
        idle.post("/v1/jobs", job(), {"Host": host, "Origin": f"http://{host}"}).expect(201)


def test_tls(launch, tmp_path):
    certificate, key = str(tmp_path / "certificate.pem"), str(tmp_path / "key.pem")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=localhost", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    daemon = launch("--auth", "--tls-cert", certificate, "--tls-key", key)
    with pytest.raises(ssl.SSLCertVerificationError):
        daemon.get("/v1/health")
    daemon.tls = ssl.create_default_context(cafile=certificate)
    with daemon.events() as stream:
        assert daemon.run(job())["final"]
        assert next(iter(stream)).data["state"] == "queued"

    swapped = deltafd("--data", tmp_path / "other", "--tls-cert", key, "--tls-key", certificate,
                      "--workers", 0)
    assert swapped.returncode == 1 and "matching pair" in swapped.stderr
