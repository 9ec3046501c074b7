"""The files of GROMACS, NAMD, LAMMPS and pmx, and paths of several windows."""

import re

import numpy as np
import pymbar
import pytest

from samples import Springs, gaussian_work, lammps, pmx
from support.cli import deltaf, warning_codes
from support.engine_files import npy
from support.work import analyze, analyze_inline, refusal

PATH = Springs(1)
PAIR = Springs(2, lambdas=(0, 0.25))
STATES = range(5)


def step(springs, state):
    return analyze_inline(forward=springs.work(state, state + 1),
                          reverse=springs.work(state + 1, state))


def assert_same(result, expected):
    for key in "delta_f", "error", "overlap", "convergence":
        assert result[key] == pytest.approx(expected[key], abs=1e-10), key


@pytest.mark.parametrize("change, options", [
    (lambda text: text, {}),
    (lambda text: text.replace("\n", "\r\n").encode("utf-16"), {"temperature": 300}),
    (lambda text: re.sub("@ subtitle.*\n", "", text), {"temperature": 300}),
    (lambda text: re.sub(r"state \d: fep-lambda", "", text).replace(" to ", " "), {}),
    (lambda text: re.sub(r"@ s(\d) legend", r"@ legend string \1", text)
     .replace(r"\xD\f{}H \xl\f{} to", r"\8D\4H \8l\4"), {}),
], ids=["today", "resaved", "no subtitle", "init-lambda", "xmgr"])
def test_gromacs_headers(change, options, save):
    result = analyze(*save(change(PAIR.xvg(1)), change(PAIR.xvg(0, extras=False))), **options)
    assert_same(result, step(PAIR, 0))
    assert warning_codes(result) == ["part_of_path"] and result["stages"] is None


def test_a_label_may_repeat(save):
    springs = Springs(3, lambdas=(0, 0.25, 0.25))
    assert_same(analyze(*save(springs.xvg(0), springs.xvg(1))), step(springs, 0))
    springs = Springs(3, lambdas=(0, 0.25, 0.5))
    assert "both labelled" in refusal(*save(springs.xvg(0).replace("0.5000", "0.2500")))


def test_a_cut_off_line_is_dropped(save):
    result = analyze(*save(PAIR.xvg(0) + "300 -5e4 1 0 -1", PAIR.xvg(1)))
    assert_same(result, step(PAIR, 0))
    assert warning_codes(result) == ["cut_off_file", "part_of_path"]


def test_a_restart_replaces_repeated_times(save):
    lost = Springs(9, lambdas=PAIR.lambdas).xvg(0, rows=slice(200, 230)).partition('mol)"\n200')[2]
    first = PAIR.xvg(0, rows=slice(200)) + "200" + lost
    second = PAIR.xvg(0, rows=slice(200, None), extras=False)
    for files in (first + second,), (second, first):
        result = analyze(*save(*files, PAIR.xvg(1)))
        assert result["delta_f"] == pytest.approx(step(PAIR, 0)["delta_f"], abs=1e-10)
        assert warning_codes(result) == ["repeated_times", "part_of_path"]


def test_replicas_are_pooled(save):
    result = analyze(*save(PAIR.xvg(0), PAIR.xvg(1), Springs(9, lambdas=PAIR.lambdas).xvg(0)))
    assert result["estimates"][0]["forward"]["samples"] == 600


@pytest.mark.parametrize("state, direction", [(0, "forward"), (1, "reverse")])
def test_a_lone_window_is_one_direction(state, direction, save):
    result = analyze(*save(PAIR.xvg(state)))
    assert result["verdict"] == "unchecked"
    assert result["delta_f"] == pytest.approx(step(PAIR, 0)["estimates"][0][direction]["delta_f"])


@pytest.mark.parametrize("neighbours", [None, 1])
def test_windows_in_any_order(neighbours, save):
    files = save(*(PATH.xvg(state, neighbours=neighbours) for state in (3, 0, 4, 2, 1)))
    result = analyze(*files)
    for state, stage in enumerate(result["stages"]):
        assert_same(stage, step(PATH, state))
        assert stage["from"] + stage["to"] == list(PATH.lambdas[state:state + 2])
    assert result["delta_f"] == pytest.approx(sum(stage["delta_f"] for stage in result["stages"]))
    assert [stage["error"] for stage in result["stages"] if stage["weakest"]] == \
        [max(stage["error"] for stage in result["stages"])]
    assert (result["mbar"] is None) == (neighbours == 1)
    assert "weakest" in deltaf("analyze", *map(str, files)).stdout


def test_the_state_numbers_give_the_direction(save):
    springs = Springs(4, lambdas=(0.5, 0.25, 0))
    result = analyze(*save(*map(springs.xvg, range(3))))
    assert abs(result["delta_f"] + np.log(1.5)) < 4 * result["error"]
    assert result["stages"][0]["from"] == [0.5]


def test_mbar_agrees_with_pymbar(save):
    counts = 300, 120, 250, 40, 299
    ours = analyze(*save(*(PATH.xvg(s, rows=slice(counts[s])) for s in STATES)))["mbar"]
    theirs = pymbar.MBAR(np.vstack([PATH.energy[s][:counts[s]] for s in STATES]).T, counts)
    free_energy, error = theirs.getFreeEnergyDifferences()[:2]
    assert [state["delta_f"] for state in ours["states"]] == pytest.approx(free_energy[0], abs=1e-8)
    assert [state["error_independent"] for state in ours["states"]] == \
        pytest.approx(error[0], abs=1e-8)
    assert np.array(ours["overlap_matrix"]) == \
        pytest.approx(theirs.computeOverlap()["matrix"], abs=1e-8)


