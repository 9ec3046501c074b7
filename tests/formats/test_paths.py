"""The order of the states, thermodynamic integration, components, and the plots against λ."""

import re

import numpy as np
import pymbar
import pytest

from samples import KCAL, KJ, Springs, table
from support import engine_files
from support.cli import deltaf, warning_codes
from support.work import analyze, message, plots_of

PATH = Springs(1)


def ends(result):
    return [stage["from"][0] for stage in result["stages"]] + result["stages"][-1]["to"]


def slopes_only(springs):
    return [springs.xvg(state, neighbours=-1, extras=False) for state in springs.states]


def test_appended_windows_fall_into_place(save):
    springs = Springs(2, lambdas=(0, 0.25, 0.5, 0.75, 1, 0.125, 0.375))
    result = analyze(*save(*map(springs.xvg, springs.states)))
    assert ends(result) == sorted(springs.lambdas)
    assert (result["from"], result["to"]) == ({"fep-lambda": 0}, {"fep-lambda": 1})
    result = analyze(*save(*(springs.xvg(state, neighbours=1) for state in springs.states)))
    assert ends(result) == [0, 0.25, 0.5, 0.75, 1] and "0.125" in message(result, "unused_window")


def test_every_other_window(save):
    result = analyze(*save(*map(PATH.xvg, (0, 2, 4))))
    assert ends(result) == [0, 0.5, 1] and "λ = 0.25" in message(result, "skipped_window")
    assert result["delta_f"] == pytest.approx(
        sum(pymbar.BAR(PATH.work(s, s + 2), PATH.work(s + 2, s))[0] for s in (0, 2)))


def test_a_window_that_the_list_repeats_is_pooled(save):
    springs = Springs(3, lambdas=(0, 0.25, 0.25, 0.5)).as_whole_path()
    result = analyze(*save(*map(springs.xvg, springs.states)))
    assert ends(result) == [0, 0.5, 1] and result["warnings"] == [] and result["repeats"] is None
    assert result["stages"][1]["estimates"][0]["forward"]["samples"] == 600


def two_springs(places, count=400):
    """Two independent springs, one for each component, so that F = ln(1 + a) + ln(1 + b)."""
    springs = [Springs(seed, lambdas=own, count=count) for seed, own in enumerate(zip(*places))]

    def xvg(state):
        labels = ["(%.4f, %.4f)" % place for place in places]
        legends = [*(rf"dH/d\xl\f{{}} {name}-lambda = {own:.4f}" for name,
                     own in zip(("coul", "vdw"), places[state])),
                   *(rf"\xD\f{{}}H \xl\f{{}} to {label}" for label in labels)]
        subtitle = rf"\xl\f{{}} state {state}: (coul-lambda, vdw-lambda) = {labels[state]}"
        return engine_files.xvg_header(subtitle, legends) + table(
            np.arange(count), *(KJ * each.slope[state] for each in springs),
            *KJ * sum(each.all_work(state) for each in springs).T)
    return [xvg(state) for state in range(len(places))]


def test_subtotals_by_component(save):
    files = save(*two_springs([(0, 0), (0.2, 0), (0.4, 0), (0.4, 0.3), (0.4, 0.6), (0.1, 0)]))
    result = analyze(*files)
    coul, vdw = result["components"]
    assert [(each["name"], each["steps"]) for each in (coul, vdw)] == \
        [("coul-lambda", 3), ("vdw-lambda", 2)]
    for each, exact in (coul, np.log(1.4)), (vdw, np.log(1.6)):
        for estimate in each, each["mbar"], each["ti"]:
            assert abs(estimate["delta_f"] - exact) < 4 * estimate["error"] < 0.35
        assert each["physical"]["kcal_per_mol"]["delta_f"] == pytest.approx(KCAL * each["delta_f"])
    corner = result["mbar"]["states"][3]
    assert coul["mbar"] == pytest.approx({key: corner[key] for key in ("delta_f", "error")})
    assert corner["physical"]["kj_per_mol"]["error"] == pytest.approx(KJ * corner["error"])
    assert coul["delta_f"] + vdw["delta_f"] == pytest.approx(result["delta_f"])
    shown = deltaf("analyze", *map(str, files)).stdout
    assert "coul-lambda = 0.4, vdw-lambda = 0.6" in shown
    assert all(re.search(rf"^{title} +kT +kJ/mol +kcal/mol", shown, re.M)
               for title in ("step", "MBAR, up to", "component"))


