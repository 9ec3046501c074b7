// The figures along a path of states, and along the time of its runs.
import { isSound } from "../lib/trust.js";
import { markOf, POINTS_KEY, withRoom } from "./style.js";

/** @type {Record<string, string>} */
const ESTIMATORS = { steps: "sum of steps", mbar: "MBAR", ti: "TI" };

/**
 * For results from before plots had their path.
 * @param {Outcome} outcome @returns {PathPlot | null}
 */
function pathOfSteps({ job, result: { stages, mbar, inputs } }) {
  if (!stages) return null;
  /** @type {Figure[]} */
  const sums = [0];
  for (const { delta_f } of stages) {
    const sum = sums[sums.length - 1];
    sums.push(sum === null || delta_f === null ? null : sum + delta_f);
  }
  const column = (/** @type {string} */ key) => mbar.states.map((/** @type {Json} */ state) => state[key]);
  return {
    components: [inputs ? "λ" : job.system.type === "cavity" ? "radius" : "share of the change"],
    lambda: [stages[0].from, ...stages.map(({ to }) => to)],
    free_energy: [{ name: "steps", value: sums, error: [] },
      ...(mbar ? [{ name: "mbar", value: column("delta_f"), error: column("error") }] : [])],
    dhdl: [],
  };
}

/**
 * λ itself, where one component alone changes and does not turn back. Otherwise the state's number.
 * @param {PathPlot} path @returns {[number[], Axis]}
 */
function placesOf({ components, lambda }) {
  const [own, ...others] = lambda[0].map((_, i) => i)
    .filter((i) => lambda.some((place) => place[i] !== lambda[0][i]));
  const x = lambda.map((place) => place[own]);
  const turns = new Set(x.slice(1).map((value, i) => Math.sign(value - x[i]))).size > 1;
  if (own === undefined || others.length || turns || components[own] === "state") {
    return [x.map((_, i) => i), { label: "state", names: x.map((_, i) => String(i)) }];
  }
  const label = components[own]?.replace(/^lambda$/, "λ").replace(/^[A-Z].*/, "λ of $&") ?? "λ";
  return [x, { label, ...withRoom(x) }];
}

/**
 * The middle of each step, on the path's own axis. Null where states are only numbered.
 * @param {Outcome} outcome @returns {[number[], Axis] | null}
 */
export function middlesOf(outcome) {
  const path = outcome.plots?.path ?? pathOfSteps(outcome);
  if (!path) return null;
  const [x, axis] = placesOf(path);
  return axis.names ? null : [x.slice(1).map((end, i) => (x[i] + end) / 2), axis];
}

/** @param {number[][]} cells @returns {FigureSpec} */
function matrixFigure(cells) {
  const names = cells.map((_, state) => String(state));
  return {
    id: "matrix",
    title: "MBAR overlap matrix",
    caption: "The chance that a sample of one state is ascribed to another. A faint cell next to " +
      "the diagonal marks a gap that wants another window.",
    x: { label: "ascribed to state", names },
    y: { label: "sampled in state", names, downward: true },
    series: [],
    cells,
  };
}

/** @param {Outcome} outcome @returns {(FigureSpec | null | false)[]} */
export function pathFigures(outcome) {
  const path = outcome.plots?.path ?? pathOfSteps(outcome);
  if (!path) return [];
  const { result } = outcome;
  const [x, axis] = placesOf(path);
  const stepsSound = result.stages?.every(isSound) ?? true;
  // Where no one step is to blame for the verdict, all are in doubt.
  const sound = x.map((_, state) => (stepsSound ? isSound(result)
    : Boolean(result.stages?.slice(0, state).every(isSound))));
  const sampled = x.map((_, state) =>
    result.stages?.slice(Math.max(state - 1, 0), state + 1).every(isSound) ??
      (isSound(result) || result.verdict === "unchecked"));
  /** @param {Curve} curve @param {number} i @returns {Series} */
  const seriesOf = ({ name, value, error }, i) =>
    ({ label: name, x, y: value, error, style: "joined", ...markOf(i) });
  return [
    {
      id: "path",
      title: "Free energy along the path",
      caption: "Counted from the first state. Hollow points have not converged.",
      x: axis,
      y: { label: "F − F₀ (kT)", energy: 1 },
      series: path.free_energy.map((curve, i) =>
        ({ ...seriesOf(curve, i), label: ESTIMATORS[curve.name] ?? curve.name, sound })),
    },
    path.dhdl.length > 0 && {
      id: "dhdl",
      title: "The integrand of TI",
      caption: `TI joins the points by straight lines, so a sharp bend wants more windows. ${POINTS_KEY}`,
      x: axis,
      y: { label: "⟨dH/dλ⟩ (kT)", energy: 1 },
      series: path.dhdl.map((curve, i) => ({ ...seriesOf(curve, i), sound: sampled })),
      rules: [{ axis: "y", at: 0 }],
    },
    result.mbar?.overlap_matrix.length > 0 && matrixFigure(result.mbar.overlap_matrix),
  ];
}

/** @param {Outcome} outcome @returns {FigureSpec | null} */
export function timelineFigure({ result, plots }) {
  const timeline = plots?.timeline;
  if (!timeline) return null;
  const { share } = timeline;
  const sound = share.map(() => isSound(result));
  return {
    id: "timeline",
    title: "From the start and from the end",
    caption: "The estimate from the first and from the last part of every run. In equilibrium the two " +
      `agree${isSound(result) ? " within their bars" : ". Hollow points have not converged"}.`,
    x: { label: "share of each run", min: 0, max: 1.05 },
    y: { label: "ΔF (kT)", energy: 1 },
    series: ["start", "end"].map((side, i) => ({
      label: `from the ${side}`, x: share, y: timeline[`from_${side}`], error: timeline[`from_${side}_error`],
      sound, style: "joined", ...markOf(i),
    })),
    rules: [{ axis: "y", at: result.delta_f }],
  };
}
