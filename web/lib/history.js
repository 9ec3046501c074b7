// What belongs to an entry of the tab's history, so that Back and Reload find a view as it was left.
import { address } from "./dom.js";

const PREFIX = "deltaf.entry.";

/** Tells the present entry from all others, also from those with the same address. */
export function entryKey() {
  if (!history.state) history.replaceState(PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-"), "");
  return /** @type {string} */ (history.state);
}

/** @param {string} path @param {Record<string, string>} query */
export const replaceAddress = (path, query) => history.replaceState(history.state, "", address(path, query));

/** @param {string} key of an entry @returns {Json} null if nothing was kept */
export const recall = (key) => JSON.parse(sessionStorage.getItem(key) ?? "null");

/** @param {string} key of an entry @param {Json} value */
export function keep(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    sessionStorage.removeItem(key); // it is too large, and an older one would mislead
  }
}

export function forgetEntries() {
  for (const key of Object.keys(sessionStorage)) if (key.startsWith(PREFIX)) sessionStorage.removeItem(key);
}
