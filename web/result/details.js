// How a result came about: its files, its sampling and its fluid.
import { facts, h, table } from "../lib/dom.js";
import { figureName } from "../lib/figures.js";
import {
  capitalised, count, counted, duration, jsonText, labelWithUnit, MISSING, number, percent, withError, words,
} from "../lib/format.js";
import { isWhole } from "../lib/phases.js";

/** @typedef {[head: string, cell: (state: Json) => string | false]} Line */

const MOST_SHOWN = 20000; // characters of the job
const MOST_UNFOLDED = 10; // names of files

/** @type {Record<string, string>} */
const ENDINGS = {
  samples: "all samples taken",
  target_error: "target error reached",
  max_seconds: "CPU time used up",
  gave_up: "gave up on the target error",
};

const PLAIN_FORMATS = ["inline", "table", "json", "npy", "npz"];
const MEASURED = ["energy_per_particle", "pressure", "density", "mass_density", "volume"];
const MOVES = {
  acceptance: "moves", volume_acceptance: "volume moves", swap_acceptance: "swaps",
  relocation_acceptance: "relocations",
};
/** @type {Record<string, string>} */
const TOLD_BY = { content: "its content", name: "its name", option: "the chosen column", order: "its place" };

/**
 * Plain numbers that state no unit are taken as kT, which their owner may not expect.
 * @param {Result} result
 */
export function unitNotice({ inputs = [] }) {
  const assumed = inputs.some(({ format, unit }) => PLAIN_FORMATS.includes(format) && unit === "kT");
  return assumed && h("p", { class: "unit" },
    "The work values are taken to be in kT. If they are not, choose their “Unit”.");
}

/** @param {string[]} paths @param {string} how */
export function passedOverList(paths, how) {
  return paths.length > 0 && h("details", { class: "passed small", open: paths.length <= MOST_UNFOLDED },
    h("summary", {}, `${counted(paths.length, "file")} ${how}`),
    h("ul", { tabindex: 0 }, paths.map((path) => h("li", {}, path))));
}

/** @param {Result} result of a work job */
export function inputsTable({ inputs = [], passed_over = [] }) {
  /** @type {(Column<Json> | false)[]} */
  const columns = [
    { head: "File", style: "wrap", cell: (input) => input.name ?? "given in the job" },
    { head: "Taken as", style: "wrap", cell: (input) => input.holds.join("; ") },
    inputs.some((input) => input.direction_from) &&
      { head: "Told by", cell: (input) => TOLD_BY[input.direction_from] },
    inputs.some((input) => input.run) && { head: "Run", style: "wrap", cell: (input) => input.run },
    { head: "Format", cell: (input) => input.format },
    { head: "Unit", cell: (input) => input.unit },
    { head: "Reverse sign", cell: (input) => input.reverse_sign },
    { head: "Samples", style: "number", cell: (input) => count(input.samples) },
    { head: "Dropped", style: "number", cell: (input) => count(input.discarded) },
  ];
  const files = table("Inputs", columns.flatMap((column) => column || []), inputs);
  files.classList.add("long");
  return [h("h2", {}, "How the work was read"), files, passedOverList(passed_over, "passed over")];
}

/** @param {Result} result @returns {[string, Child][]} */
function samplingFacts(result) {
  const { estimates: [own], sampling, stopped_by, provenance } = result;
  const whole = isWhole(result.job);
  const both = (/** @type {(direction: Direction) => string} */ text) =>
    `${text("forward")} forward, ${text("reverse")} reverse`;
  return [
    ["Samples", own && both((d) => count(own[d].samples))],
    ["Inefficiency", own && both((d) => number(own[d].inefficiency))],
    ["Dissipation (kT)", own && both((d) => number(own[d].dissipation))],
    ["Sweeps apart", sampling && both((d) => count(sampling.sweeps_between_samples[d]))],
    ["Chains", sampling &&
      `${sampling.chains} a state, after ${count(sampling.equilibration_sweeps)} sweeps each`],
    ["Least overlap", whole && result.overlap !== null && `${number(result.overlap)} in any step`],
    ["Origins", sampling?.origins],
    ["Ending", stopped_by && (ENDINGS[stopped_by] ?? words(stopped_by))],
    ["CPU time", duration(provenance.cpu_seconds) +
      (sampling ? `, ${percent(sampling.pilot_share)} of it on pilots` : "")],
    ["Provenance", `deltaf ${provenance.version}` +
      (sampling || whole ? `, ${provenance.kernel} kernel, seed ${provenance.seed}` : "")],
  ];
}

/** @param {Json[]} states @param {Json} job */
function statesTable(states, job) {
  /** @param {string} key @returns {Line} */
  const measured = (key) => [labelWithUnit(figureName(key, job)), (state) =>
    typeof state[key] === "number" && withError(state[key], state[`${key}_error`] || null)];
  /** @param {[string, string]} move @returns {Line} */
  const accepted = ([key, name]) =>
    [`${name} accepted`, (state) => typeof state[key] === "number" && percent(state[key])];
  const lines = [...MEASURED.map(measured), ...Object.entries(MOVES).map(accepted)];
  /** @type {Column<Line>[]} */
  const columns = states.map((state) =>
    ({ head: `State ${state.state}`, style: "number", cell: ([, cell]) => cell(state) || MISSING }));
  return table("Fluid", [{ head: "", style: "muted", cell: ([head]) => capitalised(head) }, ...columns],
    lines.filter(([, cell]) => states.some(cell)));
}

/** @param {Result} result @returns {[string, Child][]} */
function correctionFacts({ tail_correction, effective_density, ewald }) {
  return [
    ["Tail correction", Boolean(tail_correction) && `${number(tail_correction, 4)} kT, included`],
    ["Ewald sum", ewald && `accuracy ${number(ewald.accuracy)}, α\u00a0=\u00a0${number(ewald.alpha, 4)}, ` +
      `cut-off ${number(ewald.cutoff, 4)}, ${count(ewald.waves)} waves ` +
      `with n²\u00a0≤\u00a0${number(ewald.largest_wave_number_squared)}`],
    ["Effective density", effective_density !== null && number(effective_density, 5)],
  ];
}

/** @param {Json} job @param {Result | null} result */
export function details(job, result) {
  const text = jsonText(job);
  return [
    h("div", {}, result?.inputs && inputsTable(result)),
    h("div", { class: "columns details" }, result && [
      h("div", {}, h("h2", {}, "The run"), facts([...samplingFacts(result), ...correctionFacts(result)])),
      result.states.length > 0 && !isWhole(job) &&
        h("div", {}, h("h2", {}, "The fluid"), statesTable(result.states, job)),
    ]),
    job.system.type && h("details", {}, h("summary", {}, "The job as JSON"),
      h("pre", { tabindex: 0 }, text.slice(0, MOST_SHOWN), text.length > MOST_SHOWN && " …")),
  ];
}
