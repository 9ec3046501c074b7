"""NIST's and the paper's values, at sizes that take seconds."""

import csv
import math
import os
import subprocess
from pathlib import Path

import pytest

from support.cli import example, insertion, nist_state, run
from support.daemon import BUILD
from support.solutes import GROWTH_DELTA_F, LARGE_SOLUTE, LARGE_SOLUTE_DELTA_F

NIST = Path(os.environ["DELTAF_REFERENCE"]) / "nist"


def assert_agrees(value, error, published, published_error):
    print(f"{value:.5g} ± {error:.2g}, published {published}")
    assert abs(value - published) < 4 * math.hypot(error, published_error), (value, error)


@pytest.mark.parametrize("row", csv.DictReader((NIST / "energies.csv").read_text().splitlines()),
                         ids=lambda row: f"{row['config']}-{row['rc']}")
def test_nist_energies_and_virials_on_every_kernel(row):
    lines = (NIST / f"lj_sample_config_periodic{row['config']}.txt").read_text().splitlines()
    numbers = [row["L"], row["N"], *(word for line in lines[2:] for word in line.split()[1:])]
    output = subprocess.run([BUILD / "tools/pair_sums", row["rc"]], input=" ".join(numbers),
                            capture_output=True, text=True, check=True).stdout
    kernels = {line.split()[0]: line.split()[1:] for line in output.splitlines()}
    assert {"reference", "baseline"} <= set(kernels)
    for kernel, (energy, virial, tail) in kernels.items():
        # The reference is limited by 32-bit coordinates, the others by 24-bit pair terms. The
        # virial is a small difference of terms that are twelve times the energy's.
        tolerance = (1e-8 if kernel == "reference" else 1e-6) * abs(float(row["Upair"]))
        assert float(energy) == pytest.approx(float(row["Upair"]), abs=tolerance)
        assert float(virial) == pytest.approx(float(row["Wpair"]), abs=12 * tolerance)
        assert float(tail) == pytest.approx(float(row["Ulrc"]), rel=1e-9)


def test_the_papers_cavity():
    result = run(example("cavity_argon"))
    assert result["verdict"] == "converged"
    assert_agrees(result["delta_f"], result["error"], 7.439, 0.002)
    assert_agrees(result["overlap"], result["overlap"] * result["error"], 0.281, 0.001)
    traditional = result["estimates"][1]["forward"]
    assert_agrees(traditional["delta_f"], traditional["error"], 7.439, 0.002)


def test_the_papers_chemical_potential_with_its_best_map():
    result = run(example("chemical_potential_maps", compare=[], samples=60000))
    assert result["tail_correction"] == pytest.approx(-0.4210, abs=5e-5)
    assert_agrees(result["delta_f"], result["error"], 1.91, 0.03)
    assert_agrees(math.log(result["overlap"]), result["error"], math.log(9.5e-4), 0.03)


@pytest.mark.parametrize("system, target, published, published_error", [
    (insertion(216, 1.2, box_length=6.21118), 0.02, 1.91, 0.03),
    (nist_state(100, 1.2), 0.0005, -1.2980, 0.0002),
    (nist_state(384, 1.2), 0.005, -1.386, 0.002),
    (nist_state(435, 0.7), 0.04, -5.93, 0.01),
], ids=["paper", "nist-dilute", "nist-dense", "nist-triple-point"])
def test_chemical_potentials(system, target, published, published_error):
    result = run({"system": system, "target_error": target, "seed": 1})
    assert result["verdict"] == "converged"
    assert_agrees(result["delta_f"], result["error"], published, published_error)


def test_nist_energy_and_pressure():
    system = insertion(500, 0.85, density=0.776, potential={"cutoff": 3})
    state = run({"system": system, "map": "identity", "samples": {"forward": 6000, "reverse": 0},
                 "sampling": {"sweeps_between_samples": 10}, "seed": 1})["states"][0]
    assert_agrees(state["reduced_energy_per_particle"], state["reduced_energy_per_particle_error"],
                  -5.5121, 0.0005)
    assert_agrees(state["pressure"], state["pressure_error"], 0.007, 0.002)


