"""`deltaf energy` beside GROMACS and sander, term by term."""

import os
import re
from pathlib import Path

import numpy as np
import pytest

from programs import ENGINES, run, write
from support.topologies import SELF_CONTAINED, TERMS, WITH_INCLUDES, Molecule, energy

GMX, DOUBLE_GMX = ENGINES / "gromacs/bin/gmx", "/usr/bin/gmx_d"
FAMILIES = {**WITH_INCLUDES, **SELF_CONTAINED}
GROMACS_TERMS = {"bond": r"Bond|G96Bond|Harmonic Pot", "angle": r"Angle|G96Angle|U-B",
                 "dihedral": r".*Dih|Ryckaert", "vdw": r"LJ[- ]", "coulomb": r"Coul",
                 "potential": r"Potential"}
COMMON = {"nsteps": 0, "continuation": "yes", "verlet-buffer-tolerance": -1, "nstlist": 1,
          "vdw-modifier": "none", "coulomb-modifier": "none"}
VACUUM = {"coulombtype": "cut-off", "rlist": 2.4, "rcoulomb": 2.4, "rvdw": 2.4}


@pytest.fixture(autouse=True)
def gmx_on_path(monkeypatch):
    """That is all that deltaf needs to find its force fields."""
    monkeypatch.setenv("PATH", str(GMX.parent), prepend=os.pathsep)


def gromacs_energy(folder, coordinates, settings, gmx=GMX):
    write(folder / "run.mdp", "".join(f"{key} = {value}\n"
                                      for key, value in {**COMMON, **settings}.items()))
    run(folder, gmx, "grompp", "-f", "run.mdp", "-c", coordinates, "-maxwarn", 2)
    run(folder, gmx, "mdrun", "-nt", 1)
    run(folder, gmx, "energy", "-dp", text=" ".join(map(str, range(1, 20))) + " 0\n")
    table = (folder / "energy.xvg").read_text()
    found = dict(zip(re.findall(r'@ s\d+ legend "(.*)"', table),
                     map(float, table.splitlines()[-1].split()[1:])))
    return {term: sum(value for name, value in found.items() if re.match(pattern, name))
            for term, pattern in GROMACS_TERMS.items()}


def assert_alike(name, ours, theirs, **tolerance):
    print(f"{name:24}", *(f"{term} {ours[term]:.4f} ({ours[term] - theirs[term]:+.4f})"
                          for term in TERMS))
    parts = TERMS[:-1]
    assert [ours[term] for term in parts] == pytest.approx([theirs[term] for term in parts],
                                                           **tolerance)
    assert ours["potential"] == pytest.approx(sum(ours[term] for term in parts))


