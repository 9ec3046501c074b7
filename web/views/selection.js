// The rows that are ticked in the list, and what can be done with them together.
import { get, mayChange, nullIfGone, post } from "../lib/api.js";
import { ask, button, fill, h, problemLine } from "../lib/dom.js";
import { count, counted, nameOf } from "../lib/format.js";
import { jobCount, pathOf } from "./jobs_table.js";

/** @typedef {import("./jobs_table.js").Row} Row */

/**
 * By path. They are kept across pages and filters.
 * @type {Map<string, Row>}
 */
const chosen = new Map();

/**
 * As it is now. Null if it has been deleted.
 * @param {Row} row @returns {Promise<Row | null>}
 */
async function reread({ job, scan }) {
  if (!scan) return get(`v1/jobs/${job.id}`).then((now) => ({ job: now }), nullIfGone);
  const { jobs, scans } = await get(`v1/jobs?scan=${scan.id}&fold=scans&limit=1`);
  return jobs.length ? { job: jobs[0], scan: scans[0] } : null;
}

/** @param {Row[]} rows chosen ones, which may have been renamed or deleted since they were ticked */
function update(rows) {
  return Promise.all(rows.map(async (row) => {
    const now = await reread(row);
    if (!now) chosen.delete(pathOf(row));
    else if (chosen.has(pathOf(row))) chosen.set(pathOf(row), now);
  }));
}

/** A job whose whole scan is chosen does not count again. */
const chosenRows = () =>
  [...chosen.values()].filter(({ job, scan }) => scan || !chosen.has(`scans/${job.scan}`));

function chosenIds() {
  const rows = chosenRows();
  return {
    jobs: rows.flatMap(({ job, scan }) => (scan ? [] : job.id)).sort((a, b) => Number(a) - Number(b)),
    scans: rows.flatMap(({ scan }) => scan?.id ?? []),
  };
}

function chosenText() {
  const { jobs, scans } = chosenIds();
  return [jobs.length && counted(jobs.length, "job"), scans.length && counted(scans.length, "whole scan")]
    .filter(Boolean).join(" and ");
}

/** By the name of their route. */
const ACTIONS = {
  cancel: {
    title: () => `Cancel ${chosenText()}?`,
    effect: "Jobs that have ended stay as they are. The others can be retried.",
    verb: "Cancel them",
  },
  delete: {
    title: () => `Delete ${chosenText()} for good?`,
    effect: "Results and samples cannot be brought back.",
    verb: "Delete",
  },
};

/**
 * Names them all, and first those that are not in sight.
 * @param {keyof typeof ACTIONS} action @param {Row[]} unlisted @param {() => void} done
 */
function confirm(action, unlisted, done) {
  const { title, effect, verb } = ACTIONS[action];
  const ids = chosenIds();
  const item = (/** @type {Row} */ row) => h("li", {},
    row.scan ? `${nameOf(row.scan, "Scan")}, with all its ${counted(jobCount(row.scan.states), "job")}`
      : nameOf(row.job),
    unlisted.includes(row) && h("b", {}, " (not listed here)"));
  const names = h("ul", { tabindex: 0 }, [...new Set([...unlisted, ...chosenRows()])].map(item));
  ask(title(), [h("p", {}, effect), names], verb, async () => {
    await post(`v1/jobs/${action}`, ids);
    chosen.clear();
    done();
  });
}

/** @param {HTMLElement} list holds the ticks @param {Status} status @param {() => void} refresh */
export function makeSelection(list, status, refresh) {
  const bar = h("div", { class: "row selection" });
  const problem = problemLine();
  /** @type {Row[]} */
  let rows = [];
  let knownTotal = NaN;

  function unlisted() {
    const listed = new Set(rows.map(pathOf));
    return chosenRows().filter((row) => !listed.has(pathOf(row)));
  }

  /** @param {keyof typeof ACTIONS} action */
  const offer = (action) => problem.attempt(async () => {
    await update([...chosen.values()]);
    draw();
    if (!chosen.size) throw new Error("The jobs that were ticked have been deleted.");
    confirm(action, unlisted(), () => {
      draw();
      refresh();
    });
  });

  function actions() {
    const { jobs, scans } = chosenIds();
    const own = [...chosen.values()].every(({ job }) => mayChange(status, job.owner));
    const hidden = unlisted().length;
    return [
      h("span", { class: "small" }, `${chosenText()} selected`,
        hidden > 0 && `, ${count(hidden)} not listed here`),
      jobs.length > 1 && !scans.length &&
        h("a", { class: "button primary", href: `#/compare?jobs=${jobs}` }, `Compare ${jobs.length} jobs`),
      jobs.length > 1 && !scans.length && mayChange(status) && button("Fit as a network", () =>
        problem.attempt(async () => {
          const edges = jobs.map((job) => ({ job }));
          location.hash = `#/jobs/${(await post("v1/jobs", { system: { type: "network", edges } })).id}`;
        })),
      own && button("Cancel", () => offer("cancel")),
      own && button("Delete", () => offer("delete"), "danger"),
      button("Select none", () => {
        chosen.clear();
        draw();
      }, "quiet"),
    ];
  }

  function draw() {
    const all = rows.every((row) => chosen.has(pathOf(row)));
    for (const tick of list.querySelectorAll("input")) {
      tick.checked = tick.value === "all" ? all : chosen.has(tick.value);
    }
    fill(bar, chosen.size ? actions()
      : h("span", { class: "small muted" }, "Tick jobs to compare, cancel or delete them."));
  }

  /** @param {Row[]} listed the rows that the list now holds @param {number} total the service's jobs */
  async function show(listed, total) {
    rows = listed;
    draw();
    if (total === knownTotal) return;
    await update(unlisted());
    knownTotal = total;
    draw();
  }

  list.addEventListener("change", ({ target }) => {
    const { value, checked } = /** @type {HTMLInputElement} */ (target);
    for (const row of rows.filter((one) => value === "all" || pathOf(one) === value)) {
      if (checked) chosen.set(pathOf(row), row);
      else chosen.delete(pathOf(row));
    }
    draw();
  });
  return { elements: [problem.element, bar], show };
}
