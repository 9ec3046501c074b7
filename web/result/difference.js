// One leg less another: the terms, the repeats, and the evidence of one leg.
import { markOf, POINTS_KEY } from "../charts/style.js";
import { h, table } from "../lib/dom.js";
import { converted, figureIn } from "../lib/energy.js";
import { number } from "../lib/format.js";
import { estimateText, isSound, measuredText, verdictBadge } from "../lib/trust.js";

/** @param {Json} result */
function answer(result) {
  const [sound, shown] = [isSound(result), result.binding ?? result];
  const { physical } = shown;
  return [
    h("p", { class: "answer" }, result.binding ? ["ΔG°", h("sub", {}, "bind")] : "ΔΔF", sound ? " = " : " ",
      estimateText(shown, sound), "\u00a0kT"),
    physical && h("p", { class: "physical" }, estimateText(physical.kj_per_mol, sound), " kJ/mol, or ",
      estimateText(physical.kcal_per_mol, sound), ` kcal/mol, at ${number(result.temperature, 6)}\u00a0K`),
    result.boresch && h("p", { class: "muted" },
      `At 1 mol/L. The terms below add up to the free energy of ${result.boresch.direction}.`),
  ];
}

/** @param {Json} result @param {EnergyUnit} unit */
function tables({ legs, boresch }, unit) {
  const terms = [...legs, ...boresch ? [{ ...boresch, name: "Boresch term", sign: 1 }] : []];
  return [h("h2", {}, "The terms"), table("Legs", [
    { head: "", cell: (term) => (term.sign > 0 ? "+" : "−") },
    { head: "Leg", style: "wrap", cell: (term) => term.name },
    { head: `ΔF (${unit.name})`, style: "number",
      cell: (term) => measuredText(converted(term, unit), !term.verdict || isSound(term)) },
    { head: "Repeats", style: "number",
      cell: (term) => term.result && String(term.result.repeats?.runs.length ?? 1) },
    { head: "Verdict", cell: (term) => verdictBadge(term.verdict) },
  ], terms)];
}

/** @param {Json[]} legs @returns {FigureSpec} */
function repeatsFigure(legs) {
  const points = legs.flatMap((leg, index) => [{ ...leg, name: "all" }, ...leg.result.repeats?.runs ?? []]
    .map(({ name, delta_f, error }) => ({ index, name, y: delta_f - leg.delta_f, error })));
  return {
    id: "legs",
    title: "The legs and their repeats",
    caption: `Each repeat less its leg’s estimate from all samples. ${POINTS_KEY}`,
    x: { label: "", names: points.map(({ name }) => name) },
    y: { label: "ΔF less that of the leg (kT)", energy: 1 },
    series: legs.map((leg, index) => {
      const own = points.filter((point) => point.index === index);
      return {
        label: `${leg.sign > 0 ? "+" : "−"} ${leg.name.slice(-30)}`, style: "points", ...markOf(index),
        x: own.map((point) => points.indexOf(point)), y: own.map(({ y }) => y),
        error: own.map(({ error }) => error), sound: own.map(() => isSound(leg)),
      };
    }),
    rules: [{ axis: "y", at: 0 }],
  };
}

/** @type {Combination} */
export const difference = {
  key: "legs",
  meanings: {
    converged: "Both legs have converged, so the difference and its error can be quoted.",
    inconsistent: "Do not quote this difference: a leg contradicts itself.",
  },
  answer,
  tables,
  menus: ({ legs: [first, second] }) =>
    [["leg", "Details of", [["", first.name.slice(-40)], ["minus", second.name.slice(-40)]]]],
  figures: ({ legs }, _, unit) => [figureIn(repeatsFigure(legs), unit)],
  part({ legs }, plots, choice) {
    const index = Number(choice("leg") === "minus");
    return { result: legs[index].result, plots: plots?.legs[index] ?? null };
  },
};
