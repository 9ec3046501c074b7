"""`deltaf profile`, held to pymbar and to profiles that are known exactly."""

import csv
import gzip

import numpy as np
import pymbar
import pytest

from support.cli import deltaf, warning_codes
from support.cycles import (double_well, exact_profile, refusal_of, result_of, torsion,
                            umbrella_files, umbrella_samples)
from support.engine_files import KJ, lines, npy, rows
from support.work import message

CENTRES, STIFFNESS = np.linspace(-1.5, 1.5, 16), 100
ANGLES, PER_DEGREE = np.arange(-180, 180, 20), 0.012


def sample(seed, count=1000, memory=0.0, centres=CENTRES, stiffness=STIFFNESS,
           potential=double_well):
    rng = np.random.default_rng(seed)
    return [umbrella_samples(rng, potential, centre, stiffness, count, memory).round(6)
            for centre in centres]


def sample_angles(seed):
    return [(x + 180) % 360 - 180 for x in sample(seed, 1000, 0, ANGLES, PER_DEGREE, torsion)]


@pytest.fixture
def profile(store):
    def find(samples, *options, centres=CENTRES, stiffness=STIFFNESS):
        folder = store(umbrella_files(centres, stiffness, samples))
        return result_of("profile", folder / "windows.txt", "--unit", "kT", *options)
    return find


def figures(result):
    return (np.array(result["profile"][key], dtype=float)
            for key in ("free_energy", "free_energy_error"))


def assert_exact(result, potential):
    values, errors = figures(result)
    assert np.all(np.abs(values - exact_profile(potential, result["profile"])) <= 4 * errors)
    assert errors.max() < 0.6 and result["verdict"] == "converged"


def test_the_profile_and_its_errors_are_pymbars(profile):
    samples = [x[:500 + 30 * i] for i, x in enumerate(sample(1))]
    result = profile(samples, "--range", "-1.2:1.2", "--bins", 12)
    x = np.concatenate(samples)
    mbar = pymbar.MBAR(STIFFNESS * (x - CENTRES[:, None])**2 / 2, [len(own) for own in samples])
    bins = np.where(np.abs(x) < 1.2, np.floor((x + 1.2) / 0.2), 12).astype(int)
    zero = result["profile"]["position"].index(result["profile"]["zero"])
    theirs, their_errors = mbar.computePMF(np.zeros(len(x)), bins, 13, "from-specified", zero)
    values, errors = figures(result)
    assert values == pytest.approx(theirs[:12], abs=1e-6) and values.min() == 0
    # pymbar takes the samples as independent, which they are. Our error estimates that, to 5%.
    assert errors == pytest.approx(their_errors[:12], rel=0.2)
    assert np.array(result["plots"]["overlap_matrix"]) == pytest.approx(
        np.array(mbar.computeOverlap()["matrix"]), abs=1e-4)
    assert np.diag(result["plots"]["covariance"]) == pytest.approx(errors**2)


def test_the_errors_allow_for_correlation(profile):
    """Writing each sample 19 times must not make the errors smaller."""
    plain = sample(2, 500)
    options = "--range", "-1.2:1.2", "--bins", 8, "--zero", -1
    _, errors = figures(profile(plain, *options))
    _, repeated = figures(profile([np.repeat(x, 19) for x in plain], *options))
    assert repeated == pytest.approx(errors, rel=0.2)
    assert_exact(profile(sample(3, 6000, 0.9)), double_well)


def test_a_periodic_coordinate_may_be_in_any_turn(profile):
    samples, options = sample_angles(4), {"centres": ANGLES, "stiffness": PER_DEGREE}
    result = profile(samples, "--period", 360, **options)
    assert result["profile"]["range"] == [-180, 180]
    assert_exact(result, torsion)
    turned = profile([x % 360 for x in samples], "--period", 360, centres=ANGLES % 360,
                     stiffness=PER_DEGREE)
    assert turned["profile"]["range"] == [0, 360]
    assert turned["profile"]["free_energy"] == pytest.approx(
        np.roll(result["profile"]["free_energy"], 18), abs=1e-5)


