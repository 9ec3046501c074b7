// The jobs that the form can start from.
import { examples, get, jobSchema } from "../lib/api.js";
import { keep, recall } from "../lib/history.js";
import { isWhole } from "../lib/phases.js";
import { fileNames } from "../lib/summary.js";
import { leavesOf, setValue, valueAt } from "./draft.js";
import { keptFiles } from "./files.js";
import { shortenSpecies } from "./substances.js";

/**
 * `lost` names the files of a job that are no longer at hand.
 * @typedef {{ label: string, job: Json, vary?: Json, files?: File[], lost?: string[] }} Preset
 */

export const FILES_JOB = { system: { type: "work" } };
const COMBINATIONS = [
  { label: "One leg less another", job: { system: { type: "difference" } } },
  { label: "A network of edges", job: { system: { type: "network" } } },
  { label: "A profile from umbrella sampling", job: { system: { type: "profile", unit: "kJ/mol" } } },
];
const PLAIN_JOB = {
  system: { type: "chemical_potential", particles: 216, density: 0.8, temperature: 1.2 },
  target_error: 0.02,
};

/** @param {string} name @param {Json} system @returns {Preset} */
const ofSubstances = (name, system) =>
  ({ label: name, job: { name, system: { type: "chemical_potential", ...system }, target_error: 0.05 } });
const IN_WATER = { fluid: "water", temperature: "25 C", pressure: "1 bar" };
const SUBSTANCES = [
  ofSubstances("Argon in water", { ...IN_WATER, solute: "argon" }),
  ofSubstances("Carbon dioxide in water", { ...IN_WATER, solute: "carbon_dioxide" }),
  ofSubstances("Liquid carbon dioxide",
    { fluid: "carbon_dioxide", temperature: "250 K", pressure: "50 bar" }),
];

/**
 * Those that a job about whole phases has filled in, and for which the form has no field.
 * @param {Json} job
 */
function dropFixedSettings(job) {
  for (const path of ["stages", "compare", "sampling.origins"]) setValue(job, path, undefined);
  if (job.map.type === "auto") delete job.map;
}

/**
 * Those that this page still has. Skipping was for their folder, so without them it goes.
 * @param {Json} job @param {string} key in `keptFiles` @param {string[]} names
 * @returns {Pick<Preset, "files" | "lost">}
 */
function filesFor(job, key, names) {
  if (keptFiles.has(key) || !names.length) return { files: keptFiles.get(key) };
  setValue(job, "system.skip_other_files", undefined);
  return { lost: names };
}

/**
 * @param {string} entry of the history @param {import("./submission.js").Submission} submission
 * @param {string[]} lost
 */
export function keepDraft(entry, { job, vary, files, others }, lost) {
  keep(entry, { job, vary, names: [...lost, ...files.map(({ name }) => name)] });
  if (files.length) keptFiles.set(entry, [...files, ...others]);
  else keptFiles.delete(entry);
}

/** @param {string} entry of the history @returns {Preset | null} */
function draftOf(entry) {
  const { job, vary, names } = recall(entry) ?? {};
  return job ? { label: "As you left it", job, vary, ...filesFor(job, entry, names) } : null;
}

/**
 * For a job of which only the filled-in form was kept. Lengths of half the box go back to being
 * defaults, so that they follow it.
 * @param {Json} job
 */
async function withoutDefaults(job) {
  const half = (job.system.box_length ?? Math.cbrt(job.system.particles / job.system.density)) / 2;
  for (const [path, length] of leavesOf(job).filter(([key]) => /\.(cutoff|outer_radius)$/.test(key))) {
    if (Math.abs(length / half - 1) < 1e-14) setValue(job, path, undefined);
  }
  if (isWhole(job)) dropFixedSettings(job);
  shortenSpecies(job.system, await jobSchema());
  return job;
}

/**
 * The service takes a choice in many spellings, and the form's menus in one.
 * @param {Json} given @param {Json} filled the same job, filled in
 */
function withProperSpelling(given, filled) {
  for (const [path, word] of leavesOf(given)) {
    const proper = valueAt(filled, `${path}.type`);
    if (typeof word === "string" && typeof proper === "string" && !/^auto/i.test(word)) {
      setValue(given, path, proper);
    }
  }
  return given;
}

/**
 * `isGiven` is false where the service has not kept what the user gave.
 * @param {string} id @returns {Promise<{ job: Json, isGiven: boolean }>}
 */
async function storedJob(id) {
  const [filled, given] = await Promise.all([get(`v1/jobs/${id}`), get(`v1/jobs/${id}/given`)]);
  return given.job ? { job: withProperSpelling(given.job, filled.job), isGiven: true }
    : { job: await withoutDefaults(filled.job), isGiven: false };
}

/** @param {string} id @param {string | null} discard @returns {Promise<Preset>} */
async function earlierJob(id, discard) {
  const { job } = await storedJob(id);
  const files = filesFor(job, id, fileNames(job.system) ?? []);
  for (const path of ["system.files", "system.passed_over"]) setValue(job, path, undefined);
  if (discard) setValue(job, "system.discard", discard);
  return { label: `Job ${id}`, job, ...files };
}

/** @param {string} id @returns {Promise<Preset>} */
async function earlierScan(id) {
  /** @type {Scan} */
  const { name, rows, vary } = await get(`v1/scans/${id}`);
  const first = rows.find(({ state }) => state !== "deleted");
  if (!first) throw new Error("All jobs of this scan have been deleted, and its settings with them.");
  const { job, isGiven } = await storedJob(first.id);
  setValue(job, "name", name ?? undefined);
  // A seed that was drawn for one job would tie the errors of all together.
  if (!isGiven) delete job.seed;
  return { label: `Scan ${id}`, job, vary };
}

/**
 * With the place of the one that was left in this entry of the history, or else that the address asks for.
 * @param {URLSearchParams} query @param {string} entry @returns {Promise<[Preset[], number]>}
 */
export async function loadPresets(query, entry) {
  /** @type {Preset[]} */
  const own = [{ label: "A plain job", job: PLAIN_JOB }, { label: "Your own files", job: FILES_JOB },
    ...COMBINATIONS];
  const presets = [...own, ...(await examples()).map((job) => ({ label: job.name, job })), ...SUBSTANCES];
  const [from, scan] = ["from", "scan"].map((key) => query.get(key)?.match(/^\d+$/)?.[0]);
  const earlier = draftOf(entry) ??
    (scan ? await earlierScan(scan) : from && await earlierJob(from, query.get("discard")));
  if (earlier) return [[...presets, earlier], presets.length];
  const example = own.length + Number(query.get("example") ?? NaN);
  return [presets, presets[example] ? example : Number(query.has("files"))];
}
