"""Each engine's reader on the same made-up windows, whole and damaged, and its peculiarities."""

import gzip
import re
from functools import cache

import numpy as np
import pymbar
import pytest

from samples import KCAL, KJ, Springs, lines, table
from support import engine_files
from support.cli import warning_codes
from support.engine_files import ENGINES
from support.work import analyze, message, refusal

PATH = Springs(11, lambdas=(0, 0.2, 0.4, 0.7, 1), count=150)
STEPS = [pymbar.BAR(PATH.work(s, s + 1), PATH.work(s + 1, s))[0] for s in range(4)]
MBAR = pymbar.MBAR(np.vstack(PATH.energy).T, [150] * 5).getFreeEnergyDifferences()[0][0]
TI = np.trapz([slope.mean() for slope in PATH.slope], PATH.lambdas)
DIGITS = 1e-4  # AMBER and NAMD print four decimals
TEXTS = [name for name in ENGINES if name != "u_kn"]


@cache
def written(name):
    return ENGINES[name].write(PATH)


def assert_steps(result):
    assert [stage["delta_f"] for stage in result["stages"]] == pytest.approx(STEPS, abs=DIGITS)


@pytest.mark.parametrize("name", ENGINES)
def test_a_folder_among_other_files(name, store):
    engine = ENGINES[name]
    others = {"md.log": "Step 100, energy 5\n", "README": "Five windows\n",
              "x.xtc": bytes(range(256)),
              ".hidden/forward.txt": "1\n2\n", "notes.txt": "Started on 3 May.\nTwo runs failed.\n"}
    result = analyze(store({**written(name), **others}), **engine.options)
    assert_steps(result)
    assert len(result["passed_over"]) == len(others)
    assert len(result["inputs"]) == len(written(name)) and result["verdict"] == "converged"
    assert set(warning_codes(result)) <= {"ti_disagrees"}
    assert (result["mbar"] is not None, result["ti"] is not None) == \
        (engine.has_mbar, engine.has_ti)
    assert result["left_out"].keys() == {key for key in ("mbar", "ti") if result[key] is None}
    if engine.has_mbar:
        assert [state["delta_f"] for state in result["mbar"]["states"]] == \
            pytest.approx(MBAR, abs=DIGITS)
    if engine.has_ti:
        assert result["ti"]["delta_f"] == pytest.approx(TI, abs=DIGITS)


@pytest.mark.parametrize("name", ["tinker", "lammps"])
def test_steps_in_separate_files_share_their_samples(name, store):
    assert analyze(store(written(name)), **ENGINES[name].options)["error"] == \
        pytest.approx(analyze(store(written("gromacs")))["error"], rel=1e-3)


@pytest.mark.parametrize("name", TEXTS)
def test_files_as_saved_on_windows_and_packed(name, store):
    files = {path + ".gz": gzip.compress(text.replace("\n", "\r\n").encode("utf-16"), 1) +
             bytes(512)
             for path, text in written(name).items()}
    assert_steps(analyze(store(files), **ENGINES[name].options))