@pytest.mark.parametrize("missing, broken", [([10, 11], False), ([7, 8, 9, 10, 11], True)])
def test_a_gap_is_named_and_the_proposed_windows_close_it(profile, store, missing, broken):
    centres = np.delete(CENTRES, missing)
    samples = sample(5, centres=centres)
    result = profile(samples, centres=centres)
    ends = CENTRES[missing[0] - 1], CENTRES[missing[-1] + 1]
    assert result["verdict"] == "unconverged"
    assert all(f" {end:g} (" in message(result, "gap") for end in ends)
    assert not broken or np.isnan(list(figures(result))[1][-3:]).all()
    files = umbrella_files(centres, STIFFNESS, samples)
    for i, window in enumerate(result["next_windows"]):
        assert ends[0] < window["centre"] < ends[1]
        x, = sample(50 + i, centres=[window["centre"]], stiffness=window["force_constant"])
        files[f"new{i}"] = rows("%.6f", x)
        files["windows.txt"] += f"new{i} {window['centre']} {window['force_constant']}\n"
    assert_exact(result_of("profile", store(files) / "windows.txt", "--unit", "kT"), double_well)


def test_windows_far_apart_still_give_a_verdict(profile):
    centres = [-1.1, -1, 5, 5.1]
    result = profile(sample(6, centres=centres, potential=np.zeros_like), centres=centres)
    assert "is a guess" in message(result, "gap") and None in result["profile"]["free_energy"]


@pytest.mark.parametrize("change", [np.linspace(-0.15, 0.15, 1000),
                                    0.3 * np.exp(-np.arange(1000) / 40)], ids=["steady", "start"])
def test_a_drifting_window_is_named(profile, change):
    samples = sample(7)
    samples[4] = samples[4] + change
    result = profile(samples)
    drifts = [one["message"] for one in result["warnings"] if "drifts" in one["message"]]
    assert result["verdict"] == "unconverged" and len(drifts) == 1 and "w4.dat: " in drifts[0]
    if change[-1] < 0.01:
        assert_exact(profile(samples, "--discard", "auto"), double_well)


def test_force_constants_that_the_samples_contradict_are_found_out(profile):
    result = profile(sample(8), stiffness=STIFFNESS / 2)
    assert result["verdict"] == "inconsistent"
    assert float(message(result, "slope").split()[8]) == pytest.approx(2, abs=0.15)


def test_runs_of_one_window_are_pooled(profile):
    result = profile(sample(9) + sample(10), centres=[*CENTRES, *CENTRES])
    assert [(len(one["files"]), one["samples"]) for one in result["windows"]] == [(2, 2000)] * 16
    assert_exact(result, double_well)


def columns(header, pattern, x):
    return header + rows(pattern, np.arange(len(x)), x, x * 2 + 1)


XVG = '# gmx mdrun\n@    title "Pull COM"\n@    yaxis  label "Position (nm)"\n@TYPE xy\n'
COLVARS = "# step         d                     E_harmonic1          \n"
FORMATS = {
    "pullx": lambda x: XVG + rows("%.4f\t%.6f", np.arange(len(x)), x),
    "pullx with its reference": lambda x: columns(
        XVG + '@ s0 legend "1"\n@ s1 legend "1 ref"\n', "%.4f\t%.6f\t%g", x),
    "plumed": lambda x: columns("#! FIELDS time d r.bias\n", " %f %f %f", x),
    "colvars, restarted": lambda x: columns(COLVARS, "%12d %22.14e %22.14e", x[:150])
    + COLVARS + rows("%12d %22.14e 0.0", np.arange(149, len(x)), x[149:]),
    "wham": lambda x: columns("", "%d %f %f", x),
    "csv": lambda x: "time;distance\r\n" + rows("%d;%f\r", np.arange(len(x)), x).replace(".", ","),
    "packed column": lambda x: gzip.compress(rows("%f", x).encode()),
    "npy": npy,
}


@pytest.mark.parametrize("form", FORMATS)
def test_each_programs_files_give_the_same_profile(profile, store, form):
    samples = sample(11, 300, centres=CENTRES[:4])
    folder = store({**{f"runs/{i}/x": FORMATS[form](x) for i, x in enumerate(samples)},
                    "runs/list": lines(["# file centre k", *(
                        f"{i}/x\t{CENTRES[i]} {STIFFNESS * KJ} 5 300" for i in (2, 0, 3, 1))])})
    result = result_of("profile", folder / "runs/list", "--unit", "kJ/mol", "--temperature", 300)
    expected = profile(samples)["profile"]["free_energy"]
    assert result["profile"]["free_energy"] == pytest.approx(expected, abs=1e-6)
    assert result["profile"]["physical"]["kj_per_mol"]["free_energy"] == pytest.approx(
        np.array(expected) * KJ, abs=1e-5)
    assert set(warning_codes(result)) <= {"repeated_times", "sparse_bins"}


