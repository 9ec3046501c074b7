// The points of a fit over temperature, and its curve.
import { markOf } from "./style.js";

const ERRORS_IN_BAND = 1.96;

/** @param {Json} result @returns {Json[]} */
const answered = ({ points }) =>
  points.filter((/** @type {Json} */ point) => point.densities || "error" in point);

/** @param {Json} result @returns {FigureSpec[]} */
export function thermodynamicsFigures(result) {
  const { curve, thermodynamics } = result;
  const column = (/** @type {string} */ key) => answered(result).map((point) => point[key]);
  return [{
    id: "fit",
    title: "The free energy over temperature",
    caption: "Bars are one standard error, and the band is the curve’s 95% interval.",
    wide: true,
    x: { label: thermodynamics.physical ? "Temperature (K)" : "Temperature" },
    y: { label: "Free energy (kT)" },
    series: [
      { label: "fit", style: "line", colour: "muted", x: curve.temperature, y: curve.delta_f,
        error: curve.error.map((/** @type {number} */ error) => ERRORS_IN_BAND * error) },
      { label: "result", style: "points", ...markOf(0), x: column("temperature"), y: column("delta_f"),
        error: column("error") },
    ],
    rules: [{ axis: "x", at: thermodynamics.temperature }],
  }];
}

/** @param {Json} result @returns {FigureSpec[]} */
export function criticalFigures(result) {
  const { curve, critical_point: critical } = result;
  const physical = critical.units !== "reduced";
  const scale = critical.mass_density ? critical.mass_density / critical.density : 1;
  const scaled = (/** @type {number[]} */ densities) => densities.map((density) => scale * density);
  const points = answered(result);
  const both = (/** @type {string} */ key) => points.flatMap((point) => [point[key], point[key]]);
  return [{
    id: "fit",
    title: "The coexistence curve",
    caption: "Hollow points are too cold for the scaling law, and were not fitted.",
    wide: true,
    x: { label: critical.mass_density ? "Density (g/cm³)" : physical ? "Density (Å⁻³)" : "Density", min: 0 },
    y: { label: physical ? "Temperature (K)" : "Temperature" },
    series: [
      { label: "fit", style: "line", colour: "muted",
        x: scaled([...curve.vapour, ...curve.liquid.toReversed()]),
        y: [...curve.temperature, ...curve.temperature.toReversed()] },
      { label: "result", style: "points", ...markOf(0), x: scaled(points.flatMap((point) => point.densities)),
        xError: scaled(points.flatMap((point) => point.densities_error)), y: both("temperature"),
        sound: both("used") },
      { label: "critical point", style: "points", ...markOf(1), x: scaled([critical.density]),
        xError: scaled([critical.density_error]), y: [critical.temperature],
        error: [critical.temperature_error] },
    ],
  }];
}
