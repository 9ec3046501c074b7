// Choosing the files of a work job, in the form or by dropping them anywhere on the dashboard.
import { button, fill, h } from "../lib/dom.js";
import { count, fileSize } from "../lib/format.js";
import { passedOverList } from "../result/details.js";
import { chosenFiles, droppedFiles, mayHoldWork, namesOfOthers } from "./folders.js";

/**
 * Dropped, and not yet taken by a form.
 * @type {File[]}
 */
const dropped = [];
/** @type {(() => void) | null} */
let openForm = null;

/**
 * By the id of their job, or the entry of the history whose form holds them. They need not be chosen again
 * after "run again with changes" or Back.
 * @type {Map<string, File[]>}
 */
export const keptFiles = new Map();

/**
 * Dropping opens the form, unless it is open.
 * @param {string} formAddress
 */
export function acceptDrops(formAddress) {
  /** @param {DragEvent} event */
  async function track(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type !== "drop") return;
    dropped.push(...await droppedFiles(event.dataTransfer));
    if (openForm) openForm();
    else location.hash = formAddress;
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) addEventListener(type, track);
}

/** @param {(earlier: File[]) => void} changed */
export function makeFilePicker(changed) {
  /** @type {File[]} */
  let files = [];
  /**
   * What their folders hold besides. It is only named.
   * @type {File[]}
   */
  let others = [];
  const [list, leftOut] = [h("div"), h("div")];
  const [fileInput, folderInput] = ["files", "folder"].map((name) => {
    /** @type {HTMLInputElement} */
    const input = h("input", {
      type: "file", name, multiple: true, webkitdirectory: name === "folder", hidden: true,
      change() {
        add(chosenFiles(input));
        input.value = "";
      },
    });
    return input;
  });

  /** @param {File[]} all */
  function set(all) {
    [files, others] = [all.filter(mayHoldWork), all.filter((file) => !mayHoldWork(file))];
    fill(leftOut, passedOverList(namesOfOthers(others), "left out by name, as holding no work"));
    list.replaceChildren(h("ol", {}, files.map((file) => h("li", {}, `${file.name} `,
      h("span", { class: "small muted" }, `${fileSize(file.size)} `),
      button("Remove", () => edit(files.filter((other) => other !== file)), "quiet")))),
    h("div", { class: "row" },
      button("Choose files", () => fileInput.click()), button("Choose a folder", () => folderInput.click()),
      files.length === 2 && button("Swap the two", () => edit([files[1], files[0]])),
      files.length > 2 && button(`Remove all ${count(files.length)}`, () => edit([]))));
  }

  /**
   * What a folder holds besides is named for as long as any of its files is chosen.
   * @param {File[]} next
   */
  function edit(next) {
    const earlier = files;
    const folderOf = (/** @type {File} */ { name }) => name.split("/")[0];
    const folders = new Set(next.map(folderOf));
    set([...next, ...others.filter((file) => folders.has(folderOf(file)))]);
    changed(earlier);
  }

  /** @param {File[]} more */
  const add = (more) => edit([...files, ...more]);

  return {
    element: h("div", { class: "dropzone" },
      h("p", {}, "Drop files or folders anywhere: a simulation program's output, columns of numbers, " +
        "JSON or NumPy arrays, also packed or in a tar or zip. Two files whose names give no direction " +
        "are forward, then reverse."), list, leftOut, fileInput, folderInput),
    files: () => files,
    others: () => others,
    set,
    /** Takes what has been dropped, and all that is from now on. */
    open() {
      openForm = () => add(dropped.splice(0));
      if (dropped.length) openForm();
    },
    close: () => void (openForm = null),
  };
}
