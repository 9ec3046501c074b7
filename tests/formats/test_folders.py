"""Folders and archives: what is read, what is passed over, and what is refused."""

import gzip
import json
import tarfile

import pytest

from samples import Springs, as_bytes, gaussian_work, table, tarred, zipped
from support.cli import deltaf, warning_codes
from support.engine_files import ENGINES, npy
from support.work import analyze, analyze_inline, message, refusal

PATH = Springs(11, lambdas=(0, 0.3, 0.6, 1), count=60)
WINDOWS = ENGINES["gromacs"].write(PATH)
OTHERS = {"md.log": "Step 100\n", "slurm-1.out": "", "x.xtc": bytes(range(256)),
          "#dhdl.0.xvg.1#": WINDOWS["dhdl.0.xvg"], "pullx.0.xvg": "0 1.5\n1 2.5\n"}
FORWARD, REVERSE = gaussian_work(1)
PACKERS = {
    "a.tar": tarred, "a.tar.gz": lambda files: tarred(files, "gz"),
    "a.tbz2": lambda files: tarred(files, "bz2"), "a.tar.xz": lambda files: tarred(files, "xz"),
    "gnu": lambda files: tarred(files, format=tarfile.GNU_FORMAT), "a.zip": zipped,
    "zip in tar": lambda files: tarred({"inner.zip": zipped(files)}),
}


def test_every_file_that_is_passed_over_is_named(store):
    folder = store({**WINDOWS, **OTHERS, ".git/HEAD": "main\n", "old.tar": tarred(WINDOWS)})
    names = [*OTHERS, ".git/", "old.tar"]
    result = json.loads(deltaf("analyze", ".", "--json", cwd=folder).stdout)
    assert sorted(result["passed_over"]) == sorted(names) and len(result["inputs"]) == 4
    nested = analyze(store({"a.zip": zipped({**WINDOWS, "old.tar": tarred(WINDOWS)})}))
    assert all("old.tar" in message(each, "unopened_archive") for each in (result, nested))
    shown = deltaf("analyze", ".", cwd=folder).stdout.partition("Passed over:")[2]
    assert all(name in shown for name in names)
    assert "passed_over" not in analyze(store(WINDOWS))


@pytest.mark.parametrize("name", [name for name in ENGINES if name not in ("expanded", "u_kn")])
@pytest.mark.parametrize("damage", [
    lambda data: b"", lambda data: bytes(len(data)), lambda data: data[:9],
    lambda data: gzip.compress(data)[:20]], ids=["empty", "zeros", "cut", "cut gzip"])
def test_a_damaged_window_is_refused(name, damage, store):
    files = ENGINES[name].write(PATH)
    last = max(files)
    files[last] = damage(as_bytes(files[last]))
    assert f"{last}" in refusal(store(files), **ENGINES[name].options).partition(": ")[2].split()[0]


def test_other_damage_that_a_name_shows(store):
    headless = WINDOWS["dhdl.3.xvg"].rpartition('"\n')[2]
    assert "named like" in refusal(store({**WINDOWS, "dhdl.3.xvg": headless}))
    assert "part0002.xvg: The file is empty" in \
        refusal(store({**WINDOWS, "dhdl.3.part0002.xvg": ""}))
    assert "reverse.npy: The file is" in \
        refusal(store({"forward.npy": npy(FORWARD), "reverse.npy": bytes(99)}))
    assert "b.csv: The file is empty" in refusal(store({"a.csv": table(FORWARD), "b.csv": ""}))
    folder = store({name: text for name, text in WINDOWS.items() if name != "dhdl.3.xvg"})
    (folder / "dhdl.3.xvg").symlink_to("gone")
    assert "dhdl.3.xvg: The file is empty" in refusal(folder)


def test_damaged_equilibration_does_not_matter(store):
    files = {f"prod/{name}": text for name, text in WINDOWS.items()}
    assert len(analyze(store({**files, "equil/dhdl.0.xvg": ""}))["passed_over"]) == 1


def test_a_folder_without_work_is_refused(store):
    assert "No file below" in refusal(store({"md.log": "Finished\n"}))
    assert "reverse.txt: The file is empty" in \
        refusal(store({"forward.txt": "1\n2\n", "reverse.txt": ""}))


