"""Filters, searches and orders, held against filtering and sorting the database's own rows."""

import contextlib
import itertools
import json
import lzma
import random
import re
import shutil
import sqlite3
import subprocess
import unicodedata
from decimal import Decimal

import pytest

from jobs import IDEAL, ids, job
from support.cli import example, insertion, species
from support.daemon import ROOT
from support.phases import coexistence
from support.release import RELEASES

SORTS = ("created", "name", "delta_f", "error", "overlap", "cpu_seconds")
STEMS = ["Argon ρ=0.", "argon-", "Water run", "ΔF of Éthane ", "zinc", "xenon at 0.1", "arg"]
CHOICES = {
    "q": ["ARG", "argon", "water run 1", "argon water", "0.1", "0", "1", "12", "1 2", "0.12 x",
          "δf éth", "rgon", "%", "cavity z", "ann b", "#34", "waters",
          "ethane", "job", "radius 1.5"],
    "state": ["succeeded", "queued", "cancelled"], "tag": ["a", "ab", "b", "x"],
    "owner": ["ann", "an"], "verdict": ["converged", "none"], "scan": ["2", "99"]}
DESCRIPTION = "Cavity from radius 1 to 1.5, 10 ideal-gas particles, L = 6; shell"  # of jobs.job()


def plain(text):
    return "".join(letter for letter in unicodedata.normalize("NFKD", text.casefold())
                   if not unicodedata.combining(letter))


def words(text):
    return re.findall(r"\d+(?:\.\d+)*|[^\W\d_]+", plain(text))


def sort_key(name):
    """Each number stands among the letters where the digits do."""
    return [("0", Decimal(number), number.partition(".")[2]) if number else (letter,)
            for number, letter in re.findall(r"(\d+(?:\.\d+)?)|(.)", plain(name))]


def open_database(daemon, mode):
    database = sqlite3.connect(f"file:{daemon.data}/deltaf.db?mode={mode}", uri=True)
    database.row_factory = sqlite3.Row
    return contextlib.closing(database)


def stored_jobs(daemon):
    with open_database(daemon, "ro") as database:
        jobs = [{**dict.fromkeys([*SORTS, "verdict"]), **row, "tags": json.loads(row["tags"]),
                 **json.loads(row["headline"] or "{}"), "created": 0}
                for row in database.execute("SELECT id, scan, state, owner, name, tags, headline, "
                                            "cpu_seconds FROM jobs")]
        scan_names = dict(database.execute("SELECT id, ifnull(name, '') FROM scans"))
    for one in jobs:
        text = " ".join([one["owner"], one["name"] or "job", *one["tags"], DESCRIPTION,
                         f"scan {scan_names[one['scan']]}" if one["scan"] else ""])
        one["words"] = "".join(" " + word for word in words(text))
        one["name"] = one["name"] and sort_key(one["name"])
    return jobs


def select(jobs, q, state, tag, owner, verdict, scan):
    wanted = words(q)
    return [one for one in jobs
            if state in ("", one["state"]) and tag in ["", *one["tags"]]
            and owner in ("", one["owner"]) and verdict in ("", one["verdict"] or "none")
            and scan in ("", str(one["scan"]))
            and all(" " + word in one["words"] or word in (str(one["id"]), str(one["scan"]))
                    for word in wanted)]


def arrange(jobs, sort, order):
    jobs = sorted(jobs, key=lambda one: (one[sort] is None, one[sort], one["id"]),
                  reverse=order == "desc")
    return sorted(jobs, key=lambda one: one[sort] is None)


