// Calls to the public API. Paths are relative, so the dashboard also works under a proxy's prefix.
import { saveFile } from "./dom.js";

const TOKEN_KEY = "deltaf.token";

/** A refusal by the service, or with status 0 a failure to reach it. */
export class Problem extends Error {
  /** @param {number} status @param {string} detail */
  constructor(status, detail, pointer = "") {
    super(detail);
    this.status = status;
    this.pointer = pointer;
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY) ?? localStorage.getItem(TOKEN_KEY),
  /** @param {string} value @param {boolean} lasting beyond this tab */
  set: (value, lasting) => (lasting ? localStorage : sessionStorage).setItem(TOKEN_KEY, value),
  forget: () => [sessionStorage, localStorage].forEach((store) => store.removeItem(TOKEN_KEY)),
};

/**
 * @param {string} path
 * @param {RequestInit & { headers?: Record<string, string> }} settings
 */
export async function request(path, settings = {}) {
  const bearer = token.get();
  const headers = { ...(bearer && { Authorization: `Bearer ${bearer}` }), ...settings.headers };
  const response = await fetch(path, { ...settings, headers }).catch(() => {
    const files = settings.body instanceof FormData ? ", or a file has changed or cannot be read" : "";
    throw new Problem(0, `The service cannot be reached${files}.`);
  });
  if (response.ok) return response;
  const { detail, pointer } = await response.json().catch(() => ({}));
  throw new Problem(response.status, detail ?? `The service answered ${response.status}.`, pointer);
}

/** @param {string} path @returns {Promise<Json>} */
export async function get(path) {
  return (await request(path)).json();
}

/**
 * Catches the refusal of what has been deleted.
 * @param {Problem} problem
 */
export const nullIfGone = (problem) => (problem.status === 404 ? null : Promise.reject(problem));

/**
 * Null where the job has no result or plots yet.
 * @param {string} path
 */
export function getIfReady(path) {
  return get(path).catch((problem) => (problem.status === 409 ? null : Promise.reject(problem)));
}

/**
 * @param {string} path @param {Json} [value]
 * @param {{ key?: string, method?: string, signal?: AbortSignal }} settings `key` from `idempotencyKey`
 * @returns {Promise<Json>}
 */
export async function post(path, value, { key, method = "POST", signal } = {}) {
  const form = value instanceof FormData;
  const headers = {
    ...(!form && { "Content-Type": "application/json" }),
    ...(key && { "Idempotency-Key": key }),
  };
  const body = form ? value : JSON.stringify(value);
  return (await request(path, { method, headers, body, signal })).json();
}

/** @param {string} path @param {string} name */
export async function download(path, name) {
  saveFile(name, await (await request(path)).blob());
}

/**
 * A CSV file with text. Without the mark, a spreadsheet would not take it for UTF-8.
 * @param {string} path @param {string} name
 */
export async function downloadTable(path, name) {
  saveFile(name, new Blob(["\ufeff", await (await request(path)).blob()], { type: "text/csv" }));
}

/** Lets a submission whose reply was lost be sent again without making a second job. */
export function idempotencyKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** @returns {Promise<Json[]>} */
export function examples() {
  return get("web/examples.json");
}

/** @type {Json} */
let schema = null;

/**
 * With the `substances` that it refers to.
 * @returns {Promise<Json>}
 */
export async function jobSchema() {
  const parts = () => Promise.all([get("schema/job.schema.json"), get("v1/substances")]);
  schema = schema ?? await parts().then(([job, { substances }]) => ({ ...job, substances }));
  return schema;
}

/** @param {Status} status @param {string} [owner] of what would be changed */
export function mayChange({ role, user }, owner = user) {
  return role === "admin" || (role === "member" && user === owner);
}
