// Asks the service worker to keep this reader's pages, and says "Ready offline" only if it has.

import { all, live, one, pause, reader, write } from "./page.js";

const WORDS = {
  ready: "Ready offline",
  missing: "Needs signal",
  insecure: "Pages need signal",
  unsupported: "Pages need signal",
};
// How long to hold back "Ready offline" for fresher copies of pages that are already kept.
const PATIENCE_MS = 4000;
const BETWEEN_REFRESHES_MS = 10_000;

/** @type {Promise<ServiceWorkerRegistration> | undefined} */
let worker;
let asked = { pages: "", at: 0 };
let timer = 0;

/** @param {keyof typeof WORDS} state */
function paint(state) {
  write(one("#readiness"), WORDS[state]);
  for (const note of all("[data-readiness]")) note.hidden = note.dataset.readiness !== state;
}

/** @param {string} url */
export async function isKept(url) {
  if (!navigator.serviceWorker?.controller) return false;
  return Boolean(await caches.match(url, { cacheName: `pages ${reader?.name}` }).catch(() => null));
}

async function check() {
  const kept = await Promise.all((live().pages ?? "").split(" ").map(isKept));
  if (worker) paint(kept.every(Boolean) ? "ready" : "missing");
}

/** Call when the incident has moved on. Pages that are newly needed are fetched at once. */
export function refresh() {
  const due = asked.at + BETWEEN_REFRESHES_MS - performance.now();
  clearTimeout(timer);
  if (asked.pages === live().pages && due > 0) timer = setTimeout(ask, due);
  else ask();
}

async function ask() {
  if (!worker || !live().pages) return;
  if (asked.pages !== live().pages) write(one("#readiness"), "");
  asked = { pages: live().pages ?? "", at: performance.now() };
  pause(PATIENCE_MS).then(check);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: complete }) => {
    if (!complete) refresh();
    check();
  };
  const list = `/i/${reader?.incident}/offline.json`;
  (await worker).active?.postMessage({ reader: reader?.name, list }, [port2]);
}

export function stop() {
  worker = undefined;
  write(one("#readiness"), "");
}

export async function start() {
  if (!live().pages) return;
  if (!isSecureContext) {
    if (one("[data-readiness]")) import("./notepad.js").then((pad) => pad.renew(), console.info);
    return paint("insecure");
  }
  try {
    const { serviceWorker } = navigator;
    serviceWorker.addEventListener("controllerchange", ask);
    // With no signal, registering can fail or hang, though the worker is there from before.
    const registering = serviceWorker.register("/sw.js");
    if (serviceWorker.controller) registering.catch(() => {});
    else if (!(await registering)) return paint("unsupported");
    worker = serviceWorker.ready;
    await ask();
  } catch {
    paint("unsupported");
  }
}
