// Quantities as the service has understood them, since a bare number may be meant in another unit.
import { number } from "../lib/format.js";
import { valueAt } from "./draft.js";

/**
 * By path: the unit that a chemist may have had in mind.
 * @type {Record<string, (value: number) => string>}
 */
const EVERYDAY = {
  "system.temperature": (kelvin) => `${number(kelvin - 273.15, 6)}\u00a0°C`,
  "system.pressure": (megapascal) => `${number(10 * megapascal, 6)}\u00a0bar`,
};

/**
 * Empty where it would only repeat what was typed.
 * @param {Field} field @param {Json} typed the job as it was sent @param {Json} understood as filled in
 */
export function echoOf({ path, unit }, typed, understood) {
  const [given, value] = [valueAt(typed, path), valueAt(understood, path)];
  const everyday = unit !== "reduced" && EVERYDAY[path];
  if (given === undefined || typeof value !== "number") return "";
  if (everyday) return `= ${number(value, 6)}\u00a0${unit}, or ${everyday(value)}`;
  return typeof given === "string" && /\d/.test(given) ? `= ${number(value, 6)} ${unit ?? ""}`.trim() : "";
}
