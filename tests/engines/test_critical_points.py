"""Critical points from the coexistence curves of real fluids, by CoolProp's equations of state."""

import json
import os
import subprocess

import numpy as np
import pytest

from support.cli import run
from support.fits import coexistence_point, fit_job

# Each pure fluid's curve, in units of its critical point.
CURVES = """
import json, CoolProp.CoolProp as cp
def point(fluid, per_cent):
    at = lambda key, q: cp.PropsSI(key, "T", per_cent / 100 * of(fluid, "Tcrit"), "Q", q, fluid)
    density = of(fluid, "rhomolar_critical")
    return (per_cent / 100, at("Dmolar", 0) / density, at("Dmolar", 1) / density,
            at("P", 0) / of(fluid, "pcrit"))
of = lambda fluid, key: cp.PropsSI(key, fluid)
print(json.dumps([{t: point(fluid, t) for t in range(70, 96)} for fluid in cp.FluidsList()
                  if cp.get_fluid_param_string(fluid, "pure") == "true"
                  and of(fluid, "Ttriple") < 0.7 * of(fluid, "Tcrit")]))
"""


@pytest.fixture(scope="module")
def curves():
    python = f"{os.environ['DELTAF_ENGINES']}/coolprop/bin/python"
    return json.loads(subprocess.check_output([python, "-c", CURVES]))


@pytest.mark.parametrize("temperatures", [(70, 75, 80, 85, 90), (72, 78, 84), (82, 86, 90, 94)])
def test_the_errors_cover_real_fluids(curves, temperatures):
    results = [run(fit_job([coexistence_point(*curve[str(t)]) for t in temperatures]), workers=1)
               for curve in curves]
    assert len(results) > 100
    assert not [result for result in results if result["verdict"] == "inconsistent"]
    for key in "temperature", "density", "pressure":
        held = np.mean([abs(found[key] - 1) < 1.96 * found[f"{key}_error"]
                        for found in (result["critical_point"] for result in results)])
        print(f"{key}: {100 * held:.0f}% of {len(results)}")
        assert held > 0.95 - 2 * np.sqrt(0.95 * 0.05 / len(results))
