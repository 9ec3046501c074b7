// The form for a new job or scan, checked by the service as one types.
import { isObject, setValue } from "../form/draft.js";
import { makeEditor } from "../form/editor.js";
import { makeFilePicker } from "../form/files.js";
import { isFromFolder } from "../form/folders.js";
import { makeHelp } from "../form/help.js";
import { allMistakes } from "../form/mistakes.js";
import { FILES_JOB, keepDraft, loadPresets } from "../form/presets.js";
import { check, curlCommand, makeTrial, send } from "../form/submission.js";
import { makeScanChoice } from "../form/vary.js";
import { inOwnWords } from "../form/wording.js";
import { idempotencyKey, jobSchema, mayChange, Problem } from "../lib/api.js";
import { button, fill, h, options } from "../lib/dom.js";
import { counted, duration, jsonText } from "../lib/format.js";
import { entryKey } from "../lib/history.js";
import { TYPING_MS } from "../lib/live.js";
import { isWork } from "../lib/summary.js";
import { inputsTable, unitNotice } from "../result/details.js";

const INLINE_WORK = ["forward", "reverse"];
const LIST = new Intl.ListFormat("en-GB");

/** @param {string[]} names */
const askAgainFor = ([first, ...others]) => "Choose files: a page keeps them only until it is reloaded. " +
  `The job had ${first}${others.length ? ` and ${counted(others.length, "other")}` : ""}.`;

/** @param {import("../form/submission.js").Finding} finding */
const lacksTime = ({ warnings }) => warnings.some(({ code }) => code === "too_little_time");

/** @param {import("../form/submission.js").Finding} finding */
function readiness(finding) {
  const { seconds, preparation, reading } = finding;
  if (lacksTime(finding)) {
    return `Too little time: a first estimate needs roughly ${duration(preparation)}. Raise max_seconds.`;
  }
  return (seconds ? `Ready: roughly ${duration(seconds)} of CPU time.` : "Ready.") +
    (reading === null ? " No worker was free to read the files beforehand." : "");
}

/**
 * @param {Json} schema @param {import("../form/presets.js").Preset[]} presets @param {number} first
 * @param {Status} status @param {string} entry of the history
 */
