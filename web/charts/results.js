// Figures in which each point is a whole result.
import { FOUND_SYMBOLS, sharedSymbol } from "../lib/phases.js";
import { isSound } from "../lib/trust.js";
import { markOf, POINTS_KEY } from "./style.js";

/** @param {string} label @param {Figure[]} x @param {Headline[]} rows @returns {Series} */
export function resultSeries(label, x, rows, index = 0) {
  return {
    label, x, y: rows.map((row) => row.delta_f), error: rows.map((row) => row.error),
    sound: rows.map(isSound), style: "points", ...markOf(index),
  };
}

/**
 * What the jobs were asked for: the temperature or pressure if all have found the same, and else delta_f.
 * @param {JobRecord[]} jobs @param {string} unit of their delta_f
 * @returns {{ symbol: string, unit: string, answers: JobRecord[] }}
 */
function askedOf(jobs, unit) {
  const [found, ...others] = jobs.flatMap((job) => (job.delta_f === null ? [] : [job.found]));
  if (!found || others.some((other) => other?.quantity !== found.quantity || other.unit !== found.unit)) {
    return { symbol: sharedSymbol(jobs.map(({ job }) => job)), unit, answers: jobs };
  }
  return {
    symbol: FOUND_SYMBOLS[found.quantity], unit: found.unit ?? "reduced",
    answers: jobs.map((job) =>
      ({ ...job, delta_f: job.found?.value ?? null, error: job.found?.error ?? null })),
  };
}

/** @param {JobRecord[]} jobs @param {string} energyUnit theirs @returns {FigureSpec} */
export function jobsFigure(jobs, energyUnit) {
  const { symbol, unit, answers } = askedOf(jobs, energyUnit);
  return {
    id: "jobs",
    title: "The estimates side by side",
    caption: POINTS_KEY,
    x: { label: "job", names: jobs.map(({ id }) => id) },
    y: { label: `${symbol} (${unit})` },
    series: [resultSeries(symbol, jobs.map((_, i) => i), answers)],
  };
}

/** @param {JobRecord[]} jobs @param {string} energyUnit theirs @returns {FigureSpec} */
export function costFigure(jobs, energyUnit) {
  const { unit, answers } = askedOf(jobs, energyUnit);
  return {
    id: "cost",
    title: "Error against cost",
    caption: "For one system, the better method lies lower and further left. " +
      "Hollow points have not converged.",
    x: { label: "CPU time (s)", log: true },
    y: { label: `standard error (${unit})`, log: true },
    series: answers.map((job, i) => ({
      ...resultSeries(`job ${job.id}`, [job.cpu_seconds || null], [job], i), y: [job.error], error: [],
    })),
  };
}
