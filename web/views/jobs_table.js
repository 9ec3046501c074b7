// The rows of the list: a job each, or a whole scan.
import { address, h, table } from "../lib/dom.js";
import { count, counted, duration, moment, nameOf, number } from "../lib/format.js";
import { FOUND_SYMBOLS, headlineSymbol, isWhole } from "../lib/phases.js";
import { describeSystem } from "../lib/summary.js";
import { estimateText, foundText, isSound, stateBadge, STATES, verdictBadge } from "../lib/trust.js";

/** @typedef {{ job: JobRecord, scan?: FoldedScan }} Row */

const minor = (/** @type {string} */ text) => h("div", { class: "small muted" }, text);

/** @param {Record<string, number>} states how many jobs are in each */
export const stateCounts = (states) =>
  STATES.filter((state) => states[state]).map((state) => `${count(states[state])} ${state}`);

/** @param {Record<string, number>} states how many jobs are in each */
export const jobCount = (states) => STATES.reduce((sum, state) => sum + (states[state] ?? 0), 0);

/** @param {string[]} tags */
export const tagLinks = (tags) =>
  tags.map((tag) => [" ", h("a", { class: "tag", href: address("/", { tag }) }, tag)]);

/** @param {Row} row */
export const pathOf = ({ job, scan }) => (scan ? `scans/${scan.id}` : `jobs/${job.id}`);

/** @param {Row} row */
function stateOf({ job, scan }) {
  if (!scan) return stateBadge(job);
  if (scan.states.running) return stateBadge({ state: "running", progress: scan.progress });
  return stateCounts(scan.states)
    .map((text) => h("div", { class: `state ${text.replace(/.* /, "")}` }, text));
}

/** @param {Row} row */
function titleOf(row) {
  const { job, scan } = row;
  return [
    h("a", { href: `#/${pathOf(row)}` }, scan ? nameOf(scan, "Scan") : nameOf(job)), tagLinks(job.tags),
    h("div", { class: "small muted optional" }, scan && "Such as: ", describeSystem(job.job)),
    h("div", { class: "phone" }, stateOf(row)),
  ];
}

/**
 * One that is not ΔF says what it is.
 * @param {JobRecord} record
 */
function answerOf(record) {
  const { job, found, delta_f } = record;
  if (found) return [foundText(found, isSound(record)), minor(FOUND_SYMBOLS[found.quantity])];
  const named = isWhole(job) && delta_f !== null;
  return [estimateText(record, isSound(record)), named && minor(headlineSymbol(job))];
}

/** @param {Row} row */
function tick(row) {
  const [kind, { id }] = row.scan ? ["scan", row.scan] : ["job", row.job];
  return h("label", { class: "muted" },
    h("input", { type: "checkbox", value: pathOf(row), "aria-label": `Select ${kind} ${id}` }),
    row.scan ? ` scan ${id}` : ` ${id}`);
}

/**
 * @param {Row[]} rows @param {Record<string, string>} filters
 * @param {(sort: string, head: string) => Pick<Column<Row>, "head" | "order">} sortedBy
 */
export function jobsTable(rows, filters, sortedBy) {
  /** @param {(job: JobRecord) => Child} cell @returns {(row: Row) => Child} */
  const ofJobs = (cell) => ({ job, scan }) => !scan && cell(job);
  /** @type {Column<Row>[]} */
  const columns = [
    {
      head: h("label", {},
        h("input", { type: "checkbox", value: "all", "aria-label": "Select all" }), " No."),
      cell: tick,
    },
    { ...sortedBy("name", "Job"), style: "wrap", cell: titleOf },
    { head: "State", style: "optional", cell: stateOf },
    {
      ...sortedBy("delta_f", "ΔF (kT)"),
      style: "number",
      cell: ({ job, scan }) => (scan
        ? h("a", { href: address("/", { ...filters, scan: scan.id, after: "" }) },
          counted(jobCount(scan.states), "job"))
        : [answerOf(job), h("div", { class: "phone" }, verdictBadge(job.verdict))]),
    },
    { head: "Verdict", style: "optional", cell: ofJobs((job) => verdictBadge(job.verdict)) },
    {
      ...sortedBy("overlap", "Overlap"),
      style: "number spare",
      cell: ofJobs((job) => minor(number(job.overlap, 2))),
    },
    {
      ...sortedBy("cpu_seconds", "CPU"),
      style: "number spare",
      cell: ofJobs((job) => minor(duration(job.cpu_seconds))),
    },
    {
      ...sortedBy("created", "Submitted"),
      style: "optional",
      cell: ({ job }) => [minor(moment(job.created)), minor(`by ${job.owner}`)],
    },
  ];
  return table("Jobs", columns, rows);
}
