"""The jobs in the fixtures of each release, and where each was stopped: see release_fixture.py.

The systems are small, and few chains take few samples, to keep the files small.
"""

import gzip
import json
import math
import random
from dataclasses import dataclass, field

from support.calibration import DIPOLE, POLAR_FLUID
from support.cli import insertion, species
from support.phases import CRYSTAL, FLUID, boiling, melting, phase

TABLE_R = [0.7 + 0.05 * i for i in range(27)]
MIXTURE = {"type": "chemical_potential", "temperature": 2, "fluid": [
    {"species": species("A"), "count": 24}, {"species": species("B", 1.2, 0.8), "count": 12}]}
SYSTEMS = {
    "fluid": {"system": insertion(32, 2, density=0.5)},
    "argon": {"units": "angstrom_kelvin", "system": insertion(
        32, 200, density=0.012, potential={"sigma": 3.542, "epsilon": 93.3},
        solute={"type": "mie", "n": 14, "m": 6, "sigma": 3.1, "epsilon": 55})},
    "spheres": {"system": {"type": "chemical_potential", "particles": 32, "density": 0.4,
                           "potential": "hard_sphere"}},
    "table": {"system": insertion(32, 1.5, density=0.4, potential={
        "type": "table", "r": TABLE_R, "u": [r**-12 - 0.5 * r**-6 for r in TABLE_R]})},
    "cells": {"system": insertion(1000, 1, density=0.5, potential="wca")},
    "few": {"system": insertion(8, 2, box_length=3)},
    "ideal": {"system": {"type": "cavity", "particles": 20, "box_length": 6, "radius_from": 1.5,
                         "radius_to": 2, "potential": "ideal"}},
    "cavity": {"system": {"type": "cavity", "particles": 30, "box_length": 4.5, "temperature": 2,
                          "radius_from": 1, "radius_to": 1.25}},
    "bubble": {"system": {"type": "cavity", "particles": 30, "box_length": 4.2, "temperature": 2,
                          "potential": "wca", "radius_from": 0, "radius_to": 1.3}},
    "solute": {"system": {"type": "solute_change", "particles": 30, "box_length": 4.2,
                          "temperature": 2, "solute_from": "wca",
                          "solute_to": {"type": "lennard_jones", "sigma": 1.2, "shift": True}}},
    "growth": {"system": {"type": "solute_change", "particles": 30, "box_length": 4.2,
                          "temperature": 2, "potential": "wca", "solute_from": "wca",
                          "solute_to": {"type": "wca", "sigma": 1.8}}},

    "pressure": {"system": insertion(40, 2, pressure=0.8, potential={"cutoff": 1.7})},
    "cavity at a pressure": {"system": {"type": "cavity", "particles": 40, "pressure": 1.5,
                                        "temperature": 2, "potential": "wca", "radius_from": 0.8,
                                        "radius_to": 1}},
    "mixture": {"system": {**MIXTURE, "box_length": 4.5, "solute": "B"}},
    "exchange": {"system": {**MIXTURE, "type": "solute_change", "pressure": 0.4,
                            "solute_from": "A", "solute_to": "B", "interactions": {"cutoff": 1.9}}},
    "polar": {"system": POLAR_FLUID},
    "water": {"system": {"type": "chemical_potential", "fluid": "water", "solute": "neon",
                         "particles": 24, "temperature": "900 K", "pressure": "3 kbar"}},
    "dense": {"system": insertion(40, 2, density=0.8)},
    "whole fluid": {"system": FLUID["system"]},
    "whole spheres": {"system": phase(32, pressure=1, potential="hard_sphere")},
    "whole polar": {"system": phase(16, fluid=DIPOLE, box_length=3.6, temperature=3)},
    "crystal": {"system": CRYSTAL["system"]},
    "hcp": {"system": phase(144, lattice="hcp", pressure=10, temperature=1,
                            potential={"cutoff": 1.75, "shift": True})},
    "boiling": {"system": boiling(64, fluid="argon", pressure="5 atm")},
    "vapour pressure": {"system": boiling(64, temperature=0.9)},
    "melting": {"system": melting(108, temperature=2)},
}


