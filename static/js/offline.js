// Has this reader's pages kept for use with no signal, and shows "Ready offline" only once they
// all are. The service worker keeps them or, over plain HTTP, pad-keeper.js does.

import { isKept, moveIntoPad } from "./navigation.js";
import { address, find, findAll, liveData, reader, setText, sleep } from "./page.js";

const LABELS = {
  ready: "Ready offline",
  missing: "Needs signal",
  unsupported: "Pages need signal",
};
// How long "Ready offline" waits for newer copies of pages that are already kept.
const REFRESH_WAIT_MS = 4000;
const BETWEEN_REFRESHES_MS = 10_000;

/**
 * Refreshes the kept pages from the list at a URL, and says whether they are all up to date.
 * @type {((listUrl: string) => Promise<boolean>) | undefined}
 */
let keep;
let lastRequest = { pages: "", at: 0 };
let timer = 0;

const padKeeper = () => import("./pad-keeper.js");

/** @param {keyof typeof LABELS} state */
function renderReadiness(state) {
  setText(find("#readiness"), LABELS[state]);
  const shown = state === "ready" && !isSecureContext ? "in-pad" : state;
  for (const note of findAll("[data-readiness]")) note.hidden = note.dataset.readiness !== shown;
}

async function checkKept() {
  const listed = (liveData().pages ?? "").split(" ");
  const ready = (await Promise.all(listed.map(isKept))).every(Boolean);
  if (!keep) return;
  if (ready && listed.includes(address().pathname)) moveIntoPad();
  renderReadiness(ready ? "ready" : "missing");
}

/**
 * Updates the kept pages after the incident has changed. Refreshes are spaced out, unless the list
 * of pages has changed too.
 */
export function refresh() {
  const due = lastRequest.at + BETWEEN_REFRESHES_MS - performance.now();
  clearTimeout(timer);
  if (lastRequest.pages === liveData().pages && due > 0) timer = setTimeout(requestRefresh, due);
  else requestRefresh();
}

async function requestRefresh() {
  if (!keep || !liveData().pages) return;
  if (lastRequest.pages !== liveData().pages) setText(find("#readiness"), "");
  lastRequest = { pages: liveData().pages ?? "", at: performance.now() };
  sleep(REFRESH_WAIT_MS).then(checkKept);
  if (!(await keep(`/i/${reader?.incident}/offline.json`).catch(() => false))) refresh();
  checkKept();
}

/**
 * Keeps a newer copy of the open page. A service worker does that itself as the copy passes through.
 * @param {Response} response Its body has been read already.
 * @param {string} html
 */
export function keepCopy({ headers }, html) {
  if (isSecureContext || !keep) return;
  const { pathname, search } = address();
  const copy = new Response(html, { headers });
  padKeeper().then((keeper) => keeper.updatePage(pathname + search, copy), console.info);
}

export function stop() {
  keep = undefined;
  setText(find("#readiness"), "");
}

/** @param {string} list */
async function askWorker(list) {
  const { active } = await navigator.serviceWorker.ready;
  const { port1, port2 } = new MessageChannel();
  active?.postMessage({ reader: reader?.name, list }, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data: complete }) => resolve(complete);
  });
}

function startWithoutWorker() {
  keep = async (list) => (await padKeeper()).refresh(list);
  // On a first visit, the check-in form gets the link to itself until someone starts to fill it in.
  const firstVisit =
    !reader?.person && find("#checkin") && !("kept" in document.documentElement.dataset);
  if (firstVisit) addEventListener("input", requestRefresh, { once: true });
  else requestRefresh();
}

export async function start() {
  if (!liveData().pages) return;
  if (!isSecureContext) return startWithoutWorker();
  try {
    const { serviceWorker } = navigator;
    serviceWorker.addEventListener("controllerchange", requestRefresh);
    // With no signal, registering can fail or hang even though a worker is already installed.
    const registering = serviceWorker.register("/sw.js");
    if (serviceWorker.controller) registering.catch(() => {});
    else if (!(await registering)) return renderReadiness("unsupported");
    keep = askWorker;
    await requestRefresh();
  } catch {
    renderReadiness("unsupported");
  }
}
