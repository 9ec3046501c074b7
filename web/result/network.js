// A network: its ligands, edges and cycles, and what to run next.
import { networkFigures } from "../charts/network.js";
import { h, table } from "../lib/dom.js";
import { count, counted, labelWithUnit, MISSING, number, percent, withError } from "../lib/format.js";

const MOST_ROWS = 500;
const STATISTICS = {
  rmse: "RMSE", mue: "MUE", kendall_tau: "Kendall’s τ", spearman_rho: "Spearman’s ρ",
  pearson_r: "Pearson’s r", edge_rmse: "RMSE of the edges", edge_mue: "MUE of the edges",
};

/** @param {Json} result */
const answer = ({ nodes, edges, chi_squared, degrees_of_freedom, error_scale, unit }) => [
  h("p", { class: "answer" }, counted(nodes.length, "ligand")),
  h("p", { class: "physical" }, `From ${counted(edges.length, "edge")}${unit ? `, in ${unit}` : ""}. ` +
    `χ²\u00a0=\u00a0${number(chi_squared, 4)} for ${counted(degrees_of_freedom, "degree")} of freedom.`),
  error_scale > 1 &&
    h("p", { class: "muted" }, `The ligands’ errors are widened ${number(error_scale)} times.`),
];

/** @param {string} title @param {(Column<Json> | false | null)[]} columns @param {Json[]} rows */
function listing(title, columns, rows) {
  const element = table(title, columns.flatMap((column) => column || []), rows.slice(0, MOST_ROWS));
  element.classList.add("long");
  return rows.length > 0 && h("div", {}, h("h2", {}, title), element, rows.length > MOST_ROWS &&
    h("p", { class: "small muted" }, `The first ${MOST_ROWS} of ${count(rows.length)}. The JSON has all.`));
}

/** @param {Json} edge */
const ends = ({ from, to }) => `${from} → ${to}`;
/** @param {Json} row */
const offBy = ({ deviation }) => (deviation === null ? MISSING : Math.abs(deviation).toFixed(1));

/** @param {Json} result */
function tables({ nodes, edges, cycles, next_edges, experiment, parts, unit }) {
  /** @param {string} label @param {string} key @returns {Column<Json>} */
  const energy = (label, key) => ({
    head: labelWithUnit({ label, unit }), style: "number",
    cell: (row) => withError(row[key] ?? null, row[`${key}_error`] || null),
  });
  const worstFirst = [...edges].sort((a, b) =>
    b.suspect - a.suspect || Math.abs(b.deviation) - Math.abs(a.deviation));
  return [
    listing("Ligands", [
      { head: "Ligand", style: "wrap", cell: (node) => node.name },
      energy("Value", "value"),
      parts > 1 && { head: "Part", style: "number", cell: (node) => String(node.part) },
      experiment && { head: "Predicted", style: "number",
        cell: (node) => withError(node.predicted, node.value_error) },
      experiment && energy("Measured", "experiment"),
    ], nodes),
    h("div", { class: "columns" },
      listing("Edges to run next", [
        { head: "Edge", style: "wrap", cell: ends },
        { head: "Lowers the variance by", style: "number",
          cell: ({ gain }) => (gain === null ? "joins two parts" : percent(gain)) },
      ], next_edges),
      experiment && listing("Against experiment", [
        { head: counted(experiment.ligands, "ligand"), cell: ([, name]) => name },
        { head: "Value", style: "number", cell: ([key]) => number(experiment[key], 2) },
        { head: "95% interval", style: "number", cell: ([key]) =>
          experiment[`${key}_interval`]?.map((/** @type {number} */ end) => number(end, 2)).join(" to ") },
      ], Object.entries(STATISTICS))),
    listing("Edges", [
      { head: "Edge", style: "wrap", cell: ends }, energy("Given", "value"), energy("Fitted", "fitted"),
      { head: "Off, in errors", style: "number", cell: offBy },
      { head: "Remark", cell: ({ suspect, verdict, deviation }) => [suspect && "suspect",
        deviation === null && "in no cycle", verdict !== "converged" && verdict].filter(Boolean).join(", ") },
    ], worstFirst),
    listing("Cycles", [
      { head: "Cycle", style: "wrap", cell: (cycle) => [...cycle.nodes, cycle.nodes[0]].join(" → ") },
      energy("Closure", "closure"), { head: "In errors", style: "number", cell: offBy },
    ], cycles),
  ];
}

/** @type {Combination} */
export const network = {
  key: "nodes",
  meanings: {
    converged: "The cycles close, so the values and their errors can be quoted.",
    unconverged: "Do not quote these values: an edge has not converged.",
    inconsistent: "The edges contradict each other. Quote the values only with their widened errors.",
    unchecked: "Not every edge could be checked, so a bias might not show.",
  },
  answer,
  tables,
  figuresFirst: true,
  figures: networkFigures,
};
