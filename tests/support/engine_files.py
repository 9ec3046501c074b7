"""Made-up windows as each engine would write them, for the tests and the benchmark."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.signal import lfilter

Array = Any
Files = dict[str, str | bytes]

KJ = 8.31446261815324e-3 * 300  # kT at 300 K
KCAL = KJ / 4.184


def noise(rng: np.random.Generator, count: int, memory: float = 0.0) -> Array:
    """Unit normal values, each correlated by `memory` with the one before."""
    fresh = rng.normal(size=count)
    fresh[1:] *= np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], fresh)


@dataclass
class Windows:
    """In kT: energy[i][n, j] of sample n of state i in state j, and slope[i][n], its dH/dλ."""
    lambdas: Sequence[float]
    energy: list[Array]
    slope: list[Array]

    def work(self, source: int, target: int) -> Array:
        return self.energy[source][:, target] - self.energy[source][:, source]

    def all_work(self, source: int) -> Array:
        return self.energy[source] - self.energy[source][:, [source]]

    @property
    def states(self) -> range:
        return range(len(self.lambdas))


def springs(seed: int, lambdas: Sequence[float], count: int, memory: float = 0.0) -> Windows:
    """States with the energy (x - 3λ)² (1 + λ)² / 2, so that F = ln(1 + λ)."""
    rng, each = np.random.default_rng(seed), np.array(lambdas)
    shifts = [noise(rng, count, memory) / (1 + own) for own in lambdas]
    return Windows(lambdas,
                   [((3 * own + shift)[:, None] - 3 * each)**2 * (1 + each)**2 / 2
                    for own, shift in zip(lambdas, shifts)],
                   [shift**2 * (1 + own) - 3 * shift * (1 + own)**2
                    for own, shift in zip(lambdas, shifts)])


def rows(pattern: str, *columns: Array) -> str:
    return "".join(pattern % tuple(row) + "\n" for row in np.column_stack(columns).tolist())


def lines(texts: Iterable[str]) -> str:
    return "".join(f"{text}\n" for text in texts)


def npy(array: Array) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def counter(windows: Windows, state: int) -> Array:
    return np.arange(1, len(windows.slope[state]) + 1)


def delta_h_legends(windows: Windows) -> list[str]:
    return [rf"\xD\f{{}}H \xl\f{{}} to {to:.4f}" for to in windows.lambdas]


def xvg_header(subtitle: str, legends: Iterable[str]) -> str:
    return lines([r'@    title "dH/d\xl\f{} and \xD\f{}H"', f'@ subtitle "T = 300 (K) {subtitle}"',
                  *(f'@ s{i} legend "{legend}"' for i, legend in enumerate(legends))])


def gromacs(windows: Windows) -> Files:
    def one(state: int) -> str:
        own = f"fep-lambda = {windows.lambdas[state]:.4f}"
        return xvg_header(rf"\xl\f{{}} state {state}: {own}",
                          [rf"dH/d\xl\f{{}} {own}", *delta_h_legends(windows)]) + \
            rows("%.4f" + " %#.8g" * (1 + len(windows.lambdas)), 0.2 * counter(windows, state),
                 KJ * windows.slope[state], KJ * windows.all_work(state))
    return {f"dhdl.{state}.xvg": one(state) for state in windows.states}


def expanded_ensemble(windows: Windows) -> Files:
    """The walk visits the states in turn."""
    table = np.stack([np.column_stack([np.full(len(windows.slope[state]), state),
                                       KJ * windows.slope[state], KJ * windows.all_work(state)])
                      for state in windows.states], axis=1).reshape(-1, 2 + len(windows.lambdas))
    legends = ["Thermodynamic state", r"dH/d\xl\f{} fep-lambda = 0.0000", *delta_h_legends(windows)]
    return {"dhdl.xvg": xvg_header("", legends) + rows(
        "%.4f %d" + " %#.8g" * (1 + len(windows.lambdas)), 0.2 * np.arange(len(table)), table)}


AMBER_HEAD = """
          Amber 22 PMEMD                              2022

 Here is the input file:
 ! temp0 = 100.0, clambda = 0.9

   2.  CONTROL  DATA  FOR  THE  RUN

     imin    =       0, nmropt  =       0
     temp0   = 300.00000, tempi   =   0.00000, gamma_ln=   2.00000
     icfe    =       1, ifsc    =       1
     clambda = %7.4f, scalpha =  0.5000, scbeta  = 12.0000
     dynlmb =  0.0000 logdvdl =       0

   4.  RESULTS

