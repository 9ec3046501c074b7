"""A quick version of `make calibrate`. tests/formats has that for supplied work."""

import statistics

import pytest
from scipy import stats

from support.calibration import (IDEAL_BUBBLE, IDEAL_BUBBLE_DELTA_F, IDEAL_GAS_DELTA_F,
                                 coverage_of, ideal_gas, in_stages, run_seeds, synthetic)
from support.cli import insertion, nist_state

pytestmark = pytest.mark.statistics


@pytest.mark.parametrize("job, truth, runs", [
    (ideal_gas(samples=5000), IDEAL_GAS_DELTA_F, 60),
    (lambda _: {"system": nist_state(100, 1.2), "target_error": 0.003}, -1.2980, 24),
    (in_stages(IDEAL_BUBBLE, 0.05), IDEAL_BUBBLE_DELTA_F, 20),
], ids=["ideal", "dilute", "stages"])
def test_error_bars_match_the_scatter(job, truth, runs):
    deviations = coverage_of(run_seeds(job, range(runs)), truth).deviations
    assert len(deviations) >= stats.binom.ppf(1e-3, runs, 0.95)
    assert 1e-3 < stats.chi2.cdf(sum(z * z for z in deviations), len(deviations)) < 1 - 1e-3


@pytest.mark.parametrize("job", [ideal_gas(samples=100), synthetic(300, 1, 0.99)],
                         ids=["ideal", "synthetic"])
def test_far_too_few_samples_are_not_converged(job):
    assert not coverage_of(run_seeds(job, range(50)), 0).deviations


def test_the_density_of_a_run_far_too_short_has_an_honest_error():
    job = {"system": insertion(64, 1, pressure=0.5), "samples": 60, "map": "identity",
           "sampling": {"sweeps_between_samples": 1}}
    states = [result["states"][0] for result in run_seeds(lambda _: job, range(100))]
    mean = statistics.fmean(state["density"] for state in states)
    held = sum(abs(state["density"] - mean) < 1.96 * state["density_error"] for state in states)
    assert held >= stats.binom.ppf(0.01, len(states), 0.95)
