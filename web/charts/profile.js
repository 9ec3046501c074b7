// A free-energy profile, and its windows' histograms and overlap.
import { number } from "../lib/format.js";
import { COLOURS } from "./style.js";

const ERRORS_IN_BAND = 1.96;

/** @param {Json} profile @param {EnergyUnit} unit */
export const energiesIn = (profile, { key }) => (key ? profile.physical[key] : profile);

/** @param {Json} result @param {EnergyUnit} unit @returns {FigureSpec} */
function profileFigure({ profile, next_windows, verdict }, unit) {
  const { free_energy: y, free_energy_error: errors } = energiesIn(profile, unit);
  /** @type {Figure[]} */
  const band = errors.map((/** @type {Figure} */ error) => error && ERRORS_IN_BAND * error);
  return {
    id: "profile",
    title: "The profile",
    caption: `The band is the 95% interval of the difference from the zero, at ${number(profile.zero, 4)}.` +
      (verdict === "converged" ? "" : " It is only nominal, as the warnings explain.") +
      (band.includes(null) ? " Dashes mark bins that have no error." : ""),
    wide: true,
    x: { label: "Coordinate", min: profile.range[0], max: profile.range[1] },
    y: { label: `Free energy (${unit.name})` },
    series: [{ label: "MBAR", style: "line", colour: "forward", x: profile.position, y, error: band,
      sound: band.map((error) => error !== null) }],
    rules: next_windows.map((/** @type {Json} */ { centre }) => ({ axis: "x", at: centre, label: "add" })),
  };
}

/** @param {Json} result @param {Json} plots @returns {FigureSpec[]} */
function windowFigures({ windows }, { histograms, overlap_matrix }) {
  const names = windows.map((/** @type {Json} */ { centre }) => number(centre, 4));
  return [{
    id: "histograms",
    title: "The windows’ samples",
    caption: "Neighbours must overlap for the profile to be carried from one to the next.",
    x: { label: "Coordinate" },
    y: { label: "Probability density", min: 0 },
    series: histograms.map((/** @type {Json} */ { position, density }, /** @type {number} */ i) =>
      ({ label: names[i], style: "line", colour: COLOURS[i % 3], unlisted: true, x: position, y: density })),
  }, {
    id: "matrix",
    title: "Overlap of the windows",
    caption: "The chance that a sample of a row’s window is ascribed to a column’s.",
    x: { label: "Ascribed to the window at", names },
    y: { label: "Sampled in the window at", names, downward: true },
    series: [],
    cells: overlap_matrix,
  }];
}

/** @param {Json} result @param {Json} plots @param {EnergyUnit} unit */
export const profileFigures = (result, plots, unit) =>
  [profileFigure(result, unit), ...plots ? windowFigures(result, plots) : []];
