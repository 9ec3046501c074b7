// The service's messages name JSON keys and the command line's flags. Here they name the form's fields.
import { isAction } from "./fields.js";

const FLAG = "--[a-z]+(?:-[a-z]+)*";
const NAME = `(?<![\\w./-])(?:${FLAG}|[a-z]+(?:[._][a-z]+)+)(?![\\w/]|\\.\\w)`;
/** A key of one word is told from plain English only at the start. */
const SUBJECT = "^[a-z]+(?= (?:is|must|needs) )";
const SEE_HELP = / \(see deltaf \w+ --help\)/;

/** @param {string} flag */
const keyOf = (flag) => flag.replace(/^--/, "").replaceAll("-", "_");

/**
 * Quotations and the names of files are the user's own, and stay as they are.
 * @param {string} message @param {Field[]} fields @param {{ name: string }[]} files
 */
export function inOwnWords(message, fields, files = []) {
  /** @param {string} name a key, a path or a flag */
  const fieldOf = (name) => fields.find((one) =>
    !isAction(one) && `.${one.path}`.replace(/\.type$/, "").endsWith(`.${keyOf(name)}`));
  const label = (/** @type {string} */ name) => fieldOf(name) && `“${fieldOf(name)?.label}”`;
  /** @param {string} whole as in JSON @param {string} key @param {string} value */
  const setting = (whole, key, value) => {
    const choice = fieldOf(key)?.choices?.find((one) => one.value === value);
    return choice ? `${label(key)} as “${choice.label}”` : whole;
  };
  /**
   * As in "Give unit (--unit)". The keys before the brackets go with them.
   * @param {string} whole @param {string} before @param {string[]} flags
   */
  const bracketed = (whole, before, flags) => {
    const keys = `${flags.map(keyOf).join(" and ")} `;
    if (!flags.every(label)) return whole;
    const labels = flags.map(label).join(" and ");
    return before.endsWith(keys) ? before.slice(0, -keys.length) + labels : `${before}(${labels})`;
  };
  const own = ['"[^"]*"', ...files.filter(({ name }) => message.includes(name))
    .map(({ name }) => `(?<!\\w)${name.replace(/\W/g, "\\$&")}(?=[:,.]|$| [^(])`)];
  const pattern = `(${own.join("|")})|((?:\\w+ and )?\\w+ )\\((${FLAG}(?:, ${FLAG})*)\\)|${NAME}|${SUBJECT}`;
  const plain = message.replace(SEE_HELP, "").replace(/"(\w+)": "(\w+)"/g, setting);
  return plain.replace(new RegExp(pattern, "g"), (whole, kept, before, flags) =>
    kept ?? (flags ? bracketed(whole, before, flags.split(", ")) : label(whole) ?? whole));
}