@dataclass
class Case:
    name: str
    system: str | None  # a key of SYSTEMS; none for a work job
    job: dict
    stop: tuple[str, str, int] | None = None  # before the nth task of this phase and kind
    then: str | None = None  # "cancel" or "fail", at the stop
    extension: dict | None = None  # the job first runs to its end, and stops after this
    shortcut: dict | None = None  # an extension that spares a test the job's hours
    kernel: str | None = None  # or else the best that the machine has
    files: dict[str, bytes] = field(default_factory=dict)
    saved: bool = False  # `deltaf run --save` runs it too, and is stopped in the same phase


def method(samples, map="auto", chains=2, spacing="auto", origins=None, settling="auto", **fields):
    sampling = {"chains": chains, "sweeps_between_samples": spacing, "origins": origins,
                "equilibration_sweeps": settling}
    return {"map": map, "samples": samples, "sampling": sampling, **fields}


def learned(seconds):
    return {"type": "learned", "training_seconds": seconds}


PSI_M = {"type": "psi_m", "m": 0.01}
PSI_Q = {"type": "psi_q", "r": [0, 0.8, 1.1], "q": [8, 4, 0]}
RADIAL = {"type": "radial", "r": [1.5, 2.2, 3], "psi": [2, 2.4, 3]}
HALF_A_ROUND, A_ROUND = ("production", "sample", 3), ("production", "reduce", 1)
SECOND_ROUND = ("production", "sample", 4)  # half done, with one chain a state

SIMULATIONS = [
    Case("many origins", "fluid", method(None, target_error=0.02)),
    Case("many origins, a foreign solute in physical units", "argon", method(500, chains=1),
         kernel="avx2"),
    Case("many origins with a map", "fluid", method(300, PSI_M, chains=1, origins="many")),
    Case("many origins, hard spheres", "spheres", method(500, chains=1), kernel="baseline"),
    Case("many origins, cell lists", "cells", method(300, chains=1, spacing=4, settling=200),
         kernel="baseline"),
    Case("compared maps", "fluid", method(600, "psi_m", compare=[PSI_Q, "psi_star"])),
    Case("a table potential", "table", method(600, PSI_M, chains=1, spacing=4)),
    Case("a radial map", "ideal", method({"forward": 500, "reverse": 300}, RADIAL)),
    Case("forward only", "ideal", method({"forward": 1000, "reverse": 0}, "shell")),
    Case("psi_star", "cavity", method(500, "psi_star")),
    Case("a learned map", "solute", method(500, learned(0.05))),
    Case("three stages", "fluid", method(400, chains=1, spacing=8, stages=3)),
    Case("automatic stages", "bubble", method(400, chains=1, stages="auto")),
    Case("out of time in its pilots", "cavity", method(500, settling=20000, max_seconds=0.02),
         shortcut={"max_seconds": None}),

    Case("settling, half done", "fluid", method(500), ("settling", "sample", 3)),
    Case("settling, done", "spheres", method(1500, "identity"), ("settling", "reduce", 1)),
    Case("settling, in stages", "growth", method(1000, chains=1, spacing=8, stages=6),
         ("settling", "sample", 4)),
    Case("survey", "few", method(1000, "psi_star", chains=16), ("survey", "sample", 2)),
    Case("learning, half sampled", "solute", method(600, learned(0.03)),
         ("learning", "sample", 3)),
    Case("learning, before training", "cavity", method(600, learned(0.03)),
         ("learning", "train", 1)),
    Case("learning, trained", "solute", method(600, learned(0.03)), ("learning", "reduce", 2)),
    Case("trial of m", "fluid", method(1000, "psi_m", chains=8), ("trial", "sample", 2)),
    Case("trial, many origins", "argon", method(500, chains=1), ("trial", "reduce", 1)),
    Case("trial, wide", "cavity", method(None, chains=8, target_error=0.0003),
         ("wide trial", "sample", 2), shortcut={"samples": 1000}),
    Case("trial of a learned map against its rival", "growth", method(None, target_error=0.01),
         ("rival trial", "sample", 3), shortcut={"samples": 20000}),
    Case("scouting", "bubble", method(600, chains=1, stages="auto"),
         ("scouting", "sample", 24 + 6)),

    Case("production, many origins", "fluid", method(600, chains=1, spacing=150), SECOND_ROUND),
    Case("production, many origins with a map, all sampled", "argon",
         method(200, PSI_M, chains=1, origins="many"), A_ROUND),
    Case("production, a table potential, extended", "table", method(300, chains=1),
         ("production", "sample", 2), extension={"samples": 600}),
    Case("production, cell lists", "cells", method(300, chains=1, spacing=4, settling=200),
         ("production", "sample", 2)),
    Case("production, compared maps", "cavity",
         method(600, "shell", spacing=250, compare=["psi_star"]), ("production", "sample", 7)),
    Case("production, between rounds", "solute", method(600, "identity", chains=1, spacing=150),
         A_ROUND),
    Case("production, a learned map", "solute", method(600, learned(0.05)), HALF_A_ROUND),
    Case("production, to a target", "ideal", method(None, "shell", target_error=0.02),
         HALF_A_ROUND),
    Case("production, automatic stages", "growth", method(300, chains=1, spacing=8, stages="auto"),
         HALF_A_ROUND, extension={"samples": 600}),
    Case("production, stages with learned maps, all sampled", "solute",
         method(300, learned(0.03), chains=1, spacing=8, stages=2), A_ROUND),

    Case("cancelled", "argon", method(600, chains=1, spacing=150), SECOND_ROUND, then="cancel"),
    Case("failed", "cavity", method(600, "shell", chains=1, spacing=150), SECOND_ROUND,
         then="fail"),
]

