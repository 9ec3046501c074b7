// The list of jobs, or on an empty service the examples.
import { downloadTable, examples, get, mayChange, post } from "../lib/api.js";
import { address, button, downloads, fill, h, options, problemLine } from "../lib/dom.js";
import { duration } from "../lib/format.js";
import { replaceAddress } from "../lib/history.js";
import { TYPING_MS } from "../lib/live.js";
import { describeSystem } from "../lib/summary.js";
import { STATES, VERDICTS } from "../lib/trust.js";
import { jobCount, jobsTable, stateCounts } from "./jobs_table.js";
import { makeSelection } from "./selection.js";

const PAGE_SIZE = 50;
const FILTERS = ["search", "state", "verdict", "owner", "tag", "scan", "sort", "order", "unfold", "after"];
/** @type {[string, string][]} */
const SORTS = [["", "By date"], ["name", "By name"], ["delta_f", "By ΔF"], ["error", "By error"],
  ["overlap", "By overlap"], ["cpu_seconds", "By CPU time"]];

/**
 * A scan's row stands for all its jobs, so they stand alone wherever only some of them might match.
 * @param {Record<string, string>} filters
 */
const canFold = ({ sort, search, tag, state, verdict, scan }) =>
  !(sort || search || tag || state || verdict || scan);

/** @param {Record<string, string>} filters */
const isDescending = ({ sort, order }) => (order ? order === "desc" : !sort);

/** @param {Record<string, string>} filters @param {Record<string, string>} more */
function listPath({ search, unfold, ...filters }, more) {
  const fold = canFold({ search, ...filters }) && !unfold ? "scans" : "";
  return `v1/jobs?${new URLSearchParams({ ...filters, q: search, fold, ...more })}`;
}

/** @param {Status} status */
function queueSummary({ jobs, workers, blocked }) {
  return [
    h("p", { class: "muted" }, [...stateCounts(jobs),
      workers.total ? `${workers.busy} of ${workers.total} workers busy` : "no workers"].join(" · ")),
    blocked && h("p", { class: "problem" }, blocked),
  ];
}

/** @param {Status} status */
async function welcome(status) {
  const problem = problemLine();
  const jobs = await examples();
  const checked = await post("v1/validate", jobs);
  const run = (/** @type {Json} */ job) => problem.attempt(async () => {
    location.hash = `#/jobs/${(await post("v1/jobs", job)).id}`;
  });
  return [
    h("h2", {}, "No jobs yet"),
    h("p", {}, "Run an example; ",
      h("a", { href: "#/new" }, "describe your own system"), "; or drop your own ",
      h("a", { href: "#/new?files" }, "files of work values"), " on this page."),
    h("div", { class: "examples" }, jobs.map((job, i) => h("article", {},
      h("h3", {}, job.name),
      h("p", { class: "muted" }, `${describeSystem(job)}.`,
        job.tags?.includes("paper") && " From Hahn and Then's paper."),
      h("div", { class: "row" },
        mayChange(status) && button("Run", () => run(job), "primary"),
        h("a", { class: "button", href: `#/new?example=${i}` }, "Edit"),
        h("span", { class: "small muted apart", title: "Rough CPU time" },
          `≈ ${duration(checked.jobs[i].cost.cpu_seconds)}`))))),
    problem.element,
  ];
}

