// The answer and the table of a result about whole phases.
import { h, table } from "../lib/dom.js";
import { converted, energyUnit, KT } from "../lib/energy.js";
import { figureName } from "../lib/figures.js";
import { capitalised, count, labelWithUnit, number } from "../lib/format.js";
import { FOUND_SYMBOLS, phaseName, sought, transitionName } from "../lib/phases.js";
import { isPhysical } from "../lib/summary.js";
import { estimateText, isSound, measuredText } from "../lib/trust.js";

const FIGURES = [
  "free_energy", "excess_free_energy", "chemical_potential", "excess_chemical_potential", "energy", "entropy",
  "pressure", "density", "mass_density", "lattice_constant",
];

/** @param {Json} part of a result @param {string} key @returns {Measured} */
const twin = (part, key) => ({ delta_f: part[key] ?? null, error: part[`${key}_error`] ?? null });

/**
 * In this unit. It is null in an older result that has found its temperature.
 * @param {Json} part of a result @param {string} key @param {EnergyUnit} unit
 */
function energyOf(part, key, unit) {
  const molar = unit.key && part.physical?.[unit.key];
  return molar ? twin(molar, key) : converted(twin(part, key), unit);
}

/** @param {Child} symbol @param {Measured} measured @param {string} unit @param {boolean} sound */
const answerLine = (symbol, measured, unit, sound) =>
  h("p", { class: "answer" }, symbol, sound ? " = " : " ", estimateText(measured, sound), unit);

/** @param {Measured} energy @param {boolean} sound */
const molarText = (energy, sound) => [estimateText(energy, sound), "\u00a0kJ/mol"];

/** @param {Result} result */
function phaseAnswer(result) {
  const sound = isSound(result);
  return [
    answerLine(["F", h("sub", {}, "ex"), "/N"], result, "\u00a0kT", sound),
    result.physical && h("p", { class: "physical" }, molarText(result.physical.kj_per_mol, sound)),
    h("p", { class: "muted" }, `The free energy of each particle of the ${phaseName(result.phase.name)}, ` +
      "over that of an ideal gas of the same density."),
  ];
}

/** @param {Json} job @param {Result} result */
function coexistenceAnswer(job, result) {
  const point = result.coexistence;
  const [sound, physical] = [isSound(result), isPhysical(job)];
  const found = sought(job.system);
  // Hard spheres need no temperature.
  const symbol = FOUND_SYMBOLS[found === "pressure" && !point.temperature ? "pressure_over_kt" : found];
  const [key, densityUnit] = point.mass_densities ? ["mass_densities", "\u00a0g/cm³"]
    : ["densities", physical && "\u00a0Å⁻³"];
  const molarHeat = energyOf(point, "latent_heat", energyUnit("kJ/mol", result));
  const density = (/** @type {number} */ i) => h("p", { class: "physical" },
    `Density of the ${phaseName(point.between[i])} `,
    estimateText({ delta_f: point[key][i], error: point[`${key}_error`][i] }, sound), densityUnit);
  return [
    h("p", { class: "muted" }, transitionName(job.system)),
    answerLine(symbol, twin(point, found), physical ? `\u00a0${figureName(found, job).unit}` : "", sound),
    [0, 1].map(density),
    h("p", { class: "physical" }, "Latent heat ", estimateText(twin(point, "latent_heat"), sound), "\u00a0kT",
      molarHeat.delta_f !== null && [", or ", molarText(molarHeat, sound)]),
    h("p", { class: "muted" }, "The target error is for the difference between the phases' μ, whose " +
      `${sound ? "" : "nominal "}error is ${number(point.difference_error, 2)}\u00a0kT.`),
  ];
}

/** @param {Json} job @param {Result} result */
export function wholeAnswer(job, result) {
  if (result.phase) return phaseAnswer(result);
  return result.coexistence ? coexistenceAnswer(job, result) : h("p", { class: "answer" }, "No answer");
}

/** @param {Json} job @param {Result} result @param {EnergyUnit} unit */
export function phasesTable(job, result, unit) {
  const phases = result.phases ?? (result.phase ? [result.phase] : []);
  if (!phases.length) return null;
  const convertible = Boolean(phases[0].physical) || !Number.isNaN(unit.perKT);
  /** @param {string} key @returns {[string, (phase: Json) => Child]} */
  const line = (key) => {
    const name = figureName(key, job);
    const own = convertible && name.unit === KT.name ? unit : null;
    return [labelWithUnit({ ...name, unit: own?.name ?? name.unit }),
      (phase) => measuredText(energyOf(phase, key, own ?? KT), isSound(result))];
  };
  /** @type {ReturnType<typeof line>[]} */
  const lines = [
    ...FIGURES.filter((key) => phases.some((phase) => typeof phase[key] === "number")).map(line),
    ["steps of the path", ({ steps }) => count(steps)],
  ];
  /** @type {Column<ReturnType<typeof line>>[]} */
  const columns = phases.map((phase) =>
    ({ head: phaseName(phase.name), style: "number", cell: ([, cell]) => cell(phase) }));
  const figures = table("Phases",
    [{ head: "", style: "muted", cell: ([head]) => capitalised(head) }, ...columns], lines);
  figures.classList.add("snug");
  return [
    figures,
    h("ul", { class: "notes" },
      h("li", {}, "F and μ are for a thermal wavelength of one unit of length. An excess is over an ideal " +
        "gas of the same density."),
      !convertible && h("li", {}, "An earlier version stored this result without these figures in " +
        `${unit.name}, so they stay in kT. Extend the job to get them.`),
      result.phase?.note && h("li", {}, result.phase.note)),
  ];
}
