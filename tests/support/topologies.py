"""Small molecules with topologies in the styles of several force fields, and `deltaf energy`.
Where no force field is included, the parameters serve only for tests."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

import numpy as np

from support.cli import deltaf
from support.daemon import Json

TERMS = ["bond", "angle", "dihedral", "vdw", "coulomb", "potential"]


def energy(topology: Path, coordinates: Path, *options: str) -> Json:
    done = deltaf("energy", str(topology), str(coordinates), "--json", *options)
    if done.returncode or done.stderr:
        raise AssertionError(f"deltaf ended with status {done.returncode}: {done.stderr}")
    return json.loads(done.stdout)


def rows(items: Iterable[Iterable[object]], rest: object = "") -> str:
    return "\n".join(f"{' '.join(map(str, item))} {rest}" for item in items)


@dataclass
class Molecule:
    """Each line of the Z-matrix has an atom's name, the earlier atom that it is bonded to, the
    bond's length in nm, the angle and the dihedral. Those two go back along the bonds."""
    z_matrix: str

    def __post_init__(self) -> None:
        lines = [line.split() for line in self.z_matrix.strip().splitlines()]
        self.names = [line[0] for line in lines]
        self.bonds = [(int(line[1]), number) for number, line in enumerate(lines, 1) if number > 1]
        parent = {0: -1, 1: 0, **{atom: bonded for bonded, atom in self.bonds}}
        at = {-1: np.array([.9, 1.1, 1]), 0: np.array([.9, 1, 1]), 1: np.ones(3)}
        for (c, atom), line in zip(self.bonds, lines[1:]):
            length, (angle, dihedral) = float(line[2]), np.radians([float(v) for v in line[3:]])
            along = at[c] - at[parent[c]]
            normal = np.cross(at[parent[c]] - at[parent[parent[c]]], along)
            along, normal = along / np.linalg.norm(along), normal / np.linalg.norm(normal)
            across = np.cos(dihedral) * np.cross(normal, along) + np.sin(dihedral) * normal
            at[atom] = at[c] + length * (np.sin(angle) * across - np.cos(angle) * along)
        self.positions = np.round([at[atom] for atom in range(1, len(lines) + 1)], 3)

    def chains(self, length: int) -> list[tuple[int, ...]]:
        """All rows of so many bonded atoms."""
        steps = self.bonds + [bond[::-1] for bond in self.bonds]
        found: list[tuple[int, ...]] = list(steps)
        for _ in range(length - 2):
            found = [(*row, j) for row in found for i, j in steps if i == row[-1] and j not in row]
        return [row for row in found if row[0] < row[-1]]

    def pairs(self) -> list[tuple[int, int]]:
        return [(row[0], row[3]) for row in self.chains(4)]

    def atoms(self, types: str, more: Sequence[object] = ()) -> str:
        return rows((n, kind, 1, "MOL", name, n, *more[n - 1:n])
                    for n, (kind, name) in enumerate(zip(types.split(), self.names), 1))

    def gro(self, box: str = "3 3 3") -> str:
        atoms = [f"    1MOL  {name:>5}{n:5}" + "%8.3f" * 3 % tuple(position)
                 for n, (name, position) in enumerate(zip(self.names, self.positions), 1)]
        return "\n".join(["Molecule", str(len(atoms)), *atoms, box, ""])


ENDING = "[ system ]\nMolecule\n[ molecules ]\nMOL 1\n"

# N-methylacetamide, bent out of shape so that no term is 0.
AMIDE = Molecule("""
    O
    C 1 0.124 110 180
    C1 2 0.153 119 20
    N 2 0.135 123 191
    H 4 0.100 121 166
    C2 4 0.147 123 -12
    H11 3 0.108 109 55
    H12 3 0.111 107 -63
    H13 3 0.109 112 172
    H21 6 0.110 111 47
    H22 6 0.108 108 171
    H23 6 0.109 112 -75""")
AMIDE_CHARGES = [-.5, .5, -.18, -.5, .3, .02] + [.06] * 6


def amide_by_types(force_field: str, types: str, angle: int, dihedral: int, impropers: str) -> str:
    return f"""#include "{force_field}.ff/forcefield.itp"
[ moleculetype ]
MOL 3
[ atoms ]
{AMIDE.atoms(types, AMIDE_CHARGES)}
[ bonds ]
{rows(AMIDE.bonds, 1)}
[ pairs ]
{rows(AMIDE.pairs(), 1)}
[ angles ]
{rows(AMIDE.chains(3), angle)}
[ dihedrals ]
{rows(AMIDE.chains(4), dihedral)}
{impropers}
{ENDING}"""


