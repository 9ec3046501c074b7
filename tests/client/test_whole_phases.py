"""Tables and figures of whole phases, and the example that finds a triple point."""

import importlib.util
import io
import math
import random
import statistics

import matplotlib.pyplot as plt
import pytest

import deltaf
from deltaf.diagram_figure import draw_diagram
from deltaf.job_figures import energy_unit
from deltaf.notebook import with_error
from support.daemon import ROOT
from support.phases import ARGON, CRYSTAL, coexistence
from test_figures import cells


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def example():
    spec = importlib.util.spec_from_file_location("phase_diagram",
                                                  ROOT / "client/examples/phase_diagram.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def marked(ax):
    return {tuple(place) for line in ax.lines if line.get_marker() == "o"
            for place in line.get_xydata()}


def test_a_crystal_shows_its_figures_and_its_path():
    result = deltaf.run(CRYSTAL)
    shown = dict(cells(result))
    assert float(shown["excess F/N"].split()[0]) == pytest.approx(result["delta_f"], abs=1e-3)
    assert shown["fcc: density"] == "1.28" and shown["fcc: excess entropy"].endswith(" k")
    ax, = result.plot().axes
    assert list(ax.lines[0].get_ydata()) == result.plots()["paths"][0]["free_energy"]


def test_a_scan_of_coexistence_draws_the_phase_diagram():
    rows = deltaf.run(coexistence(fluid="argon"), {"system.temperature": [105, 115]})
    results = rows.results()
    points = [result["coexistence"] for result in results]
    assert [row["coexistence.pressure"] for row in rows] == [point["pressure"] for point in points]
    assert {"μ (kT)", "coexistence.latent_heat"} < set(cells(rows)[0])
    assert dict(cells(results[0]))["pressure"].endswith(" MPa")

    figure = rows.plot()
    figure.savefig(io.BytesIO(), format="svg")
    by_density, by_pressure = figure.axes
    assert by_density.get_xlabel() == "mass density (g/cm³)"
    assert marked(by_density) == {(density, point["temperature"])
                                  for point in points for density in point["mass_densities"]}
    assert marked(by_pressure) == {(point["temperature"], point["pressure"]) for point in points}

    crossing, *paths = results[0].plot(unit="kJ/mol").axes
    assert len(paths) == 2 and crossing.get_xlabel() == "pressure (MPa)"
    liquid, vapour = (curve.get_ydata() for curve in crossing.lines[:2])
    assert [liquid[10], vapour[10]] == pytest.approx([0, 0], abs=1e-9)
    assert liquid[0] > vapour[0] and liquid[-1] < vapour[-1]


def test_an_error_bar_that_reaches_below_zero_runs_off_the_log_axis():
    rows = [{"verdict": "converged", "state": "succeeded", "system.temperature": t,
             "coexistence.temperature": t, "coexistence.densities.0": 0.8,
             "coexistence.densities.1": 0.01, "coexistence.pressure": p,
             "coexistence.pressure_error": 0.02} for t, p in ((0.7, 0.01), (1, 0.1))]
    ax = draw_diagram(rows, ["system.temperature"], None).axes[1]
    bars = [ends for lines in ax.collections for ends in lines.get_segments()]
    [(_, low), (_, high)], = [ends for ends in bars if ends[0][0] == 0.7 and ends[1][1] > 0.02]
    assert 0 < low < ax.get_ylim()[0] and high == pytest.approx(0.03)
    assert ax.get_ylim()[0] > 1e-3


def test_the_triple_point_has_the_error_that_it_scatters_by(example):
    draw = random.Random(1)

    def line(pressure, error):
        return [{"verdict": "converged", "system.temperature": t,
                 "coexistence.pressure": draw.gauss(pressure(t), error(t)),
                 "coexistence.pressure_error": error(t)} for t in (0.65, 0.7, 0.75, 0.8, 0.9)]

    def saturation(t):
        return 0.001 * math.exp(6.8 * (1 / 0.68 - 1 / t))

    def melting(t):
        return 0.001 + 12 * (t - 0.68) + 3 * (t - 0.68) ** 2

    found = [example.triple_point(line(saturation, lambda t: 0.01 * saturation(t)),
                                  line(melting, lambda t: 0.03)) for _ in range(300)]
    for exact, figures in zip((0.68, 0.001), zip(*found)):
        scores = [(value - exact) / error for value, error in figures]
        assert abs(statistics.fmean(scores)) < 0.25 and 0.85 < statistics.stdev(scores) < 1.15
    with pytest.raises(ValueError, match="fewer than two melting points"):
        example.triple_point(line(saturation, saturation), [])


def test_the_melting_line_rises_from_the_triple_point_past_a_noisy_negative_pressure(example):
    rows = [{"verdict": "converged", "system.temperature": t, "coexistence.pressure": p}
            for t, p in ((0.7, -0.001), (0.75, 0.6))]
    temperatures, pressures = example.foot_of_melting_line(rows, 0.699, 0.0013)
    assert (temperatures[-1], pressures[-1], min(pressures)) == (0.75, 0.6, 0.0013)


def test_a_boiling_point_shows_the_results_own_molar_errors():
    result = deltaf.run(ARGON)
    heat = result["coexistence"]["physical"]["kj_per_mol"]
    assert ["", with_error(heat["latent_heat"], heat["latent_heat_error"]) + " kJ/mol"] in cells(
        result)
    assert energy_unit(result, "kJ/mol") == ("kT", 1)
