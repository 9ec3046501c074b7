"""`deltaf network`, held to NumPy's and SciPy's answers."""

import csv
import itertools
import json
import math
import shutil

import numpy as np
import pytest
from scipy import stats

from support.cli import deltaf, warning_codes
from support.cycles import edge_table, leg, random_network, refusal_of, result_of, switches
from support.engine_files import KJ, lines
from support.work import message

TRIANGLE = [("A", "B", 1.0, 0.1), ("B", "C", 0.5, 0.2), ("A", "C", 1.6, 0.1)]


@pytest.fixture
def network(save):
    def fit(edges, *options):
        return result_of("network", *save(edge_table(edges)), *options)
    return fit


def column(result, key, of="nodes"):
    return np.array([entry[key] for entry in result[of]])


def least_squares(edges, names):
    """The pseudo-inverse gives the solution whose mean is 0."""
    design = np.array([[(name == b) - (name == a) for name in names] for a, b, *_ in edges])
    values, errors = np.array([edge[2:] for edge in edges]).T
    inverse = np.linalg.pinv(design / errors[:, None])
    nodes = inverse @ (values / errors)
    return nodes, inverse @ inverse.T, np.sum(((design @ nodes - values) / errors)**2)


def test_values_covariance_and_cycles_are_those_of_linear_algebra(network):
    _, edges = random_network(1, 30, 70)
    result = network(edges)
    nodes, covariance, chi_squared = least_squares(edges, column(result, "name"))
    assert column(result, "value") == pytest.approx(nodes, abs=1e-10)
    assert column(result, "value_error") == pytest.approx(np.sqrt(np.diag(covariance)))
    assert np.array(result["plots"]["covariance"]) == pytest.approx(covariance, abs=1e-12)
    assert (result["chi_squared"], result["degrees_of_freedom"]) == (pytest.approx(chi_squared), 41)
    assert (result["verdict"], result["unit"]) == ("converged", None)
    signs = np.zeros((41, 70))
    for row, cycle in zip(signs, result["cycles"], strict=True):
        for start, end, place in zip(cycle["nodes"], np.roll(cycle["nodes"], -1), cycle["edges"]):
            assert {start, end} == set(edges[place][:2])
            row[place] = 1 if edges[place][0] == start else -1
        assert cycle["closure"] == pytest.approx(row @ [edge[2] for edge in edges])
        assert cycle["closure_error"] == pytest.approx(np.linalg.norm(row * [e[3] for e in edges]))
    assert np.linalg.matrix_rank(signs) == 41


def test_errors_grow_where_the_cycles_do_not_close(network):
    result = network(random_network(2, 20, 50, noise=3)[1])
    scale = math.sqrt(result["chi_squared"] / 31)
    assert column(result, "value_error") == pytest.approx(scale * column(result, "nominal_error"))
    assert result["verdict"] == "inconsistent" and "31 degrees" in result["warnings"][0]["message"]


def test_one_wrong_edge_is_singled_out(network):
    names = "ABCDE"
    edges = [(a, b, names.index(b) - names.index(a) + 2.0 * (a + b == "BD"), 0.1)
             for a, b in itertools.combinations(names, 2)]
    result = network(edges)
    assert [edge["from"] + edge["to"] for edge in result["edges"] if edge["suspect"]] == ["BD"]
    assert "B → D" in message(result, "suspect_edges")
    ring = network([*TRIANGLE[:2], ("A", "C", 4, 0.1)])
    assert all(column(ring, "suspect", "edges")) and " or " in message(ring, "suspect_edges")


def test_each_next_edge_is_the_best_of_all_pairs(network):
    _, edges = random_network(3, 9, 11)
    result, error = network(edges), np.median([edge[3] for edge in edges])
    names = column(result, "name")
    for proposal in result["next_edges"]:
        before = np.trace(least_squares(edges, names)[1])
        gains = {pair: 1 - np.trace(least_squares([*edges, (*pair, 0, error)], names)[1]) / before
                 for pair in itertools.permutations(names, 2)}
        assert proposal["gain"] == pytest.approx(max(gains.values()))
        assert proposal["gain"] == pytest.approx(gains[proposal["from"], proposal["to"]])
        edges.append((proposal["from"], proposal["to"], 0, error))