def damaged(name, count):
    """Breaks off some rows in one file, and returns the files and the first such line's number."""
    files = dict(written(name))
    path = sorted(files)[1 % len(files)]
    rows = files[path].splitlines()
    places = [n for n, row in enumerate(rows)
              if re.match(r"Energy at 0.0" if name == "amber" else r"(Fep\S+)?\s*\d.*\d$",
                          row)][20:20 + 2 * count:2]
    for n in places:
        rows[n] = rows[n][:len(rows[n]) // 2] + "\0\0x"
    return {**files, path: lines(rows)}, places[0] + 1


@pytest.mark.parametrize("name", TEXTS)
def test_a_damaged_line_is_dropped_and_many_are_refused(name, store):
    files, line = damaged(name, 1)
    result = analyze(store(files), **ENGINES[name].options)
    assert f"line {line}." in message(result, "damaged_line")
    assert 0 < abs(result["delta_f"] - sum(STEPS)) < result["error"] / 3
    assert f"line {line}: " in refusal(store(damaged(name, 30)[0]), **ENGINES[name].options)


@pytest.mark.parametrize("name", ["gromacs", "amber", "gomc", "somd", "u_kn"])
def test_nan_refuses_only_where_a_step_needs_it(name, store):
    broken = Springs(11, lambdas=PATH.lambdas, count=150)
    broken.energy[0][7, 4] = broken.slope[2][5] = np.nan
    result = analyze(store(ENGINES[name].write(broken)))
    assert_steps(result)
    assert result["mbar"] is result["ti"] is None and "NaN" in result["left_out"]["mbar"]
    broken.energy[0][7, 1] = np.nan
    assert "NaN" in refusal(store(ENGINES[name].write(broken)))


def test_amber_stars_are_infinite(store):
    files = {name: re.sub(r"(Energy at 1.0000 =) +-109[0-8]\S+", r"\1 ************", text)
             for name, text in written("amber").items()}
    assert files != written("amber")
    assert analyze(store(files))["mbar"]["delta_f"] == pytest.approx(MBAR[-1], abs=DIGITS)


def test_amber_with_dv_dl_alone_in_two_parts(store):
    files = {"min.out": engine_files.AMBER_HEAD.replace("=       0, nm", "=       1, nm") % 0}
    for name, text in engine_files.amber(PATH, mbar=False).items():
        head, *blocks = text.split("| TI region  1")
        for part, some in enumerate((blocks[:60], blocks[60:])):
            files[f"{name}/prod{part}.out"] = head + "".join(some)
    result = analyze(store(files))
    assert result["delta_f"] == pytest.approx(TI, abs=DIGITS) and result["repeats"] is None
    assert [each["samples"] for each in result["inputs"]] == [60, 90] * 5


def test_amber_runs_that_are_no_windows(save):
    text = written("amber")["ti-0.000.out"]
    assert "dynlmb" in refusal(*save(text.replace("dynlmb =  0.0000", "dynlmb =  0.0100")))
    assert "not among" in refusal(*save(text.replace("clambda =  0.0000", "clambda =  0.1000")))
    assert "icfe" in refusal(*save(text.replace("clambda", "other")))


def test_tinker_chains(store):
    assert_steps(analyze(store(engine_files.tinker(PATH, volume=True))))
    files = {f"{8 + n}/out.bar": text for n, text in enumerate(written("tinker").values())}
    assert_steps(analyze(store(files)))
    gap = {name: text for name, text in written("tinker").items() if name != "step1.bar"}
    assert "missing" in refusal(store(gap))
    assert "different temperatures" in \
        refusal(store({"a.bar": gap["step0.bar"].replace("300.00", "310.00", 1)}))


def test_desmond_needs_its_numbers(store):
    files = dict(written("desmond"))
    del files["gibbs.2.dE"]
    assert "missing" in refusal(store(files), temperature=300)


def test_lammps_windows_in_one_file(save):
    def sweep(pairs):
        return "# TimeStep v_lambda v_dlambda c_f[1]\n" + "".join(
            engine_files.rows(f"%d {PATH.lambdas[a]} {PATH.lambdas[b] - PATH.lambdas[a]:g} %.12g",
                              150 * n + np.arange(150), KJ * PATH.work(a, b))
            for n, (a, b) in enumerate(pairs))
    files = save(sweep((s, s - 1) for s in (4, 3, 2, 1)), sweep((s, s + 1) for s in range(4)))
    assert_steps(analyze(*files, unit="kJ/mol", temperature=300))


def test_lammps_work_near_zero_is_no_average(store):
    tiny = Springs(1, lambdas=(0, 1e-4))
    result = analyze(store(engine_files.lammps(tiny)), **ENGINES["lammps"].options)
    assert abs(result["delta_f"] - 1e-4) < 4 * result["error"] < 1e-4


def test_namd_rows_of_seven_columns(store):
    result = analyze(store(engine_files.namd(PATH, averages=False)), temperature=300)
    assert_steps(result)
    assert result["warnings"] == []


@pytest.mark.parametrize("energies", [[], [np.full(150, -5e4)]])
def test_gromacs_dhdl_without_legends_at_fixed_lambda_is_ti(energies, store):
    files = {f"{own}.xvg": engine_files.xvg_header(rf"\xl\f{{}} = {own}", []) +
             table(np.arange(150), *energies, KJ * slope)
             for own, slope in zip(PATH.lambdas, PATH.slope)}
    assert analyze(store(files))["delta_f"] == pytest.approx(TI, abs=1e-10)
    assert "gradient, not work" in refusal(store({"one.xvg": files["0.4.xvg"]}))


def test_dhdl_at_the_two_ends_alone_is_no_pair_of_switches(save):
    files = save(*(engine_files.xvg_header(rf"\xl\f{{}} = {own}", []) +
                   table(np.arange(150), KJ * PATH.slope[4 * own]) for own in (0, 1)))
    assert analyze(*files)["ti"]["delta_f"] == pytest.approx(np.mean(PATH.slope[::4]))


def test_gromacs_rerun_announces_pv_and_does_not_write_it(save):
    assert_steps(analyze(*save(*(PATH.xvg(state).replace(" 0.8\n", "\n") for state in range(5)))))


def test_amber_prints_no_dv_dl_of_zero(store):
    files = {name: re.sub(" DV/DL  =.*\n", "", text) if name[4:8] == ".000" else text
             for name, text in engine_files.amber(PATH, mbar=False).items()}
    means = [0, *(slope.mean() for slope in PATH.slope[1:-1]), 0]
    assert analyze(store(files))["delta_f"] == \
        pytest.approx(np.trapz(means, PATH.lambdas), abs=DIGITS)
    files["ti-0.400.out"] = re.sub(" DV/DL  =.*\n", "", files["ti-0.400.out"])
    assert "ti-0.400.out: There are no samples" in refusal(store(files))


@pytest.mark.parametrize("title", ["216 waters", "2", "1.5 2 3"])
def test_tinker_titles_with_numbers(title, store):
    assert_steps(analyze(store({name: text.replace("made up", title)
                                for name, text in written("tinker").items()})))


def test_tinker_steps_that_are_mirrored(store):
    backwards = engine_files.Windows(PATH.lambdas, [each[:, ::-1] for each in PATH.energy[::-1]],
                                     PATH.slope)
    mirror = {3 - n: text for n, text in enumerate(engine_files.tinker(backwards).values())}
    files = written("tinker")
    assert "step1b.bar: This mirrors" in refusal(store({**files, "step1b.bar": mirror[1]}))
    assert "is mirrored" in refusal(store({**files, "step2.bar": mirror[2]}))
    assert "same step" in refusal(store({**files, "step1b.bar": files["step1.bar"]}))
    result = analyze(store({**files, "step4.bar": mirror[3]}))
    assert result["delta_f"] == pytest.approx(sum(STEPS[:3]), abs=DIGITS)
    assert "cancel" in message(result, "mirrored_step")


def test_lammps_one_exponential_in_range_is_no_other_temperature(store):
    work = np.array([300.0] + [2000.0] * 149)
    far = written("lammps")["fep_0_4.txt"].partition("100 0 1")[0] + engine_files.rows(
        "%d 0 1 %g %g 16000", 100 * np.arange(1, 151), KCAL * work, 16000 * np.exp(-work))
    assert_steps(analyze(store({**written("lammps"), "fep_0_4.txt": far}),
                         **ENGINES["lammps"].options))


@pytest.mark.parametrize("computes", [
    [("c_back[1]", "c_forw[1]")], [("c_plus[1]", "c_minus[1]")], [("c_fep[1]",)],
    [("c_back[1]",), ("c_forw[1]",)]])
def test_lammps_finite_differences_are_ti(computes, store):
    def text(own, slope, names):
        signs = [-1 if name in ("c_back[1]", "c_minus[1]") else 1 for name in names]
        return f"# TimeStep v_lambda v_dlambda {' '.join(names)}\n" + engine_files.rows(
            f"%d {own} 0.002" + " %.12g" * len(names), np.arange(150),
            *(KJ * slope * 0.002 * sign for sign in signs))
    files = {f"{own}_{n}.txt": text(own, slope, names) for n, names in enumerate(computes)
             for own, slope in zip(PATH.lambdas, PATH.slope)}
    result = analyze(store(files), unit="kJ/mol", temperature=300)
    assert result["delta_f"] == pytest.approx(TI, abs=1e-8) and result["repeats"] is None
    assert (result["from"], result["to"]) == ({"lambda": 0}, {"lambda": 1})


def test_lammps_computes_down_and_up_to_the_neighbours(store):
    springs = Springs(2, lambdas=(0, 0.5, 1))
    files = {f"{s}.txt": "# TimeStep v_lambda v_dlambda " + " ".join(
        "c_up[1]" if to > s else "c_down[1]" for to in targets) + "\n" + engine_files.rows(
            f"%d {s / 2} 0.5" + " %.12g" * len(targets), np.arange(300),
            *(KJ * springs.work(s, to) for to in targets))
        for s, targets in enumerate([(1,), (0, 2), (1,)])}
    assert analyze(store(files), unit="kJ/mol", temperature=300)["delta_f"] == pytest.approx(
        sum(pymbar.BAR(springs.work(s, s + 1), springs.work(s + 1, s))[0] for s in (0, 1)))
    files["1.txt"] = files["1.txt"].replace("down", "fep1").replace("up", "fep2")
    assert "several computes" in refusal(store(files), unit="kJ/mol", temperature=300)