def test_a_component_that_turns_back_keeps_the_listed_order(save):
    places = [(0, 0), (0.3, 0), (0.3, 0.3), (0, 0.3)]
    result = analyze(*save(*two_springs(places)))
    assert [tuple(stage["to"]) for stage in result["stages"]] == places[1:]


def test_dhdl_alone_is_integrated(save):
    result = analyze(*save(*slopes_only(PATH)))
    assert result["delta_f"] == result["ti"]["delta_f"] == \
        pytest.approx(np.trapz([slope.mean() for slope in PATH.slope], PATH.lambdas))
    weights = np.array([1, 2, 2, 2, 1]) / 8
    assert result["ti"]["error_independent"] == \
        pytest.approx(np.sqrt(weights**2 @ np.var(PATH.slope, axis=1, ddof=1) / 300))
    assert (result["verdict"], warning_codes(result), result["estimates"]) == \
        ("unchecked", ["ti_only"], [])
    assert "part_of_path" in warning_codes(analyze(*save(*slopes_only(PATH)[1:])))


def test_a_coarse_grid_is_seen_in_the_curvature(save):
    springs = Springs(4, lambdas=(0, 0.2, 0.5, 1))
    springs.slope = [slope - slope.mean() + 90 * own**2 for slope,
                     own in zip(springs.slope, springs.lambdas)]
    result = analyze(*save(*slopes_only(springs)))
    assert result["delta_f"] - result["ti"]["grid_bias"] == pytest.approx(30)
    assert result["verdict"] == "unconverged" and "too high" in message(result, "coarse_grid")
    assert "above the sum" in \
        message(analyze(*save(*map(springs.xvg, springs.states))), "ti_disagrees")


@pytest.mark.statistics
def test_the_error_of_ti_allows_for_memory(save):
    repeats, lambdas = 60, (0, 0.05, 0.1)
    results = [analyze(*save(*slopes_only(Springs(seed, lambdas, count=600, memory=0.8))))
               for seed in range(repeats)]
    scores = [(result["delta_f"] - np.log(1.1)) / result["error"] for result in results]
    assert np.sqrt(np.mean(np.square(scores))) == pytest.approx(1, abs=3.5 / np.sqrt(2 * repeats))


def test_nothing_coupled_to_lambda(save):
    springs = Springs(1)
    for values in springs.energy + springs.slope:
        values *= 0
    for files in map(springs.xvg, springs.states), slopes_only(springs):
        result = analyze(*save(*files))
        assert result["verdict"] == "unchecked" and "nothing is coupled" in \
            message(result, "zero_work")


def test_plots_against_lambda(save):
    files = save(*map(PATH.xvg, PATH.states))
    result, plots = analyze(*files), plots_of(*files)
    path, timeline = plots["path"], plots["timeline"]
    assert path["dhdl"][0]["value"] == pytest.approx(np.mean(PATH.slope, axis=1), rel=1e-5)
    assert {curve["name"]: curve["value"][-1] for curve in path["free_energy"]} == pytest.approx(
        {"steps": result["delta_f"], "mbar": result["mbar"]["delta_f"],
         "ti": result["ti"]["delta_f"]}, rel=1e-5)
    assert np.array(path["overlap_matrix"]) == \
        pytest.approx(np.array(result["mbar"]["overlap_matrix"]), rel=1e-5)
    for key, rows in ("from_start", slice(90)), ("from_end", slice(210, None)):
        part = analyze(*save(*(PATH.xvg(state, rows=rows) for state in PATH.states)))
        assert (timeline[key][2], timeline[key + "_error"][2]) == \
            pytest.approx((part["delta_f"], part["error"]), rel=1e-5)
    assert plots_of(*save(*slopes_only(PATH)))["timeline"]["from_end"][-1] == \
        pytest.approx(result["ti"]["delta_f"], rel=1e-5)


def with_means(lambdas, curve):
    springs = Springs(6, lambdas=lambdas)
    springs.slope = [slope - slope.mean() + curve(own)
                     for slope, own in zip(springs.slope, lambdas)]
    return springs


def gauss_nodes(count):
    return list((np.polynomial.legendre.leggauss(count)[0] + 1) / 2)


@pytest.mark.parametrize("nodes, degree", [
    *((gauss_nodes(count), 2 * count - 1) for count in (2, 3, 5, 9, 12)),
    (gauss_nodes(7)[::-1], 13), ([0, *gauss_nodes(3), 1], 5),
    ([0, 0.5 - np.sqrt(3 / 28), 0.5, 0.5 + np.sqrt(3 / 28), 1], 7)])
