"""Points over temperature with a known answer."""

from __future__ import annotations

import numpy as np

from support.daemon import Json
from support.engine_files import Array

ROOM = 298.15
# In kT and k at ROOM, about those of methane in water.
FREE_ENERGY, ENTHALPY, HEAT_CAPACITY = 3.4, -4.4, 28.0


def free_energy(temperature: Array) -> Array:
    """In kT. The heat capacity goes as 1/T², which is not the form that the fit takes."""
    x = ROOM / temperature
    return np.asarray(FREE_ENERGY + ENTHALPY * (x - 1) - HEAT_CAPACITY * (x - 1)**2 / 2)


def solvation_points(seed: int, error: float, count: int = 6) -> list[Json]:
    temperatures = np.linspace(275, 375, count)
    values = free_energy(temperatures) + np.random.default_rng(seed).normal(0, error, count)
    return [{"temperature": temperature, "delta_f": value, "error": error,
             "units": "angstrom_kelvin"} for temperature, value in zip(temperatures, values)]


def coexistence_point(temperature: float, liquid: float, vapour: float, pressure: float,
                      error: float = 0) -> Json:
    return {"temperature": temperature, "densities": [liquid, vapour], "pressure": pressure,
            "densities_error": [error, error], "pressure_error": error * pressure}


def fit_job(points: list[Json], **fields: Json) -> Json:
    return {"system": {"type": "fit", "points": points, **fields}}
