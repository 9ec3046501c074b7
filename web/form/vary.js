// The part of the form that makes a scan: which fields vary, and over what.
import { button, fill, h, options } from "../lib/dom.js";
import { listAsText, parseList, parseValue, valueAsText } from "./draft.js";
import { fullName } from "./fields.js";

/**
 * The ways to give values, and the inputs of each.
 * @type {Record<string, [label: string, inputs: string[]]>}
 */
const WAYS = {
  list: ["a list", ["values"]],
  step: ["a range in steps", ["from", "to", "step"]],
  linear: ["an even range", ["from", "to", "count"]],
  log: ["a log range", ["from", "to", "count"]],
};
const INPUTS = { values: "Values", from: "From", to: "To", step: "Step", count: "Number of values" };

/** @param {Field} field */
const canVary = ({ kind, path }) => kind === "value" || (kind === "choice" && path !== "system.type");

/** @param {string} label @param {string} suffix of its inputs' names @param {() => void} changed */
function makeAxis(label, suffix, changed) {
  const path = h("select", { name: `vary${suffix}`, change: changed });
  const way = h("select", { name: `way${suffix}`, change: changed },
    options(Object.entries(WAYS).map(([name, [text]]) => [name, text]), ""));
  const inputs = Object.entries(INPUTS).map(([name, text]) => {
    const input = h("input", { name: name + suffix, autocomplete: "off", input: changed });
    const style = name === "values" ? "field wide" : "field";
    return { name, input, field: h("label", { class: style }, text, input) };
  });
  const wayField = h("label", { class: "field" }, "Over", way);
  const element = h("div", { class: "axis" }, h("label", { class: "field first" }, label, path), wayField,
    inputs.map(({ field }) => field));

  /** The path to choose once it is offered. */
  let wanted = "";

  /** @param {[path: string, values: Json]} axis its values are a list or a range */
  function load([loaded, values]) {
    wanted = loaded;
    path.value = "";
    const listed = Array.isArray(values);
    way.value = listed ? "list" : values.spacing ?? ("step" in values ? "step" : "linear");
    const texts = listed ? { values: listAsText(values) } : values;
    for (const { name, input } of inputs) input.value = valueAsText(texts[name]);
  }

  /**
   * Offers these fields, and returns the chosen one's path with its list or range.
   * @param {Field[]} offered @param {Field[]} all @returns {[string, Json] | null}
   */
  function read(offered, all) {
    const field = offered.find((one) => one.path === (wanted || path.value));
    wanted = "";
    fill(path, options([["", "nothing"]], ""), [...new Set(offered.map(({ group }) => group))].map((title) =>
      h("optgroup", { label: title }, options(offered.filter(({ group }) => group === title)
        .map((one) => [one.path, fullName(one, all)]), ""))));
    path.value = field?.path ?? "";
    if (field?.choices) way.value = "list";
    wayField.hidden = !field || Boolean(field.choices);
    const shown = inputs.filter(({ name }) => field && WAYS[way.value][1].includes(name));
    inputs.forEach((one) => (one.field.hidden = !shown.includes(one)));
    if (!field) return null;
    const { input } = shown[0];
    if (way.value === "list") {
      const values = field.choices?.flatMap(({ value }) => (value === undefined ? [] : [value]));
      input.placeholder = values?.some(Array.isArray) ? JSON.stringify(values)
        : values?.join(", ") ?? "0.7, 0.8, 0.9";
      return [field.path, parseList(input.value)];
    }
    const range = Object.fromEntries(shown.map((one) => [one.name, parseValue(one.input.value)]));
    return [field.path, way.value === "log" ? { ...range, spacing: "log" } : range];
  }

  return { element, load, read };
}

/** @param {() => void} changed */
export function makeScanChoice(changed) {
  const [first, second] = [makeAxis("Vary", "", changed), makeAxis("And vary", "-2", changed)];
  /**
   * Axes of an earlier scan for which the form has no place.
   * @type {[path: string, values: Json][]}
   */
  let carried = [];
  const carriedLine = h("p", { class: "field wide small muted" });

  /** @param {typeof carried} axes */
  function carry(axes) {
    carried = axes;
    const drop = () => {
      carry([]);
      changed();
    };
    fill(carriedLine, axes.length > 0 && h("span", {},
      `Also varied, as before: ${axes.map(([path]) => path).join(", ")}. `, button("Remove", drop, "quiet")));
  }

  return {
    element: h("fieldset", {}, h("legend", {}, "Scan"), first.element, second.element, carriedLine,
      h("p", { class: "field wide help muted" }, "A scan runs one job for each value, or for each pair " +
        "of values. Vary the seed for independent repeats.")),
    /**
     * Without a scan, what has been chosen stays.
     * @param {Json} vary a scan's, or nothing @param {Field[]} fields the job's
     */
    load(vary, fields) {
      const axes = Object.entries(vary ?? {});
      const shown = axes.filter(([path]) => fields.some((field) => field.path === path && canVary(field)))
        .slice(0, 2);
      carry(axes.filter((axis) => !shown.includes(axis)));
      if (vary) [first, second].forEach((axis, i) => axis.load(shown[i] ?? ["", []]));
    },
    /**
     * A scan's `vary`, or null for one job.
     * @param {Field[]} fields the job's
     */
    read(fields) {
      const offered = fields.filter(canVary);
      const one = first.read(offered, fields);
      const other = second.read(one ? offered.filter(({ path }) => path !== one[0]) : [], fields);
      second.element.hidden = !one;
      const axes = [...carried, one, other].filter((axis) => axis !== null);
      return axes.length ? Object.fromEntries(axes) : null;
    },
  };
}