@pytest.mark.parametrize("density, nist, target", [(0.5, 3.816, 0.004), (0.7, 7.378, 0.02)])
def test_hard_spheres(density, nist, target):
    """Bulk values, met at the effective density."""
    particles = 500
    system = {"type": "chemical_potential", "particles": particles, "potential": "hard_sphere",
              "box_length": ((particles + 0.5) / density)**(1 / 3)}
    result = run({"system": system, "target_error": target, "seed": 1})
    assert result["verdict"] == "converged"
    packing = math.pi / 6 * density
    carnahan_starling = packing * (8 - 9 * packing + 3 * packing**2) / (1 - packing)**3
    finite_size = 1 / particles  # the order of what the effective density leaves
    assert_agrees(result["delta_f"], result["error"], nist, finite_size)
    # Carnahan and Starling's equation is good to 0.3% in the fluid.
    assert_agrees(result["delta_f"], result["error"], carnahan_starling, 0.0015 * nist)
    pressure = (1 + packing + packing**2 - packing**3) / (1 - packing)**3 * density
    state = result["states"][0]
    assert_agrees(state["pressure"], state["pressure_error"], pressure, 0.0015 * pressure)


@pytest.mark.long
def test_a_large_solute_needs_no_settings():
    """Against GROMACS, in 14 soft-core stages."""
    result = run({"system": LARGE_SOLUTE, "target_error": 0.06, "seed": 1})
    assert result["verdict"] == "converged"
    assert_agrees(result["delta_f"], result["error"], *LARGE_SOLUTE_DELTA_F)


@pytest.mark.long
def test_solute_growth_in_stages():
    """Against a separate program. docs/validation.md has the published value, which differs."""
    result = run(example("solute_growth", target_error=0.04))
    assert result["verdict"] == "converged"
    assert_agrees(result["delta_f"], result["error"], *GROWTH_DELTA_F)


@pytest.mark.long
def test_lennard_jones_at_a_pressure():
    """The bulk values of the equations of Thol and of Kolafa and Nezbeda."""
    result = run({"system": insertion(500, 1.2, pressure=1), "target_error": 0.012, "seed": 1})
    state = result["states"][0]
    assert result["verdict"] == "converged"
    assert_agrees(state["density"], state["density_error"], 0.7345, 0.0003)
    assert_agrees(result["delta_f"], result["error"], -1.578, 0.001)


@pytest.mark.parametrize("solute, published, error",
                         [("A", -0.7478, 0.0011), ("B", -0.0571, 0.0024)])
def test_a_binary_mixture(solute, published, error):
    system = {**example("mixture")["system"], "solute": solute}
    result = run({"system": system, "target_error": 0.003, "seed": 1})
    assert result["verdict"] == "converged"
    assert_agrees(result["delta_f"], result["error"], published, error)


@pytest.mark.long
@pytest.mark.parametrize("cut, published, error", [
    ({}, 0.37576, 5e-5), ({"tail_correction": False}, 0.36965, 4e-5),
    ({"shift": True}, 0.36306, 4e-5),
], ids=["tail", "cut", "shifted"])
def test_the_densities_of_methane(cut, published, error):
    """Those of the MoSDeF reproducibility study."""
    system = insertion(900, 140, fluid="methane", pressure=1.318,
                       interactions={"cutoff": 14, **cut})
    state = run({"system": system, "samples": {"forward": 6000, "reverse": 0}, "seed": 1,
                 "map": "identity",
                 "sampling": {"chains": 2, "sweeps_between_samples": 10}})["states"][0]
    assert state["mass_density_error"] < 6e-4
    assert_agrees(state["mass_density"], state["mass_density_error"], published, error)