WORK_DELTA_F = 2  # in kT, of all the work jobs


def normal_work(seed, sign, count=200, width=1.5):
    draw = random.Random(seed)
    return [round(draw.gauss(sign * WORK_DELTA_F + width**2 / 2, width), 4) for _ in range(count)]


def column(values, comments=0):
    """Each value is followed by this many comments, which make a file long and pack to nothing."""
    return "".join(f"{value}\n" + "# a comment\n" * comments for value in values).encode()


def gromacs_window(state):
    """Harmonic wells of one width, whose floors rise by WORK_DELTA_F from first to last."""
    draw, kt, lambdas = random.Random(state), 0.00831446262 * 300, (0, 0.5, 1)
    own = lambdas[state]
    lines = [f'@ subtitle "T = 300 (K) \\xl\\f{{}} state {state}: fep-lambda = {own:.4f}"']
    lines += [f'@ s{i} legend "\\xD\\f{{}}H \\xl\\f{{}} to {to:.4f}"'
              for i, to in enumerate(lambdas)]
    for time in range(200):
        x = draw.gauss(2 * own, 1)
        energies = [kt * ((x - 2 * to)**2 / 2 + WORK_DELTA_F * to) for to in lambdas]
        lines.append(f"{time} " + " ".join(f"{u - energies[state]:.4f}" for u in energies))
    return "\n".join(lines).encode() + b"\n"


def two_files(seed, comments=0):
    return {"forward.txt": column(normal_work(seed, 1), comments),
            "reverse.txt.gz": gzip.compress(column(normal_work(seed + 1, -1)), mtime=0)}


def inline(seed):
    return {"system": {"type": "work", "forward": [*normal_work(seed, 1), "inf"],
                       "reverse": normal_work(seed + 1, -1)}}


WINDOWS = {f"dhdl.{state}.xvg": gromacs_window(state) for state in range(3)}
IN_KJ = {"forward": [round(w * 2.494339, 4) for w in normal_work(9, 1)],
         "reverse": [round(w * 2.494339, 4) for w in normal_work(10, -1)]}

