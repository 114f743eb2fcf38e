// Asks the service worker to cache this reader's pages, and shows "Ready offline" only once they
// are all in the cache.

import { find, findAll, liveData, reader, setText, sleep } from "./page.js";

const LABELS = {
  ready: "Ready offline",
  missing: "Needs signal",
  insecure: "Pages need signal",
  unsupported: "Pages need signal",
};
// How long "Ready offline" waits for newer copies of pages that are already cached.
const REFRESH_WAIT_MS = 4000;
const BETWEEN_REFRESHES_MS = 10_000;

/** @type {Promise<ServiceWorkerRegistration> | undefined} */
let worker;
let lastRequest = { pages: "", at: 0 };
let timer = 0;

/** @param {keyof typeof LABELS} state */
function renderReadiness(state) {
  setText(find("#readiness"), LABELS[state]);
  for (const note of findAll("[data-readiness]")) note.hidden = note.dataset.readiness !== state;
}

/** @param {string} url */
export async function isCached(url) {
  if (!navigator.serviceWorker?.controller) return false;
  return Boolean(await caches.match(url, { cacheName: `pages ${reader?.name}` }).catch(() => null));
}

async function checkCache() {
  const cached = await Promise.all((liveData().pages ?? "").split(" ").map(isCached));
  if (worker) renderReadiness(cached.every(Boolean) ? "ready" : "missing");
}

/**
 * Updates the cached pages after the incident has changed. Refreshes are spaced out, unless the
 * list of pages has changed too.
 */
export function refresh() {
  const due = lastRequest.at + BETWEEN_REFRESHES_MS - performance.now();
  clearTimeout(timer);
  if (lastRequest.pages === liveData().pages && due > 0) timer = setTimeout(requestRefresh, due);
  else requestRefresh();
}

async function requestRefresh() {
  if (!worker || !liveData().pages) return;
  if (lastRequest.pages !== liveData().pages) setText(find("#readiness"), "");
  lastRequest = { pages: liveData().pages ?? "", at: performance.now() };
  sleep(REFRESH_WAIT_MS).then(checkCache);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: complete }) => {
    if (!complete) refresh();
    checkCache();
  };
  const list = `/i/${reader?.incident}/offline.json`;
  (await worker).active?.postMessage({ reader: reader?.name, list }, [port2]);
}

export function stop() {
  worker = undefined;
  setText(find("#readiness"), "");
}

export async function start() {
  if (!liveData().pages) return;
  if (!isSecureContext) {
    if (find("[data-readiness]"))
      import("./log-pad.js").then((logPad) => logPad.refreshCache(), console.info);
    return renderReadiness("insecure");
  }
  try {
    const { serviceWorker } = navigator;
    serviceWorker.addEventListener("controllerchange", requestRefresh);
    // With no signal, registering can fail or hang even though a worker is already installed.
    const registering = serviceWorker.register("/sw.js");
    if (serviceWorker.controller) registering.catch(() => {});
    else if (!(await registering)) return renderReadiness("unsupported");
    worker = serviceWorker.ready;
    await requestRefresh();
  } catch {
    renderReadiness("unsupported");
  }
}