def test_repeats_and_both_ways_give_their_weighted_mean_and_their_hysteresis(network):
    for second in ("A", "B", 1.2, 0.2), ("B", "A", -1.2, 0.2):
        result = network([("A", "B", 1.0, 0.1), second], "--reference", "A=-9")
        assert column(result, "value") == pytest.approx([-9, -9 + 1.04])
        assert column(result, "value_error") == pytest.approx([0, 125**-0.5], abs=1e-8)
        assert abs(result["cycles"][0]["closure"]) == pytest.approx(0.2)
    assert network([("A", "B", 1, 0.1), ("B", "A", 1, 0.1)])["verdict"] == "inconsistent"


def test_a_table_that_lists_every_edge_twice_is_counted_once(network):
    twice = network([*TRIANGLE, *((b, a, -value, error) for a, b, value, error in TRIANGLE)])
    assert twice["nodes"] == network(TRIANGLE)["nodes"]
    assert warning_codes(twice) == ["copied_edges"]
    assert warning_codes(network([*TRIANGLE, TRIANGLE[0]])) == ["equal_repeats"]


def test_each_part_has_its_own_zero_and_the_next_edge_joins_them(network):
    result = network([*TRIANGLE, ("X", "Y", 3, 0.2)], "--reference", "Y")
    assert list(column(result, "part")) == [1, 1, 1, 2, 2]
    assert column(result, "value") == pytest.approx([*column(network(TRIANGLE), "value"), -3, 0])
    assert "from A to X" in message(result, "disconnected")
    assert result["next_edges"][0] == {"from": "A", "to": "Y", "gain": None}
    assert network(TRIANGLE[:2])["verdict"] == "unchecked"


def test_the_statistics_against_experiment_are_scipys(network, save):
    truth, edges = random_network(4, 25, 40)
    rng = np.random.default_rng(4)
    measured = {name: round(value - 9 + rng.normal(0, 0.8), 1) for name, value in truth.items()}
    del measured["L3"]
    table, = save(lines(["ligand,DG (kJ/mol)", "other,1",
                         *(f"{name},{value * 4.184}" for name, value in measured.items())]))
    result = network(edges, "--unit", "kcal/mol", "--experiment", table)
    x, y = np.array([(measured[node["name"]], node["value"]) for node in result["nodes"]
                     if node["name"] in measured]).T

    def rmse(x, y):
        return np.std(y - x)
    expected = {"rmse": rmse(x, y), "mue": np.abs(y - x - np.mean(y - x)).mean(),
                "kendall_tau": stats.kendalltau(x, y)[0], "spearman_rho": stats.spearmanr(x, y)[0],
                "pearson_r": stats.pearsonr(x, y)[0], "ligands": 24,
                "edge_mue": np.mean([abs(value - measured[b] + measured[a])
                                     for a, b, value, _ in edges if "L3" not in (a, b)])}
    found = result["experiment"]
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    theirs = stats.bootstrap((x, y), rmse, paired=True, vectorized=False, method="percentile",
                             n_resamples=2000, random_state=1)
    # Of 1,000 and 2,000 draws, the ends differ by 0.1 standard errors.
    assert found["rmse_interval"] == pytest.approx(theirs.confidence_interval,
                                                   abs=0.4 * theirs.standard_error)
    assert "other" in message(result, "unknown_ligand")