def test_an_array_whose_bytes_look_like_an_xvg_header_is_an_array(store):
    x, = sample(15, 100, centres=[1])
    x[0] = np.frombuffer(b"\0\0\n@\0\0\xf0?", "<f8")[0]
    folder = store({"x": npy(x), "list": "x 1 100\n"})
    result = result_of("profile", folder / "list", "--unit", "kT")
    assert result["windows"][0]["mean"] == pytest.approx(x.mean())


def test_plumeds_header_gives_the_period(store):
    header = "#! FIELDS time phi psi\n#! SET min_phi -pi\n#! SET max_phi pi\n"
    files = umbrella_files(np.radians(ANGLES), PER_DEGREE * np.degrees(1)**2, sample_angles(12))
    for i, x in enumerate(sample_angles(12)):
        files[f"w{i}.dat"] = columns(header, "%f %f %f", np.radians(x))
    arguments = "profile", store(files) / "windows.txt", "--unit", "kT"
    assert "which column holds the coordinate" in refusal_of(*arguments)
    result = result_of(*arguments, "--column", "phi")
    assert result["profile"]["period"] == pytest.approx(2 * np.pi)
    assert_exact(result, lambda x: torsion(np.degrees(x)))
    table = list(csv.DictReader(
        deltaf(*map(str, arguments), "--column", "phi", "--csv").stdout.splitlines()))
    assert [float(row["free_energy"]) for row in table] == result["profile"]["free_energy"]


@pytest.mark.parametrize("files, options, cause", [
    ({"windows.txt": "absent.dat 0 1\n"}, [], "windows.txt: It names absent.dat"),
    ({"windows.txt": "w0.dat 0\n"}, [], "line 1: The row lacks the force constant"),
    ({"windows.txt": "w0.dat 0 1\nw1.dat 1 x\n"}, [], 'line 2: "x" stands for the force'),
    ({"windows.txt": "w0.dat 0 -1\n"}, [], "negative"),
    ({"windows.txt": "w0.dat 0 0 10 10\n"}, [], "one coordinate"),
    ({"windows.txt": "w0.dat 0 1\nw0.dat 1 1\n"}, [], "listed twice"),
    ({"windows.txt": "w0.dat -15 100\nw1.dat -13 100\n"}, [], "centres' unit"),
    ({"windows.txt": "w0.dat -1.5 328280\nw1.dat -1.3 328280\n"}, [], "3282.8"),
    ({"windows.txt": ""}, [], "no list of windows"),
    ({"w1.dat": "0 1\n1 nan\n2 3\n"}, [], "w1.dat: Sample 2 is nan"),
    ({"w1.dat": "0 1\n1 1\n"}, [], "w1.dat: The coordinate never changes"),
    ({"w1.dat": ""}, [], "w1.dat: The file is empty"),
    ({"w1.dat": XVG.replace("Position (nm)", "Force (kJ/mol/nm)") + "0 1\n"}, [], "pullx.xvg"),
    ({}, ["--range", "5:6"], "No sample lies in the range"),
    ({}, ["--range", "1:0"], "the lower first"),
    ({}, ["--zero", "9"], "--zero"),
    ({}, ["--unit", "kJ/mol"], "temperature"),
])
def test_bad_input_is_refused_with_its_cause(store, files, options, cause):
    folder = store({**umbrella_files(CENTRES, STIFFNESS, sample(13, 50, centres=CENTRES[:2])),
                    **files})
    assert cause in refusal_of("profile", folder / "windows.txt", "--unit", "kT", *options)


def test_an_angle_without_its_period_is_refused(store):
    folder = store(umbrella_files(ANGLES, PER_DEGREE, sample_angles(14)))
    assert "--period 360" in refusal_of("profile", folder / "windows.txt", "--unit", "kT")
