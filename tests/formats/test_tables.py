"""Tables, arrays and JSON: each spelling gives the same result, or is refused with its cause."""

import bz2
import gzip
import json
import lzma
import re
from functools import cache

import numpy as np
import pytest

from samples import KJ, gaussian_work, lines, npz, table, zipped
from support.cli import deltaf, warning_codes
from support.engine_files import npy
from support.work import analyze, analyze_inline, refusal

FORWARD, REVERSE = (work.round(4) for work in gaussian_work(1, counts=(120, 90)))
ROWS = table(FORWARD, REVERSE, delimiter=",")
CSV = "forward,reverse\n" + ROWS


@cache
def clean():
    return analyze_inline(forward=FORWARD, reverse=REVERSE)["estimates"]


def numbers(text, spell):
    return re.sub(r"-?\d+\.\d+", lambda match: spell(float(match[0])), text)


def framed(pattern):
    return lines(pattern.format(*row.split(",")) for row in ROWS.split())


def zstd(data):
    """One frame with one block, which is stored as it is."""
    return b"\x28\xb5\x2f\xfd\x00\x58" + (8 * len(data) + 1).to_bytes(3, "little") + data


ONE_FILE = {
    "csv": CSV,
    "no last line end": CSV.rstrip(),
    "tsv": CSV.replace(",", "\t"),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "code page": ("Énergie libre\n" + CSV).encode("cp1252"),
    "title": "Run 3 at 300 K\nseed,17\n\n" + CSV,
    "capitals": " FORWARD , Reverse (kT)\n" + ROWS,
    "a row of units": "forward,reverse\nkT,kT\n" + ROWS,
    "swapped": "reverse,forward\n" + table(REVERSE, FORWARD, delimiter=","),
    "commented header": "# forward,reverse\n" + ROWS,
    "empty rows": CSV.replace("\n", "\n\n,\n"),
    "quotes": re.sub(r"[^,\n]+", r'"\g<0>"', CSV),
    "decimal commas": "sep=;\n" + CSV.replace(",", ";").replace(".", ","),
    "quoted decimal commas": numbers(CSV, lambda value: f'"{value}"'.replace(".", ",")),
    "Fortran": numbers(CSV, lambda value: f"{value:+.8E}".replace("E", "D")),
    "Unicode minus": CSV.replace("-", "−"),
    "no-break spaces": CSV.replace(",", "\xa0,\xa0"),
    "other columns": "name,time,forward,reverse\n" +
                     lines(f"run {n},{n},{row}" for n, row in enumerate(ROWS.split())),
    "gzip": gzip.compress(CSV.encode("utf-16")),
    "gzip in two parts": gzip.compress(CSV[:99].encode()) + gzip.compress(CSV[99:].encode()),
    "gzip padded with zeros": gzip.compress(CSV.encode()) + bytes(9000),
    "a row of dashes": "forward,reverse\n-,[-]\n" + ROWS,
    "remarks in brackets": "forward (run 2),reverse (1 to 0)\n" + ROWS,
    "junk in another column": "forward,reverse,note\n" + ROWS.replace("\n", ",nan?\n"),
    "npz": npz(w_F=FORWARD, w_R=REVERSE, temperature=300),
    "npz with settings": npz(Forward=FORWARD, reverse=-REVERSE, reverse_sign=b"forward", unit="kT"),
    "npz with a temperature for each": npz(fwd=FORWARD, rev=REVERSE, temperature=[299.0, 301.0]),
    "npz with points in names": npz(**{"0.5_forward": FORWARD, "0.5_reverse": REVERSE}),
    "bzip2 in two parts": bz2.compress(CSV[:99].encode()) + bz2.compress(CSV[99:].encode()),
    "xz in two parts": lzma.compress(CSV[:99].encode()) + lzma.compress(CSV[99:].encode()),
    "zstd": zstd(CSV[:99].encode()) + zstd(CSV[99:].encode()),
    "R": '"forward","reverse"\n' + lines(f'"{2 * n}",{row}' for n, row in enumerate(ROWS.split())),
    "Markdown": "| forward | reverse |\n|--:|:-:|\n" + framed("| {} | {} |"),
    "Markdown without blanks": "|**forward**|**reverse**|\n|---|---|\n" + framed("|{}|{}|"),
    "grid": "+---+---+\n| forward | reverse |\n+===+===+\n" + framed("| {} | {} |\n+---+---+"),
    "drawn box": "┌───┬───┐\n│ forward ┆ reverse │\n╞═══╪═══╡\n" +
                 framed("│ {} ┆ {} │") + "└───┴───┘",
    "JSON": json.dumps({"Forward": [*FORWARD], "reverse": [*REVERSE]}),
    "JSON with comments": f'// "kT\n{{"forward": {[*FORWARD]}, /* W */ "reverse": {[*REVERSE]},}}',
    "JSON job": json.dumps({"system": {"forward": [*FORWARD], "reverse": [*-REVERSE],
                                       "reverse_sign": "forward"}}),
    "JSON records": json.dumps([dict(zip(("forward", "reverse"), row.strip(",").split(",")))
                                for row in ROWS.split()]),
}

