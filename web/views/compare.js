// Chosen jobs side by side, with the settings in which they differ.
import { makeGallery } from "../charts/gallery.js";
import { MOST_OVERLAID, overlaidFigures } from "../charts/overlays.js";
import { costFigure, jobsFigure } from "../charts/results.js";
import { COLOURS } from "../charts/style.js";
import { valueAt } from "../form/draft.js";
import { fieldsOf, fullName, isAction } from "../form/fields.js";
import { settingTexts } from "../form/settings.js";
import { shortenSpecies } from "../form/substances.js";
import { get, getIfReady, jobSchema, nullIfGone } from "../lib/api.js";
import { makeChoices } from "../lib/choices.js";
import { fill, h, table } from "../lib/dom.js";
import { converted, ENERGY_CHOICES, energyUnit } from "../lib/energy.js";
import { duration, MISSING, nameOf } from "../lib/format.js";
import { FOUND_SYMBOLS, sharedSymbol } from "../lib/phases.js";
import { fileNames } from "../lib/summary.js";
import { estimateText, foundText, headlineColumns, isSound, stateBadge } from "../lib/trust.js";

const MOST_JOBS = 50;

/** @typedef {[head: Child, cell: (job: JobRecord, index: number) => Child]} Line */
/** @typedef {{ record: JobRecord, result: Result | null, plots: Plots | null }} Compared */

/** @param {Json} schema @param {JobRecord[]} records @returns {Line[]} */
function differences(schema, records) {
  const jobs = records.map(({ job }) => structuredClone(job));
  jobs.forEach(({ system }) => shortenSpecies(system, schema));
  const forms = jobs.map((job) => fieldsOf(schema, job).filter((field) => !isAction(field)));
  const all = [...new Map(forms.flat().map((field) => [field.path, field])).values()]
    .filter(({ path }) => path !== "name" && path !== "tags");
  /** @param {string} head @param {Json[]} values @param {(Field | undefined)[]} fields @returns {Line[]} */
  function line(head, values, fields) {
    const texts = settingTexts(values, (i) => fields[i]);
    // The settings within an object or a list have lines of their own.
    const told = fields.some((field) => field?.kind === "shape") ? texts : values;
    return new Set(told.map((value) => JSON.stringify(value))).size > 1 ? [[head, (_, i) => texts[i]]] : [];
  }
  const groups = [...new Set(all.map(({ group }) => group))];
  return [
    ...groups.flatMap((group) => all.filter((field) => field.group === group)).flatMap((field) => {
      const fields = forms.map((form) => form.find(({ path }) => path === field.path));
      const values = jobs.map((job, i) => fields[i] && valueAt(job, field.path));
      const [unit, ...others] =
        new Set(fields.flatMap((own, i) => (values[i] === undefined ? [] : own?.unit ?? [])));
      return line(fullName(field, all) + (unit && !others.length ? ` (${unit})` : ""), values, fields);
    }),
    ...line("Files", jobs.map(({ system }) => fileNames(system)), []),
  ];
}

/**
 * The answers, each followed by how far it lies from the first job's.
 * @param {JobRecord[]} jobs @param {(Difference | null)[]} gaps @param {EnergyUnit} unit @returns {Line[]}
 */
function answerLines(jobs, gaps, unit) {
  const [first] = jobs;
  const symbol = sharedSymbol(jobs.map(({ job }) => job));
  const [answer, ...checks] = headlineColumns(unit.name, symbol)
    .map(({ head, cell }) => /** @type {Line} */ ([head, cell]));
  /** @param {string} what @param {(gap: Difference, sound: boolean) => Child} text @returns {Line} */
  const gapLine = (what, text) => [`${what} minus job ${first.id}'s`, (job, i) => {
    const gap = gaps[i];
    return (gap && text(gap, isSound(job) && isSound(first))) || MISSING;
  }];
  /** @param {Found["quantity"]} quantity @returns {Line} */
  const foundLine = (quantity) => [`${FOUND_SYMBOLS[quantity]} of coexistence`,
    (job) => (job.found?.quantity === quantity ? foundText(job.found, isSound(job)) : MISSING)];
  const [ownFound, ...othersFound] =
    [...new Set(jobs.flatMap(({ found }) => found?.quantity ?? []))].map(foundLine);
  const foundGap = first.found &&
    gapLine(FOUND_SYMBOLS[first.found.quantity], ({ found }, sound) => found && foundText(found, sound));
  return [
    ownFound, foundGap, ...othersFound,
    answer, gapLine(symbol, (gap, sound) => estimateText(converted(gap, unit), sound)), ...checks,
  ].flatMap((line) => (line ? [line] : []));
}

