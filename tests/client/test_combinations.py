"""Differences, networks, profiles and fits, here and on a daemon, which must give the same."""

import json

import numpy as np
import pandas as pd
import pytest

import deltaf
from support import cli
from support.cycles import (double_well, edge_table, leg, random_network, umbrella_files,
                            umbrella_samples, write_files)

BORESCH = {"distance": 0.5, "angles": [70, 110], "force_constants": [4184, *[41.84] * 5]}


def on_both(function, *arguments, **options):
    here = getattr(deltaf, function)(*arguments, **options)
    there = getattr(deltaf.Client(), function)(*arguments, **options)
    for key in "delta_f", "error", "verdict", "nodes", "cycles", "experiment", "profile":
        assert here.get(key) == there.get(key)
    assert there.plots()["covariance"] == here.plots()["covariance"]
    return here


def command(*arguments):
    return json.loads(cli.deltaf(*arguments, "--json").stdout)


def test_a_difference_of_folders_or_arrays(daemon, folder):
    write_files(folder, {**leg("complex", 1, 40), **leg("solvent", 2, 12), "solvent/md.log": "x"})
    result = on_both("difference", "solvent", "complex", boresch=BORESCH)
    assert result["delta_f"] == pytest.approx(-28 + result["boresch"]["delta_f"],
                                              abs=4 * result["error"])
    assert len(result.plot(unit="kcal/mol").axes) == 1
    plain = command("submit", "solvent", "--minus", "complex", "--wait")
    assert plain["delta_f"] == pytest.approx(result["delta_f"] - result["boresch"]["delta_f"])
    rng = np.random.default_rng(1)
    arrays = on_both("difference", *({"forward": rng.normal(change + 0.5, 1, 500),
                                      "reverse": rng.normal(0.5 - change, 1, 500)}
                                     for change in (3, 1)))
    assert arrays["delta_f"] == pytest.approx(2, abs=4 * arrays["error"])


def test_a_network_of_tuples_a_frame_or_a_file(daemon, folder):
    truth, edges = random_network(1, 8, 14)
    (folder / "edges.csv").write_text(edge_table(edges))
    frame = pd.DataFrame(edges, columns=["from", "to", "value", "error"])
    results = [on_both("network", source, experiment=truth, reference="L1", reference_value=2)
               for source in (edges, frame, "edges.csv")]
    assert results[0]["nodes"] == results[1]["nodes"] == results[2]["nodes"]
    assert results[0]["nodes"][1]["value"] == 2 and len(results[0].plot().axes) == 3
    assert command("network", "edges.csv", "--submit")["cycles"] == results[0]["cycles"]


def test_a_network_of_stored_jobs_outlasts_them(daemon, folder):
    client, jobs = deltaf.Client(), {}
    for seed, (ends, change) in enumerate({"AB": 1, "BC": 2, "AC": 3}.items()):
        write_files(folder, leg(ends, seed, change))
        jobs[tuple(ends)] = client.upload(ends, name="~".join(ends))
        jobs[tuple(ends)].wait()
    result = client.network(jobs=jobs, unit="kJ/mol", reference="A")
    assert [edge["value"] for edge in result["edges"]] == pytest.approx(
        [job.wait()["physical"]["kj_per_mol"]["delta_f"] for job in jobs.values()])
    by_name = command("network", "--jobs", "1", "2", "3", "--unit", "kJ/mol", "--reference", "A")
    assert by_name["nodes"] == result["nodes"] and result["verdict"] == "converged"
    assert deltaf.run(result["job"])["nodes"] == result["nodes"]
    for stored, cause in ([1, 99], "no job 99"), ([1, 1], "two edges"):
        with pytest.raises(deltaf.DeltafError, match=cause):
            client.network(jobs=stored)


def test_a_profile_of_a_list_or_of_arrays(daemon, folder):
    rng, centres = np.random.default_rng(1), np.linspace(-1.2, 1.2, 13)
    samples = [umbrella_samples(rng, double_well, x, 100, 500).round(6) for x in centres]
    write_files(folder / "runs", umbrella_files(centres, 100, samples))
    options = {"unit": "kT", "range": (-1, 1), "bins": 10}
    listed = on_both("profile", "runs/windows.txt", **options)
    arrays = on_both("profile", [(x, centre, 100) for x, centre in zip(samples, centres)],
                     **options)
    assert arrays["profile"]["free_energy"] == pytest.approx(listed["profile"]["free_energy"])
    assert len(listed.plot().axes) == 2
    assert command("profile", "runs/windows.txt", "--unit", "kT", "--range", "-1:1", "--bins", "10",
                   "--submit")["profile"] == listed["profile"]
    (folder / "runs/windows.txt").write_text("absent.dat 0 100\n")
    with pytest.raises(deltaf.JobFailed, match="absent.dat: .* did not come"):
        deltaf.Client().profile("runs/windows.txt", unit="kT")


def test_a_fit_of_a_scan_its_jobs_or_their_results(daemon):
    client = deltaf.Client()
    system = cli.insertion(20, 1, box_length=6, potential="ideal", solute={"cutoff": 2.5})
    scan = client.submit_scan({"system": system, "map": "identity", "samples": 300},
                              {"system.temperature": [1, 1.2, 1.4, 1.6]})
    jobs = client.jobs(scan=scan.id)
    here = deltaf.fit([job.wait() for job in jobs], at=1.1)
    there = client.fit(scan, at=1.1)
    assert there["thermodynamics"] == here["thermodynamics"]
    assert client.fit(jobs, at=1.1)["thermodynamics"] == here["thermodynamics"]
    assert command("fit", "--scan", scan.id, "--at", "1.1")["delta_f"] == here["delta_f"]
    assert len(there.plot().axes) == 1
    with pytest.raises(deltaf.ApiError, match="no such scan"):
        client.fit(client.scan(99))