EACH_DIRECTION = {
    "plain": table,
    "header": lambda work: "Work of run 2\nW\n" + table(work),
    "time first": lambda work: table(0.5 * np.arange(len(work)), work),
    "pandas": lambda work: ",0\n" + table(np.arange(len(work)), work, delimiter=","),
    "labels": lambda work: lines(f"frame{n} {value}" for n, value in enumerate(work)),
    "decimal commas": lambda work: "work\n" + table(work).replace(".", ","),
    "savetxt": lambda work: lines(f"{value:.18e}" for value in work),
    "JSON": lambda work: json.dumps([*work], indent=1),
    "npy": npy,
    "big-endian npy": lambda work: gzip.compress(npy(work.astype(">f8")[:, None])),
}


@pytest.mark.parametrize("name", ONE_FILE)
def test_one_file(name, save):
    assert analyze(*save(ONE_FILE[name]))["estimates"] == clean()


@pytest.mark.parametrize("header, row, footer", [
    ('"forward" "reverse"', '"{n}" {f} {r}', ""), ("forward\treverse", "{n}\t{f}\t{r}", ""),
    ("forward reverse", "run_{n} {f} {r}", ""),
    ("forward (kT)   reverse (kT)\n------------   ------------", "{f}   {r}", ""),
    ("=== ===\nforward [k T] reverse [k T]\n=== ===", "{f} {r}", "=== ===\n"),
    ("Run number   Forward work   Reverse work", "{n} {f} {r}", ""),
    ("# time (ps) forward (kT) reverse (kT)", "{n} {f} {r}", ""),
    ("run\xa0forward\xa0reverse", "{n} {f} {r}", ""),
    ("forward\xa0\xa0reverse", "{f}\xa0{r}", ""), (" forward | reverse\n---+---", "{f} | {r}", "")])
def test_headers_of_other_shapes_than_their_rows(header, row, footer, save):
    count = min(len(FORWARD), len(REVERSE))
    rows = lines(row.format(n=n + 1, f=FORWARD[n], r=REVERSE[n]) for n in range(count))
    assert analyze(*save(f"{header}\n{rows}{footer}"))["delta_f"] == \
        analyze_inline(forward=FORWARD[:count], reverse=REVERSE[:count])["delta_f"]


@pytest.mark.parametrize("name", EACH_DIRECTION)
def test_a_file_for_each_direction(name, save):
    assert analyze(*save(*map(EACH_DIRECTION[name], (FORWARD, REVERSE))))["estimates"] == clean()


PAIRS = np.array([FORWARD[:90], REVERSE])


@pytest.mark.parametrize("content", [
    npy(PAIRS), npy(PAIRS.T), npy(PAIRS.T.copy()), npy(np.asfortranarray(PAIRS)), table(*PAIRS),
    json.dumps(PAIRS.tolist()), json.dumps(PAIRS.T.tolist())], ids=range(7))
def test_columns_without_names_are_chosen_by_number(content, save):
    assert "--forward-column" in refusal(*save(content))
    assert analyze(*save(content), forward_column=1, reverse_column=2)["estimates"] == \
        analyze_inline(forward=PAIRS[0], reverse=PAIRS[1])["estimates"]


def test_a_column_is_chosen_by_name(save):
    files = save(*("a,dU (kT)\n" + table(2 * work, work, delimiter=",")
                   for work in (FORWARD, REVERSE)))
    assert analyze(*files, column="du")["estimates"] == clean()
    assert "1 a, 2 dU (kT)" in refusal(*files, column="b")


def test_names_beat_the_order_of_files(save):
    assert analyze(*save("reverse\n" + table(REVERSE), table(FORWARD)))["estimates"] == clean()


