"""Public files from each engine, everyday situations and hard inputs, against known answers."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pymbar
import pytest

from support.cli import deltaf, warning_codes
from support.engine_files import KCAL, KJ
from support.work import RESULT, analyze, analyze_inline, refusal, refusal_of_inline

REFERENCE = Path(os.environ["DELTAF_REFERENCE"])
SETS = json.loads((REFERENCE / "expected.json").read_text())
HARD = {case["name"]: case for case in json.loads((REFERENCE / "hard_inputs.json").read_text())}
ENGINES = json.loads((REFERENCE / "engines/expected.json").read_text())["sets"]
CASES = {f"{folder}/{case['name']}": case for folder in ("everyday", "field")
         for case in json.loads((REFERENCE / folder / "cases.json").read_text())}


def figures(result):
    own, mbar = result["estimates"][0], result["mbar"] or {"states": []}
    return {"delta_f": result["delta_f"], "overlap": result["overlap"],
            "convergence": result["convergence"],
            "error_independent": own["two_sided"]["error_independent"],
            "forward": own["forward"]["delta_f"], "reverse": own["reverse"]["delta_f"],
            "stages": [stage["delta_f"] for stage in result["stages"] or []],
            "mbar_states": [state["delta_f"] for state in mbar["states"]],
            "mbar_errors_independent": [state["error_independent"] for state in mbar["states"]]}


def assert_agrees(result, expected):
    found = figures(result)
    for key, value in expected.items():
        assert found[key] == pytest.approx(value, abs=1e-8), key


@pytest.mark.parametrize("name", SETS)
def test_public_files(name):
    known = SETS[name]
    result = analyze(*sorted((REFERENCE / name).iterdir()), unit=known["unit"],
                     temperature=known["temperature"])
    assert_agrees(result, known["expected_kT"])


def run_case(name, folder):
    case = HARD[name]
    if "system" in case:
        return analyze_inline(**case["system"])
    paths = [folder / f"{index}.xvg" for index in range(len(case["files"]))]
    for path, text in zip(paths, case["files"]):
        path.write_text(text)
    return analyze(*paths)


@pytest.mark.parametrize("name", [name for name in HARD if "expected" in HARD[name]])
def test_hard_inputs_with_an_answer(name, tmp_path):
    result = run_case(name, tmp_path)
    assert_agrees(result, HARD[name]["expected"])
    assert result["error"] is not None


@pytest.mark.parametrize("name, code", [
    ("no_overlap", "no_overlap"), ("reverse_sign_flipped", "reverse_sign"),
    ("widom_all_overlap", "no_finite_work"), ("constant_series_g", "one_direction"),
    ("xvg_truncated_last_line", "cut_off_file"), ("xvg_restart_duplicate_times", "repeated_times")])
def test_hard_inputs_with_a_warning(name, code, tmp_path):
    result = run_case(name, tmp_path)
    assert code in warning_codes(result)
    assert result["verdict"] != "converged"


def test_nan_is_pointed_at():
    assert "/system/forward/5" in refusal_of_inline(**HARD["nan_work"]["system"])


def test_a_missing_window_is_stepped_over():
    files = [path for path in (REFERENCE / "methylindole").iterdir() if path.name != "dhdl.4.xvg"]
    assert any("λ = (1, 0.3)" in warning["message"] and warning["code"] == "skipped_window"
               for warning in analyze(*files, temperature=298)["warnings"])


def as_typed(folder, arguments):
    """Runs the command in the folder, with its patterns expanded as by a shell."""
    words = [name for word in arguments.split() for name in
             (sorted(str(path.relative_to(folder)) for path in folder.glob(word))
              if "*" in word or "?" in word else [word])]
    return deltaf("analyze", *words, "--json", cwd=folder)


def result_of(done):
    assert (done.returncode, done.stderr) == (0, "")
    result = json.loads(done.stdout)
    RESULT.validate(result)
    return result


@pytest.mark.parametrize("whole_folder", [False, True])
@pytest.mark.parametrize("name", ENGINES)
def test_engines(name, whole_folder):
    known = ENGINES[name]
    files, dashes, options = known["arguments"].partition(" --")
    result = result_of(as_typed(REFERENCE / "engines" / name,
                                ("." if whole_folder else files) + dashes + options))
    steps = result["stages"] or [result]
    found = {"bar": result["delta_f"], "bar_steps": [step["delta_f"] for step in steps],
             "mbar": result["mbar"] and result["mbar"]["delta_f"],
             "mbar_states": figures(result)["mbar_states"] if result["mbar"] else None,
             "ti": result["ti"] and result["ti"]["delta_f"]}
    for key in found.keys() & known.keys():
        assert found[key] == pytest.approx(known[key], abs=1e-7), key
    if "counts" in known:
        assert [[step["estimates"][0][side]["samples"] for side in ("forward", "reverse")]
                for step in steps] == known["counts"]
    else:
        assert result["delta_f"] == result["ti"]["delta_f"]
        assert [each["samples"] for each in result["inputs"]] == known["ti_counts"]


def with_directions(folder, scratch, forward, reverse):
    """Links to the files whose paths hold the one word or the other, in folders that say which."""
    for direction, word in ("forward", forward), ("reverse", reverse):
        (scratch / direction).mkdir()
        for path in folder.rglob("*.xvg"):
            if word in str(path.relative_to(folder)):
                (scratch / direction / path.name).symlink_to(path.resolve())
    return scratch


NAMD_LOOP = "field/namd_guide_loop"
NOT_OF_ITS_ROWS = pytest.mark.xfail(strict=True, reason=(
    "the listed 11.622 is 0.12 kT, or 1.3 errors, from what the file's rows give: see below"))


@pytest.mark.parametrize("name", [pytest.param(name, marks=[NOT_OF_ITS_ROWS] * (name == NAMD_LOOP))
                                  for name in CASES])
def test_users_situations(name, tmp_path):
    """Where deltaf asks, it gets its answer, and must then give the value."""
    case, folder = CASES[name], REFERENCE / name
    done = as_typed(folder, case["arguments"])
    ways = {"field/gmx_switch_unnamed_way": ("dhdlA", "dhdlB"),
            "field/gmx_falling_switch": ("lambda0", "lambda1")}
    if name == "everyday/gmx_two_legs":
        assert case["or_refused"] and done.returncode == 2 and "--combine" in done.stderr
        done = as_typed(folder, case["arguments"] + " --combine legs")
    elif name in ways:
        assert case["or_refused"] and done.returncode == 2 and "rises or falls" in done.stderr
        done = as_typed(with_directions(folder, tmp_path, *ways[name]), ".")
    result = result_of(done)
    if "delta_f" in case:
        tolerance = case.get("tolerance", 1e-8 if name.startswith("everyday") else 1e-5)
        assert result["delta_f"] == pytest.approx(case["delta_f"], abs=tolerance)
    if "converged" in case or "not_converged" in case:
        assert (result["verdict"] == "converged") == ("converged" in case)
    if "warns" in case:
        assert any(case["warns"] is True or case["warns"] in warning["message"]
                   for warning in result["warnings"])
    if "samples_at_most" in case:
        assert max(result["estimates"][0][side]["samples"] for side in ("forward", "reverse")) <= \
            case["samples_at_most"]


def test_namd_loop_agrees_with_pymbar():
    text = (REFERENCE / NAMD_LOOP / "forward.fepout").read_text()
    collected = re.findall(r"#STARTING COLLECTION.*?\n(.*?)#Free energy", text, re.S)
    steps = [pymbar.EXP(np.loadtxt(rows.splitlines(), usecols=6) / KCAL)[0] for rows in collected]
    result = result_of(as_typed(REFERENCE / NAMD_LOOP, CASES[NAMD_LOOP]["arguments"]))
    assert len(steps) == 4 and (result["from"], result["to"]) == ({"lambda": 0}, {"lambda": 1})
    assert figures(result)["stages"] == pytest.approx(steps, abs=1e-8)


@pytest.mark.parametrize("number", range(8))
def test_an_emptied_window_is_refused(number, tmp_path):
    for path in (REFERENCE / "engines/tinker_bar").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes() * (path.stem != f"energy_{number}"))
    assert f"energy_{number}.bar: The file is empty" in refusal(tmp_path)


def test_umbrella_windows_in_any_order(tmp_path):
    """The files' order is not that of the angle. pymbar does not mind."""
    listed = np.loadtxt(REFERENCE / "umbrella/windows.txt", dtype=str)
    angles = [np.loadtxt(REFERENCE / "umbrella" / name, comments=("#", "@"))[:, 1]
              for name in listed[:, 0]]
    centres, springs = listed[:, 1:].astype(float).T
    for order in np.arange(len(listed)), np.argsort(centres):
        offsets = (np.concatenate([angles[k] for k in order]) - centres[order, None] + 180) % 360
        u_kn = springs[order, None] * (offsets - 180)**2 / 2 / KJ
        counts = [len(angles[k]) for k in order]
        np.savez(tmp_path / "u.npz", u_kn=u_kn, N_k=counts)
        result = analyze(tmp_path / "u.npz")
        known = pymbar.MBAR(u_kn, counts).getFreeEnergyDifferences()[0][0]
        assert figures(result)["mbar_states"] == pytest.approx(known, abs=1e-6)
        assert abs(result["delta_f"] - known[-1]) < 3 * result["error"] < 2
        assert "no_overlap" not in warning_codes(result)
