"""Which file is which direction, and which rows belong together."""

import numpy as np
import pytest

from samples import Springs, gaussian_work, lines, table
from support import engine_files
from support.cli import deltaf, warning_codes
from support.work import analyze, analyze_inline, message, refusal

FORWARD, REVERSE = gaussian_work(1)
RUNS = [Springs(seed, lambdas=(0, 0.25, 0.5), count=200).as_whole_path() for seed in range(3)]
OTHER = Springs(5, lambdas=(0, 0.6, 1.2), count=200).as_whole_path()


def windows(pattern, springs, **options):
    return {pattern.format(state): springs.xvg(state, **options) for state in springs.states}


def counts(result):
    return [[step["estimates"][0][side]["samples"] for side in ("forward", "reverse")]
            for step in result["stages"] or [result]]


@pytest.fixture(scope="module")
def right():
    return analyze_inline(forward=FORWARD, reverse=REVERSE)["delta_f"]


@pytest.mark.parametrize("forward, reverse", [
    ("forward.txt", "backward.txt"), ("w_FWD.dat", "w_BWD.dat"), ("workForward", "workBack"),
    ("fwd/work.txt", "bwd/work.txt"), ("work_F.txt", "work_B.txt"), ("z/stateA/w", "a/stateB/w"),
    ("z_0to1.txt", "a_1to0.txt"), ("work.txt", "reverse.txt"), ("back_up/fw.txt", "back_up/a.txt")])
def test_names_decide_the_direction(forward, reverse, store, right):
    folder = store({forward: table(FORWARD), reverse: table(REVERSE)})
    result = analyze(folder / reverse, folder / forward)
    assert result["delta_f"] == right
    assert [each["holds"] for each in result["inputs"]] == [["reverse"], ["forward"]]
    assert "name" in [each["direction_from"] for each in result["inputs"]]


def test_names_that_say_nothing_leave_it_to_the_order(store, right):
    folder = store({"reverse_study/b.txt": table(FORWARD),
                    "reverse_study/a.txt": table(REVERSE)}) / "reverse_study"
    assert analyze(folder / "b.txt", folder / "a.txt")["delta_f"] == right
    assert "forward, 400 samples (by its place" in \
        deltaf("analyze", "b.txt", "a.txt", cwd=folder).stdout


def test_column_options_follow_the_names(store, right):
    folder = store({"back.txt": table(9 * REVERSE, REVERSE),
                    "fwd.txt": table(FORWARD, 9 * FORWARD)})
    assert analyze(folder, forward_column=1, reverse_column=2)["delta_f"] == right


def test_a_name_against_the_content_is_refused(store):
    assert "name says reverse" in refusal(store({"reverse.csv": "forward\n" + table(FORWARD)}))


def test_two_forward_files_are_two_runs(store):
    result = analyze(store({"forward_1.txt": table(FORWARD[:150]),
                            "forward_2.txt": table(FORWARD[150:])}))
    assert counts(result) == [[400, 0]]
    assert [run["name"] for run in result["repeats"]["runs"]] == ["run 1", "run 2"]


@pytest.mark.parametrize("pattern, name", [
    ("run{r}/w{{}}.xvg", "run2"), ("lambda_{{}}/rep_{r}/dhdl.xvg", "rep_2"),
    ("dhdl.{{}}.{r}.xvg", "run 2")])
def test_repeats_one_by_one_and_together(pattern, name, store):
    sets = [windows(pattern.format(r=r), springs) for r, springs in enumerate(RUNS)]
    alone = [analyze(store(files)) for files in sets]
    result = analyze(store({**sets[0], **sets[1], **sets[2]}))
    repeats, values = result["repeats"], [each["delta_f"] for each in alone]
    assert counts(result) == [[600, 600]] * 2 and result["warnings"] == []
    assert [(run["delta_f"], run["error"]) for run in repeats["runs"]] == \
        [(each["delta_f"], each["error"]) for each in alone]
    assert (repeats["mean"], repeats["scatter"]) == \
        pytest.approx((np.mean(values), np.std(values, ddof=1)))
    assert repeats["runs"][2]["name"] == result["inputs"][-1]["run"] == name


@pytest.mark.parametrize("production, others", [
    ("lambda_{}/Production_MD/md.xvg", ["lambda_{}/NVT/nvt.xvg", "lambda_{}/NPT/npt.xvg"]),
    ("{}/dhdl.xvg", ["{}/equil2.xvg", "{}/heat.xvg"]), ("npt{}.xvg", ["equilibration/md{}.xvg"]),
    ("npt_prod.{}.xvg", ["npt.{}.xvg"]), ("non-eq/w{}.xvg", ["eq/w{}.xvg"])])
