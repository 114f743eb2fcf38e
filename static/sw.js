// The service worker, which caches pages and static files so that they open with no signal. It
// handles GET only: no entry ever passes through it.
//
// The cache "shared VERSION" holds one release's static files, and "pages READER" holds one
// person's pages. A page is cached only when every file of its own release is, so an update that is
// cut off halfway breaks nothing.

import { download, GIVE_UP_MS, keepablePage, LAST_LIST, refresh, versionOf } from "./js/keeping.js";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const NO_SIGNAL_PAGE = "/offline";
// The cache that holds the name of the cache whose pages were opened last, which "/" goes back to.
const LAST_USED = "last used";
const NETWORK_WAIT_MS = 2500;
// The server answers with one of these when a page is no longer the reader's to see.
const WITHDRAWN = [403, 404, 410];

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(() => resolve(undefined), ms));

/**
 * Finds a response in one cache. Unlike `caches.open`, this never creates the cache.
 * @param {string} url
 */
const lookUp = (url, /** @type {string} */ cacheName) =>
  caches.match(url, { cacheName, ignoreVary: true });

const pageCaches = async () => (await caches.keys()).filter((name) => name.startsWith("pages "));

const hasRelease = (/** @type {string | null} */ version) =>
  lookUp(NO_SIGNAL_PAGE, `shared ${version}`);

/**
 * A phone caches the pages of at most one reader on each incident. This deletes those of any reader
 * but the response's, and all of them if the response says that the phone is cut off.
 * @param {Response} response
 */
async function dropOtherReaders(response) {
  const reader = response.headers.get("Fieldapp-Reader");
  const incident = response.headers.get("Fieldapp-Cut-Off") ?? reader?.split(".")[0];
  for (const name of incident ? await pageCaches() : []) {
    const theirs = name.startsWith(`pages ${incident}.`) && name !== `pages ${reader}`;
    if (theirs) await caches.delete(name);
  }
}

/**
 * Replaces a page that is already cached with a newer copy that the browser has just fetched, or
 * drops it if the server will no longer show it.
 * @param {string} url
 * @param {Response} response
 */
async function updateCachedPage(url, response) {
  const name = `pages ${response.headers.get("Fieldapp-Reader")}`;
  if (!(await lookUp(url, name))) return;
  const cache = await caches.open(name);
  const page = await keepablePage(response, hasRelease);
  if (page) await cache.put(url, page);
  else if (WITHDRAWN.includes(response.status)) await cache.delete(url);
}

/** @param {import("./js/keeping.js").OfflineList} list */
async function keepRelease({ version, shared }) {
  if (await hasRelease(version)) return;
  const cache = await caches.open(`shared ${version}`);
  const cacheUrl = async (/** @type {string} */ url) => {
    const response = await download(url, dropOtherReaders);
    if (versionOf(response) !== version) throw new Error("The server was updated meanwhile");
    await cache.put(url, response);
  };
  await Promise.all(shared.filter((url) => url !== NO_SIGNAL_PAGE).map(cacheUrl));
  // The no-signal page is cached last, so that its presence shows that the set is complete.
  await cacheUrl(NO_SIGNAL_PAGE);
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
  await dropOtherReaders(response).catch(() => {});
  if (response.status === 401 && versionOf(response))
    await forgetList(event.request.url).catch(() => {});
  if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    const updated = updateCachedPage(event.request.url, response.clone()).catch(() => {});
    event.waitUntil(updated);
    // A page that learns it is withdrawn reloads itself, and must not find its old copy.
    if (WITHDRAWN.includes(response.status)) await updated;
  }
  return response;
}

/** @param {URL} url */
async function cachedPageFor(url) {
  const names = (await pageCaches()).reverse();
  const used = names.length > 1 && (await (await lookUp("/", LAST_USED))?.text());
  for (const name of [...names.filter((each) => each === used), ...names]) {
    const home = `/i/${name.slice("pages ".length).split(".")[0]}/`;
    if (url.pathname === "/" && (await lookUp(home, name))) return Response.redirect(home);
    const page = await lookUp(url.href, name);
    if (page) return page;
  }
}

