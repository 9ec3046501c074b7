// What can be done with a job or a scan, given its state and who is asking.
import { typedValue } from "../form/controls.js";
import { parseWords, valueAsText } from "../form/draft.js";
import { fieldsOf } from "../form/fields.js";
import { inOwnWords } from "../form/wording.js";
import { download, get, jobSchema, mayChange, post, request } from "../lib/api.js";
import { ask, button, downloads, h } from "../lib/dom.js";
import { duration, nameOf } from "../lib/format.js";
import { isWork } from "../lib/summary.js";

const LIMITS = ["target_error", "samples", "max_seconds"];

/** @param {string} label @param {HTMLElement} input */
const labelled = (label, input) => h("p", {}, h("label", { class: "field" }, label, input));

/** @param {string} id @param {() => void} refresh */
async function askToExtend(id, refresh) {
  const { job, cpu_seconds } = await get(`v1/jobs/${id}`);
  const fields = fieldsOf(await jobSchema(), job);
  const inputs = fields.filter(({ path }) => LIMITS.includes(path)).map((field) => ({
    field,
    input: h("input", { name: field.path, value: valueAsText(job[field.path]), placeholder: "no limit" }),
  }));
  const content = [
    h("p", {}, "The job goes on from its saved chains until it reaches the first of these limits. " +
      `They count from its start, and it has used ${duration(cpu_seconds)} so far. ` +
      "A time may be given as “5 min” or “2 h”."),
    inputs.map(({ field, input }) => labelled(field.label, input)),
  ];
  ask("Extend the job", content, "Extend", async () => {
    const limits = inputs.map(({ field, input }) => [field.path, typedValue(field, input.value) ?? null]);
    await post(`v1/jobs/${id}/extend`, Object.fromEntries(limits))
      .catch(({ message }) => Promise.reject(new Error(inOwnWords(message, fields))));
    refresh();
  });
}

/** @param {string} id @param {() => void} refresh */
async function askToRename(id, refresh) {
  /** @type {JobRecord} */
  const record = await get(`v1/jobs/${id}`);
  const name = h("input", { name: "name", value: record.name, placeholder: `Job ${id}` });
  const tags = h("input", { name: "tags", value: record.tags.join(", "), placeholder: "commas between" });
  ask("Name and tags", [labelled("Name", name), labelled("Tags", tags)], "Save", async () => {
    // Tags that are left alone may hold commas.
    const retagged = tags.value !== tags.defaultValue && { tags: parseWords(tags.value) };
    await post(`v1/jobs/${id}`, { name: name.value.trim() || null, ...retagged }, { method: "PATCH" });
    refresh();
  });
}

/** @param {Scan} scan @param {() => void} refresh */
export function askToRenameScan({ id, name: old }, refresh) {
  const name = h("input", { name: "name", value: old, placeholder: `Scan ${id}` });
  ask("Rename the scan", labelled("Name", name), "Save", async () => {
    await post(`v1/scans/${id}`, { name: name.value.trim() || null }, { method: "PATCH" });
    refresh();
  });
}

/** @param {string} id @param {Stage[]} stages */
function askForStep(id, stages) {
  const short = (/** @type {number[]} */ [place]) => Number(place.toPrecision(4));
  const choice = h("select", { name: "saved-step" }, stages.map(({ from, to }, i) =>
    h("option", { value: String(i + 1) }, `${i + 1}: ${short(from)} to ${short(to)}`)));
  ask("Work values of one step", labelled("Step", choice), "Download", () =>
    download(`v1/jobs/${id}/work.csv?step=${choice.value}`, `job-${id}-step-${choice.value}-work.csv`));
}

/** @param {string} path @param {string} what @param {string} afterwards an address */
export function askToDelete(path, what, afterwards) {
  ask("Delete for good?", h("p", {}, `${what} cannot be brought back.`), "Delete", async () => {
    await request(path, { method: "DELETE" });
    location.hash = afterwards;
  });
}

/**
 * The name is read anew, since a button outlasts the record that it was drawn from.
 * @param {string} path of a job
 */
const askToDeleteJob = async (path) =>
  askToDelete(path, `“${nameOf(await get(path))}” and its samples`, "#/");

/**
 * @param {JobRecord} record @param {Result | null} result @param {Status} status
 * @param {(action: () => Promise<unknown>) => void} attempt @param {() => void} refresh
 */
export function jobActions(record, result, status, attempt, refresh) {
  const { id, state } = record;
  const path = `v1/jobs/${id}`;
  const own = mayChange(status, record.owner);
  const simulated = !isWork(record.job);
  const keepsWork = result && !result.stages && result.estimates.length > 0;
  const stages = simulated && result && result.stages;
  const act = (/** @type {string} */ verb) => () => attempt(() => post(`${path}/${verb}`).then(refresh));
  const save = (/** @type {string} */ part, /** @type {string} */ name) => () =>
    attempt(() => download(`${path}/${part}`, `job-${id}-${name}`));
  return h("div", { class: "row" },
    own && !record.finished && button("Cancel", act("cancel")),
    own && (state === "failed" || state === "cancelled") && button("Retry", act("retry")),
    own && simulated && button("Extend", () => attempt(() => askToExtend(id, refresh))),
    h("a", { class: "button", href: `#/new?from=${id}` }, "Run again with changes"),
    own && button("Rename or tag", () => attempt(() => askToRename(id, refresh))),
    own && button("Delete", () => attempt(() => askToDeleteJob(path)), "danger"),
    result && downloads(["report (HTML)", save("report.html", "report.html")],
      ["result (JSON)", save("result", "result.json")],
      keepsWork && ["work values (CSV)", save("work.csv", "work.csv")],
      stages && ["work values (CSV)", () => askForStep(id, stages)]));
}