OPLS = amide_by_types(
    "oplsaa", "opls_236 opls_235 opls_135 opls_238 opls_241 opls_242" + " opls_140" * 6, 1, 3,
    "3 4 2 1 1 improper_O_C_X_Y\n2 6 4 5 1 improper_Z_N_X_Y")
CHARMM = amide_by_types("charmm27", "O C CT3 NH1 H CT3" + " HA" * 6, 5, 9, "2 3 4 1 2\n4 2 6 5 2")
AMBER = amide_by_types("amber99sb-ildn", "O C CT N H CT HC HC HC H1 H1 H1", 1, 9,
                       "3 4 2 1 4\n2 6 4 5 4")

# As OpenFF's Interchange writes: a type for each atom, every parameter on its line, several lines
# for one dihedral, three impropers about one atom, and all exclusions listed.
AMIDE_TYPES = [(8, 15.999, .304, .879), (6, 12.011, .348, .363), (6, 12.011, .338, .455),
               (7, 14.007, .321, .702), (1, 1.008, .110, .059), (6, 12.011, .338, .455),
               *[(1, 1.008, .264, .066)] * 3, *[(1, 1.008, .258, .069)] * 3]
OPENFF = f"""[ defaults ]
1 2 yes 0.500000 0.833333
[ atomtypes ]
{rows((f"MOL_{n}", *kind[:2], 0, "A", *kind[2:]) for n, kind in enumerate(AMIDE_TYPES))}
[ moleculetype ]
MOL 3
[ atoms ]
{AMIDE.atoms(" ".join(f"MOL_{n}" for n in range(12)), AMIDE_CHARGES)}
[ pairs ]
{rows(AMIDE.pairs(), 1)}
[ bonds ]
{rows((i, j, 1, .109 if j > 6 or j == 5 else .14, 2.5e5 + 1e4 * j) for i, j in AMIDE.bonds)}
[ angles ]
{rows((*row, 1, 110 + row[1], 400 + 10 * row[2]) for row in AMIDE.chains(3))}
[ dihedrals ]
{rows((*row, 1, 180 * (n % 2), .7 * row[0] - n, n) for row in AMIDE.chains(4) for n in (1, 2, 3))}
{rows([(2, 1, 3, 4), (2, 3, 4, 1), (2, 4, 1, 3)], "4 180 7.3 2")}
[ exclusions ]
{rows((row[0], row[-1]) for length in (2, 3, 4) for row in AMIDE.chains(length))}
{ENDING}"""

# Butan-1-ol as in TraPPE: united atoms, fixed bonds, Fourier dihedrals and no 1-4 pairs.
ALCOHOL = Molecule("""
    C4
    C3 1 0.154 110 180
    C2 2 0.154 116 0
    C1 3 0.154 112 171
    O 4 0.143 108 66
    H 5 0.0945 111 -150""")
TRAPPE = f"""[ defaults ]
1 2 no 0 0
[ atomtypes ]
CH3 15.035 0 A 0.375 0.8148
CH2 14.027 0 A 0.395 0.3825
OH 15.999 0 A 0.302 0.7732
HO 1.008 0 A 0 0
[ constrainttypes ]
CH3 CH2 1 0.154
CH2 CH2 1 0.154
CH2 OH 1 0.143
OH HO 1 0.0945
[ moleculetype ]
MOL 3
[ atoms ]
{ALCOHOL.atoms("CH3 CH2 CH2 CH2 OH HO", [0, 0, 0, .265, -.7, .435])}
[ constraints ]
{rows(ALCOHOL.bonds, 1)}
[ angles ]
1 2 3 1 114 519.65
2 3 4 1 114 519.65
3 4 5 1 109.47 419.05
4 5 6 1 108.5 460.62
[ dihedrals ]
1 2 3 4 5 5.904 -1.134 13.159 0
2 3 4 5 5 2.937 -0.887 12.802 0
3 4 5 6 5 3.489 -0.485 3.125 0
{ENDING}"""

# Every function that the families above leave out, and every rule for finding a type.
CHAIN = Molecule("""
    A1
    B2 1 0.151 110 180
    B3 2 0.149 113 0
    A4 3 0.156 108 65
    C5 4 0.143 117 -160
    A6 5 0.139 105 100
    B7 6 0.152 111 -50
    """ + "\n".join(f"V{n} 1 0.1 90 {40 * n}" for n in range(8, 18)))
