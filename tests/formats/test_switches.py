"""Switches and pulls: a series in time for each sample, whole, in parts or broken off."""

import numpy as np
import pytest

from samples import KCAL, KJ, gaussian_work, lines, table
from support.cli import warning_codes
from support.engine_files import xvg_header
from support.work import analyze, analyze_inline, message, refusal

WORK = gaussian_work(3, counts=(6, 5))
WAYS = "fwd", "rev"
SHARE = np.linspace(0, 1, 41)
WHOLE = slice(None)


def switch(work, falls, rows=WHOLE, subtitle="", energy=False, start=0):
    """Its dH/dλ rises along λ."""
    slope = (work + 50 * (SHARE - 0.5)) * (-1 if falls else 1)
    return xvg_header(subtitle, []) + table(
        start + 20 * SHARE[rows], *[SHARE[rows] - 3e4] * energy, KJ * slope[rows])


def running(work, rows):
    """The time, a coordinate, and the work since the first of the rows."""
    so_far = (work * SHARE + np.sin(np.pi * SHARE))[rows]
    return 20 * SHARE[rows], (work + SHARE)[rows], so_far - so_far[0]


def colvar(work, falls, rows=WHOLE):
    time, place, so_far = running(work, rows)
    return "#! FIELDS time d r.d_work r.work\n#! SET min_d 0\n" + \
        table(time, place, 0 * time, KJ * so_far)


def smd(work, falls, rows=WHOLE):
    time, place, so_far = running(work, rows)
    return "#\n# MD time (ps), CV, handle_position, spring_constant, work\n#\n" + \
        table(time, place, time, 0 * time + 20, KCAL * so_far)


ENGINES = {switch: {}, colvar: {"unit": "kJ/mol", "temperature": 300}, smd: {"temperature": 300}}
each_engine = pytest.mark.parametrize("write", ENGINES)


def files_of(write, pattern="{way}/s{n}.out", **options):
    return {pattern.format(way=WAYS[d], n=n): write(work, d, **options)
            for d in (0, 1) for n, work in enumerate(WORK[d])}


def assert_work(result, forward=WORK[0], reverse=WORK[1]):
    expected = analyze_inline(forward=forward, **{"reverse": reverse} if len(reverse) else {})
    assert result["delta_f"] == pytest.approx(expected["delta_f"], abs=1e-10)
    assert sum(each["samples"] for each in result["inputs"]) == len(forward) + len(reverse)
    assert result["repeats"] is None


@each_engine
@pytest.mark.parametrize("pattern", ["{way}/s{n}.out", "{way}/frame{n}/s.out", "s.{way}.{n}"])
def test_one_that_broke_off_is_left_out(write, pattern, store):
    broken = pattern.format(way="fwd", n=99)
    result = analyze(store({**files_of(write, pattern), broken: write(-50, 0, slice(30))}),
                     **ENGINES[write])
    assert_work(result)
    assert broken in message(result, "unfinished_switch")


@each_engine
@pytest.mark.parametrize("later, overlap", [
    ("{way}/s{n}.part000%d.out", 1), ("{way}/s{n}.part000%d.out", 4), ("{way}/s{n}_%d.out", 1),
    ("{way}/restart%d/s{n}.out", 3)])
def test_parts_in_files_of_their_own(write, later, overlap, store):
    files = {**files_of(write, rows=slice(10 + overlap)),
             **files_of(write, later % 2, rows=slice(10, 30 + overlap)),
             **files_of(write, later % 3, rows=slice(30, None))}
    result = analyze(store(files), **ENGINES[write])
    assert_work(result)
    assert not any("switch" in code or "restart" in code for code in warning_codes(result))


@each_engine
@pytest.mark.parametrize("end, restart", [(21, 20), (25, 20), (30, 5), (30, 0)])
def test_a_restart_in_the_same_file(write, end, restart, store):
    later = files_of(write, rows=slice(restart, None))
    assert_work(analyze(store({name: text + later[name] for name, text in
                               files_of(write, rows=slice(end)).items()}), **ENGINES[write]))


@each_engine
def test_a_part_that_is_missing(write, store):
    files = {**files_of(write), "fwd/s9.out": write(-50, 0, slice(11)),
             "fwd/s9.part0003.out": write(-50, 0, slice(30, None))}
    result = analyze(store(files), **ENGINES[write])
    assert_work(result)
    assert "is missing" in message(result, "unfinished_switch")
    assert "No switch is whole" in refusal(
        store(files_of(write, "{way}/s{n}.part0002.out", rows=slice(20, None))), **ENGINES[write])


@each_engine
def test_all_of_one_direction_broke_off(write, store):
    files = files_of(write, rows=slice(30))
    files |= {name: text for name, text in files_of(write).items() if "fwd" in name}
    assert "unequal_switches" in warning_codes(analyze(store(files), **ENGINES[write]))


@each_engine
def test_a_broken_switch_in_a_folder_with_any_name(write, store):
    files = {f"{way}/{letter}/s.out": write(work, way == "rev")
             for way, works in zip(WAYS, WORK) for letter, work in zip("uvwxyz", works)}
    result = analyze(store({**files, "fwd/q/s.out": write(-50, 0, slice(30))}), **ENGINES[write])
    assert result["delta_f"] == pytest.approx(analyze(store(files), **ENGINES[write])["delta_f"])
    assert "fwd/q/s.out" in message(result, "unfinished_switch")


