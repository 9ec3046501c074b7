"""Scans, with the stand-in worker, whose delta_f is the seed squared over 8."""

import statistics
from concurrent.futures import ThreadPoolExecutor

import pytest

from jobs import FLUID, ids, job, rows
from support.daemon import wait_until


def submit(daemon, vary, base=None):
    return daemon.post("/v1/scans", {"job": base or job(), "vary": vary})


def test_one_job_for_each_combination(idle):
    system = {key: value for key, value in FLUID.items() if key != "box_length"}
    vary = {"system.density": [0.2, 0.3], "map.outer_radius": [1.5, 2], "sampling.chains": [3]}
    reply = submit(idle, vary, job(name="isotherm", system=system)).expect(201)
    scan = idle.get(reply.headers["Location"]).json
    assert scan == reply.json
    assert (scan["name"], scan["size"], scan["unfinished"]) == ("isotherm", 4, 4)
    assert (scan["vary"], scan["repeats"]) == (vary, None)
    points = [(0.2, 1.5, 3), (0.2, 2, 3), (0.3, 1.5, 3), (0.3, 2, 3)]
    for row, point in zip(scan["rows"], points, strict=True):
        record = idle.record(row["id"])
        made = record["job"]
        assert tuple(row["values"].values()) == point and record["scan"] == scan["id"]
        assert (made["system"]["density"], made["map"]["outer_radius"],
                made["sampling"]["chains"]) == point


def test_repeats_over_seeds_give_mean_and_scatter(staged):
    staged.delete(f"/v1/jobs/{staged.submit(job())}")
    path = submit(staged, {"seed": [1, 2, 5], "samples": [10, 20]}).headers["Location"]
    wait_until(lambda: staged.get(path).json["unfinished"] == 0)
    staged.delete("/v1/jobs/7").expect(204)
    scan = staged.get(path).json
    assert [row["state"] for row in scan["rows"]] == ["succeeded"] * 5 + ["deleted"]
    for group, samples, seeds in zip(scan["repeats"], (10, 20), ((1, 2, 5), (1, 2)), strict=True):
        estimates = [seed ** 2 / 8 for seed in seeds]
        scatter = statistics.stdev(estimates)
        assert (group["values"], group["count"]) == ({"samples": samples}, len(seeds))
        assert [group["mean"], group["scatter"], group["error_of_mean"], group["rms_error"]] == \
            pytest.approx([statistics.mean(estimates), scatter,
                           max(scatter, 0.5) / len(seeds) ** 0.5, 0.5])

    header, first, *_ = table = rows(staged.get(path + "?format=csv"))
    assert table == rows(staged.get(path, {"Accept": "text/csv"})) and len(table) == 7
    cells = dict(zip(header, first, strict=True))
    assert (cells["seed"], cells["samples"], cells["delta_f"]) == ("1", "10", "0.125")
    assert float(cells["repeats_scatter"]) == scan["repeats"][0]["scatter"]


def test_partial_results_do_not_count_as_repeats(staged):
    path = submit(staged, {"seed": [1, 2]}, job(30, "hopeless")).headers["Location"]
    wait_until(lambda: staged.get(path).json["unfinished"] == 0)
    scan = staged.get(path).json
    assert scan["rows"][0]["delta_f"] == 0.125
    assert (scan["repeats"][0]["count"], scan["repeats"][0]["mean"]) == (0, None)


def test_csv_has_no_live_formulas(idle):
    live = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1"]
    inert = ['a,"b"\n=c', "a;=b", "plain"]
    path = submit(idle, {"name": live + inert, "tags": [["=x"]]}).headers["Location"]
    header, *table = rows(idle.get(path + "?format=csv"))
    assert header[:4] == ["id", "name", "state", "tags"]
    assert [row[1] for row in table] == [
        "'" + name.replace("\r", r"\u000d") for name in live] + inert
    assert table[0][3] == '["=x"]'


def test_a_bad_scan_names_its_field_and_stores_nothing(idle):
    for vary, pointer, words in [
            ({"system.radius_to": [1.2, 9]}, "/vary/system.radius_to/1", "half the box"),
            ({"system.box_length": [6, 2.5], "map": ["shell"]}, "/job/system/radius_to",
             '(In the job with system.box_length = 2.5 and map = "shell".)'),
            ({"system.particels": [1]}, "/vary/system.particels/0", '"particles"'),
            ({"seed": [1, 2, 1.0]}, "/vary/seed", "repeats"),
            ({"seed": []}, "/vary/seed", "at least one"),
            ({"seed": 3}, "/vary/seed", "array"),
            ({"system/particles": [1]}, "/vary/system~1particles", "dots"),
            ({"seed.a.b": [1]}, "/vary/seed.a.b", "no place"),
            ({"tags.3": ["a"]}, "/vary/tags.3", "no place"),
            ({"map": ["shell"], "map.m": [1]}, "/vary/map.m", "part of map"),
            ({"seed": list(range(100)), "samples": list(range(1, 52))}, "/vary", "5000"),
            ({}, "/vary", "system.density"), ([], "/vary", "object")]:
        problem = submit(idle, vary).expect(422).json
        assert problem["pointer"] == pointer and words in problem["detail"]
    assert idle.post("/v1/scans", {"vary": {"seed": [1]}}).json["pointer"] == "/job"
    assert idle.get("/v1/jobs").json["jobs"] == idle.get("/v1/scans").json["scans"] == []


