// A fit over temperature: enthalpy and entropy, or a critical point.
import { criticalFigures, thermodynamicsFigures } from "../charts/fit.js";
import { h, table } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { estimateText, isSound } from "../lib/trust.js";

/** @param {Json} result @param {Json} figures @param {string} key */
const twinText = (result, figures, key, factor = 1) =>
  estimateText({ delta_f: factor * figures[key], error: factor * figures[`${key}_error`] }, isSound(result));

/** @param {Json} result */
function thermodynamicsAnswer(result) {
  const { physical, constant, temperature, heat_capacity } = result.thermodynamics;
  const figures = physical?.kj_per_mol ?? result.thermodynamics;
  const energy = (/** @type {string} */ key) =>
    [twinText(result, figures, key), physical ? "\u00a0kJ/mol" : "\u00a0kT"];
  const entropy = (/** @type {string} */ key) =>
    [twinText(result, figures, key, physical ? 1000 : 1), physical ? "\u00a0J/(mol\u00a0K)" : "\u00a0k"];
  return [
    h("p", { class: "answer" }, constant === "pressure" ? "ΔH " : "ΔU ", energy("enthalpy")),
    h("p", { class: "physical" }, "Entropy ", entropy("entropy")),
    h("p", { class: "physical" }, "Free energy ", energy("free_energy")),
    heat_capacity !== null && h("p", { class: "physical" }, "Heat capacity ", entropy("heat_capacity")),
    h("p", { class: "muted" },
      `At T = ${number(temperature, 6)}${physical ? "\u00a0K" : ""} and constant ${constant}.`),
  ];
}

/** @param {Json} result */
function criticalAnswer(result) {
  const critical = result.critical_point;
  const line = (/** @type {string} */ key, /** @type {string} */ unit) =>
    [twinText(result, critical, key), critical.units !== "reduced" && `\u00a0${unit}`];
  return [
    h("p", { class: "answer" }, "T", h("sub", {}, "c"), " ", line("temperature", "K")),
    h("p", { class: "physical" }, "Pressure ", line("pressure", "MPa")),
    h("p", { class: "physical" }, "Density ",
      critical.mass_density ? line("mass_density", "g/cm³") : line("density", "Å⁻³")),
    h("p", { class: "muted" }, "The errors include those of the extrapolation."),
  ];
}

const shared = {
  meanings: {
    converged: "The points are sound and lie on the curve, so the figures and their errors can be quoted.",
    unconverged: "Do not quote these figures: their errors cannot be trusted.",
    inconsistent: "Do not quote these figures: the points contradict the curve or themselves.",
    unchecked: "These points cannot check the curve. The warnings say what would.",
  },
  tables: (/** @type {Json} */ { points }) => [h("h2", {}, "Points"), table("Points", [
    { head: "Name", style: "wrap", cell: ({ name }) => name },
    { head: "Temperature", style: "number", cell: ({ temperature }) => number(temperature ?? null, 6) },
    { head: "Verdict", cell: ({ verdict }) => verdict ?? "" },
    { head: "Fitted", cell: ({ used }) => (used ? "yes" : "no") },
  ], /** @type {Json[]} */ (points))],
  figuresFirst: true,
};

/** @type {Combination} */
export const thermodynamics =
  { ...shared, key: "thermodynamics", answer: thermodynamicsAnswer, figures: thermodynamicsFigures };

/** @type {Combination} */
export const criticalPoint =
  { ...shared, key: "critical_point", answer: criticalAnswer, figures: criticalFigures };
