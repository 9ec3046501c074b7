// The controls that edit a job. They come and go with the choices made in it.
import { fill, h } from "../lib/dom.js";
import { isPhysical, isWork } from "../lib/summary.js";
import { makeControl } from "./controls.js";
import { isWithin, leavesOf, setValue, valueAt } from "./draft.js";
import { echoOf } from "./echo.js";
import { fieldsOf, fullName, isAction } from "./fields.js";

/** @param {Field} field */
const keyOf = ({ kind, path }) => `${kind} ${path}`;

/**
 * Whether the value at the path is this field's, or a bare type's name that it stands for.
 * @param {Field} field @param {string} path
 */
function holds(field, path) {
  if (field.kind === "shape" || isAction(field)) return path === field.path;
  return isWithin(path, field.path) || field.path === `${path}.type`;
}

/** @param {Json} schema @param {(job: Json) => void} edited */
export function makeEditor(schema, edited) {
  /** @type {Json} */
  let job = {};
  /** @type {Field[]} */
  let fields = [];
  /** @type {Map<string, ReturnType<typeof makeControl>>} */
  const controls = new Map();
  const controlOf = (/** @type {Field} */ field) => {
    const control = controls.get(keyOf(field)) ?? makeControl(field, edit);
    controls.set(keyOf(field), control);
    return control;
  };
  const [groups, carried] = [h("div"), h("p", { class: "small muted" })];
  let layout = "";
  /**
   * The paths that have been edited since the job was loaded.
   * @type {Set<string>}
   */
  const touched = new Set();

  function arrange() {
    const wanted = JSON.stringify(fields.map((field) => [field.group, field.part, keyOf(field)]));
    if (wanted === layout) return;
    layout = wanted;
    const focused = document.activeElement;
    groups.replaceChildren(...[...new Set(fields.map(({ group }) => group))].map((title) =>
      h("fieldset", {}, h("legend", {}, title), fields.filter(({ group }) => group === title)
        .map((field, i, own) => [
          field.kind !== "add" && field.part !== (own[i - 1]?.part ?? "") && h("h3", {}, field.part),
          controlOf(field).element,
        ]))));
    if (focused instanceof HTMLElement && groups.contains(focused)) focused.focus({ preventScroll: true });
  }

  /** @param {Field} [typedIn] keeps its text */
  function display(typedIn) {
    fields = fieldsOf(schema, job);
    const implied = isPhysical(job) ? { units: "angstrom_kelvin", ...job } : job;
    for (const field of fields) {
      controlOf(field).update(field, valueAt(implied, field.path), field.path === typedIn?.path);
    }
    arrange();
    const unknown = leavesOf(job).map(([path]) => path)
      .filter((path) => !fields.some((field) => holds(field, path)));
    fill(carried, unknown.length > 0 && `Also sent, as in the JSON: ${unknown.join(", ")}.`);
  }

  /**
   * What a change has made meaningless goes with it, and so may what depended on that.
   * @param {Field[]} before
   */
  function dropOrphans(before) {
    const after = fieldsOf(schema, job);
    const orphans = before.filter(({ path }) => valueAt(job, path) !== undefined &&
      !after.some((field) => field.path === path));
    for (const { path } of orphans.reverse()) {
      // A potential's type does not become the name of a species.
      const outer = path.replace(/\.type$/, "");
      setValue(job, typeof valueAt(job, outer) === "string" ? outer : path, undefined);
    }
    if (orphans.length) dropOrphans(after);
  }

  /** When the units change, a preset's T = 1.2 must not become 1.2 K. */
  function dropPresetQuantities() {
    for (const { path, unit } of fields) {
      if (unit && !touched.has(path) && !path.includes(".sites.")) setValue(job, path, undefined);
    }
  }

  /** @param {Field} field @param {Json} value */
  function edit(field, value) {
    const { kind, path, rivals } = field;
    const old = valueAt(job, path);
    const [fresh, wasPhysical] = [structuredClone(value), isPhysical(job)];
    touched.add(path);
    setValue(job, path, kind === "add" ? [...(Array.isArray(old) ? old : []), fresh] : fresh);
    if (value !== undefined) rivals.forEach((rival) => setValue(job, rival, undefined));
    if (!isAction(field)) dropOrphans(fields.filter((other) => !isWithin(other.path, path)));
    if (isPhysical(job) !== wasPhysical && !isWork(job)) dropPresetQuantities();
    display(field);
    edited(job);
  }

  /**
   * Of an item that has no field of its own, the first one stands for it.
   * @param {string} pointer into the job
   */
  function fieldAt(pointer) {
    const path = pointer.slice(1).replaceAll("/", ".");
    if (!path || path === "system") return undefined;
    const inputs = fields.filter((field) => !isAction(field));
    return inputs.find((field) => holds(field, path)) ?? inputs.find((field) => isWithin(field.path, path));
  }

  /**
   * Shows each refusal at its field, in place of the earlier ones. Returns those fields, from the top.
   * @param {{ pointer: string, message: string }[]} refusals
   */
  function mark(refusals) {
    const messages = new Map(refusals.map(({ pointer, message }) => [fieldAt(pointer), message]));
    const inputs = fields.filter((field) => !isAction(field));
    for (const field of inputs) controlOf(field).mark(messages.get(field) ?? "");
    return inputs.filter((field) => messages.has(field))
      .map((field) => ({ input: controlOf(field).input, name: fullName(field, fields) }));
  }

  return {
    element: h("div", {}, groups, carried),
    fieldAt,
    mark,
    fields: () => fields,
    /** @param {Json} understood the job as the service has filled it in, or null */
    echo: (understood) => fields.forEach((field) => controlOf(field).echo(echoOf(field, job, understood))),
    /** @param {Json} next */
    load(next) {
      job = next;
      touched.clear();
      display();
    },
  };
}