@each_engine
def test_a_whole_folder_broke_off(write, store):
    files = files_of(write) | {f"fwd/late/s{n}.out": write(n, 0, slice(30)) for n in (7, 8)}
    assert "late/s7.out" in message(analyze(store(files), **ENGINES[write]), "unequal_switches")


def test_switches_whose_clocks_go_on_are_no_parts(store):
    result = analyze(store({f"fwd/s{n}.xvg": switch(work, 0, start=20 * n)
                            for n, work in enumerate(WORK[0])}))
    assert_work(result, reverse=[])
    assert "switch_in_parts" in warning_codes(result)


def test_plumed_backups_and_restarts_between_rows(store):
    files = files_of(colvar, "{way}/COLVAR{n}")
    files |= {"fwd/bck.0.COLVAR1": colvar(-50, 0),
              "fwd/bck.0.COLVAR2": colvar(WORK[0][2], 0, slice(9)),
              "fwd/COLVAR2": colvar(WORK[0][2], 0, slice(8, None))}
    result = analyze(store(files), **ENGINES[colvar])
    assert_work(result)
    assert "bck.0.COLVAR1" in message(result, "backup_file")
    gap = colvar(1, 0, slice(9)) + colvar(1, 0, slice(9, None))
    assert "restart_between_rows" in warning_codes(analyze(store({"c": gap}), **ENGINES[colvar]))


def test_a_pull_whose_clock_starts_anew(store):
    def in_halves(work, falls):
        time, place, so_far = running(work, slice(20, None))
        return colvar(work, falls, slice(21)) + table(time - 10, place, 0 * time, KJ * so_far)
    assert_work(analyze(store(files_of(in_halves)), **ENGINES[colvar]))


def test_a_pull_may_rest_at_its_end(store):
    files = files_of(colvar)
    last = files["fwd/s0.out"].splitlines()[-1].partition(" ")[2]
    files["fwd/s0.out"] += lines(f"{time} {last}" for time in range(21, 40))
    assert_work(analyze(store(files), **ENGINES[colvar]))


def test_amber_gives_the_total_after_its_last_row(store):
    def with_total(work, falls, rows):
        *text, last = smd(work, falls, rows).splitlines()
        return lines([*text, "#", f"# <> total work done: {last.split()[-1]}", "#"])
    result = analyze(store({**files_of(with_total, rows=slice(21)), **files_of(
        with_total, "{way}/s{n}_restart.out", rows=slice(20, None))}), temperature=300)
    assert_work(result)
    assert "restart_between_rows" not in warning_codes(result)


def test_gromacs_with_the_energy_printed(store):
    assert_work(analyze(store(files_of(switch, energy=True))))


def test_gromacs_up_to_2020_marks_a_falling_switch(store):
    assert_work(analyze(store({
        f"{'xy'[d]}/dhdl{n}.xvg": switch(work, d, subtitle=r"\xl\f{} = 1.0000" * d)
        for d in (0, 1) for n, work in enumerate(WORK[d])})))


@pytest.mark.parametrize("rising, falling", [
    ("dhdlA_%d.xvg", "dhdlB_%d.xvg"), ("lambda0/s%d.xvg", "lambda1/s%d.xvg"),
    ("s0_%d.xvg", "s1_%d.xvg"), ("fwd/s%d.xvg", "other/s%d.xvg"), ("0/%d/s.xvg", "1/%d/s.xvg")])
def test_later_gromacs_does_not_and_the_two_are_never_pooled(rising, falling, store):
    assert "rises or falls" in refusal(store({
        pattern % n: switch(work, d) for d, pattern in enumerate((rising, falling))
        for n, work in enumerate(WORK[d])}))


def test_one_unnamed_series_is_taken_to_rise_with_a_warning(store):
    result = analyze(store({f"s{n}.xvg": switch(work, 0) for n, work in enumerate(WORK[0])}))
    assert_work(result, reverse=[])
    assert "direction_assumed" in warning_codes(result)


def through_list(work, falls, listed=4):
    """H = a coul + b vdw, whose two components change in turn."""
    states = np.array([(0, 0), (0.3, 0), (1, 0), (1, 1)])
    slopes = np.array([7, (-work if falls else work) - 7]) * KJ
    share = np.linspace(0, 1, 31)
    own = np.column_stack([np.interp(1 - share if falls else share, np.linspace(0, 1, 4), each)
                           for each in states.T])
    legends = [rf"dH/d\xl\f{{}} {name}-lambda = {falls}" for name in ("coul", "vdw")] + \
        [rf"\xD\f{{}}H \xl\f{{}} to ({a}, {b})" for a, b in states[:listed]]
    return xvg_header("", legends) + table(
        20 * share, *(slope + 0 * share for slope in slopes),
        *((state - own) @ slopes for state in states[:listed]))


def test_gromacs_switches_through_a_list_of_states_need_no_names(store):
    assert_work(analyze(store({f"{'xy'[d]}{n}.xvg": through_list(work, d)
                               for d in (0, 1) for n, work in enumerate(WORK[d])})))
    assert "calc-lambda-neighbors" in refusal(store({"s.xvg": through_list(3, 0, listed=2)}))