OPENFE = "ligand_i\tligand_j\tDDG(i->j) (kcal/mol)\tuncertainty (kcal/mol)"
LAYOUTS = {
    "no header": (edge_table(TRIANGLE, "", "{} {} {} {}"), None),
    "reordered": (edge_table(TRIANGLE, "Error;To;note;From;ΔΔG [kJ/mol]", "{3};{1};x;{0};{2}")
                  .replace(".", ","), "kJ/mol"),
    "units below": (edge_table(TRIANGLE, "from,to,value,error\n,,(eV),(eV)"), "eV"),
    "openfe": (edge_table(TRIANGLE, OPENFE, "{}\t{}\t{}\t{}") + "A\tD\tError\tError\n", "kcal/mol"),
    "openfe's box": (edge_table(TRIANGLE, "┌───┬───┐\n│ " + OPENFE.replace("\t", " │ ") + " │",
                                "│ {} │ {} │ {} │ {} │") + "└───┴───┘\n", "kcal/mol"),
    "cinnabar": (edge_table(TRIANGLE, "# Experimental block\n# Ligand, expt_DDG, expt_dDDG\n"
                            "A, -9, 0.1\n\n# Calculated block", "{} ,{},\t{}\t,0.0,{}"),
                 "kcal/mol"),
    "cinnabar's frame": (edge_table(TRIANGLE, ",labelA,labelB,DDG (kcal/mol),uncertainty (kcal/mol)"
                                    ",source,computational\n0,A,B,7,1,experimental,False",
                                    "1,{},{},{},{},,True"), "kcal/mol"),
    "pmx": (edge_table(TRIANGLE, ",val,err_analyt,err_boot", "edge_{}_{},{},0.01,{}"), "kJ/mol"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_programs_table_gives_the_same_network(layout, save):
    text, unit = LAYOUTS[layout]
    result = result_of("network", *save(text))
    assert [tuple(edge[key] for key in ("from", "to", "value", "value_error"))
            for edge in result["edges"]] == TRIANGLE
    assert result["unit"] == unit
    assert ("failed_edge" in warning_codes(result)) == ("\tError" in text)


def test_names_with_underscores_are_split_by_the_company_they_keep(save):
    for names in ("ejm_31", "ejm_42", "jmc_27"), ("lig_1_a", "x", "lig_2"):
        pairs = list(itertools.combinations(names, 2))
        table, = save(lines(["edge,ddG,error", *(f"edge_{a}_{b},1,0.9" for a, b in pairs)]))
        assert [(one["from"], one["to"]) for one in result_of("network", table)["edges"]] == pairs


def test_openfes_raw_report_gives_the_difference_of_legs_with_their_scatter(save):
    rows = [("complex", 5.0), ("complex", 6.0), ("complex", 7.0), ("solvent", 2.0),
            ("solvent", 2.1), ("solvent", "Error")]
    table, = save(lines(["leg\t" + OPENFE.replace("DDG", "DG").replace("unc", "MBAR unc"),
                         *(f"{name}\tA\tB\t{value}\t0.1" for name, value in rows),
                         "solvent\tB\tC\t1.0\t0.1"]))
    result = result_of("network", table)
    edge, = result["edges"]
    assert (edge["value"], edge["value_error"]) == pytest.approx((3.95, (1 / 3 + 0.01 / 2)**0.5))
    assert {"failed_edge", "missing_leg"} <= set(warning_codes(result))


def folders_of_edges(count=400):
    files = {}
    for seed, (name, change) in enumerate({"lig_a~lig_b": 1, "lig_b~lig_c": 2,
                                           "lig_a~lig_c": 3}.items()):
        files |= leg(f"{name}/complex", seed, 4 + change, count if seed else 400)
        files |= leg(f"{name}/solvent", 10 + seed, 4)
    return files


def test_folders_archives_and_saved_results_give_the_same_edges(store):
    folder, saved = store({**folders_of_edges(), "notes.txt": "A\n"}), store({})
    result = result_of("network", folder, "--reference", "lig_a")
    assert (result["unit"], result["verdict"]) == ("kJ/mol", "converged")
    assert np.all(np.abs(column(result, "value") / KJ - [0, 1, 3])
                  <= 4 * column(result, "value_error") / KJ + 1e-12)
    for edge in folder.glob("lig*"):
        own = result_of("analyze", edge / "complex", "--minus", edge / "solvent")
        (saved / f"{edge.name}.json").write_text(json.dumps(own))
    for source in saved, shutil.make_archive(store({}) / "all", "gztar", folder):
        again = result_of("network", source, "--reference", "lig_a", "--output-unit", "kJ/mol")
        for key in "value", "value_error":
            assert column(again, key) == pytest.approx(column(result, key), abs=1e-8)


def test_pmxs_folders_are_read_and_a_poor_edge_spoils_the_verdict(store):
    files = {}
    for seed, name in enumerate(["edge_a_1_b_2", "edge_b_2_c_3"]):
        for place, run in itertools.product(["protein", "water"], [1, 2]):
            files |= switches(f"{name}/{place}/run{run}", seed * 9 + run + len(place) * 20,
                              2 if place == "protein" else 0.5)
    result = result_of("network", store(files))
    assert list(column(result, "name")) == ["a_1", "b_2", "c_3"]
    assert np.all(np.abs(column(result, "value", "edges") - 1.5)
                  < 4 * column(result, "value_error", "edges"))
    poor = result_of("network", store(folders_of_edges(count=8)))
    assert poor["verdict"] == "unconverged" and "lig_a~lig_c" in message(poor, "unsound_edge")


def test_the_summary_and_the_csv_keep_names_as_text(save):
    table, = save(edge_table([("=SUM(1)", "B\x1b[2J", 1, 0.1)]))
    assert "\x1b" not in deltaf("network", str(table)).stdout
    rows = list(csv.DictReader(deltaf("network", str(table), "--csv").stdout.splitlines()))
    assert (rows[0]["name"], float(rows[0]["value"])) == ("'=SUM(1)", pytest.approx(-0.5))


@pytest.mark.parametrize("text, options, cause", [
    (edge_table([("A", "B", 1, 0)]), [], "line 2: The edge has no error"),
    (edge_table([("A", "B", 1, -1)]), [], "line 2: The error is negative"),
    (edge_table([("A", "B", "1.x", 1)]), [], 'line 2: "1.x" stands for the value'),
    (edge_table([*TRIANGLE, ("A", "B", "inf", 1)]), [], "line 5"),
    (edge_table([("A", "A", 1, 1)]), [], "to itself"),
    (edge_table(TRIANGLE) + "A,B,1,5,0,1\n", [], "line 5: The row has 6 columns"),
    (edge_table(TRIANGLE), ["--reference", "Z"], 'reference (--reference) "Z"'),
    (edge_table(TRIANGLE), ["--output-unit", "kJ/mol"], "unit"),
    (LAYOUTS["openfe"][0], ["--unit", "kJ/mol"], "This is in kcal/mol"),
    (edge_table(TRIANGLE, "from,to,ddG,dG"), [], "Two columns"),
    (edge_table(TRIANGLE, "from,to,error,what"), [], "no table of edges"),
    ("ligand\tDG(MLE) (kcal/mol)\tuncertainty (kcal/mol)\nA\t1\t0.1\n", [], "--report ddg"),
    ("edge,value,error\na_b_c,1,0.1\n", [], "Name it like A~B"),
    ("", [], "no table of edges"),
])
def test_a_bad_table_is_refused_with_its_cause(save, text, options, cause):
    assert cause in refusal_of("network", *save(text), *options)


def test_bad_folders_and_measurements_are_refused(store):
    lacking = {name: text for name, text in folders_of_edges().items() if "b/solvent" not in name}
    assert "lig_a~lig_b: This edge lacks a leg" in refusal_of("network", store(lacking))
    assert "names an edge" in refusal_of("network", store(leg("one", 1, 1)))
    folder = store({"e.csv": edge_table(TRIANGLE), "ic50.csv": "ligand,IC50 (nM)\nA,3\nB,40\n"})
    assert "ic50.csv: There is no table of measured" in refusal_of(
        "network", folder / "e.csv", "--experiment", folder / "ic50.csv")