@pytest.mark.parametrize("direction, rows", [("forward", "1.5,\n2.5,\n"), ("reverse", ",1\n,2\n")])
def test_one_column_may_be_empty(direction, rows, save):
    result = analyze(*save("forward,reverse\n" + rows))
    assert result["estimates"][0][direction]["samples"] == 2 and result["verdict"] == "unchecked"


def test_the_header_gives_the_unit(save):
    files = save("forward (kJ/mol),reverse [kJ/mol]\n" +
                 table(KJ * FORWARD, KJ * REVERSE, delimiter=","))
    assert "--temperature" in refusal(*files)
    assert "not kcal/mol" in refusal(*files, unit="kcal/mol", temperature=300)
    assert analyze(*files, temperature=300)["delta_f"] == \
        pytest.approx(clean()[0]["two_sided"]["delta_f"], abs=1e-12)


@pytest.mark.parametrize("write", [npz, lambda **named: json.dumps(named, default=list)],
                         ids=["npz", "json"])
@pytest.mark.parametrize("temperature", [300, 300.0, "26.85 C"])
def test_named_values_give_the_unit_and_temperature(write, temperature, save):
    files = save(write(forward=KJ * FORWARD, reverse=KJ * REVERSE, units="kj/mol",
                       Temperature=temperature))
    assert analyze(*files)["delta_f"] == \
        pytest.approx(clean()[0]["two_sided"]["delta_f"], abs=1e-12)
    assert "not kcal/mol" in refusal(*files, unit="kcal/mol")
    assert "300 K here" in refusal(*files, temperature=310)


def test_numbers_are_rounded_correctly(save):
    rng = np.random.default_rng(2)
    for digits in range(1, 21):
        text = f"{rng.normal() * 10.0**rng.integers(-25, 25):.{digits}g}"
        assert analyze(*save(text))["delta_f"] == float(text)


def test_lines_span_the_blocks_that_are_read(save):
    work = gaussian_work(3, counts=(150_000, 1))[0]
    expected = analyze(*save(npy(work)))["estimates"]
    for text in table(work).replace("\n", "\r\n").encode("utf-16"), table(work).replace("\n", "\r"):
        assert analyze(*save(text))["estimates"] == expected


def test_a_gap_is_mentioned(save):
    assert "empty_cells" in warning_codes(analyze(*save("forward,reverse\n1,2\n,3\n4,5\n")))


def test_repeated_times_are_mentioned(save):
    assert "repeated_times" in warning_codes(analyze(*save("time,w\n1,2.5\n2,3.5\n2,1.5\n")))


def test_a_decimal_mark_can_be_given(save):
    assert analyze(*save("1,234\n1,234\n"), decimal_mark="comma")["delta_f"] == 1.234


def test_standard_input_and_the_table():
    shown = deltaf("analyze", "-", text=CSV).stdout
    assert "ΔF" in shown and "standard input: table, kT, forward, reverse, 210 samples" in shown


