// The service worker. It answers GET only: no entry ever passes through it.
//
// "shared VERSION" holds one release's static files. "pages READER" holds one person's pages.
// A page is kept only when every file of its own release is, so a cut-off update breaks nothing.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const NO_SIGNAL = "/offline";
const LAST_LIST = "/list";
const BEFORE_KEPT_MS = 2500;
const GIVE_UP_MS = 20_000;

/** @typedef {{reader: string, version: string, stamp: string, shared: string[], pages: string[], receipt?: string}} List */

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(() => resolve(undefined), ms));

/** @param {Response} response Tells our server from a Wi-Fi login page or a proxy's error. */
const versionOf = (response) => response.headers.get("Fieldapp-Version");

/** @param {string} url Unlike `caches.open`, this never creates the cache. */
const lookUp = (url, /** @type {string} */ cacheName) =>
  caches.match(url, { cacheName, ignoreVary: true });

const pageCaches = async () => (await caches.keys()).filter((name) => name.startsWith("pages "));

function patience() {
  const control = new AbortController();
  setTimeout(() => control.abort(), GIVE_UP_MS);
  return control.signal;
}

/**
 * @param {string} url
 * @param {Response} [kept] An earlier copy, which is given back if it is still right.
 */
async function download(url, kept) {
  const tag = kept?.headers.get("ETag");
  const headers = { "Fieldapp-Worker": "1", ...(tag && { "If-None-Match": tag }) };
  const response = await fetch(url, { headers, redirect: "error", signal: patience() });
  await dropOthers(response);
  if (kept && response.status === 304 && versionOf(response)) return kept;
  if (response.status !== 200 || !versionOf(response)) throw new Error(`No copy of ${url}`);
  return response;
}

/** @param {Response} response A phone keeps the pages of one reader on each incident, or none. */
async function dropOthers(response) {
  const reader = response.headers.get("Fieldapp-Reader");
  const incident = response.headers.get("Fieldapp-Cut-Off") ?? reader?.split(".")[0];
  for (const name of incident ? await pageCaches() : []) {
    const theirs = name.startsWith(`pages ${incident}.`) && name !== `pages ${reader}`;
    if (theirs) await caches.delete(name);
  }
}

/**
 * @param {Response} response
 * @returns {Promise<Response | undefined>} A copy to keep, if it is a whole page of ours.
 */
async function asPage(response) {
  const version = versionOf(response);
  if (response.status !== 200 || response.redirected || !version) return;
  const html = (await response.text()).trim();
  if (!html.startsWith("<!doctype html>") || !html.endsWith("</html>")) return;
  if (!(await lookUp(NO_SIGNAL, `shared ${version}`))) return;
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length", "Vary"]) headers.delete(name);
  const dated = html.replace("<html", `<html data-kept="${Date.now()}"`);
  return new Response(dated, { headers });
}

/**
 * A page that is kept is replaced by any newer copy that passes by.
 * @param {string} url
 * @param {Response} response
 */
async function renew(url, response) {
  const name = `pages ${response.headers.get("Fieldapp-Reader")}`;
  if (!(await lookUp(url, name))) return;
  const cache = await caches.open(name);
  const page = await asPage(response);
  if (page) await cache.put(url, page);
}

/** @param {List} list */
async function keepShared({ version, shared }) {
  if (await lookUp(NO_SIGNAL, `shared ${version}`)) return;
  const cache = await caches.open(`shared ${version}`);
  const keep = async (/** @type {string} */ url) => {
    const response = await download(url);
    if (versionOf(response) !== version) throw new Error("The server was updated meanwhile");
    await cache.put(url, response);
  };
  await Promise.all(shared.filter((url) => url !== NO_SIGNAL).map(keep));
  // Last, as the mark that the set is whole.
  await keep(NO_SIGNAL);
}

/**
 * @param {Cache} cache
 * @param {string} reader
 * @param {string} listUrl
 */
async function refresh(cache, reader, listUrl) {
  const last = await cache.match(LAST_LIST);
  const listed = await download(listUrl, last);
  /** @type {List} */
  const list = await listed.json();
  if (list.reader !== reader) throw new Error("Someone else is signed in");
  await keepShared(list);
  const same = listed === last;
  const keep = async (/** @type {string} */ url) => {
    if (same && (await cache.match(url))) return;
    const response = await download(url);
    const page = response.headers.get("Fieldapp-Reader") === reader && (await asPage(response));
    if (!page) throw new Error(`No copy of ${url}`);
    await cache.put(url, page);
  };
  const results = await Promise.allSettled(list.pages.map(keep));
  for (const { url } of await cache.keys()) {
    if (![LAST_LIST, ...list.pages].includes(new URL(url).pathname)) await cache.delete(url);
  }
  if (results.some((result) => result.status === "rejected")) throw new Error("Not all kept");
  if (list.receipt && !same) await confirm(list.receipt);
  const headers = { ETag: listed.headers.get("ETag") ?? "" };
  await cache.put(LAST_LIST, new Response(JSON.stringify(list), { headers }));
  await dropOldReleases(list.version);
}

