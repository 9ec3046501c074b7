// What a scan varies, and the figures that its rows hold.
import { fullName } from "../form/fields.js";
import { settingTexts } from "../form/settings.js";
import { converted, energyUnit, KT } from "../lib/energy.js";
import { words } from "../lib/format.js";
import { wasGiven } from "../lib/trust.js";

/** The figures that every row has. The service reads the others from the results. */
export const IN_ROWS = /** @type {const} */ (["delta_f", "error", "overlap", "convergence"]);
/** Those of whole phases that the table always has, unless they were given. */
const OF_PHASES = [
  ...["temperature", "pressure", "densities.0", "densities.1", "latent_heat"]
    .map((key) => `coexistence.${key}`),
  ...["density", "pressure", "free_energy", "chemical_potential"].map((key) => `phase.${key}`),
];
/** A figure is against one of these only if nothing else varies. */
const LAST_AXES = ["system.between", "seed"];

/** @param {Scan} scan @param {Field[]} fields those of one of its jobs @returns {Varied[]} */
export function variedBy({ vary }, fields) {
  return Object.entries(vary).map(([path, values]) => {
    const field = fields.find((one) => one.path === path || one.path === `${path}.type`);
    const indices = new Map(values.map((value, i) => [JSON.stringify(value), i]));
    return {
      path,
      label: field ? fullName(field, fields) : words(path.replace(/^system\./, "").replaceAll(".", " ")),
      unit: field?.unit,
      values,
      texts: settingTexts(values, () => (field?.kind === "choice" ? field : undefined)),
      indexOf: (/** @type {ScanRow} */ row) => indices.get(JSON.stringify(row.values[path])) ?? 0,
    };
  }).sort((a, b) => LAST_AXES.indexOf(a.path) - LAST_AXES.indexOf(b.path));
}

/** @param {ScanRow} row @param {string} path @returns {Measured | undefined} */
function listed(row, path) {
  const figure = row.figures?.[path];
  return figure && { delta_f: figure.value, error: figure.error };
}

/**
 * With the molar figures that the service has read from its result.
 * @param {ScanRow} row @returns {ScanRow}
 */
const withPhysical = (row) => ({
  ...row,
  physical: {
    kj_per_mol: listed(row, "physical.kj_per_mol"), kcal_per_mol: listed(row, "physical.kcal_per_mol"),
  },
});

/**
 * Each row is at its own temperature.
 * @param {ScanRow} row @param {string} name of a unit
 */
export const rowIn = (row, name) => converted(withPhysical(row), energyUnit(name, withPhysical(row)));

/** @param {ScanRow} row @param {string} path @param {string} name of a unit @returns {Measured} */
export function figureOf(row, path, name = KT.name) {
  const own = IN_ROWS.find((key) => key === path);
  if (own) {
    const headline = rowIn(row, name);
    return { delta_f: headline[own], error: own === "delta_f" ? headline.error : null };
  }
  const unit = energyUnit(name, withPhysical(row));
  // Such as mbar.physical.kj_per_mol, or phase.physical.kj_per_mol.energy.
  const molar = `physical.${unit.key}`;
  return listed(row, `${path}.${molar}`) ?? listed(row, path.replace(/\w+$/, `${molar}.$&`)) ??
    converted(listed(row, path) ?? { delta_f: null, error: null }, unit);
}

/**
 * The job as far as it names the figures of all rows.
 * @param {Json} job @param {Scan} scan
 */
export function sharedBy(job, { vary }) {
  const { between, ...system } = job.system;
  if (!between || !Object.keys(vary).some((path) => /^system(\.between.*)?$/i.test(path))) return job;
  return { ...job, system };
}

/** @param {Scan} scan @param {Set<string>} known @returns {string[]} */
export function figuresOfPhases({ rows }, known) {
  const weighed = (/** @type {string} */ path) => path.replace(".densit", ".mass_densit");
  return OF_PHASES.map((path) => (known.has(weighed(path)) ? weighed(path) : path)).filter((path) =>
    rows.map((row) => figureOf(row, path)).some((figure) => figure.error && !wasGiven(figure)));
}