@pytest.mark.statistics
def test_the_errors_of_the_sum_and_of_mbar_match_their_scatter(save):
    """Neighbouring steps share samples, so adding their squared errors gives too little."""
    repeats, scores = 250, []
    for seed in range(repeats):
        springs = Springs(seed, lambdas=(0, 0.1, 0.2, 0.3, 0.4), count=400, memory=0.6)
        result = analyze(*save(npy(np.vstack(springs.energy).T), npy([400] * 5)))
        scores.append([(each["delta_f"] - np.log(1.4)) / each["error"]
                       for each in (result, result["mbar"])])
        assert result["mse"] > 1.2 * sum(stage["mse"] for stage in result["stages"])
    assert np.sqrt(np.mean(np.square(scores), axis=0)) == \
        pytest.approx([1, 1], abs=3.5 / np.sqrt(2 * repeats))


def test_a_step_without_overlap_decides_the_verdict(save):
    springs = Springs(5, lambdas=(0, 0.25, 9, 9.02))
    result = analyze(*save(*map(springs.xvg, range(4))))
    assert result["verdict"] == "unconverged" and result["stages"][1]["weakest"]
    assert result["warnings"][0]["message"].startswith("Step 2")
    for each in result, result["mbar"] or {"error": None}:
        assert each["error"] is None or each["error"] > 10


def test_a_missing_window_is_refused(save):
    message = refusal(*save(*(PATH.xvg(state, neighbours=1) for state in (0, 1, 3, 4))))
    assert "missing" in message and "λ = 0.5" in message


def test_a_missing_end_is_mentioned(save):
    assert warning_codes(analyze(*save(*map(PATH.xvg, range(3))))) == ["part_of_path"]


def test_files_must_belong_together(save):
    first, second = PAIR.xvg(0), PAIR.xvg(1)
    assert "310 K" in refusal(*save(first, PAIR.xvg(1, temperature=310)))
    assert "298 K" in refusal(*save(first, second), temperature=298)
    assert "same samples" in refusal(*save(first, second, first))
    assert "one kind" in refusal(*save(first, "1.5\n"))
    assert "line 311" in refusal(*save(first + second))
    assert "--reverse-sign" in refusal(*save(first, second), reverse_sign="forward")
    assert "--temperature" in refusal(*save(re.sub("@ subtitle.*\n", "", first)))


def test_namd_runs_there_and_back(save):
    there = "".join(PATH.fepout(state, state + 1) for state in range(4))
    back = [PATH.fepout(state, state - 1) for state in range(4, 0, -1)]
    result = analyze(*save("".join(back), there), temperature=300)
    for state, stage in enumerate(result["stages"]):
        assert_same(stage, step(PATH, state))
    assert analyze(*save(there), temperature=300)["verdict"] == "unchecked"
    assert "from λ = 0.5 to 0.75" in refusal(*save(back[0], *back[2:]), temperature=300)
    assert "--temperature" in refusal(*save(there))
    assert "mean temperature" in refusal(*save(there), temperature=200)


def test_namd_double_wide_sampling(save):
    text = PATH.fepout(0, 1) + "".join(PATH.fepout(s, s + 1, s - 1) for s in (1, 2, 3)) + \
        PATH.fepout(4, 3)
    assert_same(analyze(*save(text), temperature=300), analyze(*save(*map(PATH.xvg, STATES))))


def test_namd_restarts(save):
    rows = PAIR.fepout(0, 1).splitlines(keepends=True)
    first, second = "".join(rows[:200]), "".join(rows[:1] + rows[150:]) + "#Free energy change\n"
    for files in (first + second,), (second, first):
        result = analyze(*save(*files, PAIR.fepout(1, 0)), temperature=300)
        assert result["delta_f"] == pytest.approx(step(PAIR, 0)["delta_f"], abs=1e-10)
        assert warning_codes(result) == ["repeated_times", "part_of_path"]


def test_namd_equilibration_is_never_used(save):
    unfinished = PAIR.fepout(1, 0).partition("#STARTING")[0]
    result = analyze(*save(PAIR.fepout(0, 1) + unfinished), temperature=300)
    assert warning_codes(result) == ["one_direction", "unfinished_window", "part_of_path"]
    assert result["estimates"][0]["reverse"]["samples"] == 0


def test_lammps(save):
    forward, reverse = gaussian_work(6)
    files = save(lammps(forward), lammps(reverse))
    assert_same(analyze(*files, unit="kcal/mol", temperature=300),
                analyze_inline(forward=forward, reverse=reverse))
    assert "--unit" in refusal(*files)
    assert "300 K in kcal/mol" in refusal(*files, unit="kJ/mol", temperature=300)
    blocks = forward.reshape(-1, 10)
    averages = lammps(blocks.mean(axis=1), np.exp(-blocks).mean(axis=1))
    assert "averages" in refusal(*save(averages), unit="kcal/mol", temperature=300)


def test_pmx(save):
    forward, reverse = gaussian_work(7)
    expected = analyze_inline(forward=forward, reverse=reverse)
    assert_same(analyze(*save(pmx(forward), pmx(-reverse)), temperature=300), expected)
    assert_same(analyze(*save(pmx(-reverse, "stateB"), pmx(forward, "stateA")), temperature=300),
                expected)
