// Results are in kT, and hold their main figures in molar units too. Those are shown as they come. The
// rest, such as the axes of figures, change their unit only where kT is exact: where a job has found its
// temperature, an error in kJ/mol is no multiple of that in kT.

/**
 * Their keys in a result's `physical`.
 * @type {Record<string, MolarKey>}
 */
const MOLAR_KEYS = { "kJ/mol": "kj_per_mol", "kcal/mol": "kcal_per_mol" };

/** @type {EnergyUnit} */
export const KT = { name: "kT", perKT: 1 };
/** @type {[string, string][]} */
export const ENERGY_CHOICES = [["", "kT"], ["kJ/mol", "kJ/mol"], ["kcal/mol", "kcal/mol"]];

/**
 * The factor between the service's figures, if it is the same for the value and its error. Otherwise NaN.
 * @param {Measured} inKT @param {Measured} molar
 */
function commonFactor(inKT, molar) {
  const factors = /** @type {const} */ (["delta_f", "error"])
    .flatMap((key) => (inKT[key] ? Number(molar[key]) / Number(inKT[key]) : []));
  return Math.abs(factors[factors.length - 1] / factors[0] - 1) < 1e-9 ? factors[0] : NaN;
}

/**
 * For the figures of this result.
 * @param {string} name @param {Energy | null} [result] @returns {EnergyUnit}
 */
export function energyUnit(name, result) {
  if (!Object.keys(MOLAR_KEYS).includes(name)) return KT;
  const key = MOLAR_KEYS[name];
  const molar = result?.physical?.[key];
  return { name, key, perKT: molar ? commonFactor(result, molar) : NaN };
}

/** @param {Figure | undefined} value @param {number} factor */
export function times(value, factor) {
  const product = value === 0 ? 0 : (value ?? NaN) * factor;
  return Number.isNaN(product) ? null : product;
}

/**
 * Its figures are null if they cannot be had in this unit.
 * @template {Energy} Row
 * @param {Row} row @param {EnergyUnit} unit @returns {Row}
 */
export function converted(row, { key, perKT }) {
  const given = key && row.physical?.[key];
  return { ...row, ...given ?? { delta_f: times(row.delta_f, perKT), error: times(row.error, perKT) } };
}

/**
 * Converts the axes that give their `energy` power. Unless kT is exact, they stay as they are.
 * @param {FigureSpec} spec in kT @param {EnergyUnit} unit @returns {FigureSpec}
 */
export function figureIn(spec, { name, perKT }) {
  if (Number.isNaN(perKT)) return spec;
  const factors = { x: perKT ** (spec.x.energy ?? 0), y: perKT ** (spec.y.energy ?? 0) };
  const axis = (/** @type {Axis} */ { label, min, max, ...rest }, /** @type {number} */ factor) => ({
    ...rest,
    label: rest.energy ? label.replace("1/kT", name.replace(/(.*)\/(.*)/, "$2/$1").replace("kT", "1/kT"))
      .replace("(kT)", `(${name})`) : label,
    min: times(min, factor) ?? undefined,
    max: times(max, factor) ?? undefined,
  });
  const scaled = (/** @type {Figure[]} */ values, /** @type {number} */ factor) =>
    values.map((value) => times(value, factor));
  return {
    ...spec,
    x: axis(spec.x, factors.x),
    y: axis(spec.y, factors.y),
    series: spec.series.map((series) => (series.unitless ? series : {
      ...series,
      x: scaled(series.x, factors.x),
      y: scaled(series.y, factors.y),
      error: series.error && scaled(series.error, factors.y),
    })),
    rules: spec.rules?.map((rule) => ({ ...rule, at: times(rule.at, factors[rule.axis]) })),
  };
}
