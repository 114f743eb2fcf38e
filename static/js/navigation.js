// Moves between pages. Over plain HTTP, a browser shows its own error page for any address that it
// cannot reach. So there a kept page opens through the pad, and any other opens only once the
// server has been seen to answer.

import { ignoringErrors } from "./local-storage.js";
import { address, isInPad, PAD_PATH, padTarget, reader, rememberReader } from "./page.js";
import { pages } from "./page-store.js";
import { toast } from "./status-line.js";

const NEXT_PAGE_KEY = "next page";
const PROBE_MS = 5000;
const NOTICE_MS = 500;
// The server gives this without using its database, so it answers even when busy.
const SMALL_FILE = "/manifest.webmanifest";

/** @param {URL} url */
const padAddress = ({ pathname, hash }) => `${PAD_PATH}#${pathname}${hash}`;

/**
 * Whether a page is kept for this reader, and so opens with no signal.
 * @param {string} url
 */
export const isKept = async (url) => Boolean(await keptCopy(url));

/** @param {string} url */
async function keptCopy(url) {
  const { pathname, search } = new URL(url, address());
  if (search || (isSecureContext && !navigator.serviceWorker?.controller)) return;
  const found = isSecureContext
    ? caches.match(pathname, { cacheName: `pages ${reader?.name}` })
    : pages.match(pathname);
  return found.catch(() => undefined);
}

/** Whether the server answers, or "overtaken" if the person has moved on to something else. */
async function serverAnswers() {
  const controller = new AbortController();
  let overtaken = false;
  const overtake = () => {
    overtaken = true;
    controller.abort();
  };
  for (const type of ["input", "pointerdown"]) addEventListener(type, overtake, { once: true });
  setTimeout(() => controller.abort(), PROBE_MS);
  const notice = setTimeout(() => toast("Opening…"), NOTICE_MS);
  const asked = fetch(SMALL_FILE, { cache: "no-store", signal: controller.signal });
  const answered = (await asked.catch(() => undefined))?.headers.has("Fieldapp-Version");
  clearTimeout(notice);
  return overtaken ? "overtaken" : answered;
}

/**
 * @param {URL} target
 * @param {boolean} replace
 */
function openInPad(target, replace) {
  rememberReader();
  // Going from one fragment of the pad to another would load nothing, and reloading would ask the
  // server. Coming from any other address loads the pad afresh, out of the HTTP cache.
  history[replace ? "replaceState" : "pushState"](null, "", `${PAD_PATH}?`);
  location.replace(padAddress(target));
}

/**
 * Opens a page of the app.
 * @param {string} url
 * @param {boolean} [replace] Whether it takes this page's place in the browser's history.
 */
export async function go(url, replace = false) {
  const [here, target] = [address(), new URL(url, address())];
  const load = () => location[replace ? "replace" : "assign"](target);
  const home = `/i/${reader?.incident}/`;
  if (isSecureContext || target.pathname === PAD_PATH) return load();
  if (target.hash && target.pathname + target.search === here.pathname + here.search) {
    setHash(target.hash);
    return void dispatchEvent(new Event("hashchange"));
  }
  const html = await (await keptCopy(target.href))?.text();
  if (html) {
    // open-kept.js takes it from here, because opening the database again is slow.
    const next = JSON.stringify({ key: `${reader?.name} ${target.pathname}`, html });
    ignoringErrors(() => sessionStorage.setItem(NEXT_PAGE_KEY, next));
    // Out of range, Back to a page that is not kept would fail, so a phone forgets that page.
    const forgets =
      !isInPad() && matchMedia("(pointer: coarse)").matches && !(await isKept(here.href));
    return openInPad(target, replace || forgets);
  }
  const answered = await serverAnswers();
  if (answered === "overtaken") return;
  if (answered) return load();
  if (target.pathname === "/" && (await isKept(home))) return go(home, replace);
  toast("That page needs signal.", "warn");
}

/**
 * Changes this page's fragment without adding to the history.
 * @param {string} hash
 */
export function setHash(hash) {
  const here = Object.assign(address(), { hash });
  history.replaceState(null, "", isInPad() ? padAddress(here) : here);
}

/**
 * Gives a kept page its address in the pad, so that it opens out of range from a bookmark, from
 * Back, or when the browser restores the tab.
 */
export function moveIntoPad() {
  if (!isSecureContext && !location.search) history.replaceState(null, "", padAddress(address()));
}

/** Asks the server for this page again, and not for a kept copy. */
export const reloadFromServer = () => (isInPad() ? location.replace(address()) : location.reload());

export function start() {
  if (isSecureContext) return;
  ignoringErrors(() => sessionStorage.removeItem(NEXT_PAGE_KEY));
  const opened = address().pathname;
  // This listens on the window, so that handlers on the document get to claim a click first.
  addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a[href]");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!(link instanceof HTMLAnchorElement) || link.origin !== location.origin) return;
    if (event.defaultPrevented || modified || link.hasAttribute("download")) return;
    event.preventDefault();
    go(link.getAttribute("href") ?? "");
  });
  // Left to itself, a search form would go to the pad's address.
  addEventListener("submit", (event) => {
    const form = event.target;
    if (!(isInPad() && form instanceof HTMLFormElement) || form.hasAttribute("method")) return;
    event.preventDefault();
    const query = new URLSearchParams([...new FormData(form)].map(([key, it]) => [key, `${it}`]));
    go(`${form.getAttribute("action") ?? ""}?${query}`);
  });
  // A bookmark or a scanned code can change the pad's fragment to another page's.
  addEventListener("hashchange", () => {
    const asked = padTarget();
    if (asked && asked.pathname !== opened) openInPad(asked, true);
  });
}