def test_a_scan_past_the_limit_is_refused_before_its_first_job_is_read(idle):
    """Reading any of these jobs would give another problem."""
    table = {"type": "table", "r": [1] * 20_000, "u": [0] * 20_000}
    seeds = {"seed": {"from": 1, "to": 2500, "step": 1}}
    for base, vary in [(job(system={**FLUID, "potential": table}), seeds),
                       (job(system=FLUID), {"system.potential": [table, "wca"], **seeds}),
                       (job(tags=["x" * 13_500]), seeds)]:
        for route in "/v1/scans", "/v1/validate":
            problem = idle.post(route, {"job": base, "vary": vary}).expect(422).json
            assert "32 MiB" in problem["detail"]
    assert "tag" in submit(idle, seeds, job(tags=["x" * 13_000])).expect(422).json["detail"]
    # What a varied field replaces does not count.
    submit(idle, {"system.potential": ["wca"], **seeds},
           job(system={**FLUID, "potential": table})).expect(201)


def slow_scan(seeds):
    radii = [0.8 + i / 400 for i in range(500)]
    table = {"type": "table", "r": radii, "u": [100 * (radii[-1] - r) ** 3 for r in radii]}
    return {"job": job(system={**FLUID, "box_length": 9, "potential": table}),
            "vary": {"seed": list(seeds)}}


def wait_for_held(daemon, count):
    wait_until(lambda: daemon.metrics()["deltaf_http_held_requests"] == count)


def test_a_large_scan_whose_client_leaves_is_not_stored_and_holds_up_no_other(idle):
    connection = idle.send("POST", "/v1/scans", slow_scan(range(1000)))
    wait_for_held(idle, 1)
    connection.close()
    wait_for_held(idle, 0)
    scan = idle.post("/v1/scans", slow_scan(range(50))).expect(201).json
    assert (scan["id"], len(ids(idle))) == ("1", 50)


@pytest.mark.parametrize("route", ["/v1/scans", "/v1/validate"])
def test_others_are_served_while_large_scans_are_read(idle, route):
    scan = slow_scan([*range(200), -1])
    with ThreadPoolExecutor() as pool:
        replies = [pool.submit(idle.with_token(None).post, route, scan) for _ in range(2)]
        wait_for_held(idle, 2)
        assert idle.submit(job()) == "1" and not all(reply.done() for reply in replies)
    for reply in replies:
        assert reply.result().expect(422).json["pointer"] == "/vary/seed/200"
    assert ids(idle) == ["1"]

    scan["vary"]["seed"].pop()
    first, again = (idle.post(route, scan, {"Idempotency-Key": "k"}).json for _ in range(2))
    assert first == again and len(first.get("rows") or first["jobs"]) == 200


def test_a_scan_is_renamed_with_the_jobs_that_share_its_name(idle):
    def rename(body):
        return idle.request("PATCH", "/v1/scans/1", body)

    submit(idle, {"seed": [1, 2, 3]}, job(name="old")).expect(201)
    idle.request("PATCH", "/v1/jobs/2", {"name": "own"}).expect(200)
    idle.delete("/v1/jobs/3").expect(204)
    scan = rename({"name": "fresh"}).expect(200).json
    assert [scan["name"], *(row["name"] for row in scan["rows"])] == ["fresh", "fresh", "own", None]
    assert (ids(idle, q="fresh"), ids(idle, q="old")) == (["2", "1"], [])
    [listed] = idle.get("/v1/scans").json["scans"]
    assert (listed["name"], listed["size"], listed["deleted"]) == ("fresh", 3, 1)
    for body, pointer in ({"name": 1}, "/name"), ({"tags": []}, "/tags"):
        assert rename(body).expect(422).json["pointer"] == pointer
    assert rename({"name": None}).json["name"] is None is idle.record("1")["name"]


def test_a_job_is_kept_as_it_was_given(idle):
    def given(number):
        return idle.get(f"/v1/jobs/{number}/given").expect(200).json["job"]

    idle.submit(job(target_error=0.1))
    submit(idle, {"system.radius_to": [1.2, 1.3]}).expect(201)
    idle.submit({"system": {"type": "work", "forward": [1, 2]}})
    idle.post("/v1/jobs/1/extend", {"samples": 50, "target_error": None}).expect(200)
    idle.request("PATCH", "/v1/jobs/1", {"name": "new"}).expect(200)
    assert [given(1), given(3), given(4)] == [
        job(50, name="new"), job(system={**job()["system"], "radius_to": 1.3}), None]
    idle.get("/v1/jobs/5/given").expect(404)


def test_scans_are_listed_cancelled_and_deleted_whole(idle):
    for _ in range(3):
        submit(idle, {"seed": [1, 2]}).expect(201)
    page = idle.get("/v1/scans?limit=2").json
    rest = idle.get(f"/v1/scans?limit=2&after={page['next']}").json
    assert [scan["id"] for scan in page["scans"] + rest["scans"]] == ["3", "2", "1"]
    assert rest["next"] is None
    assert idle.post("/v1/scans/1/cancel").expect(200).json["unfinished"] == 0
    idle.delete("/v1/scans/2").expect(204)
    idle.get("/v1/scans/2").expect(404)
    assert [(record["scan"], record["state"]) for record in idle.get("/v1/jobs").json["jobs"]] == \
        [("3", "queued")] * 2 + [("1", "cancelled")] * 2