def test_equilibration_in_a_folder_is_passed_over_and_named(production, others, store):
    files = windows("equil_study/" + production, RUNS[0])
    alone = analyze(store(files))
    for pattern in others:
        files |= windows("equil_study/" + pattern, OTHER, temperature=250)
    folder = store(files)
    result = analyze(folder)
    assert result["stages"] == alone["stages"] and alone["warnings"] == []
    assert result["verdict"] == "converged" and len(result["inputs"]) == 3
    assert f"({3 * len(others)} in all)" in message(result, "equilibration_files")
    assert "one temperature" in refusal(*folder.rglob("*.xvg"))
    assert "one temperature" in refusal(folder, skip_other_files="false")


@pytest.mark.parametrize("first, second", [
    ("eq1/w{}.xvg", "eq2/w{}.xvg"), ("nvt/w{}.xvg", "b/w{}.xvg"),
    ("a/md{}.xvg", "b_nvt/md{}.xvg"), ("a/w{}.xvg", "equilibrium/w{}.xvg")])
def test_names_that_may_be_those_of_production_are_kept(first, second, store):
    result = analyze(store({**windows(first, RUNS[0]), **windows(second, RUNS[1])}))
    assert counts(result) == [[400, 400]] * 2 and result["warnings"] == []


def test_repeats_that_disagree_widen_the_error(store):
    files = {f"run{r}/{name}": table(work + sign * r) for r in range(3) for name, work, sign in
             zip(("forward.txt", "reverse.txt"), gaussian_work(r), (1, -1))}
    result = analyze(store(files))
    assert result["verdict"] != "converged" and "repeats_disagree" in warning_codes(result)
    assert result["error"] >= result["repeats"]["error_of_mean"] > 0.4


@pytest.mark.parametrize("first, second", [
    ("coul/w{}.xvg", "vdw/w{}.xvg"), ("a{}.xvg", "b{}.xvg"), ("leg1/{}.xvg", "leg2/{}.xvg"),
    ("1/w{}.xvg", "2/w{}.xvg")])
def test_two_legs_are_never_pooled_unasked(first, second, store):
    legs = windows(first, RUNS[0]), windows(second, OTHER)
    alone, folder = [analyze(store(files)) for files in legs], store({**legs[0], **legs[1]})
    assert "--combine" in refusal(folder)
    result = analyze(folder, combine="legs")
    assert [each["delta_f"] for each in result["components"]] == \
        pytest.approx([each["delta_f"] for each in alone])
    assert result["delta_f"] == pytest.approx(alone[0]["delta_f"] + alone[1]["delta_f"])
    assert result["mse"] == pytest.approx(alone[0]["mse"] + alone[1]["mse"])
    assert result["ti"]["delta_f"] == \
        pytest.approx(alone[0]["ti"]["delta_f"] + alone[1]["ti"]["delta_f"])
    assert list(result["to"].values()) == [1, 1]
    assert counts(analyze(folder, combine="repeats")) == [[400, 400]] * 2


def test_legs_are_known_by_their_names_where_their_samples_agree(store):
    first = windows("x/w{}.xvg", RUNS[0])
    second = {name: text.replace("fep-lambda", "vdw-lambda") for name,
              text in windows("y/w{}.xvg", RUNS[1]).items()}
    assert "different names" in refusal(store({**first, **second}))
    assert "different legs" in \
        refusal(store({**windows("coul/{}", RUNS[0]), **windows("vdw/{}", RUNS[1])}))
    assert analyze(store({**first, **windows("y/w{}.xvg", RUNS[1])}))["repeats"] is not None


def test_repeats_within_legs(store):
    files = {f"{leg}_{r}/{name}": table(work) for seed, leg in enumerate(("coul", "vdw"))
             for r in (1, 2)
             for name, work in zip(("fwd.txt", "rev.txt"),
                                   gaussian_work(2 * seed + r, 3 + 4 * seed))}
    result = analyze(store(files), combine="legs")
    assert result["to"] == {"coul": 1, "vdw": 1} and len(result["repeats"]["runs"]) == 2
    assert all(abs(each["delta_f"] - 10) < 4 * each["error"]
               for each in (result, *result["repeats"]["runs"]))


@pytest.mark.parametrize("later, rows, codes", [
    ("b/w{}.xvg", slice(None), []), ("a/rep2_w{}.xvg", slice(None), []),
    ("a/w{}_2.xvg", slice(None), ["overlapping_runs"]),
    ("a/w{}_2.xvg", slice(100), ["overlapping_runs"])])
def test_a_repeat_that_starts_later_overwrites_nothing(later, rows, codes, store):
    result = analyze(store({**windows("a/w{}.xvg", RUNS[0]),
                            **windows(later, RUNS[1], start=20, rows=rows)}))
    assert counts(result) == [[200 + len(range(200)[rows])] * 2] * 2 and warning_codes(result) == \
        codes


