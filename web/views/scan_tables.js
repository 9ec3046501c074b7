// A scan's tables: its repeats, and its jobs.
import { h, table } from "../lib/dom.js";
import { count, labelWithUnit, number } from "../lib/format.js";
import { estimateText, isSound, stateBadge, verdictBadge } from "../lib/trust.js";

const MOST_ROWS = 500;

/** @param {Varied[]} varied @returns {Column<Json>[]} */
function valueColumns(varied) {
  return varied.map(({ label, unit, values, texts, indexOf }) => ({
    head: labelWithUnit({ label, unit: values.some((value) => typeof value === "number") ? unit : "" }),
    cell: (row) => texts[indexOf(row)],
  }));
}

/** @param {Scan} scan @param {Varied[]} varied @param {EnergyUnit} unit @param {string} symbol */
export function repeatsTable({ repeats, rows }, varied, unit, symbol) {
  const estimated = new Map(rows.filter((row) => row.state === "succeeded").map((row) => [row.id, row]));
  /** @param {Json} group @returns {ScanRow[]} */
  const jobsOf = (group) => group.jobs.flatMap((/** @type {string} */ id) => estimated.get(id) ?? []);
  /** @param {Json} group @param {string} key */
  const figure = (group, key) => (unit.key ? group.physical?.[unit.key] : group)?.[key] ?? null;
  const mean = (/** @type {Json} */ group) => estimateText(
    { delta_f: figure(group, "mean"), error: figure(group, "error_of_mean") }, jobsOf(group).every(isSound));
  return repeats && [
    h("h2", {}, "Repeats"),
    h("p", { class: "muted" }, "If the errors are right, the scatter between seeds matches them. " +
      "The error of the mean follows from the larger of the two."),
    table("Repeats", [
      ...valueColumns(varied.filter(({ path }) => path !== "seed")),
      { head: "Seeds", style: "number", cell: (row) => count(row.count) },
      { head: `Mean ${symbol} (${unit.name})`, style: "number", cell: mean },
      ...[["Scatter", "scatter"], ["Typical error", "rms_error"]].map(([head, key]) => ({
        head: `${head} (${unit.name})`, style: "number",
        cell: (/** @type {Json} */ group) => number(figure(group, key), 2),
      })),
    ], repeats.slice(0, MOST_ROWS)),
  ];
}

/**
 * The verdict stands before the figures, which may run beyond the edge.
 * @param {Scan} scan @param {Varied[]} varied @param {Column<ScanRow>[]} results
 */
export function rowsTable({ name: shared, rows, vary }, varied, results) {
  /** @param {ScanRow} row */
  const link = ({ id, name, state }) => (state === "deleted" ? id : [
    h("a", { href: `#/jobs/${id}` }, `Job ${id}`),
    name !== shared && !vary.name && h("div", { class: "small muted wrap" }, name),
  ]);
  const outcome = (/** @type {ScanRow} */ row) => [
    row.state !== "succeeded" && h("div", {}, stateBadge(row)), verdictBadge(row.verdict)];
  /** @type {Column<ScanRow>[]} */
  const columns =
    [{ head: "Job", cell: link }, ...valueColumns(varied), { head: "Verdict", cell: outcome }, ...results];
  return [
    h("h2", {}, "Jobs"),
    table("Jobs", columns, rows.slice(0, MOST_ROWS)),
    rows.length > MOST_ROWS && h("p", { class: "muted" },
      `These are the first ${MOST_ROWS} of ${count(rows.length)}. The download has them all.`),
  ];
}