/** @param {string} name @param {JobRecord[]} jobs @param {Line[]} lines */
function sideBySide(name, jobs, lines) {
  /** @type {Column<Line>[]} */
  const columns = jobs.map((job, i) => ({
    head: h("a", { href: `#/jobs/${job.id}` }, job.name && `${job.id}. `, nameOf(job)),
    style: "wrap",
    cell: ([, cell]) => cell(job, i),
  }));
  return table(name, [{ head: "", style: "muted", cell: ([head]) => head }, ...columns], lines);
}

/**
 * Null if it has been deleted. What is known of a job that has not changed since is kept.
 * @param {string} id @param {boolean} drawn whether its curves are @param {Compared | undefined} known
 * @returns {Promise<Compared | null>}
 */
async function loadJob(id, drawn, known) {
  /** @type {JobRecord | null} */
  const record = await get(`v1/jobs/${id}`).catch(nullIfGone);
  if (!record) return null;
  if (known && JSON.stringify(known.record) === JSON.stringify(record)) return known;
  const output = (/** @type {string} */ name) => record.verdict && getIfReady(`v1/jobs/${id}/${name}`);
  const [result, plots] = await Promise.all([output("result"), drawn ? output("plots") : null]);
  return { record, result, plots };
}

/**
 * From the first job. It is asked for again only if either of the two has changed.
 * @param {Compared[]} jobs @param {Compared[]} earlier @param {(Difference | null)[]} known for those
 * @returns {Promise<(Difference | null)[]>}
 */
function loadGaps(jobs, earlier, known) {
  const [first] = jobs;
  return Promise.all(jobs.map((job, i) => {
    if (first === earlier[0] && job === earlier[i]) return known[i];
    return job === first || !job.result || !first.result ? null
      : getIfReady(`v1/jobs/${job.record.id}/difference?from=${first.record.id}`).catch(nullIfGone);
  }));
}

/** @param {Route} route @returns {View} */
export function compareView({ query }) {
  const asked = [...new Set(query.get("jobs")?.match(/\d+/g))];
  const ids = asked.slice(0, MOST_JOBS);
  const content = h("div");
  const gallery = makeGallery("comparison");
  const choices = makeChoices("/compare", query, draw);
  /** @type {Compared[]} */
  let compared = [];
  /** @type {(Difference | null)[]} */
  let gaps = [];
  /** @type {Json} */
  let schema = null;

  function draw() {
    const results = compared.flatMap(({ result }) => result ?? []);
    const molar = results.length > 0 && results.every(({ physical }) => physical);
    const unit = energyUnit(molar ? choices.get("unit") : "");
    const jobs = compared.map(({ record, result }) =>
      converted({ ...record, physical: result?.physical }, unit));
    const absent = asked.filter((id) => !jobs.some((job) => job.id === id));
    const overlays = overlaidFigures(compared.flatMap(({ record, result, plots }, i) => (result && plots ? {
      record, outcome: { job: record.job, result, plots }, colour: COLOURS[i],
      unit: energyUnit(unit.name, result),
    } : [])), choices.get("scale"));
    fill(content,
      h("p", { class: "muted" }, jobs.length
        ? "Only settings that differ are listed. A difference's error takes the jobs " +
          "as independent, which those with the same seed may not be."
        : "Tick jobs in the list to compare them.",
      jobs.length > MOST_OVERLAID && ` The curves are those of the first ${MOST_OVERLAID} jobs.`),
      h("p", { class: "problem" }, absent.length > 0 &&
        `Left out, as deleted or beyond the first ${MOST_JOBS}: ${absent.join(", ")}.`),
      jobs.length > 0 && sideBySide("Comparison", jobs, [
        ["State", stateBadge],
        ...answerLines(jobs, gaps, unit),
        ["CPU time", (job) => duration(job.cpu_seconds)],
        ...differences(schema, jobs),
      ]));
    choices.offer([
      molar && ["unit", "Energies in", ENERGY_CHOICES],
      overlays.some(({ id }) => id === "work") &&
        ["scale", "Density axis", [["", "linear"], ["log", "logarithmic"]]],
    ]);
    gallery.show(jobs.length ? [jobsFigure(jobs, unit.name), costFigure(jobs, unit.name), ...overlays] : []);
  }

  async function refresh() {
    schema = await jobSchema();
    const loaded = await Promise.all(ids.map((id, i) =>
      loadJob(id, i < MOST_OVERLAID, compared.find(({ record }) => record.id === id))));
    const present = loaded.flatMap((job) => job ?? []);
    [compared, gaps] = [present, await loadGaps(present, compared, gaps)];
    draw();
  }

  return {
    element: h("section", {}, h("h1", {}, "Comparison"), content, choices.element, gallery.element),
    refresh,
    concerns: (job) => ids.includes(job.id),
    close: gallery.close,
  };
}
