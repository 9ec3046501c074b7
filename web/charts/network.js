// A network's ligands, its cycles, and its agreement with experiment.
import { labelWithUnit, number } from "../lib/format.js";
import { markOf, withRoom } from "./style.js";

const MOST_NAMED = 30;

/** @param {Json} result @returns {FigureSpec} */
function ligandsFigure({ nodes, unit, parts, error_scale }) {
  const sorted = [...nodes].sort((a, b) => a.part - b.part || a.value - b.value);
  const named = sorted.length <= MOST_NAMED;
  const places = sorted.map((node, i) => ({ ...node, x: named ? i : i + 1 }));
  const byPart = Array.from({ length: parts }, (_, i) => places.filter(({ part }) => part === i + 1));
  return {
    id: "ligands",
    title: "The ligands",
    caption: `Bars are one standard error${error_scale > 1 ? ", widened as the cycles ask" : ""}.` +
      (parts > 1 ? " Each part has its own zero." : ""),
    x: named ? { label: "", names: sorted.map(({ name }) => name) } : { label: "Rank" },
    y: { label: labelWithUnit({ label: "Free energy", unit }) },
    series: byPart.map((own, i) => ({
      label: `part ${i + 1}`, style: "points", ...markOf(i), x: own.map(({ x }) => x),
      y: own.map(({ value }) => value), error: own.map(({ value_error }) => value_error),
    })),
  };
}

/** @param {Json} result @returns {FigureSpec} */
function experimentFigure({ nodes, unit, experiment }) {
  const measured = /** @type {Json[]} */ (nodes).filter((node) => "experiment" in node);
  const column = (/** @type {string} */ key) => measured.map((node) => node[key]);
  const { min = 0, max = 0 } = withRoom([...column("experiment"), ...column("predicted")], 0.1);
  const band = { "kcal/mol": 1, "kJ/mol": 4.184 }[/** @type {string} */ (unit)];
  return {
    id: "experiment",
    title: "Against experiment",
    caption: "The computed values are shifted to the mean of the measured ones. " +
      `RMSE ${number(experiment.rmse, 2)}, Kendall’s τ ${number(experiment.kendall_tau, 2)}.` +
      (band ? " The band is ±1 kcal/mol." : ""),
    x: { label: labelWithUnit({ label: "Measured", unit }), min, max },
    y: { label: labelWithUnit({ label: "Computed", unit }), min, max },
    series: [
      { label: "ligand", style: "points", ...markOf(0), x: column("experiment"), y: column("predicted"),
        error: column("value_error"), xError: column("experiment_error") },
      { label: "equal", style: "dashed", colour: "muted", unlisted: true, x: [min, max], y: [min, max],
        error: band ? [band, band] : undefined },
    ],
  };
}

/** @param {Json} result @returns {FigureSpec} */
function cyclesFigure({ cycles, unit }) {
  const column = (/** @type {string} */ key) => /** @type {Json[]} */ (cycles).map((cycle) => cycle[key]);
  return {
    id: "cycles",
    title: "Closure of the cycles",
    caption: "The edges of a cycle should add up to 0. Bars are one standard error, from those of the edges.",
    x: { label: "Cycle, the worst first", min: 0, max: cycles.length + 1 },
    y: { label: labelWithUnit({ label: "Sum of its edges", unit }) },
    series: [{ label: "cycle", style: "points", ...markOf(1), x: column("closure").map((_, i) => i + 1),
      y: column("closure"), error: column("closure_error") }],
    rules: [{ axis: "y", at: 0 }],
  };
}

/** @param {Json} result @returns {FigureSpec[]} */
export const networkFigures = (result) => [
  result.experiment && experimentFigure(result),
  ligandsFigure(result),
  result.cycles.length && cyclesFigure(result),
].filter(Boolean);
