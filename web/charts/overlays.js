// Several jobs' curves in one frame, a colour to each job.
import { nameOf } from "../lib/format.js";
import { resultFigures } from "./figures.js";
import { COLOURS } from "./style.js";

export const MOST_OVERLAID = COLOURS.length;
const LONGEST_KEY = 24; // characters

/**
 * For each figure of a job, the series that is drawn solid and any that is drawn dashed.
 * @type {{ id: string, caption: string, pick: (series: Series[]) => (Series | undefined)[] }[]}
 */
const OVERLAYS = [
  {
    id: "work",
    caption: "Forward work is solid, and reverse work dashed. Each pair crosses at its ΔF.",
    pick: (series) => ["forward", "reverse"].map((direction) =>
      series.find(({ colour, style }) => colour === direction && style === "histogram")),
  },
  {
    id: "running",
    caption: "Each job's best estimate. Bands are one standard error. Where dashed, it has not converged.",
    pick: ([best]) => [best],
  },
  { id: "convergence", caption: "It settles at 0 as an estimate converges.", pick: ([a]) => [a] },
  { id: "path", caption: "Counted from the first state.", pick: ([best]) => [best] },
  { id: "dhdl", caption: "One component is solid, and a second dashed.", pick: (all) => all.slice(0, 2) },
  { id: "psi", caption: "A particle at distance r is moved to ψ(r).", pick: ([psi]) => [psi] },
  { id: "radial", caption: "State 0 is solid, and state 1 dashed.", pick: (states) => states.slice(0, 2) },
];

/** @param {JobRecord} record */
function legendKey(record) {
  const letters = [...(record.name ? `${record.id}. ${record.name}` : nameOf(record))];
  return letters.length > LONGEST_KEY ? `${letters.slice(0, LONGEST_KEY - 1).join("")}…` : letters.join("");
}

/** @param {FigureSpec} spec */
const axesOf = ({ x, y }) => JSON.stringify([x.label, y.label]);

/** @param {Axis[]} axes @returns {Axis} */
function spanning(axes) {
  const log = axes.every((axis) => axis.log);
  /** @param {"min" | "max"} end */
  const limit = (end) => {
    const values = axes.map((axis) => axis[end] ?? NaN);
    return values.some(Number.isNaN) ? undefined : Math[end](...values);
  };
  const [longest] = [...axes].sort((a, b) => (b.names?.length ?? 0) - (a.names?.length ?? 0));
  return { ...longest, log, min: limit("min"), max: limit("max") };
}

/**
 * Only curves over the same axes are overlaid. A job in steps has no one distribution of work.
 * @param {{ record: JobRecord, outcome: Outcome, unit: EnergyUnit, colour: string }[]} jobs
 * @param {string} scale of the densities
 * @returns {FigureSpec[]}
 */
export function overlaidFigures(jobs, scale) {
  const figures = jobs.map(({ outcome, unit }) => {
    const plots = outcome.plots && { ...outcome.plots, stages: null };
    return resultFigures({ ...outcome, plots }, unit, (name) => (name === "scale" ? scale || "linear" : ""));
  });
  return OVERLAYS.flatMap(({ id, caption, pick }) => {
    const all = jobs.flatMap((job, i) => figures[i].filter((spec) => spec.id === id)
      .map((spec) => ({ ...job, spec })));
    const [alike = []] = all.map((one) => all.filter(({ spec }) => axesOf(spec) === axesOf(one.spec)))
      .sort((a, b) => b.length - a.length);
    if (alike.length < 2) return [];
    const series = alike.flatMap(({ record, colour, spec }) => pick(spec.series).flatMap((one, i, pair) => {
      if (!one) return [];
      const style = i ? "dashed" : one.style === "histogram" ? "line" : one.style;
      const unlisted = Boolean(i && pair[0]);
      return { ...one, colour, style, unlisted, label: legendKey(record) + (i ? `, ${one.label}` : "") };
    }));
    const [x, y] = [spanning(alike.map(({ spec }) => spec.x)), spanning(alike.map(({ spec }) => spec.y))];
    return { id, title: alike[0].spec.title, caption, x, y, series: /** @type {Series[]} */ (series) };
  });
}
