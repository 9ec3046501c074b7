// One field of the form: its label, its input or button, what is wrong with it, and its help.
import { button, fill, h, options } from "../lib/dom.js";
import { labelWithUnit } from "../lib/format.js";
import { isSame, parseList, parseSeconds, parseValue, parseWords, valueAsText } from "./draft.js";
import { isAction } from "./fields.js";

let made = 0;

/**
 * Undefined for nothing.
 * @param {Field} field @param {string} text @returns {Json}
 */
export function typedValue({ kind, path }, text) {
  if (kind === "value") return path.endsWith("_seconds") ? parseSeconds(text) : parseValue(text);
  const value = kind === "text" ? text : kind === "list" ? parseList(text) : parseWords(text);
  return value.length ? value : undefined;
}

/** @param {Field} field @param {(field: Field, value: Json) => void} edited */
export function makeControl(field, edited) {
  const id = `field-${++made}`;
  const common = { id, name: field.path, "aria-describedby": `${id}-problem ${id}-echo ${id}-help` };
  /** @type {Choice[]} */
  let choices = [];
  /** @type {HTMLInputElement | HTMLSelectElement | HTMLButtonElement} */
  const input = isAction(field) ? button("", () => edited(field, field.blank), "quiet")
    : field.choices
      ? h("select", { ...common, change: () => edited(field, choices[Number(input.value)].value) })
      : h("input", {
        ...common, autocomplete: "off", spellcheck: "false",
        input: () => edited(field, typedValue(field, input.value)),
      });
  const label = h("label", { for: id });
  const problem = h("p", { class: "problem", id: `${id}-problem` });
  const echo = h("p", { class: "echo muted", id: `${id}-echo` });
  const help = h("p", { class: "help muted", id: `${id}-help` });
  const element = h("div", { class: `field ${field.kind}`, "data-path": field.path },
    !isAction(field) && label, input, problem, echo, help);

  /** @param {Json} value */
  function offer(value) {
    const isChosen = (/** @type {Choice} */ choice) => choice.chosen ?? isSame(choice.value, value);
    choices = field.choices ?? [];
    if (value !== undefined && !choices.some(isChosen)) {
      choices = [...choices, { value, label: valueAsText(value) }];
    }
    fill(input, options(choices.map((choice, i) => [String(i), choice.label]), ""));
    input.value = String(Math.max(choices.findIndex(isChosen), 0));
  }

  /** @param {Field} latest @param {Json} value @param {boolean} typing then its text is left alone */
  function update(latest, value, typing) {
    field = latest;
    element.classList.toggle("wide", Boolean(field.wide));
    fill(help, field.kind !== "remove" && field.help);
    if (field.kind === "remove") input.setAttribute("aria-label", `Remove ${field.part.toLowerCase()}`);
    if (isAction(field)) return fill(input, field.label);
    fill(label, labelWithUnit(field));
    if (field.choices) return offer(value);
    input.setAttribute("placeholder", field.placeholder ?? "");
    if (typing) return;
    input.value = field.kind !== "value" && Array.isArray(value) ? value.map(valueAsText).join(", ")
      : valueAsText(value);
  }

  /** @param {string} message none if all is well */
  function mark(message) {
    input.setAttribute("aria-invalid", String(Boolean(message)));
    fill(problem, message);
  }

  return { element, input, update, mark, echo: (/** @type {string} */ text) => fill(echo, text) };
}
