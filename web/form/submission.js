// What the form sends: one job, a job with files, or a scan.
import { jobSchema, mayChange, post, Problem, token } from "../lib/api.js";
import { fileSize } from "../lib/format.js";
import { setValue } from "./draft.js";
import { keptFiles } from "./files.js";
import { namesOfOthers } from "./folders.js";
import { shortenSpecies } from "./substances.js";

/** The service takes no more names of files that were left out. */
const MOST_PASSED_OVER = 20000;

/**
 * `others` lie in the files' folders, and only their names are sent.
 * @typedef {{ job: Json, files: File[], others: File[], vary: Json }} Submission
 */
/**
 * What the service makes of a submission.
 * @typedef {object} Finding
 * @property {number} jobs
 * @property {number} seconds of CPU time, for all jobs
 * @property {number} preparation the most seconds that any job needs for a first estimate
 * @property {Warning[]} warnings
 * @property {Json} understood the job as it was filled in; of a scan, what all its jobs share
 * @property {Result | null} [reading] the result for files, if they were read
 */

/** @param {Json} job @param {File[]} files */
function bodyOf(job, files) {
  if (!files.length) return job;
  const form = new FormData();
  form.append("job", JSON.stringify(job));
  for (const file of files) form.append("file", file);
  return form;
}

/** @param {Submission} submission */
function jobAsSent({ job, files, others }) {
  if (!files.length || !others.length) return job;
  return { ...job, system: { ...job.system, passed_over: namesOfOthers(others).slice(0, MOST_PASSED_OVER) } };
}

/** @param {Submission} submission */
function requestOf(submission) {
  const { job, files, vary } = submission;
  return vary ? { kind: "scans", body: { job, vary } }
    : { kind: "jobs", body: bodyOf(jobAsSent(submission), files) };
}

/** @param {Problem} problem @returns {never} */
function relativeToJob(problem) {
  problem.pointer = problem.pointer.replace(/^\/job(?=\/)/, "");
  throw problem;
}

/**
 * A browser cannot read a refusal that comes in mid-upload, so the size is checked beforehand.
 * @param {File[]} files @param {Status} status
 */
function checkSize(files, { max_upload_bytes }) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size <= max_upload_bytes) return;
  throw new Problem(413, `These files hold ${fileSize(size)}, and the service takes ` +
    `${fileSize(max_upload_bytes)}. Pack them with gzip, or use deltaf analyze.`);
}

/**
 * Has a worker read the files. They are sent again only when they or the way to read them change.
 * Gives null if no worker had time.
 */
export function makeTrial() {
  let last = { system: "", files: /** @type {File[]} */ ([]), stop: new AbortController() };
  /** @type {Promise<Result | null>} */
  let reading;
  return {
    /** @param {Submission} submission */
    read(submission) {
      const [{ system }, { files }] = [jobAsSent(submission), submission];
      if (JSON.stringify(system) === last.system && files === last.files) return reading;
      last.stop.abort();
      const own = { system: JSON.stringify(system), files, stop: new AbortController() };
      last = own;
      reading = post("v1/preview", bodyOf({ system }, files), { signal: own.stop.signal })
        .then(({ result }) => result, (problem) => {
          if (!problem.status) own.system = "";
          return problem.status === 503 || problem.status === 429 ? null : Promise.reject(problem);
        });
      return reading;
    },
    stop: () => last.stop.abort(),
  };
}

/**
 * Of the files, only the names are sent.
 * @param {Submission} submission
 */
export function validation({ job, files, vary }) {
  const body = vary ? { job, vary } : bodyOf(job, files.map(({ name }) => new File([], name)));
  return post("v1/validate", body).catch(relativeToJob);
}

/**
 * @param {Submission} submission @param {Status} status @param {ReturnType<typeof makeTrial>} trial
 * @returns {Promise<Finding>}
 */
export async function check(submission, status, trial) {
  const { files, vary } = submission;
  checkSize(files, status);
  const checked = await validation(submission);
  /** @type {Json[]} */
  const jobs = checked.jobs ?? [checked];
  const understood = jobs[0].job;
  shortenSpecies(understood.system, await jobSchema());
  for (const path of Object.keys(vary ?? {})) setValue(understood, path, undefined);
  if (files.length) {
    const reading = mayChange(status) ? await trial.read(submission) : null;
    return { jobs: 1, seconds: 0, preparation: 0, warnings: reading?.warnings ?? [], understood, reading };
  }
  const warnings = new Map(jobs.flatMap((one) => one.warnings ?? []).map((one) => [one.code, one]));
  const seconds = jobs.reduce((sum, { cost }) => sum + (cost.cpu_seconds ?? 0), 0);
  const preparation = Math.max(...jobs.map(({ cost }) => cost.preparation_seconds ?? 0));
  return { jobs: jobs.length, seconds, preparation, warnings: [...warnings.values()], understood };
}

/**
 * Returns the address of what it made.
 * @param {Submission} submission @param {Status} status @param {string} key
 */
export async function send(submission, status, key) {
  checkSize(submission.files, status);
  const { kind, body } = requestOf(submission);
  const made = await post(`v1/${kind}`, body, { key }).catch(relativeToJob);
  if (submission.files.length) keptFiles.set(made.id, [...submission.files, ...submission.others]);
  return `#/${kind}/${made.id}`;
}

/**
 * One word for a POSIX shell.
 * @param {string} text
 */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {Submission} submission */
export function curlCommand(submission) {
  const [job, { files }] = [jobAsSent(submission), submission];
  const { kind, body } = requestOf(submission);
  // Within curl's own quotes, a comma or semicolon is part of the name.
  const part = (/** @type {File} */ { name }) => {
    const path = `"${name.replace(/["\\]/g, "\\$&")}"`;
    return `-F ${quoted(`file=@${path}${name.includes("/") ? `;filename=${path}` : ""}`)}`;
  };
  return [
    `curl ${quoted(new URL(`v1/${kind}`, location.href).href)}`,
    token.get() && '-H "Authorization: Bearer $DELTAF_TOKEN"',
    ...(files.length ? [`--form-string ${quoted(`job=${JSON.stringify(job)}`)}`, ...files.map(part)]
      : ["-H 'Content-Type: application/json'", `-d ${quoted(JSON.stringify(body))}`]),
  ].filter(Boolean).join(" \\\n  ");
}
