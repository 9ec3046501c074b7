// One line on what a job computes. It also takes jobs as typed, which lack their defaults.
import { capitalised, number, words } from "./format.js";
import { isWhole, phaseName, transitionName } from "./phases.js";

/** @type {Record<string, string>} */
const POTENTIALS = {
  lennard_jones: "Lennard-Jones", ideal: "ideal-gas", wca: "WCA", mie: "Mie", hard_sphere: "hard-sphere",
  table: "tabulated",
};
const MOST_FILES_NAMED = 2;

/** @param {Json} job */
export const isWork = (job) => ["work", "difference", "network", "profile", "fit"].includes(job.system?.type);

/** @param {Json} system */
function namesSubstance({ fluid, solute, solute_from, solute_to }) {
  if (!fluid) return false;
  const species = Array.isArray(fluid) ? fluid.map((component) => component?.species) : [fluid];
  return [...species, solute, solute_from, solute_to].some((one) =>
    typeof one === "string" && !species.some((own) => own?.name === one));
}

/** @param {Json} job */
export function isPhysical(job) {
  if (isWork(job)) return job.system.unit !== "reduced";
  return job.units ? job.units === "angstrom_kelvin" : namesSubstance(job.system ?? {});
}

/** @param {Json} job */
export const lengthUnit = (job) => (isPhysical(job) ? "Å" : "reduced");
/** @param {Json} system @returns {string[] | undefined} */
export const fileNames = ({ files }) => files?.map((/** @type {File} */ { name }) => name);

/** @param {(string | false | undefined)[]} parts */
const listed = (parts) => parts.filter(Boolean).join(", ");

/**
 * Text brings its own unit.
 * @param {Json} value @param {string | false} unit
 */
const quantity = (value, unit) =>
  (typeof value === "number" ? [number(value, 6), unit || []].flat().join("\u00a0") : String(value));

/** @param {string} symbol @param {Json} value @param {string | false} unit */
const equation = (symbol, value, unit) =>
  value !== undefined && `${symbol}\u00a0=\u00a0${quantity(value, unit)}`;

/** @param {Json} sigma @param {Json} epsilon @param {boolean} physical */
function sizeAndDepth(sigma, epsilon, physical) {
  const text = listed([equation("σ", sigma, physical && "Å"),
    equation(physical ? "ε/k" : "ε", epsilon, physical && "K")]);
  return text && ` (${text})`;
}

/** @param {Json} potential @param {string} noun @param {boolean} physical */
function potentialText(potential, noun, physical) {
  const type = typeof potential === "string" ? potential : potential?.type ?? "lennard_jones";
  const soft = ["lennard_jones", "wca", "mie"].includes(type);
  return (POTENTIALS[type] ?? words(type)) + noun + sizeAndDepth(
    soft || type === "hard_sphere" ? potential?.sigma ?? 1 : undefined,
    soft ? potential?.epsilon ?? 1 : undefined, physical);
}

/** @param {Json} species @param {string} unnamed @param {boolean} physical */
function speciesText(species, unnamed, physical) {
  if (!species?.sites) return words(String(species));
  const { name, sites } = species;
  return (name || unnamed) + (sites.length > 1 ? ` (${sites.length} sites)`
    : sizeAndDepth(sites[0].sigma ?? 0, sites[0].epsilon ?? 0, physical));
}

/** @param {Json} system @param {boolean} physical */
function fluidText(system, physical) {
  const { fluid, potential, particles } = system;
  if (!fluid) {
    return (particles || isWhole({ system })) &&
      `${particles ?? ""} ${potentialText(potential, " particles", physical)}`.trim();
  }
  if (!Array.isArray(fluid)) return `${particles ?? ""} ${speciesText(fluid, "particles", physical)}`.trim();
  const parts = fluid.map(({ species, count, fraction }) =>
    `${count ?? `${number(100 * fraction)}%`} ${speciesText(species, "particles", physical)}`).join(" + ");
  return fluid[0].count === undefined && particles ? `${particles} particles of ${parts}` : parts;
}

/** @param {Json} system @param {boolean} physical */
function changeText(system, physical) {
  const solute = (/** @type {Json} */ value, noun = "") => (system.fluid
    ? speciesText(value, "solute", physical) : potentialText(value, noun, physical));
  const files = fileNames(system) ?? [];
  const source = files.length > MOST_FILES_NAMED ? `${files.length} files`
    : files.join(" and ") || "given values";
  /** @type {Record<string, () => string>} */
  const changes = {
    cavity: () => `Cavity from radius ${quantity(system.radius_from, false)} ` +
      `to ${quantity(system.radius_to, physical && "Å")}`,
    chemical_potential: () => "Excess chemical potential" +
      (system.solute ? ` of ${system.fluid ? "" : "one "}${solute(system.solute, " solute")}` : ""),
    solute_change: () => `Solute from ${solute(system.solute_from)} to ${solute(system.solute_to)}`,
    phase: () => `Free energy of the ${phaseName(String(system.lattice ?? "fluid"))}`,
    coexistence: () => transitionName(system),
    work: () => `Work from ${source}`,
    difference: () => `Difference of two legs from ${source}`,
    network: () => `Network from ${source}`,
    profile: () => `Profile from ${source}`,
    fit: () => "Fit over temperature",
  };
  return changes[system.type]?.() ?? capitalised(words(system.type));
}

/** @param {Json} job */
export function describeSystem(job) {
  const { system } = job;
  const physical = isPhysical(job);
  return listed([
    changeText(system, physical),
    fluidText(system, physical),
    equation("ρ", system.density, physical && "Å⁻³"),
    equation("p", system.pressure, physical && "MPa"),
    equation("L", system.box_length, physical && "Å"),
    equation("T", system.temperature, physical && "K"),
  ]);
}
