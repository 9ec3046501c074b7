// The job being edited is plain JSON, reached by dotted paths. What no field touches stays as it is.

/** @param {Json} value */
export const isObject = (value) => value?.constructor === Object;

/** @param {Json} one @param {Json} other */
export const isSame = (one, other) =>
  one === other || (Array.isArray(one) && JSON.stringify(one) === JSON.stringify(other));

/**
 * A bare string stands for an object of that type.
 * @param {Json} job @param {string} path
 */
export function valueAt(job, path) {
  return path.split(".").reduce((value, key) =>
    (typeof value === "string" && key === "type" ? value : value?.[key]), job);
}

/**
 * Undefined removes the value, and any member that this leaves empty. An empty item of a list stays.
 * @param {Json} object @param {string} path @param {Json} value
 */
export function setValue(object, path, value) {
  const [key, ...rest] = path.split(".");
  if (rest.length) {
    const old = object[key];
    if (value === undefined && valueAt(object, path) === undefined) return;
    const child = old instanceof Object ? old : typeof old === "string" ? { type: old } : {};
    setValue(child, rest.join("."), value);
    value = Object.keys(child).length || Array.isArray(object) ? child : undefined;
  }
  if (value !== undefined) object[key] = value;
  else if (Array.isArray(object)) object.splice(Number(key), 1);
  else delete object[key];
}

/**
 * A list is one leaf, unless it holds objects.
 * @param {Json} object @returns {[path: string, value: Json][]}
 */
export function leavesOf(object, prefix = "") {
  return Object.entries(object).flatMap(([key, value]) =>
    (isObject(value) || (Array.isArray(value) && value.some(isObject))
      ? leavesOf(value, `${prefix}${key}.`) : [[prefix + key, value]]));
}

/** @param {string} path @param {string} outer */
export const isWithin = (path, outer) => `${path}.`.startsWith(`${outer}.`);

/**
 * A number or other JSON. Anything else stays a string, for the service to accept or explain.
 * @param {string} typed @returns {Json}
 */
export function parseValue(typed) {
  const text = typed.trim().replaceAll("−", "-");
  if (!text) return undefined;
  if (/^[-+.\de]+$/i.test(text)) return Number.isFinite(Number(text)) ? Number(text) : text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** @type {[unit: RegExp, seconds: number][]} */
const TIMES =
  [[/^s(ec(ond)?s?)?$/, 1], [/^min(ute)?s?$/, 60], [/^h((ou)?rs?)?$/, 3600], [/^d(ays?)?$/, 86400]];

/**
 * The same, but "2 min" is 120.
 * @param {string} typed @returns {Json}
 */
export function parseSeconds(typed) {
  const [, digits, unit = ""] = /^\s*(\d*\.?\d+)\s*([a-z]+)\s*$/.exec(typed.toLowerCase()) ?? [];
  const [, seconds] = TIMES.find(([pattern]) => pattern.test(unit)) ?? [];
  return seconds ? Number(digits) * seconds : parseValue(typed);
}

/** @param {Json} value */
export function valueAsText(value) {
  return typeof value === "string" ? value : JSON.stringify(value) ?? "";
}

/** @param {string} text with commas between */
export const parseWords = (text) => text.split(",").map((word) => word.trim()).filter(Boolean);

/**
 * Values between commas or semicolons, or a JSON array. Beside other separators, a comma between two
 * digits may be a decimal one, so it stays in its value for the service to refuse.
 * @param {string} text @returns {Json[]}
 */
export function parseList(text) {
  const whole = parseValue(text);
  if (Array.isArray(whole)) return whole;
  const separator = /;|,\s/.test(text) ? /;|(?<!\d),|,(?!\d)/ : ",";
  return text.split(separator).map(parseValue).filter((value) => value !== undefined);
}

/**
 * What parseList reads back.
 * @param {Json[]} values
 */
export function listAsText(values) {
  const text = values.map(valueAsText).join(", ");
  return isSame(parseList(text), values) ? text : JSON.stringify(values);
}
