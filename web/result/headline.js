// A result's answer, and how far to trust it.
import { h } from "../lib/dom.js";
import { figureName } from "../lib/figures.js";
import { capitalised, number } from "../lib/format.js";
import { isWhole } from "../lib/phases.js";
import { estimateText, isSound, verdictBadge, VERDICTS } from "../lib/trust.js";
import { combinationOf } from "./combinations.js";
import { unitNotice } from "./details.js";
import { wholeAnswer } from "./phases.js";

/** In place of the words on two directions. */
const UNCHECKED_INTEGRAL = "Nothing in these files can check the estimate.";
const FOR_CHEMISTS = ["solvation_free_energy", "henry_constant", "solubility"];

/** @param {string} key @param {Json} job @param {Json} result */
function chemistsLine(key, job, result) {
  const { label, unit } = figureName(key, job);
  const convention = result[`${key}_convention`];
  return typeof result[key] === "number" && h("p", { class: "physical" }, `${capitalised(label)} `,
    estimateText({ delta_f: result[key], error: result[`${key}_error`] }, isSound(result)),
    unit === "reduced" ? " in reduced units" : ` ${unit}`,
    convention && h("span", { class: "muted convention" }, convention));
}

/**
 * Components that stay as they are come last.
 * @param {Result} result
 */
function endStates({ from, to }) {
  if (!from || !to) return null;
  const names = Object.keys(from);
  if (names.join() === "state") return `From state ${from.state} to state ${to.state}.`;
  const place = (/** @type {Record<string, number>} */ state, /** @type {string[]} */ some) =>
    some.map((name) => `${name.replace(/^lambda$/, "λ")}\u00a0=\u00a0${number(state[name], 6)}`).join(", ");
  const changed = names.filter((name) => from[name] !== to[name]);
  const fixed = changed.length ? names.filter((name) => !changed.includes(name)) : [];
  const shown = changed.length ? changed : names;
  return `From ${place(from, shown)} to ${place(to, shown)}` +
    (fixed.length ? `, at ${place(from, fixed)}.` : ".");
}

/** @param {Result} result */
const isIntegral = ({ estimates, ti }) => !estimates.length && Boolean(ti);

/** @param {Figure} exact */
const exactLine = (exact) =>
  exact !== null && h("p", { class: "muted" }, `The exact value is ${number(exact, 7)} kT.`);

/** @param {Json} job @param {Result} result */
function changeAnswer(job, result) {
  const sound = isSound(result);
  const { physical, exact, stages, inputs, temperature } = result;
  if (result.delta_f === null) return [h("p", { class: "answer" }, "No estimate"), exactLine(exact)];
  const symbol = job.system.type === "chemical_potential" ? ["μ", h("sub", {}, "ex")] : "ΔF";
  return [
    h("p", { class: "answer" }, symbol, sound ? " = " : " ",
      estimateText(result, sound), "\u00a0kT"),
    physical && h("p", { class: "physical" }, estimateText(physical.kj_per_mol, sound),
      " kJ/mol, or ", estimateText(physical.kcal_per_mol, sound), " kcal/mol",
      inputs && temperature !== undefined && `, at ${number(temperature, 6)}\u00a0K`),
    h("p", { class: "muted ends" }, endStates(result), stages && ` The sum of ${stages.length} steps.`,
      isIntegral(result) && [" By thermodynamic integration", result.verdict === "unchecked" &&
        `, with a statistical error of ${number(result.error, 2)}\u00a0kT`, "."]),
    FOR_CHEMISTS.map((key) => chemistsLine(key, job, result)),
    exactLine(exact),
    unitNotice(result),
  ];
}

/** @param {Result} result */
function meaningOf(result) {
  const own = combinationOf(result);
  if (own) return own.meanings[result.verdict] ?? VERDICTS[result.verdict].meaning;
  if (isIntegral(result) && result.verdict === "unchecked") return UNCHECKED_INTEGRAL;
  return result.delta_f !== null && VERDICTS[result.verdict].meaning;
}

/**
 * @param {Json} job @param {Result} result @param {boolean} running
 * @param {(warning: Warning) => Child} advise words a warning
 */
export function headline(job, result, running, advise = ({ message }) => message) {
  const partial = running ? "So far: the job is still under way."
    : "From the samples taken before the job stopped.";
  return h("div", { class: "headline" },
    h("div", {},
      combinationOf(result)?.answer(result) ?? (isWhole(job) ? wholeAnswer : changeAnswer)(job, result),
      !result.final && h("p", { class: "muted" }, partial)),
    h("div", { class: `judgement ${result.verdict}` },
      verdictBadge(result.verdict),
      h("p", {}, meaningOf(result)),
      result.warnings.map((warning) => h("p", { class: "warning" }, advise(warning)))));
}