/**
 * Whether the server gets a moment to answer before a cached page opens. A scanned poster may have
 * to sign the phone in again. The start page has to choose among several incidents, or offer a way
 * to join if the last one has stopped letting this phone in.
 * @param {URL} url
 */
async function asksServerFirst({ pathname }) {
  if (pathname !== "/") return /^\/c\/[^/]+$/.test(pathname);
  const [only, ...others] = await pageCaches();
  return others.length > 0 || !(await lookUp(LAST_LIST, only));
}

/**
 * Notes that the server no longer knows this phone on an incident, by dropping its list of pages.
 * @param {string} url The address of one of that incident's pages.
 */
async function forgetList(url) {
  const incident = new URL(url).pathname.split("/")[2];
  for (const name of await pageCaches()) {
    if (name.startsWith(`pages ${incident}.`)) await (await caches.open(name)).delete(LAST_LIST);
  }
}

/**
 * Answers a page load. A cached page opens at once, and then brings itself up to date. Any other
 * comes from the server, or else the no-signal page does.
 * @param {FetchEvent} event
 */
async function navigate(event) {
  const url = new URL(event.request.url);
  const cached = await cachedPageFor(url).catch(() => undefined);
  if (cached && !(await asksServerFirst(url))) return cached;
  const answer = fromServer(event).catch(() => undefined);
  if (!cached) {
    // A download, such as a PDF, has no time limit.
    const limit = /\.\w+$/.test(url.pathname) ? [] : [sleep(GIVE_UP_MS)];
    const response = await Promise.race([answer, ...limit]);
    return (
      response ?? (await caches.match(NO_SIGNAL_PAGE, { ignoreVary: true })) ?? Response.error()
    );
  }
  const usable = answer.then(async (response) => {
    if (response?.type === "opaqueredirect" && url.pathname === "/") return response;
    if (!response || !versionOf(response) || response.status >= 500) return;
    // A phone that has lost its cookie gets the cached page, from which it can still save.
    if (response.status === 401) return;
    // A newer release's page is not opened until all its files are cached. The older, cached page
    // opens instead, and asks this worker to fetch them.
    if (response.ok && !(await hasRelease(versionOf(response)))) return;
    return (await response.clone().text()).includes("</html>") ? response : undefined;
  });
  event.waitUntil(answer);
  const fresh = await Promise.race([usable.catch(() => undefined), sleep(NETWORK_WAIT_MS)]);
  // The cache is read again, because the server's answer may have caused these pages to be wiped.
  return fresh ?? (await cachedPageFor(url)) ?? (await answer) ?? Response.error();
}

// This worker does not call skipWaiting, because Chromium can lose a page that is opening while one
// worker replaces another. So an old worker goes on serving later releases until its tabs close,
// and every release must work with the workers before it.
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (request.mode === "navigate") {
    event.respondWith(navigate(event));
  } else if (request.headers.has("HX-Request")) {
    event.respondWith(fromServer(event));
  } else if (url.pathname.startsWith("/static/")) {
    const cached = caches.match(url.href, { ignoreVary: true }).catch(() => undefined);
    event.respondWith(cached.then((response) => response ?? fetch(request)));
  }
});

/**
 * Refreshes run one at a time, so that an older copy of a page never overwrites a newer one.
 * @type {Promise<unknown>}
 */
let queue = Promise.resolve();

worker.addEventListener("message", (event) => {
  const { reader, list, inBackground } = event.data;
  // The cache is opened before anything is awaited. If a sign-out then deletes it, later writes go
  // nowhere, and do not create it again.
  const cache = caches.open(`pages ${reader}`);
  if (!inBackground) {
    event.waitUntil(
      caches.open(LAST_USED).then((used) => used.put("/", new Response(`pages ${reader}`))),
    );
  }
  queue = queue
    // A page loaded by a forced reload has no worker until it is claimed.
    .then(() => worker.clients.claim())
    .then(() => cache)
    .then((pages) => refresh({ pages, keepRelease, hasRelease, dropOtherReaders }, reader, list))
    .then(({ version }) => dropOldReleases(version))
    .then(() => true)
    .catch(() => false)
    .then((complete) => event.ports[0].postMessage(complete));
  event.waitUntil(queue);
});