"""
AMBER_STEP = """
 NSTEP = %8d   TIME(PS) = %11.3f  TEMP(K) =   301.20  PRESS =     0.0
 Etot   =     -9000.1000  EKtot   =      2000.2000  EPtot      =    -11000.3000
 BOND   =        11.0000  ANGLE   =        22.0000  DIHED      =        33.0000
 1-4 NB =         4.0000  1-4 EEL =       -55.0000  VDWAALS    =      1600.0000
 EELEC  =    -12000.0000  EHBOND  =         0.0000  RESTRAINT  =         0.0000
 DV/DL  = %14.4f
 ------------------------------------------------------------------------------
"""


def amber(windows: Windows, mbar: bool = True) -> Files:
    energies = "MBAR Energy analysis:\n" + lines(f"Energy at {to:.4f} = %14.4f"
                                                 for to in windows.lambdas)
    block = energies * mbar + "".join(f"\n| TI region  {region}\n" + AMBER_STEP
                                      for region in (1, 2))

    def one(state: int) -> str:
        count = counter(windows, state)
        step = [500 * count, 20 + count, KCAL * windows.slope[state]]
        summaries = (f"\n      {title}\n" + AMBER_STEP % (1, 2, 777) for title in (
            "A V E R A G E S   O V E R     500 S T E P S", "R M S  F L U C T U A T I O N S",
            "DV/DL, AVERAGES OVER     500 STEPS"))
        return AMBER_HEAD % windows.lambdas[state] + rows(
            block, *[KCAL * windows.energy[state] - 11000] * mbar, *step,
            *step) + "".join(summaries)
    return {f"ti-{windows.lambdas[state]:.3f}.out": one(state) for state in windows.states}


def gomc(windows: Windows) -> Files:
    def one(state: int) -> str:
        own, count = windows.lambdas[state], counter(windows, state)
        names = ["#Steps", "Total_En(kJ/mol)", "dU/dL(Coulomb=0.0000)", f"dU/dL(VDW={own:.4f})",
                 *(f"DelE(L->(0.0000,{to:.4f}))" for to in windows.lambdas), "PV(kJ/mol)"]
        return f"#T = 300.0000(K), Lambda State {state}: (lambda Coulomb, lambda VDW) = " \
            f"(0.0000,{own:.4f})\n" + "  ".join(names) + "\n" + \
            rows("%-11d -40000.5 7.5" + " %25.10f" * (1 + len(windows.lambdas)) + " 1.8",
                 1000 * count, KJ * windows.slope[state], KJ * windows.all_work(state))
    return {f"Free_Energy_BOX_0_{state:02}.dat": one(state) for state in windows.states}


def somd(windows: Windows) -> Files:
    def one(state: int) -> str:
        return lines([f"#Generating lambda is\t\t {windows.lambdas[state]:.5f}",
                      f"#Alchemical array is\t\t {tuple(map(float, windows.lambdas))}",
                      "#Generating temperature is \t26.85°C",
                      "#   [step]  [potential kcal/mol]  [gradient kcal/mol]  [forward Metropolis]"
                      "  [backward Metropolis]  [u_kl]"]) + \
            rows("%8d -1.20000000e+05 %25.8e 9.9e-01 1.0e+00" + " %25.15e" * len(windows.lambdas),
                 200 * counter(windows, state), windows.slope[state],
                 windows.energy[state] + 9000)
    return {f"lambda_{windows.lambdas[state]:.3f}/simfile.dat": one(state)
            for state in windows.states}


def tinker(windows: Windows, volume: bool = False) -> Files:
    def block(state: int, step: int) -> str:
        return f"{len(windows.slope[state]):8}   300.00  made up\n" + \
            rows("%8d %20.10f %20.10f" + "   27000.0000" * volume, counter(windows, state),
                 KCAL * windows.energy[state][:, step:step + 2] - 8000)
    return {f"step{step}.bar": block(step, step) + block(step + 1, step)
            for step in windows.states[:-1]}


def desmond(windows: Windows) -> Files:
    def one(state: int) -> str:
        targets = [to for to in (state - 1, state + 1) if to in windows.states]
        pattern = " %.4e" + "".join(" %e" if to in targets else " 0.0"
                                    for to in (state - 1, state + 1))
        return rows(pattern, 1.206 * counter(windows, state),
                    *(KCAL * windows.work(state, to) for to in targets))
    return {f"gibbs.{state}.dE": one(state) for state in windows.states}


def lammps(windows: Windows) -> Files:
    def one(state: int, to: int) -> str:
        work = windows.work(state, to)
        return "# Time-averaged data for fix f\n# TimeStep v_own v_other c_f[1] c_f[2] c_f[3]\n" + \
            rows(f"%d {windows.lambdas[state]:g} {windows.lambdas[to]:g} %g %g 16000",
                 100 * counter(windows, state), KCAL * work, 16000 * np.exp(-work))
    return {f"fep_{state}_{to}.txt": one(state, to)
            for state in windows.states for to in windows.states}


def namd(windows: Windows, averages: bool = True) -> Files:
    def window(state: int, to: int) -> str:
        ends = f"{windows.lambdas[state]:g}", f"{windows.lambdas[to]:g}"
        head = "#NEW FEP WINDOW: LAMBDA SET TO %s LAMBDA2 %s\n" % ends
        row = "FepEnergy: %6d       -10.1000       -10.2000         3.1000         3.2000"
        row += " %14.4f" + ("         0.1000       301.5000         0.1000" if averages
                            else "       301.5000")
        body = rows(row, 100 + 10 * counter(windows, state), KCAL * windows.work(state, to))
        if not averages:
            return head + body
        return head + rows(row, [10, 20, 30], [99, 99, 99]) + \
            "#STARTING COLLECTION OF ENSEMBLE AVERAGE\n" + body + \
            "#Free energy change for lambda window [ %s %s ] is 1 ; net change is 1\n" % ends
    return {"there.fepout": "".join(window(s, s + 1) for s in windows.states[:-1]),
            "home.fepout": "".join(window(s, s - 1) for s in windows.states[:0:-1])}


def u_kn(windows: Windows) -> Files:
    return {"u_kn.npy": npy(np.vstack(windows.energy).T),
            "N_k.npy": npy([len(each) for each in windows.energy])}


@dataclass
class Engine:
    write: Callable[[Windows], Files]
    options: dict[str, Any]
    has_mbar: bool
    has_ti: bool


ENGINES = {
    "gromacs": Engine(gromacs, {}, True, True),
    "expanded": Engine(expanded_ensemble, {}, True, True),
    "amber": Engine(amber, {}, True, True),
    "gomc": Engine(gomc, {}, True, True),
    "somd": Engine(somd, {}, True, True),
    "lammps": Engine(lammps, {"unit": "kcal/mol", "temperature": 300}, True, False),
    "u_kn": Engine(u_kn, {}, True, False),
    "namd": Engine(namd, {"temperature": 300}, False, False),
    "tinker": Engine(tinker, {}, False, False),
    "desmond": Engine(desmond, {"temperature": 300}, False, False),
}
