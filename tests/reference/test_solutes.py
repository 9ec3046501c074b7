"""The energies in vacuum that FreeSolv lists for its molecules, from both of their formats."""

import csv
import os
import tarfile
from pathlib import Path

import pytest

from support.cli import warning_codes
from support.topologies import TERMS, energy

SOLUTES = Path(os.environ["DELTAF_REFERENCE"]) / "solutes"
PRINTED = 1e-4  # the last digit of the table

# The table is for the GROMACS files. Those were converted from the AMBER files, and give σ, the
# coefficients of dihedrals and the 1-4 scale to six digits. σ enters to the twelfth power.
CONVERTED = {"bond": (PRINTED, 0), "angle": (PRINTED, 0), "dihedral": (5e-4, 0),
             "vdw": (5e-4, 2e-5), "coulomb": (5e-4, 1e-6), "potential": (5e-3, 2e-5)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("freesolv")
    with tarfile.open(SOLUTES / "freesolv.tar.xz") as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("topology, coordinates", [("top", "gro"), ("prmtop", "inpcrd")])
def test_each_molecule_has_its_published_energies(files, topology, coordinates):
    rows = list(csv.DictReader((SOLUTES / "freesolv.csv").read_text().splitlines()))
    worst, rounded = dict.fromkeys(TERMS, 0), 0
    for row in rows:
        result = energy(files / f"{row['id']}.{topology}", files / f"{row['id']}.{coordinates}",
                        "--vacuum")
        assert warning_codes(result) in ([], ["rounded_charge"]), row["name"]
        rounded += len(result["warnings"])
        for term in TERMS:
            published = float(row[term] or 0)
            absolute, relative = CONVERTED[term] if topology == "prmtop" else (PRINTED, 0)
            miss = abs(result[term] - published)
            assert miss < absolute + relative * abs(published), (row["name"], term)
            worst[term] = max(worst[term], miss)
    print(f"{len(rows)} molecules, {rounded} with rounded charges. Largest differences in kJ/mol:",
          *(f"{term} {miss:.5f}" for term, miss in worst.items()))
    assert len(rows) == 485