@pytest.mark.parametrize("name", PACKERS)
def test_an_archive_is_the_folder_that_it_holds(name, store):
    files = {f"./λ run/{own}": text for own, text in {**WINDOWS, **OTHERS}.items()}
    files |= {"./λ run/equil.xvg": WINDOWS["dhdl.0.xvg"], "__MACOSX/._dhdl.0.xvg": b"\0\5"}
    files["./λ run/dhdl.1.xvg.gz"] = gzip.compress(files.pop("./λ run/dhdl.1.xvg").encode())
    result = analyze(store({name: PACKERS[name](files)}) / name)
    assert result["stages"] == analyze(store(WINDOWS))["stages"]
    assert result["inputs"][0]["name"].endswith("/λ run/dhdl.0.xvg")
    assert len(result["passed_over"]) == len(OTHERS) + 2
    assert "equilibration_files" in warning_codes(result)
    files["./λ run/dhdl.3.xvg"] = ""
    assert "dhdl.3.xvg: The file is empty" in refusal(store({name: PACKERS[name](files)}) / name)


@pytest.mark.parametrize("files", [
    {"w.zip": zipped({"b/reverse.npy": npy(REVERSE), "b/forward.npy": npy(FORWARD)})},
    {"w.tar": tarred({"2.txt": table(REVERSE), "1.txt": table(FORWARD)})},
    {"backward.tar.gz": tarred({"w.txt": table(REVERSE)}, "gz"),
     "forward.zip": zipped({"w.txt": table(FORWARD)})},
    {"joined.tar": tarred({"fwd.txt": "1\n", "rev.txt": table(REVERSE)}) +
     tarred({"fwd.txt": table(FORWARD)})}], ids=lambda files: next(iter(files)))
def test_directions_in_archives(files, store):
    folder, expected = store(files), analyze_inline(forward=FORWARD, reverse=REVERSE)["delta_f"]
    assert analyze(*folder.iterdir())["delta_f"] == analyze(folder)["delta_f"] == expected


def test_an_archive_named_as_a_direction(store):
    result = analyze(store({"rev.tar.gz": tarred({"w.txt": table(REVERSE)}, "gz")}))
    assert result["inputs"][0]["holds"] == ["reverse"]


def test_bad_archives(save):
    whole = tarred(WINDOWS)
    second = whole.index(b"dhdl.1.xvg")
    for cut in whole[:second], whole[:second + 700], zipped(WINDOWS)[:-30]:
        assert "cut off" in refusal(*save(cut))
    packed = tarred(WINDOWS, "gz")
    assert "gzip data are damaged" in refusal(*save(packed[:-8] + bytes(4) + packed[-4:]))
    assert "No file in this archive" in refusal(*save(tarred({"README": "Nothing\n"})))
    assert "limit of 3 levels" in refusal(*save(
        zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(WINDOWS)})})})))
    assert "unpacks to more than" in refusal(*save(zipped({"w.txt": "1.5\n" * 20_000_000})))
    assert "limit of 1000 files" in refusal(*save(zipped({f"{n}.txt": "1" for n in range(1001)})))


@pytest.mark.parametrize("remains", [bytes(500), "\n", "# This file was created\n"])
def test_a_blank_window_is_refused_whatever_its_name(remains, store):
    assert "end.xvg: The file is empty" in refusal(store({**WINDOWS, "end.xvg": remains}))


@pytest.mark.parametrize("names", [("stateA.dat", "stateB.dat"), ("w_AtoB.txt", "w_BtoA.txt")])
def test_a_damaged_direction_is_refused(names, store):
    assert f"{names[1]}: The file is damaged" in \
        refusal(store(dict(zip(names, [table(FORWARD), "Disk quota exceeded\n"]))))


def test_counts_without_their_matrix_are_no_work(store):
    counts = {"N_k.npy": npy([60, 60])}
    assert "u_kn.npy: The file is damaged" in refusal(store({**counts, "u_kn.npy": "error\n"}))
    assert "Add the u_kn" in refusal(store(counts))
    assert "Add the u_kn" in refusal(store({"N_k.txt": "60\n60\n", "u_kn.txt": "error\n"}))


@pytest.mark.parametrize("kept", [slice(1, None), slice(-1)])
def test_desmond_without_an_end_window_is_part_of_the_path(kept, store):
    files = dict(list(ENGINES["desmond"].write(PATH).items())[kept])
    assert "part_of_path" in warning_codes(analyze(store(files), **ENGINES["desmond"].options))


def test_a_resting_component_does_not_hide_an_unsampled_end(store):
    """GOMC prints the Coulomb λ, which stays at 0."""
    result = analyze(store(dict(list(ENGINES["gomc"].write(PATH).items())[:-1])))
    assert "λ = (0, 1)" in message(result, "unsampled_end")
    assert list(result["to"].values()) == [0, 1]
