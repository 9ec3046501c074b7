// The frame around the views: addresses, signing in, the theme and the live connection.
import { acceptDrops } from "./form/files.js";
import { get, token } from "./lib/api.js";
import { button, fill, h, part } from "./lib/dom.js";
import { entryKey, forgetEntries } from "./lib/history.js";
import { follow, paced } from "./lib/live.js";
import { offerThemes } from "./lib/theme.js";
import { compareView } from "./views/compare.js";
import { jobView } from "./views/job.js";
import { jobsView } from "./views/jobs.js";
import { newJobView } from "./views/new_job.js";
import { scanView } from "./views/scan.js";
import { scansView } from "./views/scans.js";
import { signInView } from "./views/sign_in.js";

/** @type {[RegExp, (route: Route) => View][]} */
const ROUTES = [
  [/^\/?$/, jobsView],
  [/^\/jobs\/(\d+)$/, jobView],
  [/^\/new$/, newJobView],
  [/^\/scans$/, scansView],
  [/^\/scans\/(\d+)$/, scanView],
  [/^\/compare$/, compareView],
];
const RETRY_MS = 2000;

/** @type {Status | null} */
let status = null;
/** @type {View | null} */
let view = null;
let refreshView = paced(async () => {});
let stopFollowing = () => {};
/** @type {string | null} */
let tokenInUse = null;
let entry = entryKey();
/**
 * How far down each entry of the history was left.
 * @type {Map<string, number>}
 */
const places = new Map();

/** @param {string} message @returns {View} */
function notice(message) {
  return {
    element: h("section", {}, h("h1", {}, "Nothing to show"), h("p", {}, message),
      h("p", {}, h("a", { href: "#/" }, "All jobs"))),
  };
}

function showTitle() {
  document.title = [document.querySelector("h1")?.textContent, "deltaf"].filter(Boolean).join(" · ");
}

/** @param {View} next */
function show(next) {
  view?.close?.();
  view = next;
  const problem = h("p", { class: "problem", role: "alert" });
  part("main").replaceChildren(problem, next.element);
  refreshView = paced(async () => {
    if (view !== next) return;
    const error = await next.refresh?.().catch((failure) => failure);
    if (view !== next) return;
    if (error?.status === 401) return askForToken();
    if (error?.status === 404) return show(notice(error.message));
    if (error?.status === 0) setTimeout(refreshView, RETRY_MS);
    else fill(problem, error?.message);
    if (error && error.status === undefined) console.error(error);
    showTitle();
    if (places.has(entry)) scrollTo(0, places.get(entry) ?? 0);
    places.delete(entry);
  });
  refreshView();
}

function navigate() {
  if (!status) return;
  const [path, ...rest] = location.hash.slice(1).split("?");
  const query = new URLSearchParams(rest.join("?"));
  const [pattern, open] = ROUTES.find(([candidate]) => candidate.test(path)) ?? [];
  const id = pattern?.exec(path)?.[1] ?? "";
  const refresh = () => refreshView({ urgent: true });
  show(open?.({ id, query, status, refresh }) ?? notice("The dashboard has no such page."));
  const links = [...document.querySelectorAll("nav a")];
  const current = links.filter((link) => (location.hash || "#/").startsWith(`${link.getAttribute("href")}`));
  links.forEach((link) => link.removeAttribute("aria-current"));
  current.pop()?.setAttribute("aria-current", "page");
}

/** Only a new page is sure to hold nothing of the last user's, such as files and ticks. */
function startAfresh() {
  view?.close?.();
  forgetEntries();
  location.reload();
}

function askForToken() {
  stopFollowing();
  token.forget();
  if (tokenInUse) return startAfresh();
  status = null;
  part("#offline").hidden = true;
  show(signInView(start));
  part("main input").focus();
}

async function start() {
  try {
    const { auth } = await get("v1/health");
    if (auth && !token.get()) return askForToken();
    status = /** @type {Status} */ (await get("v1/status"));
    tokenInUse = token.get();
    fill(part("#account"),
      auth && [`${status.user} (${status.role}) `, button("Sign out", askForToken, "quiet")]);
  } catch (problem) {
    if (/** @type {Json} */ (problem).status === 401) return askForToken();
    part("#offline").hidden = false;
    return void setTimeout(start, RETRY_MS);
  }
  navigate();
  stopFollowing = follow({
    changed: (job) => (!job || (view?.concerns?.(job) ?? true)) &&
      refreshView({ urgent: job && view?.awaits?.(job) }),
    connected: (connected) => (part("#offline").hidden = connected),
    refused: askForToken,
  });
}

history.scrollRestoration = "manual"; // a view has no height until it has loaded
addEventListener("hashchange", () => {
  places.set(entry, scrollY);
  entry = entryKey();
  navigate();
  scrollTo(0, 0);
  part("main").focus({ preventScroll: true });
});
// Another tab has signed out, or in as someone else.
addEventListener("storage", () => tokenInUse && token.get() !== tokenInUse && startAfresh());
acceptDrops("#/new?files");
offerThemes(part("#theme"));
start();