REFUSED = [
    ("1.5\nnan\n2\n", "line 2: Sample 2 is NaN"),
    ("1.5\n-inf\n2\n", "line 2: In its own sign"),
    ("1.5\n2.5x\n2\n", 'line 2: "2.5x" is not'),
    ("1.5x\n2.5\n2\n", 'line 1: "1.5x" is not'),
    ("work\nN/A\n2.5\n2\n", 'line 2: "N/A" is not'),
    ("1.5\n#DIV/0!\n2\n", "line 2"),
    ("1.5\n********\n2\n", "line 2"),
    ("forward,reverse\n1.5,abc\n2.5,1\n3,1\n", 'line 2: "abc" is not'),
    ("1.5\n2.5 3.5\n4.5\n", "line 2"),
    ("forward reverse\n1 2\n3\n", "line 3: The row has 1 columns"),
    ("forward;reverse\n1,5;2\n2.5;1\n", "line 3"),
    ('work\n"1,234"\n"2,345"\n', "--decimal-mark"),
    ("1,5\n2,25\n1,75\n", "--decimal-mark"),
    ("run,work\na,1.5\nb,2.5\nTotal,4\n", "line 4"),
    ("# work in kcal/mol\n1.5\n2.5\n", "--unit"),
    ("forward,other\n1.5,2\n2.5,7\n", "Only one of the columns"),
    ("forward,reverse\n", "no row of numbers"),
    ("time\n1\n2\n3\n", "which column"),
    ("way,work\nforward,1.5\nreverse,2.5\n", "line 3: The rows are labelled"),
    ('[{"way": "forward", "w": 1}, {"way": "reverse", "w": 2}]', "The rows are labelled"),
    ("work (J/mol)\n1.5\n2.5\n", "--temperature"),
    ("work (erg)\n1.5\n2.5\n", '"erg" where a unit'),
    ("work [1e-21 J]\n1.5\n2.5\n", '"1e-21 J" where a unit'),
    ("work in furlongs\n1.5\n2.5\n", '"furlongs" where a unit'),
    ("forward,reverse\nBTU,BTU\n1.5,2\n2.5,1\n", '"BTU" where a unit'),
    ("# pulls at 300 K, work in pN nm\n1.5\n2.5\n", "--unit"),
    ("time,force\n1,1.5\n2,2.5\n", "not work"),
    ("F (pN)\n1.5\n2.5\n", "not work"),
    ("W (kJ/mol/nm)\n1.5\n2.5\n", "not work"),
    ("step dU/dl\n1 1.5\n2 2.5\n", "not work"),
    ('@ yaxis label "Force (kJ/mol/nm)"\n0 1.5\n1 2.5\n2 1\n', "not work"),
    (npz(w_F=FORWARD)[:-30], "cut off"),
    (npz(u_kn=np.ones((2, 9))), "N_k"),
    (npz(forward=FORWARD, unit="furlong"), "furlong"),
    (npz(forward=FORWARD, unit=None), "one plain string"),
    ("", "empty"),
    ('{"forward": [1, NaN]}', "Sample 2 is NaN"),
    ('{"forward": [1, null, 2]}', "Entry 2"),
    ('{"forward": [1,\n 2', "line 2"),
    (npy(FORWARD)[:-3], "cut off"),
    (npy(np.array(["a"])), "astype"),
    (gzip.compress(CSV.encode())[:-20], "cut off"),
    (bz2.compress(CSV.encode())[:-20], "cut off"),
    (gzip.compress(CSV.encode())[:-8] + bytes(8), "damaged"),
    (CSV.encode("utf-16")[:-1], "cut off"),
    (zipped({"[Content_Types].xml": "<Types/>"}), "Save the sheet as CSV"),
    (b"PK\x03\x04\0\0", "cut off, damaged"),
    ("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS id x\n1 0.5\n", "LAMMPS dump"),
    ("LAMMPS (2 Aug 2023)\nStep Temp\n0 1.5\n", "LAMMPS log"),
    ("1.5 " * 300_000 + "\n", "limit of 1 MiB"),
    ("1.5 " * 2_000_000, "limit of 1 MiB"),
    (("1.5," * 1000 + "2.5\n") * 3, "limit of 1000 columns"),
    (lines([" ".join(f"w{n}" for n in range(1500)), "1.5 " * 1500]), "limit of 1000 columns"),
    ("#! FIELDS time r.work" + " d" * 1000 + "\n" + "1 " * 1002 + "\n", "limit of 1000 columns"),
    ("work\n1.5\n2.5\n------\n-1.5\n", "line 4: A rule parts the rows"),
    (lzma.compress(CSV.encode())[:-9], "xz data are cut off"),
    (bytes(range(256)), "binary"),
    ("1\n" + "2" * 2_000_000, "line 2: The line is longer"),
]


@pytest.mark.parametrize("content, cause", REFUSED, ids=range(len(REFUSED)))
def test_refusals_name_the_file_and_cause(content, cause, save):
    path, = save(content)
    message = refusal(path)
    assert path.name in message and cause in message


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_a_file_that_swells_is_stopped(pack, save):
    assert "unpacks to more than" in refusal(*save(pack(b"1.5" + b" " * 999_996 + b"\n") * 2000))


def test_a_large_file_is_refused_unread(tmp_path):
    with open(tmp_path / "sparse", "wb") as file:
        file.truncate((1 << 30) + 1)
    assert "limit of 1 GiB" in refusal(tmp_path / "sparse")


def test_bad_commands(save, tmp_path):
    assert "No such file" in refusal(tmp_path / "absent")
    assert "directory" in refusal(tmp_path)
    assert "FILE..." in refusal()
    assert "no option" in refusal(*save(CSV), colour=1)
    assert "kJ/mol, kcal/mol" in refusal(*save(CSV), unit="furlong")
    assert "direction of this work is unknown" in refusal(*save("1", "2", "3"))
    assert "same samples" in refusal(*save(CSV, CSV))
