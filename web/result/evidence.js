// What stands under a result's headline, on a job's page and in a report: tables, figures and details.
import { resultFigures } from "../charts/figures.js";
import { makeGallery } from "../charts/gallery.js";
import { makeChoices } from "../lib/choices.js";
import { fill, h } from "../lib/dom.js";
import { ENERGY_CHOICES, energyUnit } from "../lib/energy.js";
import { mapName } from "../lib/format.js";
import { combinationOf } from "./combinations.js";
import { details, passedOverList } from "./details.js";
import { phasesTable } from "./phases.js";
import { resultTables } from "./tables.js";

/** @param {Outcome} outcome @returns {(import("../lib/choices.js").Menu | null | false)[]} */
function menus({ result, plots }) {
  const { estimates, stages } = result;
  return [
    result.physical && ["unit", "Energies in", ENERGY_CHOICES],
    plots && ["map", "Figures for", estimates.map(({ map }, i) => [i ? String(i) : "", mapName(map)])],
    plots && stages && ["step", "Work figures for", [["", "the weakest step"],
      ...stages.map((_, i) => /** @type {[string, string]} */ ([`${i + 1}`, `step ${i + 1}`]))]],
    plots && estimates.length > 0 &&
      ["scale", "Density axis", [["", "automatic"], ["linear", "linear"], ["log", "logarithmic"]]],
    plots && estimates.length > 0 && result.sampling?.origins !== "many" &&
      ["bins", "Bins", [["", "automatic"], ["finest", "finest"]]],
  ];
}

/** @param {string} stem of the names of saved files @param {string} path @param {URLSearchParams} query */
export function makeEvidence(stem, path, query) {
  const [tables, bottom] = [h("div"), h("div")];
  const gallery = makeGallery(stem);
  let redraw = () => {};
  const choices = makeChoices(path, query, () => redraw());

  /** @param {Json} job @param {Result | null} result @param {Plots | null} plots */
  function draw(job, result, plots) {
    redraw = () => draw(job, result, plots);
    const own = combinationOf(result);
    const unit = energyUnit(result?.physical ? choices.get("unit") : "", result);
    if (result && own) return drawCombination(own, { job, result, plots }, unit);
    fill(tables, result && [h("div", {}, phasesTable(job, result, unit)), ...resultTables(result, unit)]);
    choices.offer(result ? menus({ job, result, plots }) : []);
    gallery.show(result ? resultFigures({ job, result, plots }, unit, choices.get) : []);
    fill(bottom, details(job, result));
  }

  /**
   * Its own evidence, and then that of the part that is chosen.
   * @param {Combination} own @param {Outcome} outcome @param {EnergyUnit} unit
   */
  function drawCombination(own, { job, result, plots }, unit) {
    const part = own.part && { job, ...own.part(result, plots, choices.get) };
    const ownTables = h("div", {}, own.tables(result, unit));
    fill(tables, !own.figuresFirst && ownTables);
    choices.offer(part ? [...own.menus?.(result) ?? [], ...menus(part)]
      : ["profile" in result && result.physical && ["unit", "Energies in", ENERGY_CHOICES]]);
    const ofPart = part ? resultFigures(part, unit, choices.get) : [];
    gallery.show([...own.figures(result, plots, unit), ...ofPart]);
    fill(bottom, own.figuresFirst && ownTables, part && resultTables(part.result, unit),
      details(job, part ? { ...part.result, provenance: result.provenance } : result),
      passedOverList(result.passed_over ?? [], "passed over"));
  }

  const element = h("div", {}, tables, choices.element, gallery.element, bottom);
  return { element, draw, close: gallery.close };
}