def check_queries(daemon, draw, rounds):
    """Random filters in every order. Returns how many jobs they found in all."""
    everything, found = stored_jobs(daemon), 0
    for sort, order, _ in itertools.product(SORTS, ("asc", "desc"), range(rounds)):
        filters = {key: draw.choice(values) if draw.random() < (0.7 if key == "q" else 0.2) else ""
                   for key, values in CHOICES.items()}
        expected = arrange(select(everything, **filters), sort, order)
        query = {**filters, "sort": sort, "order": order,
                 "limit": min(1 + len(expected) // draw.choice([1, 3, 20]), 1000)}
        assert ids(daemon, **query) == [str(one["id"]) for one in expected], query
        found += len(expected)
        if sort == "created":
            firsts = [str(next(same)["id"]) for _, same in itertools.groupby(
                expected, lambda one: one["scan"] or -one["id"])]
            assert ids(daemon, **query, fold="scans") == firsts, query
    return found


def random_labels(draw):
    name = draw.choice(STEMS) + draw.choice(["", str(draw.randrange(200))])
    return {"name": name if draw.random() < 0.9 else None,
            "tags": draw.sample(["a", "ab", "b"], draw.randrange(3))}


def add_jobs(client, draw, count, **fields):
    batch = [{**job(**fields), **random_labels(draw)} for _ in range(count)]
    return [record["id"] for record in client.post("/v1/jobs", batch).expect(201).json["jobs"]]


@pytest.fixture
def mixed(launch):
    """600 jobs with random labels, states and figures, of which many are equal or missing."""
    admin, draw = launch("--auth", workers=0), random.Random(1)
    admin.observe = None
    for user in ("ann", "anna", "bob") * 2:
        client = admin.add_user(user)
        add_jobs(client, draw, 90)
        client.post("/v1/scans", {"job": {**job(), **random_labels(draw)},
                                  "vary": {"seed": list(range(10))}}).expect(201)
    admin.stop()
    with open_database(admin, "rw") as database, database:
        for job_id in draw.sample(range(1, 601), 450):
            figures = {key: draw.choice([None, 0, -1.5, 0.1, 1e-300, draw.random()])
                       for key in ("delta_f", "error", "overlap", "convergence")}
            figures["verdict"] = draw.choice(["converged", "unconverged"])
            database.execute(
                "UPDATE jobs SET state = ?, headline = ?, cpu_seconds = ?, finished = created "
                "WHERE id = ?", [draw.choice(["succeeded", "failed"]), json.dumps(figures),
                                 draw.randrange(9), job_id])
    return admin.start()


def test_every_query_gives_what_sorting_and_filtering_the_whole_list_gives(mixed):
    assert check_queries(mixed, random.Random(2), 25) > 10_000


def test_that_holds_while_jobs_come_change_and_go(mixed):
    draw, found = random.Random(3), 0
    present = ids(mixed, limit=1000)
    for added, relabelled, deleted in ((1, 3, 1), (30, 40, 30), (450, 3, 5), (900, 10, 0),
                                       (5, 5, 1700), (20, 60, 5)):
        present += add_jobs(mixed, draw, added)
        for job_id in draw.sample(present, relabelled):
            mixed.request("PATCH", f"/v1/jobs/{job_id}", random_labels(draw)).expect(200)
        mixed.post("/v1/jobs", [job(name="argon, but rolled back"), {}]).expect(422)
        mixed.post("/v1/jobs/cancel", {"jobs": draw.sample(present, 20)}).expect(200)
        draw.shuffle(present)
        mixed.post("/v1/jobs/delete", {"jobs": [present.pop() for _ in range(deleted)]}).expect(200)
        found += check_queries(mixed, draw, 3)
    assert found > 10_000


def test_that_holds_as_results_come_in(staged):
    draw = random.Random(4)
    staged.observe = None
    for _ in range(3):
        batch = [{**job(draw.choice([10, 30]), seed=draw.randrange(9)), **random_labels(draw)}
                 for _ in range(8)]
        for record in staged.post("/v1/jobs", batch).json["jobs"]:
            staged.wait(record["id"])
        assert check_queries(staged, draw, 3)


def test_a_page_goes_on_after_its_last_job_is_deleted(mixed):
    for order in ("asc", "desc"):
        whole = ids(mixed, sort="delta_f", order=order, limit=1000)
        path = f"/v1/jobs?sort=delta_f&order={order}"
        after = mixed.get(f"{path}&limit=5").json["next"]
        mixed.delete(f"/v1/jobs/{whole[4]}").expect(204)
        rest = mixed.get(f"{path}&limit=1000&after={after}").json["jobs"]
        assert [record["id"] for record in rest] == whole[5:]


def test_a_tag_or_owner_matches_only_whole(idle):
    longest = "t" * 60
    idle.post("/v1/jobs", [job(20, longest)] * 100 + [job(20, longest[1:])]).expect(201)
    assert len(ids(idle, tag=longest)) == 100 and ids(idle, tag=longest[1:]) == ["101"]
    assert not ids(idle, tag="t") + ids(idle, tag=longest * 9) + ids(idle, owner="loc")
    awkward = ['a","b', "a,", " a", "%", "a\n"]
    for tag in awkward:
        idle.submit(job(20, tag, "b"))
    assert [len(ids(idle, tag=tag)) for tag in (*awkward, "a")] == [1] * len(awkward) + [0]


def names_found(client, **query):
    return [client.record(job_id)["name"] for job_id in ids(client, **query)]


def test_a_job_or_scan_is_found_by_what_the_list_calls_it(idle):
    idle.post("/v1/jobs", [job()] * 120 + [job(name="named")]).expect(201)
    idle.post("/v1/scans", {"job": job(), "vary": {"seed": [1, 2]}}).expect(201)
    # All of them have a 1 and a 10 in their description.
    for number in "1", "10", "23":
        assert ids(idle, q=f"Job {number}") == ids(idle, q=f"cavity job {number}") == [number]
    assert len(ids(idle, q="job")) == 122 and not ids(idle, q="Job 121")
    assert ids(idle, q="121") == ["121"] and ids(idle, q="Scan 1") == ["123", "122"]
    idle.request("PATCH", "/v1/jobs/121", {"name": None}).expect(200)
    assert ids(idle, q="Job 121") == ["121"] and not ids(idle, q="named")


@pytest.mark.parametrize("name, searches", [
    ("Éthane", ["ethane", "ÉTH", "E\u0301thane"]), ("ethane", ["Éthane"]),
    ("Møller, Łódź", ["moller lodz"]), ("Straße", ["STRASSE"]), ("H₂O", ["h2o", "H₂O"]),
    ("ΑΡΓΌΣ", ["αργος"]), ("水の密度", ["水"]), ("x🧪", ["x🧪"]), ("LJ_rho0.8", ["0.8 rho lj"])])
def test_case_and_accents_do_not_count(idle, name, searches):
    idle.post("/v1/jobs", [job(name=name), job(name="zinc")]).expect(201)
    for search in searches:
        assert ids(idle, q=search) == ["1"], search


def test_a_search_or_place_that_is_no_text_does_no_harm(idle):
    idle.submit(job(name="argon"))
    for query in "q=%FF+argon%C3", "q=%22%27%2A%23", "sort=name&order=desc&after=9.ffc3":
        assert len(idle.get(f"/v1/jobs?{query}").expect(200).json["jobs"]) == 1


def test_names_sort_as_people_sort_them(idle):
    names = ["9 K", "10 K", "argon", "Éthane", "ether", "rho 0.25", "rho 0.5", "rho 0.5x",
             "rho 0.55", "rho 1", "rho 1.5", "run", "run 2", "Run 2b", "run 003", "run 10",
             "run " + "9" * 30, "run 1" + "0" * 30, "Zinc"]
    shuffled = random.Random(5).sample([*names, None], len(names) + 1)
    idle.post("/v1/jobs", [job(name=name) for name in shuffled]).expect(201)
    assert names_found(idle, sort="name", limit=2) == [*names, None]
    assert names_found(idle, sort="name", order="desc", limit=2) == [*names[::-1], None]


def test_numbers_are_found_as_typed_and_as_shown(idle):
    densities = [0.85, 0.7, 0.66666667, 3e-5]
    idle.post("/v1/jobs", [{"system": insertion(216, 1.2, density=density)}
                           for density in densities]).expect(201)
    for job_id, searches in enumerate([["0.85", "ρ = 0.85"], ["0.7"], ["0.66666667", "0.666667"],
                                       ["3e-5", "0.00003", "3×10⁻⁵"]], 1):
        assert [ids(idle, q=search) for search in searches] == [[str(job_id)]] * len(searches)


def test_a_kind_of_job_is_not_found_by_the_words_of_another(idle):
    for name in "coexistence_argon", "coexistence_melting", "phase_liquid", "phase_crystal":
        idle.submit({**example(name), "name": None})
    for search, found in ("boiling", "1"), ("melting", "2"), ("fluid", "3"), ("crystal", "42"):
        assert ids(idle, q=search) == list(found)


@pytest.mark.skipif(not shutil.which("node"), reason="the dashboard's code is run by Node")
def test_every_word_of_the_dashboards_description_finds_its_job(idle, tmp_path):
    unnamed = {"sites": [{"sigma": 1.1, "epsilon": 0.9}]}
    table = {"type": "table", "r": [0.8, 1, 2], "u": [90, 0, 0]}
    jobs = [example(path.stem) for path in sorted((ROOT / "schema/examples").glob("*.json"))] + [
        {"system": insertion(64, 2, density=2e-5, fluid=unnamed, solute=species("B"))},
        {"system": insertion(64, 2, density=0.3, potential=table)},
        {"system": {**IDEAL, "potential": "wca", "temperature": 1}}, coexistence(temperature=1),
        coexistence("fcc", "liquid", particles=108, temperature=2)]
    records = idle.post("/v1/jobs", [{**one, "name": None, "tags": []} for one in jobs]
                        ).expect(201).json["jobs"]
    shutil.copytree(ROOT / "web/lib", tmp_path / "lib")
    (tmp_path / "package.json").write_text('{"type": "module"}')
    script = f"""import {{ describeSystem }} from "./lib/summary.js";
        for (const {{ job }} of {json.dumps(records)}) console.log(describeSystem(job));"""
    lines = subprocess.run(["node", "--input-type=module"], input=script, cwd=tmp_path, text=True,
                           check=True, stdout=subprocess.PIPE).stdout.splitlines()
    for record, line in zip(records, lines, strict=True):
        assert not [part for part in line.split() if record["id"] not in ids(idle, q=part)], line


def test_jobs_of_an_older_format_are_found_and_sorted(launch, tmp_path):
    (tmp_path / "deltaf.db").write_bytes(lzma.decompress(RELEASES["1edd047"].database.read_bytes()))
    daemon = launch("--data", str(tmp_path), real=True, workers=0)
    assert names_found(daemon, q="argon temperature", sort="name") == [
        "boiling", "boiling, production"]
    assert names_found(daemon, q="vapour pressure 0.9") == ["boiling, search"]
    daemon.stop()
    with contextlib.closing(sqlite3.connect(tmp_path / "deltaf.db")) as database, database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        database.execute("UPDATE jobs SET name = 'By hand' WHERE id = 2")
        database.execute("UPDATE jobs SET outline = 'damaged', name = 'by luck' WHERE id = 1")
    daemon.observe = None
    assert re.findall(rb'"id":"(\d+)"', daemon.start().get("/v1/jobs?q=by&sort=name").body) == [
        b"2", b"1"]
