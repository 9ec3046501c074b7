// The tables of a result's estimates and steps.
import { h, table } from "../lib/dom.js";
import { converted, times } from "../lib/energy.js";
import { count, lambdaText, mapName, number } from "../lib/format.js";
import {
  CONVERGENCE, convergenceText, estimateText, headlineColumns, isSound, verdictBadge,
} from "../lib/trust.js";

const HIGHEST_TRUE_OVERLAP = 0.5;

/** @param {Result} result @param {EnergyUnit} unit */
function estimatesTable({ estimates, inputs, sampling, stages }, unit) {
  if (!estimates.some(({ forward, reverse }) => forward.samples || reverse.samples)) return null;
  /** @type {string[]} */
  const notes = [];
  /** @param {string | false | null} note */
  const footnote = (note) => {
    if (note && !notes.includes(note)) notes.push(note);
    return note && h("sup", {}, ` ${String.fromCharCode("a".charCodeAt(0) + notes.indexOf(note))}`);
  };
  /**
   * Only what explains a missing or unsound figure.
   * @param {Measured & { note: string | null }} part
   */
  const cell = (part, /** @type {boolean} */ sound) =>
    [estimateText(converted(part, unit), sound), footnote((!sound || part.delta_f === null) && part.note)];
  /**
   * Its note may be about figures that are not shown.
   * @param {Estimate} row
   */
  const twoSided = (row) =>
    cell({ ...row.two_sided, note: row.two_sided.error === null ? row.two_sided.note : null }, isSound(row));
  const method = (/** @type {Estimate} */ { map }) => {
    if (stages) return "Sum of the steps";
    if (inputs) return "The work as given";
    if (map.type !== "identity") return `Targeted: ${mapName(map)}`;
    return sampling?.origins === "many" ? "Insertion at many points" : "Traditional: no map";
  };
  /** @param {string} name @param {Direction} direction @returns {Column<Estimate>} */
  const oneSided = (name, direction) => ({
    head: `${name} (${unit.name})`, style: "number",
    cell: (row) => cell(row[direction], row[direction].reliable),
  });
  /** @type {Column<Estimate>[]} */
  const columns = [
    { head: "Method", cell: method },
    { head: `Two-sided (${unit.name})`, style: "number", cell: twoSided },
    oneSided("Forward", "forward"),
    oneSided("Reverse", "reverse"),
    {
      head: "Overlap", style: "number",
      cell: (row) => [number(row.overlap), footnote((row.overlap ?? 0) > HIGHEST_TRUE_OVERLAP && row.note)],
    },
    { head: CONVERGENCE, style: "number folded", cell: (row) => convergenceText(row.convergence) },
    { head: "Verdict", cell: (row) => verdictBadge(row.verdict) },
  ];
  return [
    table("Estimates", columns, estimates),
    h("ol", { class: "notes", type: "a" }, notes.map((note) => h("li", {}, note))),
  ];
}

/**
 * A column of a part of the result, which is as sound as the whole.
 * @param {string} head @param {(row: Json, index: number) => Energy | null | undefined} part
 * @param {Result} result @param {EnergyUnit} unit @returns {Column<Json>}
 */
function partColumn(head, part, result, unit) {
  const cell = (/** @type {Json} */ row, /** @type {number} */ i) =>
    estimateText(converted(part(row, i) ?? { delta_f: null, error: null }, unit), isSound(result));
  return { head: `${head} (${unit.name})`, style: "number", cell };
}

/** @param {(string | false | null | undefined)[]} notes */
const notesList = (notes) =>
  h("ul", { class: "notes" }, [...new Set(notes)].map((note) => note && h("li", {}, note)));

/** @param {Result} result @param {EnergyUnit} unit */
function componentsTable(result, unit) {
  const { components, estimates, mbar, ti } = result;
  const rows = [...components ?? [], { ...result, name: components ? "Total" : "The whole change" }];
  const column = (/** @type {string} */ head, /** @type {string} */ key) =>
    partColumn(head, (row) => (key ? row[key] : row), result, unit);
  const bias = ti?.grid_bias && `The trapezoid rule makes TI too ${ti.grid_bias > 0 ? "high" : "low"} by ` +
    `about ${number(times(Math.abs(ti.grid_bias), unit.perKT), 2)} ${unit.name}, which its error leaves out.`;
  // Plain work has no other estimator to miss.
  const missing = Object.keys(result.from ?? {}).join() === "state" && !result.stages ? []
    : Object.values(result.left_out ?? {});
  if (!components && !mbar && !ti) return notesList(missing);
  return [
    h("h2", {}, components ? "By component and estimator" : "By estimator"),
    table("Components", [
      { head: "", style: "wrap", cell: (row) => row.name },
      ...(estimates.length ? [column("Two-sided", "")] : []),
      ...(mbar ? [column("MBAR", "mbar")] : []),
      ...(ti ? [column("TI", "ti")] : []),
    ], rows),
    notesList([bias, mbar?.note, ti?.note, ...missing]),
  ];
}

/** @param {Result} result @param {EnergyUnit} unit */
function repeatsTable(result, unit) {
  const { repeats } = result;
  const size = (/** @type {Figure} */ value) => `${number(times(value, unit.perKT), 2)} ${unit.name}`;
  return repeats && [
    h("h2", {}, "Repeats"),
    table("Repeats", [
      { head: "Run", style: "wrap", cell: (row) => row.name }, partColumn("ΔF", (row) => row, result, unit),
    ], [...repeats.runs,
      { ...repeats, name: "Their mean", delta_f: repeats.mean, error: repeats.error_of_mean }]),
    notesList([`The ${count(repeats.runs.length)} runs scatter by ${size(repeats.scatter)}, and their own ` +
      `errors would have them scatter by ${size(repeats.expected_scatter)}. The answer above pools them.`]),
  ];
}

/** @param {Result} result @param {EnergyUnit} unit */
function stepsTable({ stages, from }, unit) {
  /** @type {Column<Stage>[]} */
  const columns = [
    { head: "Step", cell: ({ weakest }, i) => [`${i + 1}`, weakest && h("b", {}, ", the weakest")] },
    { head: "From", cell: (stage) => lambdaText(stage.from) },
    { head: "To", cell: (stage) => lambdaText(stage.to) },
    ...headlineColumns(unit.name),
  ];
  const names = Object.keys(from ?? {});
  return stages && [
    h("h2", {}, "Steps"),
    table("Steps", columns, stages.map((stage) => converted(stage, unit))),
    notesList([names.length > 1 && `A state is (${names.join(", ")}).`, ...stages.map(({ overlap, note }) =>
      (overlap ?? 0) > HIGHEST_TRUE_OVERLAP && note)]),
  ];
}

/** @param {Result} result @param {EnergyUnit} unit */
function statesTable(result, unit) {
  const given = [["MBAR", result.mbar?.states], ["TI", result.ti?.states]]
    .filter(([, states]) => states?.length);
  return given.length > 0 && h("details", {}, h("summary", {}, "Each state, counted from the first"),
    table("States", [
      { head: "State", cell: (_, i) => String(i) },
      { head: "λ", cell: (/** @type {Json} */ row) => lambdaText(row.lambda) },
      ...given.map(([head, states]) => partColumn(head, (_, i) => states[i], result, unit)),
    ], given[0][1]));
}

/** @param {Result} result @param {EnergyUnit} unit */
export function resultTables(result, unit) {
  return [estimatesTable, componentsTable, repeatsTable, stepsTable, statesTable]
    .map((make) => h("div", {}, make(result, unit)));
}
