// The service worker, which caches pages and static files so that they open with no signal. It
// handles GET only: no entry ever passes through it.
//
// The cache "shared VERSION" holds one release's static files, and "pages READER" holds one
// person's pages. A page is cached only when every file of its own release is, so an update that is
// cut off halfway breaks nothing.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const NO_SIGNAL_PAGE = "/offline";
const LAST_LIST = "/list";
const NETWORK_WAIT_MS = 2500;
const GIVE_UP_MS = 20_000;

/** @typedef {{reader: string, version: string, stamp: string, shared: string[], pages: string[], receipt?: string}} OfflineList */

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(() => resolve(undefined), ms));

/**
 * The release that sent a response. A Wi-Fi login page or a proxy's error has none.
 * @param {Response} response
 */
const versionOf = (response) => response.headers.get("Fieldapp-Version");

/**
 * Finds a response in one cache. Unlike `caches.open`, this never creates the cache.
 * @param {string} url
 */
const lookUp = (url, /** @type {string} */ cacheName) =>
  caches.match(url, { cacheName, ignoreVary: true });

const pageCaches = async () => (await caches.keys()).filter((name) => name.startsWith("pages "));

function timeoutSignal() {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), GIVE_UP_MS);
  return controller.signal;
}

/**
 * Fetches a file or page to cache, and fails unless our own server gave it.
 * @param {string} url
 * @param {Response} [cached] An earlier copy, which is returned if it is still current.
 */
async function download(url, cached) {
  const tag = cached?.headers.get("ETag");
  const headers = { "Fieldapp-Worker": "1", ...(tag && { "If-None-Match": tag }) };
  const response = await fetch(url, { headers, redirect: "error", signal: timeoutSignal() });
  await dropOtherReaders(response);
  if (cached && response.status === 304 && versionOf(response)) return cached;
  if (response.status !== 200 || !versionOf(response)) throw new Error(`No copy of ${url}`);
  return response;
}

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
 * Makes a copy of a response for the cache, marked with the time. It must be a whole page from our
 * server, and its release's static files must be cached already.
 * @param {Response} response
 * @returns {Promise<Response | undefined>}
 */
async function cacheablePage(response) {
  const version = versionOf(response);
  if (response.status !== 200 || response.redirected || !version) return;
  const html = (await response.text()).trim();
  if (!html.startsWith("<!doctype html>") || !html.endsWith("</html>")) return;
  if (!(await lookUp(NO_SIGNAL_PAGE, `shared ${version}`))) return;
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length", "Vary"]) headers.delete(name);
  const dated = html.replace("<html", `<html data-kept="${Date.now()}"`);
  return new Response(dated, { headers });
}

/**
 * Replaces a page that is already cached with a newer copy that the browser has just fetched.
 * @param {string} url
 * @param {Response} response
 */
async function updateCachedPage(url, response) {
  const name = `pages ${response.headers.get("Fieldapp-Reader")}`;
  if (!(await lookUp(url, name))) return;
  const cache = await caches.open(name);
  const page = await cacheablePage(response);
  if (page) await cache.put(url, page);
}

/** @param {OfflineList} list */
async function cacheStaticFiles({ version, shared }) {
  if (await lookUp(NO_SIGNAL_PAGE, `shared ${version}`)) return;
  const cache = await caches.open(`shared ${version}`);
  const cacheUrl = async (/** @type {string} */ url) => {
    const response = await download(url);
    if (versionOf(response) !== version) throw new Error("The server was updated meanwhile");
    await cache.put(url, response);
  };
  await Promise.all(shared.filter((url) => url !== NO_SIGNAL_PAGE).map(cacheUrl));
  // The no-signal page is cached last, so that its presence shows that the set is complete.
  await cacheUrl(NO_SIGNAL_PAGE);
}

/**
 * Brings one reader's cached pages into line with the server's list of them.
 * @param {Cache} cache
 * @param {string} reader
 * @param {string} listUrl
 */
async function refresh(cache, reader, listUrl) {
  const last = await cache.match(LAST_LIST);
  const listed = await download(listUrl, last);
  /** @type {OfflineList} */
  const list = await listed.json();
  if (list.reader !== reader) throw new Error("Someone else is signed in");
  await cacheStaticFiles(list);
  const same = listed === last;
  const cacheUrl = async (/** @type {string} */ url) => {
    if (same && (await cache.match(url))) return;
    const response = await download(url);
    const page =
      response.headers.get("Fieldapp-Reader") === reader && (await cacheablePage(response));
    if (!page) throw new Error(`No copy of ${url}`);
    await cache.put(url, page);
  };
  const results = await Promise.allSettled(list.pages.map(cacheUrl));
  for (const { url } of await cache.keys()) {
    if (![LAST_LIST, ...list.pages].includes(new URL(url).pathname)) await cache.delete(url);
  }
  if (results.some((result) => result.status === "rejected")) throw new Error("Not all kept");
  if (list.receipt && !same) await sendReceipt(list.receipt);
  const headers = { ETag: listed.headers.get("ETag") ?? "" };
  await cache.put(LAST_LIST, new Response(JSON.stringify(list), { headers }));
  await dropOldReleases(list.version);
}

/**
 * Tells the server that the plan and the messages on the cached pages have reached this phone.
 * @param {string} url
 */
async function sendReceipt(url) {
  const sent = await fetch(url, { method: "POST", signal: timeoutSignal() });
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
  await dropOtherReaders(response).catch(() => {});
  if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    event.waitUntil(updateCachedPage(event.request.url, response.clone()).catch(() => {}));
  }
  return response;
}

/** @param {URL} url */
async function cachedPageFor(url) {
  const names = (await pageCaches()).reverse();
  for (const name of names) {
    const home = `/i/${name.slice("pages ".length).split(".")[0]}/`;
    if (url.pathname === "/" && (await lookUp(home, name))) return Response.redirect(home);
    const page = await lookUp(url.href, name);
    if (page) return page;
  }
}

/**
 * Answers a page load from the server if it replies well and in time, and otherwise from the cache
 * or with the no-signal page.
 * @param {FetchEvent} event
 */
async function navigate(event) {
  const url = new URL(event.request.url);
  const answer = fromServer(event).catch(() => undefined);
  if (!(await cachedPageFor(url).catch(() => undefined))) {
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
    if (response.ok && !(await lookUp(NO_SIGNAL_PAGE, `shared ${versionOf(response)}`))) return;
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
  const { reader, list } = event.data;
  // The cache is opened before anything is awaited. If a sign-out then deletes it, later writes go
  // nowhere, and do not create it again.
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
