// The list of scans.
import { get } from "../lib/api.js";
import { address, fill, h, table } from "../lib/dom.js";
import { count, moment, nameOf } from "../lib/format.js";

/** @param {Route} route @returns {View} */
export function scansView({ query }) {
  const list = h("div");
  const after = query.get("after") ?? "";
  const link = (/** @type {Scan} */ scan) => h("a", { href: `#/scans/${scan.id}` }, nameOf(scan, "Scan"));
  /** @type {Column<Scan>[]} */
  const columns = [
    { head: "No.", style: "muted", cell: (scan) => scan.id },
    { head: "Scan", style: "wrap", cell: link },
    { head: "Jobs", style: "number", cell: (scan) => count(scan.size - scan.deleted) },
    { head: "Owner", cell: (scan) => scan.owner },
    { head: "Submitted", style: "optional", cell: (scan) => moment(scan.created) },
  ];
  async function refresh() {
    const { scans, next } = await get(`v1/scans?${new URLSearchParams({ after })}`);
    fill(list, scans.length > 0 && table("Scans", columns, scans), h("div", { class: "row" },
      after && h("a", { class: "button", href: "#/scans" }, "Newest"),
      next && h("a", { class: "button", href: address("/scans", { after: next }) }, "Older")));
  }
  return {
    element: h("section", {}, h("h1", {}, "Scans"),
      h("p", { class: "muted" }, "A scan runs one job for each value of a field. To start one, " +
        "choose what to vary in a ", h("a", { href: "#/new" }, "new job"), "."),
      h("div", { class: "row" }), list),
    refresh,
    concerns: (job) => Boolean(job.scan),
  };
}
