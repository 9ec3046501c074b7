"""`deltaf energy`: topologies and coordinates as users have them, and what is refused."""

import csv
import gzip
import itertools

import numpy as np
import pytest

from support.cli import deltaf, warning_codes
from support.topologies import (ALCOHOL, CHAIN, PEROXIDE_IN_WATER, SELF_CONTAINED, TERMS, TRAPPE,
                                energy, everything, inpcrd, prmtop)

COULOMB = 138.935458  # kJ nm / mol
CHARGES = np.array([.4, -.4, -.4, .4] + [0, .52, .52, -1.04] * 2)  # of PEROXIDE_IN_WATER

# What GROMACS 2026.3 gives; `make check-engines` repeats it.
FROM_GROMACS = {"openff": [77.6688, 56.0497, -16.4830, 3.8441, -110.7106, 10.3690],
                "trappe": [0, 1.0541, 4.0488, -0.4979, 0, 4.6050],
                "rule-1": [2.9761, 1.5276, 15.5782, 4.1225, -145.2446, -121.0403],
                "rule-2": [2.9761, 1.5276, 15.5782, 3.6047, -145.2446, -121.5580],
                "rule-3": [2.9761, 1.5276, 15.5782, 4.1225, -145.2446, -121.0403]}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GMXLIB", raising=False)