/** @param {string} url Tells the server that the plan and the messages on these pages are here. */
async function confirm(url) {
  const sent = await fetch(url, { method: "POST", signal: patience() });
  if (sent.status !== 204) throw new Error("The receipt was not taken");
}

/** @param {string} current */
async function dropOldReleases(current) {
  const shared = (await caches.keys()).filter((name) => name.startsWith("shared "));
  if (shared.length === 1) return;
  const used = new Set([`shared ${current}`]);
  for (const name of await pageCaches()) {
    const pages = await (await caches.open(name)).matchAll();
    for (const page of pages) used.add(`shared ${versionOf(page)}`);
  }
  for (const name of shared) if (!used.has(name)) await caches.delete(name);
}

/** @param {FetchEvent} event */
async function fromServer(event) {
  const response = await fetch(event.request);
  await dropOthers(response).catch(() => {});
  if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    event.waitUntil(renew(event.request.url, response.clone()).catch(() => {}));
  }
  return response;
}

/** @param {URL} url */
async function keptFor(url) {
  const names = (await pageCaches()).reverse();
  for (const name of names) {
    const home = `/i/${name.slice("pages ".length).split(".")[0]}/`;
    if (url.pathname === "/" && (await lookUp(home, name))) return Response.redirect(home);
    const page = await lookUp(url.href, name);
    if (page) return page;
  }
}

/** @param {FetchEvent} event */
async function open(event) {
  const url = new URL(event.request.url);
  const answer = fromServer(event).catch(() => undefined);
  if (!(await keptFor(url).catch(() => undefined))) {
    // A file, such as a PDF, may take as long as it needs.
    const limit = /\.\w+$/.test(url.pathname) ? [] : [pause(GIVE_UP_MS)];
    const response = await Promise.race([answer, ...limit]);
    return response ?? (await caches.match(NO_SIGNAL, { ignoreVary: true })) ?? Response.error();
  }
  const usable = answer.then(async (response) => {
    if (response?.type === "opaqueredirect" && url.pathname === "/") return response;
    if (!response || !versionOf(response) || response.status >= 500) return;
    // With its cookie gone, the phone can still save from the pages that it has.
    if (response.status === 401) return;
    // A newer release is not opened until all its files are here. The kept page fetches them.
    if (response.ok && !(await lookUp(NO_SIGNAL, `shared ${versionOf(response)}`))) return;
    return (await response.clone().text()).includes("</html>") ? response : undefined;
  });
  event.waitUntil(answer);
  const fresh = await Promise.race([usable.catch(() => undefined), pause(BEFORE_KEPT_MS)]);
  // Looked up again, because the answer may have shown that the pages are no longer theirs.
  return fresh ?? (await keptFor(url)) ?? (await answer) ?? Response.error();
}

// No skipWaiting: Chromium can lose a page that is opening while one worker replaces another.
// So a worker goes on serving later releases until its tabs close, and they must suit it.
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (request.mode === "navigate") {
    event.respondWith(open(event));
  } else if (request.headers.has("HX-Request")) {
    event.respondWith(fromServer(event));
  } else if (url.pathname.startsWith("/static/")) {
    const kept = caches.match(url.href, { ignoreVary: true }).catch(() => undefined);
    event.respondWith(kept.then((response) => response ?? fetch(request)));
  }
});

/** @type {Promise<unknown>} One refresh at a time, so that an older copy never lands last. */
let queue = Promise.resolve();

worker.addEventListener("message", (event) => {
  const { reader, list } = event.data;
  // Opened before anything is awaited: if a sign-out deletes it, later writes go nowhere.
  const cache = caches.open(`pages ${reader}`);
  queue = queue
    // A page loaded by a forced reload has no worker until it is claimed.
    .then(() => worker.clients.claim())
    .then(async () => refresh(await cache, reader, list))
    .then(() => true)
    .catch(() => false)
    .then((complete) => event.ports[0].postMessage(complete));
  event.waitUntil(queue);
});