def test_repeats_joined_in_one_file_are_both_kept(store):
    result = analyze(store({f"{s}.xvg": RUNS[0].xvg(s) + RUNS[1].xvg(s) for s in range(3)}))
    assert counts(result) == [[400, 400]] * 2 and warning_codes(result) == ["overlapping_runs"]


def test_parts_are_joined_within_each_repeat(store):
    files = {f"rep{r}.w{s}.part{part}.xvg": RUNS[r].xvg(s, rows=rows) for r in (0, 1)
             for s in range(3)
             for part, rows in enumerate((slice(121), slice(120, None)))}
    result = analyze(store(files))
    assert counts(result) == [[400, 400]] * 2 and result["warnings"] == []
    assert [each["samples"] for each in result["inputs"]] == [120, 80] * 6
    assert len(result["repeats"]["runs"]) == 2


NAMD = engine_files.namd(RUNS[0])
THERE = NAMD["there.fepout"].splitlines()


@pytest.fixture
def namd(store):
    return lambda files: analyze(store({**NAMD, **files}), temperature=300)


def test_namd_backward_run_is_no_restart(namd):
    home = [row for row in NAMD["home.fepout"].splitlines()
            if not (row.startswith("Fep") and 100 < int(row.split()[1]) <= 600)]
    assert counts(namd({"home.fepout": lines(home)})) == [[200, 150]] * 2


@pytest.mark.parametrize("end, restart", [(100, 100), (100, 90), (3, 2), (300, 280)])
def test_namd_goes_on_in_a_file_without_a_header(end, restart, namd):
    result = namd({"there.fepout": lines(THERE[:end]), "there-2.fepout": lines(THERE[restart:])})
    assert result["stages"] == namd({})["stages"]
    assert sum(each["samples"] for each in result["inputs"]) == 800


def test_namd_part_without_its_start_is_refused(store):
    assert "all parts" in refusal(store({"a.fepout": lines(THERE[50:])}), temperature=300)


def test_namd_window_that_was_run_again(namd):
    lost = engine_files.namd(RUNS[1])["there.fepout"].splitlines()[:150]
    result = namd({"there.fepout": lines(lost + THERE)})
    assert result["stages"] == namd({})["stages"] and "line 152" in \
        message(result, "unfinished_window")


def test_namd_backward_run_half_done(namd):
    result, whole = namd({"home.fepout": lines(NAMD["home.fepout"].splitlines()[:206])}), namd(
        {})["stages"]
    assert result["verdict"] == "unchecked" and counts(result) == [[200, 0], [200, 200]]
    assert result["delta_f"] == \
        pytest.approx(whole[0]["estimates"][0]["forward"]["delta_f"] + whole[1]["delta_f"])
    assert result["mse"] == pytest.approx(sum(stage["mse"] for stage in result["stages"]))


def as_loop(text, headers=1):
    """As NAMD writes it if the steps count on: only the first window has a header."""
    rows, window = [], -1
    for row in text.splitlines():
        window += row.startswith("#NEW")
        if row.startswith("Fep"):
            kind, step, rest = row.split(maxsplit=2)
            row = f"{kind} {int(step) + 5000 * window} {rest}"
        rows += [row] * (window < headers or not row.startswith("#NEW"))
    return rows


@pytest.mark.parametrize("headers", [0, 1])
def test_namd_loop_with_one_header_or_none(headers, namd):
    result = namd({name: "\n".join(as_loop(text, headers)) for name, text in NAMD.items()})
    assert result["stages"] == namd({})["stages"] and result["warnings"] == []


def test_namd_loop_restarted_or_broken_off(namd):
    rows = as_loop(NAMD["there.fepout"])
    result = namd({"there.fepout": lines(rows[:300]), "there-2.fepout": lines(rows[300:])})
    assert result["stages"] == namd({})["stages"]
    result = namd({"there.fepout": lines(rows[:300])})
    assert counts(result) == [[200, 200], [0, 200]]
    assert "before the line that gives its λ" in message(result, "unfinished_window")


def test_namd_loop_with_double_wide_sampling(save):
    windows = [(0, 1), (1, 2, 0), (2, 1)]
    text = "".join(RUNS[0].fepout(*each) + "#Free energy change for lambda window [ %g %g ] is 1\n"
                   % (each[0] / 2, each[1] / 2) for each in windows)
    assert analyze(*save(lines(as_loop(text))), temperature=300)["stages"] == \
        analyze(*save(text), temperature=300)["stages"]


def test_namd_loop_without_last_lines_is_refused(save):
    text = engine_files.namd(RUNS[0], averages=False)["there.fepout"].replace(
        "LAMBDA2 1\n", "LAMBDA2 1\n#100 STEPS OF EQUILIBRATION AT LAMBDA 0.5 COMPLETED\n")
    assert "alchEnsembleAvg" in refusal(*save(lines(as_loop(text))), temperature=300)