GRID = [round(3 * np.sin(p // 24 * np.pi / 12 + 1) * np.cos(p * np.pi / 6) + p * 7 % 5 / 4, 4)
        for p in range(24 * 24)]
CMAP_LINES = "\\\n".join(" ".join(map(str, GRID[p:p + 12])) for p in range(0, len(GRID), 12))


def everything(rule: int) -> str:
    def vw(sigma: float, epsilon: float) -> str:
        if rule > 1:
            return f"{sigma} {epsilon}"
        return f"{4 * epsilon * sigma ** 6 * (sigma > 0):.6e} {4 * epsilon * sigma ** 12:.6e}"

    charges = [.3, -.2, .1, -.35, .25, -.15, .05] + [.04, -.04] * 5
    return f"""A banner before the first directive
#define STIFF 2.4e5
#define SECOND_BOND 0.15 SOFT
#define SOFT 1.1e5
[ defaults ]
1 {rule} yes 0.6 0.7
[ atomtypes ]
a 12.011 0.1 A {vw(.31, .4)}
a2 a 13.003 0 A {vw(.28, .3)}
b 7 14.007 0 A {vw(.26, .7)}
c c 8 15.999 0 A {vw(-.24, .5)}
v 0 0 V {vw(.05, .02)}
[ nonbond_params ]
b a2 1 {vw(.33, .9)}
[ pairtypes ]
a a 1 {vw(.25, .2)}
[ bondtypes ]
b a 1 0.148 STIFF
b a 2 0.155 7.1e6
[ angletypes ]
b b a 2 111 520
a c a 5 107 330 0.23 9000
[ dihedraltypes ]
X b b X 9 0 1 3
a b b X 9 30 2 1
a b b X 9 -45 1.5 2
X b a c 9 0 5 1
b b X c 9 0 50 1
X b X a 9 0 50 1
X X a c 9 10 4 2
a c 3 1 -2 3 -4 5 -6
a b 2 -45 40
[ cmaptypes ]
a b b a c 1 24 24\\
{CMAP_LINES}
[ moleculetype ]
MOL 2
[ atoms ]
{CHAIN.atoms("a b b a c a2 b" + " v" * 10, charges)}
[ bonds ]
1 2
2 3 1 SECOND_BOND
3 4 2
4 5 5
#ifdef NEVER
5 6 3 0.14 400 20
#else
5 6 1 0.14 STIFF 0.14 STIFF
#endif
1 7 6 0.5 100
[ constraints ]
6 7 1 0.152
[ pairs ]
1 4
2 5 1
3 6 1
4 7 1 {vw(.3, .25)}
1 5 2 0.9 0.4 -0.3 {vw(.29, .35)}
[ angles ]
1 2 3 2
2 3 4 1 112 400
4 5 6 5
[ dihedrals ]
1 2 3 4 9
2 3 4 5 9
3 4 5 6 3
4 5 6 7 2
4 5 6 7 5 1 2 3 4
2 3 4 5 2 170 30
1 2 3 4 4 25 3 2
[ cmap ]
1 2 3 4 5 1
[ virtual_sites1 ]
8 1 1
[ virtual_sites2 ]
9 1 2 1 -0.4
10 7 6 2 -0.06
[ virtual_sites3 ]
11 2 1 3 1 -0.3 -0.2
12 3 2 4 2 0.4 -0.07
13 5 4 3 3 115 0.08
14 6 5 7 4 -0.2 -0.3 4
[ virtual_sites4 ]
15 4 3 5 2 2 0.9 0.8 0.07
[ virtual_sitesn ]
16 2 1 2 3 4 5 6 7
17 3 5 1 6 2 7 4
[ exclusions ]
1 8 9 11
8 2 9 11
2 9 11 12
3 12 16
4 13 15 16
5 13 15 16 17
6 10 14 17
7 10 17
{ENDING}"""


SELF_CONTAINED = {"openff": (OPENFF, AMIDE), "trappe": (TRAPPE, ALCOHOL),
                  **{f"rule-{rule}": (everything(rule), CHAIN) for rule in (1, 2, 3)}}
WITH_INCLUDES = {"opls": (OPLS, AMIDE), "charmm": (CHARMM, AMIDE), "amber": (AMBER, AMIDE)}


def prmtop(**changes: Sequence[object] | None) -> str:
    """Hydrogen peroxide, H-O-O-H, and two four-site waters. None leaves a flag out."""
    peroxide_h, water_h = [0, 3, 1, 6, 9, 1], [12, 15, 3, 12, 18, 3, 15, 18, 4]
    flags: dict[str, Sequence[object] | None] = {
        "POINTERS": [12, 3, 8, 3, 2, 0, 2, 0, 0, 0, 21, 3, 3, 0, 0, 5, 1, 2, 3, 1, *[0] * 10, 2],
        "ATOM_NAME": "H1 O1 O2 H2".split() + "O H1 H2 EPW".split() * 2,
        "AMBER_ATOM_TYPE": "ho oh oh ho".split() + "OW HW HW EP".split() * 2,
        "CHARGE": [18.2223 * q for q in [.4, -.4, -.4, .4] + [0, .52, .52, -1.04] * 2],
        "MASS": [1.008, 16., 16., 1.008] + [16., 1.008, 1.008, 0.] * 2,
        "ATOM_TYPE_INDEX": [1, 2, 2, 1] + [2, 3, 3, 3] * 2,
        "NONBONDED_PARM_INDEX": [1, 2, 4, 2, 3, -1, 4, -1, 6],
        "LENNARD_JONES_ACOEF": [100., 7700., 592900., 0., 0., 0.],
        "LENNARD_JONES_BCOEF": [4., 50., 625., 0., 0., 0.],
        "HBOND_ACOEF": [0.], "HBOND_BCOEF": [0.],
        "RESIDUE_LABEL": ["PER", "WAT", "WAT"], "RESIDUE_POINTER": [1, 5, 9],
        "BOND_FORCE_CONSTANT": [370., 340., 553., 553., 553.],
        "BOND_EQUIL_VALUE": [.97, 1.47, .9572, 1.5139, .15],
        "ANGLE_FORCE_CONSTANT": [49.], "ANGLE_EQUIL_VALUE": [1.72],
        "DIHEDRAL_FORCE_CONSTANT": [1.6, .7], "DIHEDRAL_PERIODICITY": [2., 1.],
        "DIHEDRAL_PHASE": [0., .5], "SCEE_SCALE_FACTOR": [1.25, 0.], "SCNB_SCALE_FACTOR": [4., 0.],
        "BONDS_INC_HYDROGEN": peroxide_h + water_h + [v + 12 * (v > 9) for v in water_h],
        "BONDS_WITHOUT_HYDROGEN": [3, 6, 2, 12, 21, 5, 24, 33, 5],
        "ANGLES_INC_HYDROGEN": [0, 3, 6, 1, 3, 6, 9, 1], "ANGLES_WITHOUT_HYDROGEN": [],
        "DIHEDRALS_INC_HYDROGEN": [0, 3, 6, 9, 1, 0, 3, -6, 9, 2],
        "DIHEDRALS_WITHOUT_HYDROGEN": [],
        "NUMBER_EXCLUDED_ATOMS": [3, 2, 1, 1] * 3,
        "EXCLUDED_ATOMS_LIST": [v and v + 4 * m for m in range(3) for v in (2, 3, 4, 3, 4, 4, 0)],
        **changes}
    layouts = {str: ("20a4", 20, "{:4}"), int: ("10I8", 10, "{:8}"),
               float: ("5E16.8", 5, "{:16.8E}")}
    lines = ["%VERSION  VERSION_STAMP = V0001.000"]
    for flag, values in flags.items():
        if values is not None:
            name, count, form = layouts[type(values[0]) if values else int]
            lines += [f"%FLAG {flag}", f"%FORMAT({name})"]
            lines += ["".join(map(form.format, values[first:first + count]))
                      for first in range(0, len(values) or 1, count)]
    return "\n".join(lines) + "\n"


PEROXIDE_IN_WATER = np.array([
    [.95, .1, -.3], [0, 0, 0], [0, 0, 1.5], [-.3, .9, 1.7],
    [3, 0, -1], [3.757, .586, -1], [2.243, .586, -1], [3, .15, -1],
    [-1, 3, 3], [-1, 3.586, 3.757], [-1, 3.586, 2.243], [-1, 3.15, 3]])


def inpcrd(positions: Any, *more: Any) -> str:
    """`more` are velocities or a box."""
    lines = ["Title", f"{len(positions):6}"]
    for part in map(np.ravel, (positions, *more)):
        lines += ["".join(f"{v:12.7f}" for v in part[n:n + 6]) for n in range(0, len(part), 6)]
    return "\n".join(lines) + "\n"
