// A free-energy profile: its highest point, its bins and its windows.
import { energiesIn, profileFigures } from "../charts/profile.js";
import { h, table } from "../lib/dom.js";
import { count, counted, number, withError } from "../lib/format.js";
import { estimateText, isSound } from "../lib/trust.js";

/** @param {Json} energies @param {number} bin @returns {Measured} */
const at = ({ free_energy, free_energy_error }, bin) =>
  ({ delta_f: free_energy[bin], error: free_energy_error[bin] });

/** @param {Json} result */
function answer(result) {
  const { profile, windows } = result;
  const heights = /** @type {number[]} */ (profile.free_energy)
    .map((value, bin) => (profile.samples[bin] ? value : -Infinity));
  const top = heights.indexOf(Math.max(...heights));
  const text = (/** @type {Json} */ energies) => estimateText(at(energies, top), isSound(result));
  return [
    h("p", { class: "answer" }, text(profile), "\u00a0kT"),
    profile.physical && h("p", { class: "physical" }, text(profile.physical.kj_per_mol), " kJ/mol, or ",
      text(profile.physical.kcal_per_mol), ` kcal/mol, at ${number(result.temperature, 6)}\u00a0K`),
    h("p", { class: "muted" }, `The highest bin, at ${number(profile.position[top], 4)}, above the zero ` +
      `at ${number(profile.zero, 4)}. From ${counted(windows.length, "window")}.`),
  ];
}

/** @param {Json} result @param {EnergyUnit} unit */
function tables({ profile, windows }, unit) {
  const energies = energiesIn(profile, unit);
  /** @param {string} head @param {(row: Json, index: number) => string} cell @returns {Column<Json>} */
  const numbers = (head, cell) => ({ head, style: "number", cell });
  const both = [
    table("Bins", [
      numbers("Position", (position) => number(position, 5)),
      numbers(`Free energy (${unit.name})`, (_, bin) =>
        withError(energies.free_energy[bin], energies.free_energy_error[bin] || null)),
      numbers("Samples", (_, bin) => count(profile.samples[bin])),
    ], profile.position),
    table("Windows", [
      { head: "Files", style: "wrap",
        cell: ({ files }) => files.map((/** @type {Json} */ { name }) => name).join(", ") },
      numbers("Centre", (window) => number(window.centre, 6)),
      numbers("k", (window) => number(window.force_constant, 5)),
      numbers("Mean", (window) => withError(window.mean, window.mean_error)),
      numbers("Samples", (window) => count(window.samples)),
      numbers("Inefficiency", (window) => number(window.inefficiency, 2)),
      numbers("Overlap with the next", (window) => number(window.overlap, 2)),
    ], windows),
  ];
  both.forEach((element) => element.classList.add("long"));
  return [h("h2", {}, "Bins"), both[0], h("h2", {}, "Windows"), both[1]];
}

/** @type {Combination} */
export const profile = {
  key: "profile",
  meanings: {
    converged: "The windows overlap, agree and do not drift, so the profile and its errors can be quoted.",
    unconverged: "Do not quote this profile: its errors cannot be trusted.",
    inconsistent: "Do not quote this profile: the samples contradict their biases.",
    unchecked: "Nothing in these files can check the profile.",
  },
  answer,
  tables,
  figuresFirst: true,
  figures: profileFigures,
};
