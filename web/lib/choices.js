// A row of menus that say how a view shows its data. What is chosen stays in the address.
import { fill, h, options } from "./dom.js";
import { replaceAddress } from "./history.js";

/**
 * The first entry of a menu is its default. A menu with one entry is not shown.
 * @typedef {[name: string, label: string, entries: [value: string, label: string][]]} Menu
 */

/** @param {string} path of the view @param {URLSearchParams} query @param {() => void} changed */
export function makeChoices(path, query, changed) {
  const chosen = Object.fromEntries(query);
  const element = h("div", {
    class: "row small choices",
    change: ({ target }) => {
      const { name, value } = /** @type {HTMLSelectElement} */ (target);
      chosen[name] = value;
      replaceAddress(path, chosen);
      changed();
    },
  });
  return {
    element,
    get: (/** @type {string} */ name) => chosen[name] ?? "",
    /** @param {(Menu | null | false | undefined)[]} menus */
    offer(menus) {
      fill(element, menus.map((menu) => menu && menu[2].length > 1 &&
        h("label", {}, `${menu[1]} `, h("select", { name: menu[0] }, options(menu[2], "")))));
      for (const select of element.querySelectorAll("select")) {
        const index = [...select.options].findIndex(({ value }) => value === chosen[select.name]);
        if (select.selectedIndex !== Math.max(index, 0)) select.selectedIndex = Math.max(index, 0);
      }
    },
  };
}