ANALYSES = [
    Case("work values", None, inline(1)),
    Case("an upload", None, {}, files=two_files(3)),
    Case("an upload in kJ/mol", None, {"system": {"unit": "kJ/mol", "temperature": 300}},
         files={"work.json": json.dumps(IN_KJ).encode()}),
    Case("uploaded windows", None, {}, files=WINDOWS),
    Case("uploaded windows, not yet read", None, {}, ("start", "analyze", 1), files=WINDOWS),
    Case("an upload in several pieces, cancelled", None, {}, ("start", "analyze", 1), "cancel",
         files=two_files(5, comments=2000)),
    Case("a bad upload", None, {}, files={"broken.txt": column([1, 2, math.nan, 3])}),
]

NEVER_STARTED = [
    Case("queued", "fluid", method(500)),
    Case("queued work values", None, inline(7)),
    Case("a queued upload", None, {}, files=two_files(11)),
]


def to(error, **fields):
    return {"target_error": error, **fields}


# The kinds that came with 1edd047. Each is finished, in preparation, and in production.
NEWER_KINDS = [
    Case("pressure", "pressure", method(1000, chains=1, spacing=12), saved=True),
    Case("pressure, a cavity", "cavity at a pressure", method(600, "shell", chains=1)),
    Case("pressure, settling", "pressure", method(1000, chains=1, spacing=12),
         ("settling", "sample", 2)),
    Case("pressure, trial", "cavity at a pressure", method(600, chains=1), ("trial", "reduce", 1)),
    Case("pressure, production", "pressure", method(600, chains=1, spacing=40),
         ("production", "sample", 2), saved=True),

    Case("mixture", "mixture", method(2000, chains=1), saved=True),
    Case("mixture, trial", "mixture", method(2000, chains=1), ("trial", "sample", 2), saved=True),
    Case("mixture, production at a pressure", "exchange", method(600, "identity"), HALF_A_ROUND),

    Case("molecules", "polar", method(500, chains=1, spacing=1), saved=True),
    Case("molecules, settling", "polar", method(500, chains=1, spacing=1),
         ("settling", "sample", 2), saved=True),
    Case("molecules, production in stages", "polar", method(250, chains=1, spacing=1, stages=2),
         HALF_A_ROUND),
    Case("molecules, production in water", "water", method(800, chains=1, spacing=1, settling=200),
         ("production", "sample", 2), saved=True),

    Case("automatic stages", "dense", method(800, chains=1, stages="auto"), saved=True),
    Case("automatic stages, scouting", "dense", method(800, chains=1, stages="auto"),
         ("scouting", "sample", 7), saved=True),
    Case("automatic stages, settling", "bubble", method(400, chains=1, stages="auto"),
         ("settling", "sample", 2)),
    Case("automatic stages, production", "dense", method(800, chains=1, stages="auto"),
         ("production", "sample", 2), saved=True),

    Case("fluid", "whole fluid", to(0.02), saved=True),
    Case("fluid, half a path", "whole polar", to(0.05, max_seconds=0.25),
         shortcut={"max_seconds": None}),
    Case("fluid, search", "whole spheres", to(0.05), ("search", "reduce", 1)),
    Case("fluid, production", "whole fluid", to(0.01), ("production", "reduce", 2), saved=True),

    Case("crystal", "crystal", to(0.01), saved=True),
    Case("crystal, search", "hcp", to(0.02), ("search", "walk", 1), saved=True),
    Case("crystal, production", "crystal", to(0.005), ("production", "reduce", 1)),

    Case("boiling", "boiling", to(0.05), saved=True),
    Case("boiling, search", "vapour pressure", to(0.05), ("search", "walk", 2), saved=True),
    Case("boiling, production", "boiling", to(0.05), ("production", "walk", 2)),

    Case("melting", "melting", to(0.05), saved=True),
    Case("melting, search", "melting", to(0.05), ("search", "reduce", 2)),
    Case("melting, production", "melting", to(0.05), ("production", "walk", 2), saved=True),
]

CASES = {"dc36bb8": SIMULATIONS + ANALYSES + NEVER_STARTED, "1edd047": NEWER_KINDS}