@pytest.fixture
def write(tmp_path):
    def written(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name
    return written


@pytest.fixture
def in_vacuum(write):
    def found(topology, coordinates=ALCOHOL.gro(), *options, name="m.top"):
        return energy(write(name, topology), write("m.xyz", coordinates), "--vacuum", *options)
    return found


@pytest.fixture
def refusal(write):
    def message(topology, coordinates=ALCOHOL.gro(), options=("--vacuum",)):
        done = deltaf("energy", write("m.top", topology), write("m.xyz", coordinates), *options)
        assert (done.returncode, done.stdout) == (2, "")
        return done.stderr
    return message


def terms(result):
    return [result[term] for term in TERMS]


def as_trappe():
    return pytest.approx(FROM_GROMACS["trappe"], abs=1e-3)


def changed(text, old, new):
    """Also the number of the last line that is new."""
    start, rest = text.split(old, 1)
    return start + new + rest, (start + new).rstrip().count("\n") + 1


@pytest.mark.parametrize("family", SELF_CONTAINED)
def test_each_term_is_that_of_gromacs(in_vacuum, family):
    topology, molecule = SELF_CONTAINED[family]
    result = in_vacuum(topology, molecule.gro())
    assert terms(result) == pytest.approx(FROM_GROMACS[family], abs=1e-3)
    assert result["warnings"] == []


def test_the_summary_and_the_csv_hold_the_same_figures(write):
    files = write("m.top", TRAPPE.replace("MOL", "=M\x1b[2J")), write("m.gro", ALCOHOL.gro())
    summary = deltaf("energy", *files, "--vacuum").stdout
    assert "\x1b" not in summary and "kJ/mol" in summary
    shown = {line.split()[0]: line.split()[1] for line in summary.splitlines() if line}
    assert [float(shown[term]) for term in TERMS] == as_trappe()
    row, = csv.DictReader(deltaf("energy", *files, "--vacuum", "--csv").stdout.splitlines())
    assert [float(row[term]) for term in TERMS] == as_trappe()


def test_a_prmtop_file_follows_ambers_formulas(in_vacuum):
    x, charge = PEROXIDE_IN_WATER, CHARGES
    root_a, root_b = np.array([[10, 770, 770, 10] + [770, 0, 0, 0] * 2,
                               [2, 25, 25, 2] + [25, 0, 0, 0] * 2])
    r = np.linalg.norm(x[:, None] - x, axis=2)
    pairs = [(i, j, 1, 1) for i, j in itertools.combinations(range(12), 2) if i // 4 != j // 4]
    pairs.append((0, 3, 4, 1.25))
    angles = np.arccos([x[0, 2] / r[0, 1], (x[2, 2] - x[3, 2]) / r[2, 3]])
    phi = np.arctan2(x[3, 1], x[3, 0]) - np.arctan2(x[0, 1], x[0, 0])
    expected = 4.184 * np.array([
        370 * ((r[0, 1] - .97) ** 2 + (r[2, 3] - .97) ** 2) + 340 * (r[1, 2] - 1.47) ** 2,
        49 * np.sum((angles - 1.72) ** 2),
        1.6 * (1 + np.cos(2 * phi)) + .7 * (1 + np.cos(phi - .5)),
        sum((root_a[i] * root_a[j] / r[i, j] ** 12 - root_b[i] * root_b[j] / r[i, j] ** 6) / scnb
            for i, j, scnb, _ in pairs)])
    coulomb = 10 * COULOMB * sum(charge[i] * charge[j] / r[i, j] / scee for i, j, _, scee in pairs)
    misplaced = x + 5 * np.isin(np.arange(12), [7, 11])[:, None]
    result = in_vacuum(prmtop(), inpcrd(misplaced))
    assert terms(result)[:5] == pytest.approx([*expected, coulomb], abs=2e-3)
    assert [(m["name"], m["count"], m["atoms"]) for m in result["molecules"]] == [
        ("PER", 1, 4), ("WAT", 2, 4)]


def pdb(positions, names):
    return "".join(f"HETATM{n:5} {name:4} MOL A   1    " + "%8.3f" * 3 % tuple(position) + "\n"
                   for n, (name, position) in enumerate(zip(names, positions), 1))


IN_ANGSTROM = 10 * ALCOHOL.positions
COORDINATES = {
    "pdb": "REMARK\n" + pdb(IN_ANGSTROM, ALCOHOL.names) + "END\n",
    "two models": "".join(f"MODEL\n{pdb(IN_ANGSTROM * n, ALCOHOL.names)}ENDMDL\n" for n in (1, 2)),
    "inpcrd": inpcrd(IN_ANGSTROM),
    "touching columns": inpcrd(IN_ANGSTROM - 200),
    "rst7": inpcrd(IN_ANGSTROM, -IN_ANGSTROM, [30, 30, 30, 90, 90, 90]),
    "wide gro": "\n6\n" + "".join(f"    1MOL  {name:>5}    1" + "%17.12f" * 6 % (*at, *at) + "\n"
                                  for name, at in zip(ALCOHOL.names, ALCOHOL.positions)) + "0 0 0",
    "windows": ALCOHOL.gro().replace("\n", "\r\n").encode("utf-16"),
    "packed": gzip.compress(ALCOHOL.gro().encode())}


@pytest.mark.parametrize("form", COORDINATES)
def test_all_forms_of_coordinates_give_one_energy(in_vacuum, form):
    result = in_vacuum(TRAPPE, COORDINATES[form])
    assert terms(result) == as_trappe() and result["warnings"] == []


def test_includes_are_searched_in_the_order_of_gromacs(write, in_vacuum, monkeypatch, tmp_path):
    field, molecule = TRAPPE.split("[ moleculetype ]")
    topology = '#include "my.ff/forcefield.itp"\n[ moleculetype ]' + molecule
    write("gromacs/bin/gmx", "")
    monkeypatch.setenv("PATH", str(tmp_path / "gromacs/bin"))
    monkeypatch.setenv("GMXLIB", "nowhere:library")
    for folder in (tmp_path / "gromacs/share/gromacs/top", "library", "named", "work"):
        write(f"{folder}/my.ff/forcefield.itp", '#include "types.itp"\n')
        write(f"{folder}/my.ff/types.itp", field)
        result = in_vacuum(topology, ALCOHOL.gro(), "--include", "named", name="work/m.top")
        assert terms(result) == as_trappe()
        assert result["includes"] == [f"{folder}/my.ff/{name}.itp"
                                      for name in ("forcefield", "types")]


def test_definitions_come_from_the_file_and_the_command_line(in_vacuum):
    start, rest = TRAPPE.split("[ angles ]")
    topology = (f"#define GONE\n#undef GONE\n{start}#ifdef GONE\n#ifndef X\n#else\n[ nonsense ]\n"
                f"#endif\n#endif\n#ifdef BENT\n[ angles ]{rest.replace('519.65', 'K')}#endif\n")
    options = "--define", "BENT", "--define", "K=519.65"
    assert terms(in_vacuum(topology, ALCOHOL.gro(), *options)) == as_trappe()


def test_an_itp_file_is_one_molecule_but_a_top_file_may_be_cut_off(in_vacuum, refusal):
    start = TRAPPE[:TRAPPE.index("[ system ]")]
    assert terms(in_vacuum(start, name="m.itp")) == as_trappe()
    assert "no [ molecules ]" in refusal(start)


@pytest.mark.parametrize("old, new, code, words", [
    ("0.435", "0.4351", "rounded_charge", "0.000100"),
    ("0.435", "0.735", "fractional_charge", "0.3,"),
    ("0.435", "0.435 1.008 HO 0", "state_b", "line 21"),
    ("114 519.65", "114 519.65 114 0", "state_b", "state A"),
    ("CH3 15", "CH3 15 0 A 0.1 1\nCH3 15", "redefined_type", "line 5"),
    ("[ angles ]", "[ angles ] ; \\\n1 2 3 1 90 100", "continued_comment", "backslash"),
    ("MOL C4", "MOL X4", "atom_names", "X4")])
def test_what_is_odd_is_taken_with_a_warning(in_vacuum, old, new, code, words):
    result = in_vacuum(changed(TRAPPE, old, new)[0])
    assert warning_codes(result) == [code] and words in result["warnings"][0]["message"]
    assert terms(result) == as_trappe()


@pytest.mark.parametrize("old, new, words", [
    ("4 5 5", "4 5 3 0.14 400 20", "Morse bond"),
    ("4 5 6 5", "4 5 6 10 120 50", "restricted bending"),
    ("3 4 5 6 3", "3 4 5 6 8 1 1", "tabulated dihedral"),
    ("3 4 5 6 3", "3 4 5 6 7", "Function type 7"),
    ("[ cmap ]", "[ position_restraints ]\n1 1 9 9 9", "[ position_restraints ] is not supported"),
    ("[ system ]", "[ intermolecular_interactions ]", "is not supported"),
    ("[ cmap ]", "[ cmaps ]", "no directive [ cmaps ]"),
    ("[ cmap ]", "[ atomtypes ]", "too late"),
    ("[ atomtypes ]", "[ defaults ]\n1 1", "second [ defaults ]"),
    ("[ defaults ]", "[ atomtypes ]", "needs a force field"),
    ("1 2 yes", "2 2 yes", "Buckingham"),
    ("0.6 0.7", "0.6 0.7 9", "power 9"),
    ("0.6 0.7", "0,6 0,7", '"0,6"'),
    ("b a2 1", "b a3 1", "no atom type a3"),
    ("2 b 1 MOL", "2 B 1 MOL", "no atom type B"),
    ("2 b 1 MOL", "3 b 1 MOL", "has the number 3"),
    ("3 4 2\n", "3 5 2\n", "[ bondtypes ] has none of function 2 for b c"),
    ("1 SECOND_BOND", "1 gb_27", '"gb_27" is neither'),
    ("1 112 400", "1 112", "takes 2 parameters"),
    ("1 112 400", "1 112 nan", '"nan"'),
    ("1 112 400", "1 112 400 112", "takes 2 parameters"),
    ("25 3 2", "25 3 2.5", "multiplicity"),
    ("4 5 5", "4 18 5", "from 1 to 17"),
    ("4 5 5", "4 4 5", "named twice"),
    ("4 5 5", "4 8 1 0.1 1000", "rests on a virtual site"),
    ("9 1 2 1 -0.4", "9 1 2 1", "without parameters"),
    ("9 1 2 1 -0.4", "7 1 2 1 -0.4", "has a mass"),
    ("X X a c 9 10 4 2", "X b b a 9 0 1 1", "must follow each other"),
    ("1 2 3 4 5 1", "2 3 4 5 6 1", "no map"),
    ("MOL 1\n", "WATER 1\n", "no molecule type WATER"),
    ("MOL 1\n", "MOL 6000\n", "limit of 100000 atoms"),
    ("#ifdef NEVER", "#if NEVER", "no #if."),
    ("#ifdef NEVER", "#ifdef SOFT ; a remark", "rest of this line"),
    ("[ cmap ]", "#ifdef OPEN", "no #endif"),
    ("[ cmap ]", "#endif", "no #ifdef"),
    ("[ cmap ]", "#ifdef A\n" * 32 + "#ifdef A", "limit of 32"),
    ("[ cmap ]", '#include "absent.itp"', '"absent.itp" is neither beside'),
    ("[ cmap ]", '#include "/dev/zero"', '"/dev/zero" is neither beside')])
def test_a_fault_in_a_topology_is_refused_by_name_and_line(refusal, old, new, words):
    topology, line = changed(everything(2), old, new)
    message = refusal(topology, CHAIN.gro())
    assert f"m.top, line {line}: " in message and words in message


@pytest.mark.parametrize("old, new, words", [
    ("1 2 yes", "1 2 no", "gen-pairs is no"),
    ("v 0 0 V", "v 0 0 S", "Polarisable"),
    ("8 1 1\n", "", "not constructed"),
    ("a b b X 9 -45 1.5 2", "a b b X 9 30 2 1", "repeats a line")])
def test_a_fault_in_a_type_is_refused_where_it_is_used(refusal, old, new, words):
    assert words in refusal(changed(everything(2), old, new)[0], CHAIN.gro())


def test_what_would_grow_without_bound_is_stopped(refusal, write):
    assert "include itself" in refusal('#include "m.top"\n')
    for n in range(12):
        write(f"{n}.itp", f'#include "{n + 1}.itp"\n' * 2 * (n < 11))
    assert "limit of 1000 includes" in refusal('#include "0.itp"\n')
    doubling = "".join(f"#define M{n} M{n + 1} M{n + 1}\n" for n in range(20))
    assert "limit of 64 MiB" in refusal(f"{doubling}#define M20 {'x' * 10000}\nM0\n")


@pytest.mark.parametrize("changes, words", [
    ({"LENNARD_JONES_CCOEF": [0.] * 6}, "12-6-4"),
    ({"CHARMM_UREY_BRADLEY_COUNT": [0, 0]}, "chamber"),
    ({"SOMETHING_NEW": [1]}, "SOMETHING_NEW (an unknown section)"),
    ({"IPOL": [1]}, "Induced dipoles"),
    ({"HBOND_ACOEF": [7.]}, "10-12"),
    ({"CHARGE": [0.] * 11}, "CHARGE has 11 values, where 12"),
    ({"BONDS_WITHOUT_HYDROGEN": [3, 6, 2, 12, 21, 5, 24, 36, 5]}, "does not exist"),
    ({"SCEE_SCALE_FACTOR": [0., 0.]}, "scale factor of 0"),
    ({"MASS": [0.] + [1.] * 11}, "Atom 1 is an extra point")])
def test_a_fault_in_a_prmtop_file_is_refused_by_name_and_line(refusal, changes, words):
    message = refusal(prmtop(**changes), inpcrd(PEROXIDE_IN_WATER))
    assert "m.top, line " in message and words in message


@pytest.mark.parametrize("coordinates, words", [
    (CHAIN.gro(), "has 17 atoms, and the topology has 6"),
    (ALCOHOL.gro()[:-6], "ends before its box"),
    (ALCOHOL.gro().replace("\n6\n", "\n5\n"), "line 8"),
    (ALCOHOL.gro().replace("  C2", " C2"), "line 5: The value of x is out of its columns"),
    (ALCOHOL.gro("3 -3 3"), "make no box"),
    (inpcrd(IN_ANGSTROM)[:-4], "line 5: The value of z"),
    (inpcrd(IN_ANGSTROM).replace("  10.0000000" * 2, "  10.0000000" + "*" * 12), "************"),
    (inpcrd(IN_ANGSTROM[[0, 1, 2, 3, 4, 0]]), "same place"),
    (b"CDF\x02\0\0\0\0", "NetCDF"),
    (TRAPPE, "no atom's line"),
    ("", "no coordinates")], ids=lambda value: str(value)[-20:])
def test_a_fault_in_coordinates_is_refused(refusal, coordinates, words):
    message = refusal(TRAPPE.replace("1 0 ", "1 0.1 ", 1), coordinates)
    assert "m.xyz" in message and words in message


def test_files_in_the_wrong_order_or_missing(refusal):
    assert "neither a GROMACS topology nor" in refusal(ALCOHOL.gro(), TRAPPE)
    assert "absent.top: No such file" in deltaf("energy", "absent.top", "m.xyz").stderr
    assert "TOPOLOGY COORDINATES" in deltaf("energy", "m.top").stderr


def salt(cations, anions):
    return f"""[ defaults ]
1 2
[ atomtypes ]
NA 23 1 A 0.25 0.4
CL 35.5 -1 A 0.27 0.1
[ moleculetype ]
NA 1
[ atoms ]
1 NA 1 NA NA 1
[ moleculetype ]
CL 1
[ atoms ]
1 CL 1 CL CL 1
[ molecules ]
NA {cations}
CL {anions}
"""


@pytest.mark.parametrize("primitive, across", [(False, 4), (True, 3), (False, 26)])
def test_rock_salt_has_its_madelung_energy(write, primitive, across):
    """With 2.8 Å between neighbours, in a cube and a rhombohedron. The largest takes a mesh."""
    if primitive:
        edges = 2.8 * np.sqrt(2) * np.linalg.cholesky((np.eye(3) + 1) / 2)
        cations = np.array(list(np.ndindex((across,) * 3))) @ edges
        anions = cations + edges.sum(axis=0) / 2
        box = [2.8 * across * np.sqrt(2)] * 3 + [60] * 3
    else:
        cations = 2.8 * np.array([at for at in np.ndindex((across,) * 3) if sum(at) % 2])
        anions, box = cations + 2.8, [2.8 * across] * 3 + [90] * 3
    pairs = len(cations)
    result = energy(write("m.top", salt(pairs, pairs)),
                    write("m.rst7", inpcrd([*cations, *anions], box)), "--cutoff", "0.3 nm")
    assert result["coulomb"] / pairs == pytest.approx(-1.7475646 * COULOMB / .28, rel=1e-5)
    sixth = (2.6 / 2.8) ** 6
    assert result["vdw"] / pairs == pytest.approx(6 * 4 * .2 * sixth * (sixth - 1), rel=1e-5)


def test_a_lone_ion_meets_its_images_and_a_background(write):
    result = energy(write("m.top", salt(1, 0)),
                    write("m.rst7", inpcrd([[1, 2, 3]], [15] * 3 + [90] * 3)))
    assert result["coulomb"] == pytest.approx(-2.837297 / 2 * COULOMB / 1.5, rel=1e-5)
    assert result["cutoff"] == pytest.approx(7.5)


def test_a_box_may_split_molecules_but_a_vacuum_may_not(write):
    box, topology = [60, 60, 60, 90, 90, 90], write("m.prmtop", prmtop())
    whole = energy(topology, write("whole.rst7", inpcrd(PEROXIDE_IN_WATER, box)))
    write("split.rst7", inpcrd(PEROXIDE_IN_WATER % box[:3], box))
    split = energy(topology, "split.rst7")
    assert terms(split) == pytest.approx(terms(whole), abs=1e-3) and split["warnings"] == []
    dipole = PEROXIDE_IN_WATER.T @ CHARGES
    with_images = -2 * np.pi / 3 * 10 * COULOMB * dipole @ dipole / np.prod(box[:3])
    alone = energy(topology, "whole.rst7", "--vacuum")
    assert whole["coulomb"] - alone["coulomb"] == pytest.approx(with_images, rel=.05)
    assert warning_codes(energy(topology, "split.rst7", "--vacuum")) == ["long_bond"]


@pytest.mark.parametrize("topology, coordinates, options, words", [
    (TRAPPE, inpcrd(IN_ANGSTROM), [], "no box. For the energy without one, add --vacuum"),
    (TRAPPE, ALCOHOL.gro(), ["--cutoff", "16"], "The most is 15 Å"),
    (TRAPPE, ALCOHOL.gro(), ["--cutoff", "9 K"], "--cutoff: "),
    (TRAPPE, ALCOHOL.gro(), ["--cutoff", "9", "--vacuum"], "takes no cut-off"),
    (TRAPPE, ALCOHOL.gro("900 900 1"), [], "too flat"),
    (everything(2), CHAIN.gro(), [], "only one of C6 and C12")], ids=range(6))
def test_what_a_box_cannot_take_is_refused(refusal, topology, coordinates, options, words):
    assert words in refusal(topology, coordinates, options)
