"""pymbar's and alchemlyb's matrices of reduced potentials."""

import numpy as np
import pandas as pd
import pymbar
import pytest

from samples import Springs, npz, table
from support import engine_files
from support.cli import warning_codes
from support.engine_files import npy
from support.work import analyze, plots_of, refusal

PATH = Springs(11, lambdas=(0, 0.2, 0.4, 0.7, 1), count=300)
COUNTS = [300, 250, 200, 300, 100]


def u_kn(counts, springs=PATH, order=None):
    order = springs.states if order is None else order
    return np.vstack([springs.energy[s][:count, order] for s, count in zip(order, counts)]).T


def assert_as_pymbar(result, matrix, counts):
    theirs = pymbar.MBAR(matrix, counts)
    free_energy, error = theirs.getFreeEnergyDifferences()[:2]
    states = result["mbar"]["states"]
    assert [state["delta_f"] for state in states] == pytest.approx(free_energy[0], abs=1e-6)
    assert [state["error_independent"] for state in states] == pytest.approx(error[0], abs=1e-6)
    assert np.array(result["mbar"]["overlap_matrix"]) == \
        pytest.approx(theirs.computeOverlap()["matrix"], abs=1e-6)
    assert result["mbar"]["delta_f"] == states[-1]["delta_f"]
    assert abs(result["delta_f"] - free_energy[0, -1]) < 3 * result["error"]


def u_kln():
    padded = np.stack(PATH.energy).transpose(0, 2, 1).copy()
    for state, count in enumerate(COUNTS):
        padded[state, :, count:] = np.nan
    return padded


SHAPES = {
    "npz": lambda: [npz(u_kn=u_kn(COUNTS), N_k=COUNTS)],
    "transposed": lambda: [table(COUNTS), npy(u_kn(COUNTS).T)],
    "u_kln": lambda: [npy(u_kln()), npy(COUNTS)],
    "u_kln in Fortran's order": lambda: [npy(np.asfortranarray(u_kln())), npy(COUNTS)],
    "u_kln in npz": lambda: [npz(u_kln=u_kln(), N_k=COUNTS)],
    "text of 1,150 columns": lambda: [table(*u_kn(COUNTS).T), table(COUNTS)],
    "text with commas, and N_k in a row": lambda: [
        "# made up\n" + table(*u_kn(COUNTS).T, delimiter=","), "300 250 200 300 100\n"],
    "text of a row a sample": lambda: [npy(COUNTS), table(*u_kn(COUNTS))],
}


@pytest.mark.parametrize("name", SHAPES)
def test_shapes(name, save):
    assert_as_pymbar(analyze(*save(*SHAPES[name]())), u_kn(COUNTS), COUNTS)


def test_counts_that_do_not_fit(save):
    assert "5 counts that add up to 1150" in refusal(*save(npy(u_kn(COUNTS)), npy([300] * 5)))
    assert "5 counts of at most 300" in refusal(*save(npy(u_kln()), npy([301] * 5)))


@pytest.mark.parametrize("unsampled", [[4], [0], [0, 4], [3, 4], [2], [0, 1, 3]])
def test_states_without_samples(unsampled, save):
    counts = [count * (state not in unsampled) for state, count in enumerate(COUNTS)]
    result = analyze(*save(npz(u_kn=u_kn(counts), N_k=counts)))
    assert (result["from"], result["to"]) == ({"state": 0}, {"state": 4})
    assert_as_pymbar(result, u_kn(counts), counts)
    assert "part_of_path" not in warning_codes(result)
    assert (result["verdict"] == "converged") == (unsampled == [2])


def test_an_expanded_ensemble_that_never_reaches_its_end(save):
    rows = engine_files.expanded_ensemble(PATH)["dhdl.xvg"].splitlines(keepends=True)
    result = analyze(*save("".join(row for row in rows if row.split()[1] != "4")))
    assert result["to"] == {"fep-lambda": 1} and result["verdict"] == "unchecked"
    assert_as_pymbar(result, u_kn([300] * 4 + [0]), [300] * 4 + [0])


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_the_states_does_not_matter(seed, save):
    """Only neighbours in λ overlap."""
    springs, counts = Springs(12, lambdas=np.linspace(0, 2.2, 12), count=300), [300] * 12
    order = np.random.default_rng(seed).permutation(12)
    if seed % 2:
        order = [0, *(state for state in order if 0 < state < 11), 11]
    files = save(npz(u_kn=u_kn(counts, springs, order), N_k=counts))
    result = analyze(*files)
    assert_as_pymbar(result, u_kn(counts, springs, order), counts)
    assert (result["verdict"], result["warnings"]) == ("converged", [])
    assert result["inputs"][0]["samples"] == 3600
    assert len(plots_of(*files)["path"]["lambda"]) == abs(order[0] - order[-1]) + 1
    if seed % 2:
        assert result["delta_f"] == \
            analyze(*save(npz(u_kn=u_kn(counts, springs), N_k=counts)))["delta_f"]


def frame(values, columns, names, label):
    index = [(2.0 * n, *label(own)) for own in PATH.lambdas for n in range(300)]
    return pd.DataFrame(values, pd.MultiIndex.from_tuples(index, names=["time", *names]), columns)


def test_alchemlyb(save):
    matrix, counts = u_kn([300] * 5), [300] * 5
    one = frame(matrix.T, PATH.lambdas, ["fep-lambda"], lambda own: [own])
    two = frame(matrix.T, [(1.0, own) for own in PATH.lambdas], ["coul-lambda", "vdw-lambda"],
                lambda own: [1.0, own])
    for texts in ([one.to_csv()], [two.to_csv()], [one.sort_index().to_csv(sep=";", decimal=",")],
                  ["Run 3\n\n" + one.reset_index().to_csv()],
                  [one[300 * s:300 * s + 300].to_csv() for s in PATH.states]):
        assert_as_pymbar(analyze(*save(*texts)), matrix, counts)
    far = abs(np.repeat(range(5), 300)[:, None] - np.arange(5)) > 1
    assert analyze(*save(one.mask(far).to_csv()))["delta_f"] == \
        analyze(*save(one.to_csv()))["delta_f"]
    slopes = frame(np.concatenate(PATH.slope), ["fep"], ["fep-lambda"], lambda own: [own])
    assert analyze(*save(slopes.to_csv()))["delta_f"] == \
        pytest.approx(np.trapz(np.mean(PATH.slope, axis=1), PATH.lambdas))
