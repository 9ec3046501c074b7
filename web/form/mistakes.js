// The service names only a job's first mistake. To find the rest, it is asked again with each one mended.
import { Problem } from "../lib/api.js";
import { setValue, valueAt } from "./draft.js";
import { validation } from "./submission.js";

const MOST_QUESTIONS = 16;

/**
 * The first, and one for each further field that was filled in wrongly. A mistake is mended with the
 * field's last good value, or else by leaving it out.
 * @param {Error} first @param {import("./submission.js").Submission} submission
 * @param {Json} lastGood a job @param {(pointer: string) => Field | undefined} fieldAt
 * @returns {Promise<Error[]>}
 */
export async function allMistakes(first, submission, lastGood, fieldAt) {
  const job = structuredClone(submission.job);
  const mistakes = [first];
  /**
   * By path: the jobs from which a field has yet to be mended.
   * @type {Map<string, Json[]>}
   */
  const untried = new Map();
  /** @type {Error | null} */
  let mistake = first;
  for (let asked = 0; asked < MOST_QUESTIONS && mistake instanceof Problem; asked++) {
    const field = fieldAt(mistake.pointer);
    if (!field) break;
    const { path, rivals } = field;
    if (!untried.has(path)) {
      if (mistake !== first && valueAt(submission.job, path) !== undefined) mistakes.push(mistake);
      untried.set(path, [lastGood, {}]);
    }
    const model = untried.get(path)?.shift();
    if (!model) break;
    for (const one of [path, ...rivals]) setValue(job, one, structuredClone(valueAt(model, one)));
    mistake = await validation({ ...submission, job }).then(() => null, (problem) => problem);
  }
  return mistakes;
}