def assert_alike_in_vacuum(name, folder):
    """GROMACS's positions have seven digits, which leaves 0.003 kJ/mol in stretched bonds."""
    ours = energy(folder / "topol.top", folder / "conf.gro", "--vacuum")
    assert_alike(name, ours, gromacs_energy(folder, "conf.gro", VACUUM), abs=3e-3, rel=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_molecule_in_vacuum(tmp_path, family):
    topology, molecule = FAMILIES[family]
    write(tmp_path / "topol.top", topology)
    write(tmp_path / "conf.gro", molecule.gro("5 5 5"))
    assert_alike_in_vacuum(family, tmp_path)


# The heavy atoms of Asn-Ala-Gln-Gly.
RESIDUES = ["ASN"] * 8 + ["ALA"] * 5 + ["GLN"] * 9 + ["GLY"] * 5
PEPTIDE = Molecule("""
    N
    CA 1 0.147 110 180
    C 2 0.153 111 -70
    O 3 0.123 121 -35
    CB 2 0.153 110 168
    CG 5 0.152 113 -65
    OD1 6 0.123 121 -50
    ND2 6 0.133 116 137
    N 3 0.133 116 140
    CA 9 0.146 122 174
    C 10 0.153 111 -82
    O 11 0.123 121 -30
    CB 10 0.153 110 156
    N 11 0.133 116 155
    CA 14 0.146 122 -172
    C 15 0.153 111 -128
    O 16 0.123 121 -48
    CB 15 0.153 110 110
    CG 18 0.152 113 -62
    CD 19 0.152 113 176
    OE1 20 0.123 121 24
    NE2 20 0.133 116 -163
    N 16 0.133 116 127
    CA 23 0.146 122 177
    C 24 0.153 111 85
    O 25 0.125 118 11
    OXT 25 0.125 118 -175""")


def peptide_pdb():
    numbers = np.cumsum([name == "N" for name in PEPTIDE.names])
    return "".join(f"ATOM  {n + 1:5}  {name:3} {RESIDUES[n]} A{numbers[n]:4}    "
                   + "%8.3f" * 3 % tuple(10 * PEPTIDE.positions[n]) + "  1.00  0.00\n"
                   for n, name in enumerate(PEPTIDE.names))


@pytest.mark.parametrize("force_field", ["amber99sb-ildn", "amber14sb", "amber19sb", "charmm27",
                                         "oplsaa", "gromos54a7"])
def test_a_peptide_from_pdb2gmx(tmp_path, force_field):
    """It brings correction maps, macros for torsions, and LEaP's order of impropers."""
    write(tmp_path / "peptide.pdb", peptide_pdb())
    run(tmp_path, GMX, "pdb2gmx", "-f", "peptide.pdb", "-ff", force_field, "-water", "none")
    *lines, _ = (tmp_path / "conf.gro").read_text().splitlines()
    write(tmp_path / "conf.gro", "\n".join([*lines, "5 5 5\n"]))
    assert_alike_in_vacuum(force_field, tmp_path)


# Ewald's sum taken much further than for dynamics, and Lennard-Jones terms as deltaf cuts them.
IN_A_BOX = {"coulombtype": "pme", "rlist": 1, "rcoulomb": 1, "rvdw": 1, "ewald-rtol": 1e-7,
            "fourierspacing": 0.04, "pme-order": 6}
THREE_SITES = """[ moleculetype ]
SOL 2
[ atoms ]
1 OW 1 SOL OW 1 -0.834
2 HW 1 SOL HW1 1 0.417
3 HW 1 SOL HW2 1 0.417
[ settles ]
1 1 0.09572 0.15139
[ exclusions ]
1 2 3
2 3
"""
WATER_TYPES = "[ atomtypes ]\nOW 16 0 A 0.315061 0.636386\nHW 1.008 0 A 0 0\n"


def with_water(family, model):
    topology, _ = FAMILIES[family]
    included = re.match(r'#include "(.*)/', topology)
    if included:
        return topology.replace("[ system ]", f'#include "{included[1]}/{model}.itp"\n[ system ]')
    return (topology.replace("[ moleculetype ]", WATER_TYPES + "[ moleculetype ]")
            .replace("[ system ]", THREE_SITES + "[ system ]"))


def widened(structure, g96):
    """A .gro file with the positions of another in all their digits. In a box, GROMACS takes
    virtual sites as it finds them."""
    title, count, *atoms, box = structure.splitlines()
    positions = re.search(r"POSITION\w*\n(.*?)END", g96, re.DOTALL)[1].splitlines()
    return "\n".join([title, count, *(atom[:20] + at[-45:] for atom, at in zip(atoms, positions)),
                      box, ""])


def assert_alike_in_water(name, folder, model, shape):
    """After some dynamics, with the molecules split by the box. In single precision, GROMACS's own
    Coulomb energy is off by over 1e-5, so Debian's double precision is the sharper test."""
    run(folder, GMX, "editconf", "-f", "conf.gro", "-o", "boxed.gro", "-bt", shape, "-box", 3)
    run(folder, GMX, "solvate", "-cp", "boxed.gro", "-p", "topol.top", "-o", "wet.gro",
        "-cs", {"tip3p": "spc216"}.get(model, model))
    gromacs_energy(folder, "wet.gro", {"coulombtype": "pme", "rlist": 1, "continuation": "no",
                                       "dt": 0.0005, "nsteps": 20, "nstxout": 20})
    run(folder, GMX, "trjconv", "-f", "traj.trr", "-b", 0.01, "-o", "split.g96", "-pbc", "atom",
        "-trans", 1.5, 1.5, 1.1, text="0\n")
    write(folder / "split.gro",
          widened((folder / "confout.gro").read_text(),
                  (folder / "split.g96").read_text(errors="replace")))
    ours = energy(folder / "topol.top", folder / "split.gro")
    assert ours["warnings"] == []
    for gmx, share in (DOUBLE_GMX, 3e-6), (GMX, 3e-5):
        theirs = gromacs_energy(folder, "split.gro", IN_A_BOX, gmx)
        assert_alike(f"{name}, {Path(gmx).name}", ours, theirs, abs=3e-3, rel=share)


@pytest.mark.parametrize("family, model, shape", [
    ("opls", "tip4p", "cubic"), ("opls", "tip5p", "dodecahedron"), ("charmm", "tip3p", "cubic"),
    ("amber", "tip3p", "octahedron"), ("openff", "tip3p", "cubic"), ("trappe", "tip3p", "cubic")])
def test_a_molecule_in_water(tmp_path, family, model, shape):
    write(tmp_path / "topol.top", with_water(family, model))
    write(tmp_path / "conf.gro", FAMILIES[family][1].gro())
    assert_alike_in_water(f"{family} in {model}", tmp_path, model, shape)


def test_an_ion_in_water(tmp_path):
    write(tmp_path / "topol.top", with_water("trappe", "tip3p").replace("6 0.435", "6 -0.565"))
    write(tmp_path / "conf.gro", FAMILIES["trappe"][1].gro())
    assert_alike_in_water("an anion", tmp_path, "tip3p", "cubic")


SANDER_TERMS = {"bond": ["BOND"], "angle": ["ANGLE"], "dihedral": ["DIHED", "CMAP"],
                "vdw": ["VDWAALS", "1-4 VDW"], "coulomb": ["EEL", "1-4 EEL"]}
SANDER_BOX = ("cut=10 /\n&ewald vdwmeth=0, dsum_tol=1e-8, order=8, nfft1=96, nfft2=96, nfft3=96, "
              "eedtbdns=20000")
AMBERS_COULOMB = 18.2223 ** 2 / 332.063713  # over the true constant


def sander(folder, settings):
    write(folder / "mdin", f"Title\n&cntrl {settings} /\n")
    run(folder, ENGINES / "amber/bin/sander", "-O")


@pytest.mark.parametrize("water", [None, "tip3p", "opc"])
def test_a_peptide_from_leap(tmp_path, monkeypatch, water):
    monkeypatch.setenv("AMBERHOME", str(ENGINES / "amber"))
    solvation = f"source leaprc.water.{water}\nsolvateOct m {water.upper()}BOX 9\n" if water else ""
    write(tmp_path / "peptide.pdb", peptide_pdb())
    write(tmp_path / "leap.in", "source leaprc.protein.ff19SB\nm = loadPdb peptide.pdb\n"
          f"{solvation}saveAmberParm m prmtop inpcrd\nquit\n")
    run(tmp_path, ENGINES / "amber/bin/tleap", "-f", "leap.in")
    if water:  # makes it rigid, and writes velocities too
        sander(tmp_path, "nstlim=2, dt=0.0001, ntc=2, ntf=2, tol=1e-9, ntxo=1")
        (tmp_path / "restrt").replace(tmp_path / "inpcrd")
    sander(tmp_path, "imin=1, maxcyc=0, " + (SANDER_BOX if water else "ntb=0, igb=6, cut=999"))
    printed = (tmp_path / "mdout").read_text().split("FINAL RESULTS")[1]
    found = {name.strip(): float(value)
             for name, value in re.findall(r"([A-Z1][-A-Z4 ]+)= +(\S+)", printed)}
    theirs = {term: 4.184 * sum(found[name] for name in names)
              for term, names in SANDER_TERMS.items()}
    theirs["coulomb"] /= AMBERS_COULOMB
    ours = energy(tmp_path / "prmtop", tmp_path / "inpcrd", *([] if water else ["--vacuum"]))
    assert_alike(f"ff19SB in {water or 'vacuum'}", ours,
                 {**theirs, "potential": sum(theirs.values())}, abs=3e-3, rel=3e-6)
