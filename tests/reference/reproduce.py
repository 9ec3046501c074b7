"""Runs the paper's ideal-gas example and its three tables at full size, through the service, and
prints our values beside the paper's as a Markdown table. Then it does the same for water,
hard spheres and the boiling points of named substances.

    reproduce.py [WORD]     only the parts whose names contain the word
"""

from __future__ import annotations

import math
import sys
import tempfile

from support.cli import example
from support.daemon import Daemon, Json, memory_mb
from support.measure import Targets, timed
from support.phases import WATER, boiling, melting, phase


class Miss(Exception):
    """Ends one part. The others go on."""


def row(quantity: str, paper: str, ours: str) -> None:
    print(f"| {quantity} | {paper} | {ours} |".replace(" -", " −"), flush=True)


def with_error(figures: Json) -> str:
    decimals = max(0, 1 - math.floor(math.log10(figures["error"])))
    mark = "" if figures.get("reliable", True) else " (marked unreliable)"
    return f"{figures['delta_f']:.{decimals}f} ± {figures['error']:.{decimals}f}{mark}"


def figure_of(figures: Json, key: str, phase_index: int | None = None) -> str:
    value, error = figures[key], figures[f"{key}_error"]
    if phase_index is not None:
        value, error = value[phase_index], error[phase_index]
    return with_error({"delta_f": value, "error": error})


def ideal_gas(daemon: Daemon) -> None:
    result = daemon.run(example("cavity_ideal_gas", sampling={"sweeps_between_samples": 12}))
    row("**Ideal gas**, N = 10⁴: exact", "42.1064", f"{result['exact']:.4f}")
    for name, paper in (("two_sided", "42.1 ± 0.1"), ("forward", "45.0 ± 0.3"),
                        ("reverse", "41.3 ± 0.5")):
        row(name.replace("_", "-"), paper, with_error(result["estimates"][0][name]))


def cavity(daemon: Daemon) -> None:
    job = example("cavity_argon", samples=750000)
    targeted, traditional = daemon.run(job, math.inf)["estimates"]
    row("**Table I**, cavity, N = 7.5 × 10⁵: traditional forward", "7.500 ± 0.050",
        with_error(traditional["forward"]))
    for name, paper in (("forward", "7.442 ± 0.005"), ("two_sided", "7.439 ± 0.002"),
                        ("reverse", "7.420 ± 0.010")):
        row(f"targeted {name.replace('_', '-')}", paper, with_error(targeted[name]))
    row("two-sided error if samples were independent", "",
        f"{targeted['two_sided']['error_independent']:.4f}")
    row("overlap", "", f"{targeted['overlap']:.4f}")


def mean_work(daemon: Daemon) -> None:
    job = example("chemical_potential_maps", map="psi_star", compare=[], samples=100000)
    targeted, traditional = daemon.run(job, math.inf)["estimates"]
    for name, estimate, paper in (
            ("**Table II**, mean work, N = 10⁵: traditional", traditional, ("10²⁰", "−9.8")),
            ("ψ*", targeted, ("10⁵", "−10⁶"))):
        for side, value in zip(("forward", "reverse"), paper):
            row(f"{name} {side}", value, f"{estimate[side]['mean_work']:.3g}")
            name = name.split()[-1]


def chemical_potential(daemon: Daemon) -> None:
    job = example("chemical_potential_maps", compare=["psi_star"], samples=1000000)
    targeted, star, traditional = daemon.run(job, math.inf)["estimates"]
    for name, estimate, paper in (
            ("**Table III**, N = 10⁶: traditional", traditional, ("1.88 ± 0.08", "1.2", "0.05")),
            ("ψ_m, m = 0.0005", targeted, ("1.91 ± 0.03", "9.5", "−0.02")),
            ("ψ* (in the paper's text)", star, ("", "1.5", ""))):
        row(f"{name}: βμ", paper[0], with_error(estimate["two_sided"]))
        row("10⁴ × overlap", paper[1], f"{1e4 * estimate['overlap']:.2f}")
        row("a", paper[2], f"{estimate['convergence']:.3f} ± {estimate['convergence_error']:.3f}")


def beside(quantity: str, published: float, its_error: float, ours: float, error: float) -> None:
    row(quantity, with_error({"delta_f": published, "error": its_error}),
        with_error({"delta_f": ours, "error": error}))
    if abs(ours - published) > 4 * math.hypot(error, its_error):
        raise Miss(f"{quantity} is more than four errors off.")


def water(temperature: float, cutoff: float, **system: Json) -> Json:
    return {"type": "chemical_potential", "fluid": "water", "temperature": temperature,
            "interactions": {"cutoff": cutoff}, **system}


def water_density(daemon: Daemon) -> None:
    state = daemon.run({"system": water(300, 9, particles=1100, pressure="1 atm", solute="neon"),
                        "samples": {"forward": 3000, "reverse": 0}, "seed": 1,
                        "sampling": {"chains": 2, "sweeps_between_samples": 1}},
                       math.inf)["states"][0]
    beside("**SPC/E**, N = 1,100, 300 K, 1 atm: g/cm³", 0.9978, 0.0002, state["mass_density"],
           state["mass_density_error"])


def water_in_itself(daemon: Daemon) -> None:
    result = daemon.run({"system": water(300, 10, particles=266, box_length=20),
                         "target_error": 0.08, "seed": 2, "sampling": {"chains": 2}}, math.inf)
    kj_per_mol, state = 8.31446261815324e-3 * 300, result["states"][0]
    beside("**SPC/E**, N = 266, L = 20 Å, 300 K: U/N in kJ/mol", -46.69, 0.01,
           kj_per_mol * state["energy_per_particle"],
           kj_per_mol * state["energy_per_particle_error"])
    beside(f"βμ_ex, in {len(result['stages'])} steps ({result['verdict']})", -11.89, 0.02,
           result["delta_f"], result["error"])


