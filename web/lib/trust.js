// How far a figure can be trusted, shown in the same way everywhere. Only a converged estimate is
// written with its error.
import { h } from "./dom.js";
import { duration, MISSING, number, roughly, signed, withError } from "./format.js";

export const STATES = ["queued", "running", "succeeded", "failed", "cancelled"];

/** @type {Record<Verdict, { mark: string, meaning: string }>} */
export const VERDICTS = {
  converged: {
    mark: "✓",
    meaning: "The two directions overlap and agree, so the estimate and its error can be quoted.",
  },
  unconverged: { mark: "△", meaning: "Do not quote this estimate: its error cannot be trusted." },
  inconsistent: {
    mark: "✕",
    meaning: "Do not quote this estimate: the two directions contradict each other.",
  },
  unchecked: { mark: "?", meaning: "With one direction only, a bias would not show." },
};

/** @param {{ verdict: Verdict | null }} judged */
export const isSound = ({ verdict }) => verdict === "converged";

/** @param {Verdict | null} verdict */
export function verdictBadge(verdict) {
  return verdict && h("span", { class: `verdict ${verdict}` },
    h("span", { "aria-hidden": "true" }, `${VERDICTS[verdict].mark} `), verdict);
}

/** @param {Measured} measured @param {boolean} sound */
export function estimateText({ delta_f, error }, sound) {
  if (delta_f === null) return MISSING;
  if (sound) return h("span", {}, withError(delta_f, error));
  const title = `Not to be trusted. Its nominal error is ${number(error, 2)}.`;
  return h("span", { class: "unsound", title }, roughly(delta_f, error));
}

/** @param {Found} found @param {boolean} sound */
export const foundText = ({ value, error, unit }, sound) =>
  [estimateText({ delta_f: value, error }, sound), unit && `\u00a0${unit}`];

/**
 * A figure that the job gave has no error but that of rounding.
 * @param {Measured} measured
 */
export const wasGiven = ({ delta_f, error }) =>
  delta_f !== null && error !== null && error <= 1e-9 * Math.abs(delta_f);

/** @param {Measured} measured @param {boolean} sound */
export const measuredText = (measured, sound) =>
  (wasGiven(measured) ? number(measured.delta_f, 6) : estimateText(measured, sound));

/** @param {Pick<JobRecord, "state"> & Partial<JobRecord>} job */
export function stateBadge({ state, progress, seconds_left, waiting, failure }) {
  const running = state === "running" && progress !== undefined;
  return h("span", { class: `state ${state}`, title: failure ?? waiting },
    running && h("progress", { value: progress, "aria-label": "Progress" }),
    running ? `${Math.floor(100 * progress)}%` : state,
    running && typeof seconds_left === "number" && `, ${duration(seconds_left)} left`);
}

/** The head of a column of the convergence measure. */
export const CONVERGENCE = "Convergence (0\u00a0is\u00a0best)";

/**
 * The columns that every table of results ends with.
 * @param {string} unit of the rows @returns {Column<Headline>[]}
 */
export const headlineColumns = (unit, symbol = "ΔF") => [
  { head: `${symbol} (${unit})`, style: "number", cell: (row) => estimateText(row, isSound(row)) },
  { head: "Overlap", style: "number optional", cell: (row) => number(row.overlap) },
  { head: CONVERGENCE, style: "number folded optional", cell: (row) => convergenceText(row.convergence) },
  { head: "Verdict", cell: (row) => verdictBadge(row.verdict) },
];

/** @param {Figure} a */
export const convergenceText = (a) => (a === null ? MISSING : signed(a.toFixed(3)));