function makeForm(schema, presets, first, status, entry) {
  /** @type {import("../form/submission.js").Submission} */
  let submission = { job: {}, files: [], others: [], vary: null };
  let [key, typing, unreadable, sending] = ["", 0, "", false];
  /**
   * The names of the preset's files, until others are chosen.
   * @type {string[]}
   */
  let lost = [];
  /**
   * The preset, or the latest job since that the service has accepted.
   * @type {Json}
   */
  let lastGood = {};

  const editor = makeEditor(schema, (job) => changed(job));
  const picker = makeFilePicker(filesChanged);
  const scan = makeScanChoice(() => changed(submission.job));
  const [trial, help] = [makeTrial(), makeHelp()];
  /** @type {HTMLSelectElement} */
  const preset = h("select", { name: "preset", change: () => load(presets[Number(preset.value)]) },
    options(presets.map(({ label }, i) => [String(i), label]), String(first)));
  const json = h("textarea",
    { name: "json", rows: 24, spellcheck: "false", "aria-label": "The job as JSON", input: readJson });
  const [curl, findings] = [h("pre", { tabindex: 0 }), h("div", { id: "findings" })];
  const outcome = h("p", { role: "status", id: "outcome" });
  const run = h("button", { class: "primary", disabled: !mayChange(status) });
  const worded = (/** @type {string} */ message) => inOwnWords(message, editor.fields(), submission.files);

  /** @param {Child} news */
  function say(news) {
    editor.mark([]);
    outcome.className = "small muted";
    fill(outcome, news);
  }

  /**
   * Returns the first input at fault.
   * @param {Error[]} failures
   */
  function report(failures) {
    const culprits = editor.mark(failures.filter((failure) => failure instanceof Problem)
      .map(({ pointer, message }) => ({ pointer, message: worded(message) })));
    outcome.className = "problem";
    fill(outcome, culprits.length ? `Mend ${LIST.format(culprits.map(({ name }) => `“${name}”`))}.`
      : worded(failures[0].message));
    fill(findings);
    editor.echo(null);
    return culprits[0]?.input;
  }

  const mistakesWith = (/** @type {Error} */ failure) =>
    allMistakes(failure, submission, lastGood, editor.fieldAt);

  /** @param {import("../form/submission.js").Finding} finding */
  function approve(finding) {
    const { jobs, warnings, reading } = finding;
    fill(run, submission.vary ? `Run ${counted(jobs, "job")}` : "Run the job");
    lastGood = structuredClone(submission.job);
    editor.echo(finding.understood);
    const doubts = warnings.length > 0 && h("div", { class: "judgement unconverged" },
      warnings.map(({ message }) => h("p", { class: "warning" }, worded(message))));
    fill(findings, reading?.inputs && [inputsTable(reading), unitNotice(reading)], doubts);
    // The line stays in sight, and the warnings may not.
    const showDoubts = () => findings.lastElementChild?.scrollIntoView({ block: "center" });
    say(!mayChange(status) ? "A viewer's token cannot submit." : [
      worded(readiness(finding)),
      doubts && [" ", button(`See ${counted(warnings.length, "warning")}`, showDoubts, "quiet")],
    ]);
    if (lacksTime(finding)) outcome.className = "problem";
  }

  async function validate() {
    const [asked, { job, files }] = [key, submission];
    const inPlaceOfFiles = [...INLINE_WORK, "edges", "points", "scan"];
    if (isWork(job) && !files.length && !inPlaceOfFiles.some((field) => job.system[field])) {
      fill(findings);
      return void say(lost.length ? askAgainFor(lost) : "Choose files, or give work values.");
    }
    if (files.length) say("Reading the files…");
    const isCurrent = () => asked === key && !sending;
    await check(submission, status, trial).then((finding) => isCurrent() && approve(finding),
      (failure) => isCurrent() && mistakesWith(failure).then((all) => isCurrent() && report(all)));
  }

  /** @param {Json} job */
  function changed(job, typedAsJson = false) {
    const work = isWork(job);
    [picker.element.hidden, scan.element.hidden] = [!work, work];
    submission = work ? { job, files: picker.files(), others: picker.others(), vary: null }
      : { job, files: [], others: [], vary: scan.read(editor.fields()) };
    [key, unreadable] = [idempotencyKey(), ""];
    keepDraft(entry, submission, lost);
    if (!typedAsJson) json.value = jsonText(job);
    fill(curl, curlCommand(submission));
    fill(run, submission.vary ? "Run the scan" : "Run the job");
    clearTimeout(typing);
    typing = setTimeout(validate, TYPING_MS);
  }

  /** @param {Omit<import("../form/presets.js").Preset, "label">} start */
  function load(start) {
    const job = structuredClone(start.job);
    lost = start.lost ?? [];
    picker.set(start.files ?? []);
    lastGood = start.job;
    editor.load(job);
    scan.load(start.vary, editor.fields());
    changed(job);
  }

  /**
   * Files make the job one that reads them. A folder may hold others too, so skipping comes and goes with it.
   * @param {File[]} earlier
   */
  function filesChanged(earlier) {
    const job = isWork(submission.job) ? submission.job : structuredClone(FILES_JOB);
    lost = [];
    const folder = picker.files().some(isFromFolder);
    if (folder !== earlier.some(isFromFolder) || !isWork(submission.job)) {
      setValue(job, "system.skip_other_files", folder || undefined);
    }
    for (const direction of INLINE_WORK) setValue(job, `system.${direction}`, undefined);
    editor.load(job);
    changed(job);
  }

  function readJson() {
    try {
      const job = JSON.parse(json.value);
      if (!isObject(job)) throw new Error("a job is an object in braces");
      editor.load(job);
      changed(job, true);
    } catch (error) {
      clearTimeout(typing);
      [key, unreadable] = ["", `The JSON cannot be read: ${/** @type {Error} */ (error).message}.`];
      report([new Error(unreadable)]);
    }
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (unreadable) return json.focus();
    clearTimeout(typing);
    const [sent, sentKey] = [{ ...submission, job: structuredClone(submission.job) }, key];
    run.disabled = sending = true;
    say("Sending…");
    try {
      if (sent.files.length) await check(sent, status, trial);
      const made = await send(sent, status, sentKey);
      if (run.isConnected) location.hash = made;
    } catch (failure) {
      const mistakes = await mistakesWith(/** @type {Error} */ (failure));
      run.disabled = sending = false;
      report(mistakes)?.focus();
    }
  }

  const explained = h("input", {
    type: "checkbox", name: "explained", change: () => element.classList.toggle("explained"),
  });
  /** @type {HTMLFormElement} */
  const element = h("form", { class: "editor", submit, ...help.listeners },
    h("div", {},
      h("div", { class: "row start" }, h("label", { class: "field" }, "Start from", preset),
        h("label", { class: "small" }, explained, " Explain every field")),
      picker.element, editor.element, scan.element, findings,
      h("div", { class: "submit" }, help.element, h("div", { class: "row" }, run, outcome))),
    h("aside", {}, h("h2", {}, "As JSON"), json, h("h2", {}, "From a shell"), curl));
  load(presets[first]);
  picker.open();

  return {
    element,
    /** For when the service is back after a break. */
    recheck: () => void (unreadable || sending || validate()),
    close() {
      clearTimeout(typing);
      picker.close();
      trial.stop();
    },
  };
}

/** @param {Route} route @returns {View} */
export function newJobView({ query, status }) {
  const element = h("section", {}, h("h1", {}, "New job"));
  /** @type {ReturnType<typeof makeForm> | null} */
  let form = null;
  const entry = entryKey();

  async function refresh() {
    if (form) return form.recheck();
    const [schema, [presets, first]] = await Promise.all([jobSchema(), loadPresets(query, entry)]);
    if (!element.isConnected) return;
    form = makeForm(schema, presets, first, status, entry);
    element.append(form.element);
  }

  return { element, refresh, concerns: () => false, close: () => form?.close() };
}
