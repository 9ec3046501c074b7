"""A public network and a public set of umbrella windows."""

import json
import os
from pathlib import Path

import pytest

from support.cycles import result_of

REFERENCE = Path(os.environ["DELTAF_REFERENCE"])


def test_cinnabars_network_shows_that_its_errors_are_too_small():
    expected = json.loads((REFERENCE / "network/expected.json").read_text())
    result = result_of("network", REFERENCE / "network/cinnabar_example.csv")
    assert result["chi_squared"] == pytest.approx(expected["chi_squared"], abs=0.005)
    assert result["degrees_of_freedom"] == len(result["cycles"]) == expected["degrees_of_freedom"]
    assert result["experiment"]["rmse"] == pytest.approx(expected["rmse_against_experiment"],
                                                         abs=5e-5)
    scale = (expected["chi_squared"] / expected["degrees_of_freedom"])**0.5
    assert {node["name"] for node in result["nodes"]} == set(expected["nodes"])
    for node in result["nodes"]:
        assert [node["value"], node["value_error"] / scale] == pytest.approx(
            expected["nodes"][node["name"]], abs=6e-5)
    assert (result["verdict"], result["unit"]) == ("inconsistent", "kcal/mol")


def test_a_valines_torsion_has_pymbars_profile():
    expected = json.loads((REFERENCE / "umbrella/expected.json").read_text())
    name, *options = expected["arguments"].split()
    profile = result_of("profile", REFERENCE / "umbrella" / name, *options)["profile"]
    assert profile["position"] == expected["position"]
    assert profile["free_energy"] == pytest.approx(expected["free_energy"], abs=6e-5)