/** @param {Route} route @returns {View} */
export function jobsView({ query, status, refresh }) {
  let filters = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) ?? ""]));
  let typing = 0;
  const [summary, list, scope] = [h("div"), h("div"), h("span", { class: "small" })];
  const problem = problemLine();
  const selection = makeSelection(list, status, refresh);

  /** @param {Record<string, string>} changes */
  function filter(changes, typed = false) {
    if (Object.entries(changes).every(([name, value]) => filters[name] === value)) return;
    filters = { ...filters, ...changes, after: "" };
    replaceAddress("/", filters);
    clearTimeout(typing);
    typing = setTimeout(refresh, typed ? TYPING_MS : 0);
  }

  /** @param {Event} event */
  function edited({ target }) {
    const { name, type, value, checked } = /** @type {HTMLInputElement} */ (target);
    if (name === "fold") filter({ unfold: checked ? "" : "yes" });
    else filter({ [name]: value.trim(), ...(name === "sort" && { order: "" }) }, type === "search");
  }

  /** @param {string} by @param {string} head */
  function sortedBy(by, head) {
    const sort = by === "created" ? "" : by;
    const click = () => {
      filter({ sort, order: filters.sort !== sort ? "" : isDescending(filters) ? "asc" : "desc" });
      sorts.value = sort;
    };
    const order = isDescending(filters) ? "descending" : "ascending";
    return { head: button(head, click, "sort"), order: filters.sort === sort ? order : undefined };
  }

  const box = (/** @type {string} */ name, /** @type {string} */ label, size = 8) => h("input",
    { type: "search", name, size, value: filters[name], placeholder: label, "aria-label": label });
  /** @param {string} name @param {string} label @param {[string, string][]} entries */
  const menu = (name, label, entries) =>
    h("select", { name, "aria-label": label }, options(entries, filters[name]));
  /** @param {string} name @param {string[]} values @returns {[string, string][]} */
  const anyOr = (name, values) => ["", ...values].map((value) => [value, value || `Any ${name}`]);
  const sorts = menu("sort", "Order", SORTS);
  const folding = h("label", { class: "small" },
    h("input", { type: "checkbox", name: "fold", checked: !filters.unfold }), " Fold scans");
  const saveAll = () => problem.attempt(() =>
    downloadTable(listPath(filters, { format: "csv", after: "", fold: "" }), "jobs.csv"));
  const controls = h("div", { hidden: true },
    h("div", { class: "row", role: "search", input: edited, change: edited },
      box("search", "Search", 22), menu("state", "State", anyOr("state", STATES)),
      menu("verdict", "Verdict", [...anyOr("verdict", Object.keys(VERDICTS)), ["none", "no verdict"]]),
      box("owner", "Owner"), box("tag", "Tag"), sorts, folding, scope, downloads(["list (CSV)", saveAll])),
    problem.element);
  // They stay in sight for as long as the list does.
  const listing = h("div", {}, selection.elements, list);

  async function load() {
    const asked = filters;
    const now = await get("v1/status");
    fill(summary, queueSummary(now));
    controls.hidden = STATES.every((state) => !now.jobs[state]);
    for (const element of selection.elements) element.hidden = controls.hidden;
    if (controls.hidden) return fill(list, await welcome(now));
    /** @type {{ jobs: JobRecord[], scans?: FoldedScan[], next: string | null }} */
    const { jobs, scans, next } = await get(listPath(asked, { limit: String(PAGE_SIZE) }));
    if (asked !== filters) return;
    const rows = jobs.map((job) => ({ job, scan: scans?.find(({ id }) => id === job.scan) }));
    const page = (/** @type {string} */ after, /** @type {string} */ label) =>
      h("a", { class: "button", href: address("/", { ...asked, after }) }, label);
    folding.hidden = !canFold(asked);
    fill(scope, asked.scan && ["Only ", h("a", { href: `#/scans/${asked.scan}` }, `scan ${asked.scan}`),
      button("Show all", () => filter({ scan: "" }), "quiet")]);
    fill(list, rows.length ? jobsTable(rows, asked, sortedBy) : h("p", {}, "No job matches."),
      h("div", { class: "row" }, asked.after && page("", "First page"), next && page(next, "Next page")));
    await selection.show(rows, jobCount(now.jobs));
  }

  return {
    element: h("section", {}, h("h1", {}, "Jobs"), summary, controls, listing),
    refresh: load,
    close: () => clearTimeout(typing),
  };
}
