// One scan: any figure of its results against what it varies, and its table.
import { makeGallery } from "../charts/gallery.js";
import { phaseDiagram } from "../charts/phase_diagram.js";
import { scanFigure } from "../charts/scan.js";
import { fieldsOf } from "../form/fields.js";
import { downloadTable, get, jobSchema, mayChange, post } from "../lib/api.js";
import { makeChoices } from "../lib/choices.js";
import { address, button, downloads, fill, h, problemLine } from "../lib/dom.js";
import { ENERGY_CHOICES, energyUnit, KT } from "../lib/energy.js";
import { figureName } from "../lib/figures.js";
import { count, counted, labelWithUnit, moment, nameOf } from "../lib/format.js";
import { headlineSymbol, isCoexistence, isWhole } from "../lib/phases.js";
import { describeSystem, isWork } from "../lib/summary.js";
import { headlineColumns, isSound, measuredText, stateBadge } from "../lib/trust.js";
import { askToDelete, askToRenameScan } from "./job_actions.js";
import { figureOf, figuresOfPhases, IN_ROWS, rowIn, sharedBy, variedBy } from "./scan_columns.js";
import { repeatsTable, rowsTable } from "./scan_tables.js";

/** @param {Route} route @returns {View} */
export function scanView({ id, query, status, refresh }) {
  const path = `v1/scans/${id}`;
  const [top, tables] = [h("div"), h("div")];
  const problem = problemLine();
  const gallery = makeGallery(`scan-${id}`);
  const choices = makeChoices(`/scans/${id}`, query, refresh);
  /**
   * One of its jobs, for the labels and units.
   * @type {Json}
   */
  let job = null;
  /** @type {Set<string>} */
  const figures = new Set(IN_ROWS);
  /** Whether any result has figures in kJ/mol. */
  let molar = false;

  /** @param {Scan} scan */
  function isFittable({ vary, unfinished }) {
    if (!job || unfinished) return false;
    const overTemperature = "system.temperature" in vary;
    return isCoexistence(job)
      ? job.system.between.includes("vapour") && (overTemperature || "system.pressure" in vary)
      : overTemperature && !isWhole(job) && !isWork(job);
  }

  const fit = () => problem.attempt(async () => {
    location.hash = `#/jobs/${(await post("v1/jobs", { system: { type: "fit", scan: id } })).id}`;
  });

  /** @param {Scan} scan */
  function heading(scan) {
    const { size, deleted } = scan;
    const own = mayChange(status, scan.owner);
    const save = () => problem.attempt(() =>
      downloadTable(`${path}?format=csv&figures=all`, `scan-${id}.csv`));
    return [
      h("h1", {}, nameOf(scan, "Scan")),
      job && h("p", {}, `Its first job: ${describeSystem(job)}.`),
      h("p", { class: "small muted" },
        stateBadge({ state: scan.unfinished ? "running" : "ended", progress: scan.progress }),
        ` · ${counted(size - deleted, "job")}`, deleted > 0 && `, after ${count(deleted)} deleted`,
        ` · scan ${id} of ${scan.owner} · ${moment(scan.created)}`),
      h("div", { class: "row" },
        own && scan.unfinished > 0 &&
          button("Cancel", () => problem.attempt(() => post(`${path}/cancel`).then(refresh))),
        h("a", { class: "button", href: address("/", { scan: id }) }, "List its jobs"),
        deleted < size && h("a", { class: "button", href: `#/new?scan=${id}` }, "Run again with changes"),
        isFittable(scan) && mayChange(status) &&
          button(isCoexistence(job) ? "Find the critical point" : "Find the enthalpy and entropy", fit),
        own && button("Rename", () => problem.attempt(async () => askToRenameScan(await get(path), refresh))),
        own && button("Delete", () => askToDelete(path, "This scan and its jobs", "#/scans"), "danger"),
        downloads(["table (CSV)", save])),
    ];
  }

  /** @param {Scan} scan @param {Json} schema */
  function draw(scan, schema) {
    const sample = job ?? { system: {} };
    const varied = variedBy(scan, fieldsOf(schema, sample));
    const across = varied.find((one) => one.path === choices.get("x")) ?? varied[0];
    const y = figures.has(choices.get("y")) ? choices.get("y") : "delta_f";
    const energies = energyUnit(molar ? choices.get("unit") : "");
    const { name } = energies;
    const shared = sharedBy(sample, scan);
    const symbol = headlineSymbol(sample);
    const figureAt = (/** @type {string} */ key) => {
      const { label, unit } = figureName(key, shared);
      return {
        label,
        unit: unit === "kT" ? name : unit,
        of: (/** @type {ScanRow} */ row) => figureOf(row, key, unit === "kT" ? name : KT.name),
      };
    };
    // A result of whole phases has some figures in two places.
    const offered = [...figures].map((one) => [one, figureAt(one).label]).filter(([one, label], i, all) =>
      !isWhole(sample) || (!one.startsWith("states.") && all.findIndex((own) => own[1] === label) === i));
    fill(top, heading(scan));
    choices.offer([
      ["y", "Plot", offered.map(([one, label], i) => [i ? one : "", label])],
      ["x", "against", varied.map((one, i) => [i ? one.path : "", one.label])],
      molar && ["unit", "Energies in", ENERGY_CHOICES],
    ]);
    const diagram = phaseDiagram(scan.rows, varied, sample);
    const chosen = scanFigure(scan.rows, across, varied.filter((one) => one !== across), figureAt(y));
    gallery.show(choices.get("y") ? [chosen, ...diagram] : [...diagram, chosen]);
    const listed = new Set(figuresOfPhases(scan, figures));
    if (!IN_ROWS.some((key) => key === y)) listed.add(y);
    /** @type {Column<ScanRow>[]} */
    const results = [
      ...[...listed].map(figureAt).map((figure) => ({
        head: labelWithUnit(figure), style: "number folded",
        cell: (/** @type {ScanRow} */ row) => measuredText(figure.of(row), isSound(row)),
      })),
      // Beside the figures of whole phases there is no room for those of the weakest step.
      ...headlineColumns(name, symbol).filter(({ head }) => head !== "Verdict")
        .filter(({ style }) => !isWhole(sample) || !style?.includes("optional"))
        .map(({ cell, ...column }) =>
          ({ ...column, cell: (/** @type {ScanRow} */ row) => cell(rowIn(row, name), 0) })),
    ];
    fill(tables, repeatsTable(scan, varied, energies, symbol), rowsTable(scan, varied, results));
  }

  async function load() {
    // Reading every result is slow in a large scan, so it is done only where needed.
    const all = figures.size === IN_ROWS.length || choices.get("y") || choices.get("unit") ||
      isCoexistence(job);
    /** @type {Scan} */
    const scan = await get(all ? `${path}?figures=all` : path);
    const first = scan.rows.find((row) => row.state !== "deleted");
    if (!job && first) job = (await get(`v1/jobs/${first.id}`)).job;
    for (const name of scan.rows.flatMap((row) => Object.keys(row.figures ?? {}))) {
      if (name.includes("physical.")) molar = true;
      else figures.add(name);
    }
    draw(scan, await jobSchema());
  }

  return {
    element: h("section", {}, top, problem.element, choices.element, gallery.element, tables),
    refresh: load,
    concerns: (record) => record.scan === id,
    close: gallery.close,
  };
}
