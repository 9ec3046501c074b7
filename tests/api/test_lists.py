"""The list of jobs: its parameters, folding and CSV; labels; changing many at once."""

import pytest

from jobs import ids, job, rows
from support.daemon import wait_until


def relabel(client, job_id, **labels):
    return client.request("PATCH", f"/v1/jobs/{job_id}", labels)


def test_the_list_follows_a_running_job(staged):
    low, high = (staged.wait(staged.submit(job(seed=seed)))["id"] for seed in (1, 3))
    waiting = staged.submit(job(20, "gated", seed=2))
    assert ids(staged, verdict="none") == [waiting]
    assert ids(staged, sort="delta_f", order="desc") == [high, low, waiting]
    staged.signal("open")
    staged.wait(waiting)
    assert ids(staged, sort="delta_f", verdict="converged") == [low, waiting, high]


def test_a_folded_scan_is_summed_up(idle):
    idle.post("/v1/scans", {"job": job(name="s"), "vary": {"seed": [1, 2, 3, 4, 5]}}).expect(201)
    idle.post("/v1/jobs/1/cancel").expect(200)
    idle.delete("/v1/jobs/5").expect(204)
    page = idle.get("/v1/jobs?fold=scans").json
    assert [record["id"] for record in page["jobs"]] == ["4"]
    table = idle.get("/v1/scans/1").json
    assert page["scans"] == [{
        **{key: table[key] for key in ("id", "name", "owner", "created", "size", "progress")},
        "deleted": 1,
        "states": {"queued": 3, "running": 0, "succeeded": 0, "failed": 0, "cancelled": 1}}]


def test_a_folded_scan_counts_the_progress_of_its_unfinished_jobs(staged):
    staged.post("/v1/scans", {"job": job(), "vary": {"samples": [20, 10**6, 10**7]}}).expect(201)
    staged.wait("1")
    wait_until(lambda: staged.record("2")["progress"])
    staged.stop()
    staged.options += ["--workers", "0"]
    progress = staged.start().get("/v1/scans/1").json["progress"]
    summary, = staged.get("/v1/jobs?fold=scans").json["scans"]
    assert 1 / 3 < summary["progress"] == pytest.approx(progress, rel=1e-6)


def test_bad_parameters_are_named(idle):
    for query, words in (("sort=size", "delta_f"), ("order=up", "asc or desc"), ("scan=x", "scan"),
                         ("verdict=good", "converged"), ("fold=scans&sort=error", "fold"),
                         ("format=xml", "csv"), ("after=3.00", "after"), ("fold=yes", "scans"),
                         ("sort=error&after=3.zz", "after"), ("q=" + "a+" * 17, "16 words"),
                         ("sort=name&after=3." + "61" * 201, "after"),
                         ("sort=name&after=3", "after"),
                         ("sort=error&after=3." + "ff" * 8, "after")):
        assert words in idle.get("/v1/jobs?" + query).expect(400).json["detail"]


def test_csv_has_every_match_and_keeps_text_as_text(staged):
    name = '=HYPERLINK("x"),\n;Δ'
    record = staged.wait(staged.submit(job(20, "@a", "b", name=name, seed=3)))
    staged.post("/v1/scans", {"job": job(20, "gated"), "vary": {"seed": list(range(450))}})
    header, *lines = rows(staged.get("/v1/jobs?format=csv&order=asc&fold=scans&q=cavity"))
    assert [line[0] for line in lines] == [str(i + 1) for i in range(451)]
    assert dict(zip(header, lines[0], strict=True)) == {
        **{key: str(record[key]) for key in header if key in record}, "name": "'" + name,
        "tags": "'@a, b", "scan": "", "type": "cavity", "failure": "",
        **{f"found_{key}": "" for key in ("quantity", "value", "error", "unit")},
        "cpu_seconds": f"{record['cpu_seconds']:.3f}"}
    assert len(rows(staged.get("/v1/jobs?limit=201", {"Accept": "text/csv"}))) == 202
    assert rows(staged.get("/v1/jobs?format=csv&tag=none")) == [header]


def test_labels_change_everywhere_and_nothing_else_does(staged):
    table = {"type": "radial", "r": [1, 2, 3], "psi": [1.5, 2.2, 3]}
    before = staged.record(staged.submit(job(20, "gated", name="old", map=table)))
    with staged.events() as stream:
        labels = {"name": 'n\\"ew\n', "tags": ["gated", "Δ", "Δ"]}
        after = relabel(staged, "1", **labels).expect(200).json
        assert next(event for event in stream if event.data["name"] != "old").data["tags"][1] == "Δ"
    assert after["job"] == {**before["job"], **labels} and after["name"] == labels["name"]
    assert ids(staged, tag="Δ") == ids(staged, q="ew") == ["1"] and not ids(staged, q="old")
    assert relabel(staged, "1", name=None).json["tags"] == labels["tags"]
    staged.signal("open")
    assert staged.wait("1")["name"] is None and staged.trace().count("1 sample 0") == 2
    assert relabel(staged, "1", tags=None).json["job"]["tags"] == [] == ids(staged, tag="Δ")
    for bad, pointer in (({"seed": 1}, "/seed"), ({"name": "x" * 201}, "/name"),
                         ({"tags": [""]}, "/tags/0")):
        assert relabel(staged, "1", **bad).expect(422).json["pointer"] == pointer
    staged.request("PATCH", "/v1/jobs/1", []).expect(422)
    relabel(staged, "2", name="x").expect(404)


def test_many_are_cancelled_or_deleted_at_once_or_none_is(launch):
    admin = launch("--auth")
    ann, bob = admin.add_user("ann"), admin.add_user("bob")
    done = ann.wait(ann.submit(job()))["id"]
    running, others = ann.submit(job(20, "gated")), bob.submit(job(20, "gated"))
    ann.post("/v1/scans", {"job": job(20, "gated"), "vary": {"seed": [1, 2, 3]}}).expect(201)
    chosen = {"jobs": [done, running, running, "4", "99"], "scans": ["1", "9"]}
    for action in ("cancel", "delete"):
        ann.post(f"/v1/jobs/{action}", {"jobs": [running, others]}).expect(403)
        bob.post(f"/v1/jobs/{action}", {"jobs": [others], "scans": ["1"]}).expect(403)
        refusal = ann.post(f"/v1/jobs/{action}", {"jobs": [running, 7]}).expect(422)
        assert refusal.json["pointer"] == "/jobs/1"
        ann.post(f"/v1/jobs/{action}", {}).expect(422)
    assert len(ids(ann)) == 6 and not ids(ann, state="cancelled")

    assert ann.post("/v1/jobs/cancel", chosen).expect(200).json == {"cancelled": 4}
    assert ids(ann, state="cancelled") == ["6", "5", "4", running]
    for _ in range(2):
        assert ann.post("/v1/jobs/delete", chosen, {"Idempotency-Key": "k"}).json == {"deleted": 5}
    assert ids(ann) == [others] and ann.get("/v1/scans").json["scans"] == []
    wait_until(lambda: bob.record(others)["state"] == "running")


def test_a_scan_is_validated_as_it_would_be_submitted(idle):
    scan = {"job": job(), "vary": {"samples": {"from": 10, "to": 30, "step": 10}}}
    checked = idle.post("/v1/validate", scan).expect(200).json["jobs"]
    assert [entry["job"]["samples"] for entry in checked] == [10, 20, 30] and not ids(idle)
    scan["vary"] = {"samples": [10, -1]}
    assert idle.post("/v1/validate", scan).expect(422).json == idle.post("/v1/scans", scan).json
