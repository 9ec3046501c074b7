// The files of a chosen or dropped folder. Each is named by its path, since folders tell runs apart.

/** Trajectories, structures and the like hold no work, and can be vast. */
const NO_WORK = new Set(`
  .xtc .trr .tng .tpr .cpt .edr .gro .top .itp .mdp .ndx .dcd .psf .pdb .coor .vel .xsc .nc .mdcrd
  .rst .rst7 .ncrst .prmtop .parm7 .inpcrd .lammpstrj .dump .restart .xyz .arc .cms .mae .chk
  .png .jpg .jpeg .svg .pdf .html .ipynb .py .sh .bak .old`.trim().split(/\s+/));
/** Hidden files, and the backups of GROMACS, of editors and of macOS's archives. */
const SET_ASIDE = /\/(\.|#|__MACOSX)|~$/;

/** @param {File} file @param {string} path */
const named = (file, path) => new File([file], path);

/** @param {File[]} files */
function sorted(files) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return files.sort((a, b) => compare(a.name, b.name));
}

/** @param {{ name: string }} file */
export const isFromFolder = ({ name }) => name.includes("/");

/**
 * Whether a file is worth sending. One that was chosen by itself always is.
 * @param {File} file
 */
export const mayHoldWork = ({ name }) => !isFromFolder({ name }) ||
  !(NO_WORK.has(name.replace(/.*\./s, ".").toLowerCase()) || SET_ASIDE.test(name));

/**
 * A hidden folder is named once, with a closing slash.
 * @param {File[]} others that are not worth sending
 */
export const namesOfOthers = (others) =>
  [...new Set(others.map(({ name }) => name.replace(/(\/(?:\.|#|__MACOSX)[^/]*\/).*/s, "$1")))];

/** @param {HTMLInputElement} input */
export function chosenFiles({ files, webkitdirectory }) {
  const all = [...files ?? []];
  return webkitdirectory ? sorted(all.map((file) => named(file, file.webkitRelativePath))) : all;
}

/** @param {Json} entry of a file or a folder @returns {Promise<File[]>} */
async function filesBelow(entry) {
  if (entry.isFile) {
    return [named(await new Promise((done, fail) => entry.file(done, fail)), entry.fullPath.slice(1))];
  }
  const reader = entry.createReader();
  const files = [];
  // A reader gives a hundred entries at a time.
  for (;;) {
    /** @type {Json[]} */
    const entries = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!entries.length) return sorted(files);
    files.push(...(await Promise.all(entries.map(filesBelow))).flat());
  }
}

/** @param {DataTransfer} transfer */
export async function droppedFiles({ items }) {
  const parts = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesBelow(entry) : item.getAsFile() ?? [];
  });
  return (await Promise.all(parts)).flat();
}