def methane_in_water(daemon: Daemon) -> None:
    result = daemon.run({"system": water(298.15, 9, pressure="1 bar", solute="methane"),
                         "target_error": 0.05, "seed": 3}, math.inf)
    state = result["states"][0]
    beside(f"**Methane in 256 SPC/E**, 298.15 K, 1 bar: βμ_ex ({result['verdict']})", 3.690, 0.022,
           result["delta_f"], result["error"])
    beside("g/cm³", 0.9985, 0.0003, state["mass_density"], state["mass_density_error"])


def whole_phase(daemon: Daemon, system: Json, error: float) -> Json:
    result = daemon.run({"system": system, "target_error": error, "seed": 1}, math.inf)
    if result["verdict"] != "converged":
        raise Miss(f"A whole phase did not converge: {result['warnings']}")
    print(f"({result['provenance']['cpu_seconds']:.0f} CPU s)", file=sys.stderr, flush=True)
    return result.get("phase") or result["coexistence"]


def in_bulk(boxes: dict[int, Json], key: str, logarithm: float = 0) -> tuple[float, float]:
    """The line in 1/N through two boxes, each less its term in ln(N)/N."""
    (few, small), (many, large) = boxes.items()
    for count, figures in boxes.items():
        row(f"N = {count}", "", figure_of(figures, key))
    totals = [count * box[key] - logarithm * math.log(count) for count, box in boxes.items()]
    error = math.hypot(few * small[f"{key}_error"], many * large[f"{key}_error"])
    return (totals[1] - totals[0]) / (many - few), error / (many - few)


def hard_spheres(daemon: Daemon) -> None:
    crystals = {n: whole_phase(daemon, phase(n, lattice="fcc", density=1.04086,
                                             potential="hard_sphere"), 0.002) for n in (256, 864)}
    beside("**Hard spheres**, fcc, ρ = 1.04086, in bulk: βF/N", 4.9590, 0.0002,
           *in_bulk(crystals, "free_energy", -0.5))
    points = {n: whole_phase(daemon, melting(n, potential="hard_sphere"), 0.006)
              for n in (256, 864)}
    beside("melting, in bulk: βpσ³", 11.54, 0.04, *in_bulk(points, "pressure"))


def cold_liquid_by_size(daemon: Daemon) -> None:
    """The density moves with the box by more than its error, so only the pressure is held."""
    for count in (256, 432, 990):
        system = boiling(count, temperature=0.7, potential={"cutoff": 3})
        found = whole_phase(daemon, system, 0.002)
        beside(f"**Lennard-Jones**, saturated at T = 0.7, N = {count}: 1000 p", 1.3693, 0.0003,
               1000 * found["pressure"], 1000 * found["pressure_error"])
        row("ρ of the liquid", "0.8434 ± 0.0003", figure_of(found, "densities", 0))


def whole_water(daemon: Daemon) -> None:
    liquid = whole_phase(daemon, WATER, 0.01)
    beside("**SPC/E**, N = 266, L = 20 Å, 300 K: βF_ex/N", -10.859, 0.002,
           liquid["excess_free_energy"], liquid["excess_free_energy_error"])


def saturated_water(daemon: Daemon) -> None:
    """NIST's vapour is in a box of 20 Å, where a molecule's own images are worth -0.035 kT."""
    found = whole_phase(daemon, boiling(256, fluid="water", temperature=300), 0.015)
    beside("**SPC/E**, saturated at 300 K: g/cm³", 0.998, 0.003, found["mass_densities"][0],
           found["mass_densities_error"][0])
    beside("kPa, without the vapour's images", 1.017 * math.exp(-0.035), 0.005,
           1000 * found["pressure"], 1000 * found["pressure_error"])


def boiling_points(daemon: Daemon) -> None:
    """Experiment is shown and not held to: a model need not match it."""
    for fluid, experiment in (("argon", 87.3), ("nitrogen", 77.4), ("water", 373.1)):
        found = whole_phase(daemon, boiling(256, fluid=fluid, pressure="1 atm"), 0.01)
        row(f"**Boiling {fluid}** at 1 atm, and experiment: K", f"{experiment}",
            figure_of(found, "temperature"))
        row("g/cm³", "", figure_of(found, "mass_densities", 0))


def saturated_carbon_dioxide(daemon: Daemon) -> None:
    """Beside experiment, rounded as coarsely as the model can be expected to follow it."""
    found = whole_phase(daemon, boiling(256, fluid="carbon_dioxide", temperature=250), 0.01)
    beside("**TraPPE CO₂**, saturated at 250 K, and experiment: g/cm³", 1.05, 0.005,
           found["mass_densities"][0], found["mass_densities_error"][0])
    beside("MPa", 1.8, 0.05, found["pressure"], found["pressure_error"])


def main(word: str = "") -> int:
    print("| Quantity | Published | deltaf |\n|---|---|---|")
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder, Daemon(folder) as daemon:
        for part in (ideal_gas, cavity, mean_work, chemical_potential, water_density,
                     water_in_itself, methane_in_water, hard_spheres, cold_liquid_by_size,
                     whole_water, saturated_water, boiling_points, saturated_carbon_dioxide):
            if word not in part.__name__:
                continue
            try:
                with timed(part.__name__):
                    part(daemon)
            except Miss as miss:
                print(f"MISSED: {miss}", flush=True)
                targets.missed = True
        peak = max(memory_mb(pid, peak=True) for pid in daemon.worker_pids())
    targets.hold("\nMB of a worker at its peak", peak, most=200)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