def test_gauss_nodes_get_their_weights(nodes, degree, save):
    """The rules of Legendre and Lobatto are exact up to this degree."""
    result = analyze(*save(*slopes_only(with_means(nodes, lambda own: (degree + 1) * own**degree))))
    falls = nodes[0] > nodes[1]
    assert result["delta_f"] == pytest.approx(-1 if falls else 1, abs=1e-10)
    assert (result["from"], result["to"]) == ({"fep-lambda": falls}, {"fep-lambda": not falls})
    assert warning_codes(result) == ["ti_only"] and "Gauss" in result["ti"]["note"]


def test_gauss_errors_partial_integrals_and_legs(store):
    springs = with_means(gauss_nodes(3), lambda own: 3 * own**2)
    files = dict(enumerate(slopes_only(springs)))
    ti = analyze(store({f"{n}.xvg": text for n, text in files.items()}))["ti"]
    assert [state["delta_f"] for state in ti["states"]] == \
        pytest.approx(np.power([0, *springs.lambdas, 1], 3))
    assert ti["error_independent"] == pytest.approx(
        np.sqrt((np.array([5, 8, 5]) / 18)**2 @ np.var(springs.slope, axis=1, ddof=1) / 300))
    vdw = slopes_only(with_means(gauss_nodes(5), lambda own: 20 * own**9))
    legs = {**{f"coul/{n}.xvg": text for n, text in files.items()},
            **{f"vdw/{n}.xvg": text for n, text in enumerate(vdw)}}
    assert analyze(store(legs), combine="legs")["delta_f"] == pytest.approx(3)


def test_windows_that_stop_short_of_the_ends(save):
    for lambdas in (0.1, 0.5, 0.9), (0, 0.4, 0.8), gauss_nodes(3):
        springs = Springs(7, lambdas=lambdas)
        result = analyze(*save(*map(springs.xvg, springs.states)))
        assert "whole path" in message(result, "part_of_path")
    assert result["ti"]["delta_f"] == pytest.approx(np.mean(springs.slope, axis=1) @ [5, 8, 5] / 18)
    assert "ti_disagrees" not in warning_codes(result)


def test_windows_with_energies_at_both_ends_reach_them(save):
    springs = Springs(8, lambdas=(0, *gauss_nodes(5), 1))
    result = analyze(*save(*map(springs.xvg, range(1, 6))))
    assert ends(result)[::6] == [0, 1] and "one_direction" in warning_codes(result)
    for each in result, result["mbar"], result["ti"]:
        assert abs(each["delta_f"] - np.log(2)) < 4 * each["error"] < 1


@pytest.mark.parametrize("neighbours", [None, 1])
@pytest.mark.parametrize("lambdas", [(0, 0.3, 0.6, 1), (1, 0.6, 0.3, 0)])
@pytest.mark.parametrize("missing, beside", [(0, 1), (3, 2)])
def test_one_end_without_samples_is_reached(missing, beside, lambdas, neighbours, save):
    springs = Springs(8, lambdas=lambdas)
    result = analyze(*save(*(springs.xvg(state, neighbours=neighbours)
                             for state in springs.states if state != missing)))
    assert ends(result) == list(lambdas) and result["verdict"] != "converged"
    assert f"λ = {lambdas[missing]}" in message(result, "unsampled_end")
    there = -np.log(np.mean(np.exp(-springs.work(beside, missing))))
    assert result["stages"][min(missing, beside)]["delta_f"] == \
        pytest.approx(there * (missing - beside), abs=1e-5)


def test_an_unsampled_end_of_several_components(save):
    files = two_springs([(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1)])
    assert list(analyze(*save(*files[:-1]))["to"].values()) == [1, 1]
    assert "part_of_path" in warning_codes(analyze(*save(*files[:2])))


def test_a_mistyped_state_leaves_the_path_whole(save):
    for lambdas in (0, 0.25, 5, 0.75, 1), (0, 0.25, 0.75, 1, 5):
        springs = Springs(9, lambdas=lambdas)
        result = analyze(*save(*(springs.xvg(s) for s in springs.states if lambdas[s] != 5)))
        assert "λ = 5" in message(result, "skipped_window")
        assert "part_of_path" not in warning_codes(result)
    files = two_springs([(0, 0), (0.5, 0), (1, 0), (0.1, 0.3), (1, 0.6), (1, 1)])
    assert "part_of_path" not in warning_codes(analyze(*save(*files[:3], *files[4:])))
