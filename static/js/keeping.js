// Brings a phone's kept pages into line with the server's list of them. The service worker uses
// this where there is one, and pad-keeper.js does over plain HTTP.

export const LAST_LIST = "/list";
const STAMP_HEADER = "Fieldapp-Stamp";
// Pages that come together compress better, but they hold the server's database for longer.
const BATCH_PAGES = 6;
export const GIVE_UP_MS = 20_000;

/**
 * @typedef {{reader: string, version: string, stamp: string, shared: string[], pages: string[], receipt?: string}} OfflineList
 *
 * @typedef {object} Pages One reader's kept pages. These methods are a part of the Cache API.
 * @property {(url: string) => Promise<Response | undefined>} match
 * @property {(url: string, response: Response) => Promise<unknown>} put
 * @property {(url: string) => Promise<unknown>} delete
 * @property {() => Promise<readonly {url: string}[]>} keys
 *
 * @typedef {object} Keeper What differs between the service worker and the pad.
 * @property {Pages} pages
 * @property {(list: OfflineList) => Promise<unknown>} keepRelease Stores a release's static files.
 * @property {(version: string) => Promise<unknown>} hasRelease Whether those are all stored.
 * @property {(response: Response) => Promise<unknown>} dropOtherReaders
 */

/**
 * The release that sent a response. A Wi-Fi login page or a proxy's error has none.
 * @param {Response} response
 */
export const versionOf = (response) => response.headers.get("Fieldapp-Version");

function timeoutSignal() {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), GIVE_UP_MS);
  return controller.signal;
}

/**
 * Fetches a file or page to keep, and fails unless our own server gave it.
 * @param {string} url
 * @param {Keeper["dropOtherReaders"]} dropOtherReaders
 * @param {Response} [kept] An earlier copy, which is returned if it is still current.
 */
export async function download(url, dropOtherReaders, kept) {
  const tag = kept?.headers.get("ETag");
  const headers = { "Fieldapp-Worker": "1", ...(tag && { "If-None-Match": tag }) };
  const response = await fetch(url, { headers, redirect: "error", signal: timeoutSignal() });
  await dropOtherReaders(response);
  if (kept && response.status === 304 && versionOf(response)) return kept;
  if (response.status !== 200 || !versionOf(response)) throw new Error(`No copy of ${url}`);
  return response;
}

/**
 * Makes a copy of a response to keep, marked with the time. It must be a whole page from our
 * server, and its release's static files must be stored already.
 * @param {Response} response
 * @param {Keeper["hasRelease"]} hasRelease
 * @returns {Promise<Response | undefined>}
 */
export async function keepablePage(response, hasRelease) {
  const version = versionOf(response);
  if (response.status !== 200 || response.redirected || !version) return;
  const html = (await response.text()).trim();
  if (!html.startsWith("<!doctype html>") || !html.endsWith("</html>")) return;
  if (!(await hasRelease(version))) return;
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length", "Vary"]) headers.delete(name);
  const dated = html.replace("<html", `<html data-kept="${Date.now()}"`);
  return new Response(dated, { headers });
}

/**
 * Waits for every piece of work to end, and then fails if any of them did.
 * @param {Promise<unknown>[]} work
 */
const allDone = (work) => Promise.allSettled(work).then(() => Promise.all(work));

/**
 * Fetches each listed page that may have changed, and drops those that are no longer listed. It
 * fails unless every page is then kept.
 * @param {Keeper} keeper
 * @param {string} reader
 * @param {string} listUrl
 */
export async function refresh({ pages, ...keeper }, reader, listUrl) {
  const last = await pages.match(LAST_LIST);
  const listed = await download(listUrl, keeper.dropOtherReaders, last);
  /** @type {OfflineList} */
  const list = await listed.json();
  if (list.reader !== reader) throw new Error("Someone else is signed in");
  await keeper.keepRelease(list);
  const same = listed === last;
  const stale = [];
  for (const url of list.pages) {
    // Each page notes the list that it was fetched for, so a refresh that was cut short resumes.
    const kept = await pages.match(url);
    if (!(kept && (same || kept.headers.get(STAMP_HEADER) === list.stamp))) stale.push(url);
  }
  const keep = async (/** @type {string[]} */ urls) => {
    const query = new URLSearchParams(urls.map((url) => ["page", url]));
    const batchUrl = new URL(`offline-pages.json?${query}`, new URL(listUrl, location.origin));
    const batch = await (await download(batchUrl.href, keeper.dropOtherReaders)).json();
    const copies = urls.map(async (url) => {
      const response = new Response(batch[url].html, batch[url]);
      const page =
        response.headers.get("Fieldapp-Reader") === reader &&
        (await keepablePage(response, keeper.hasRelease));
      if (!page) throw new Error(`No copy of ${url}`);
      page.headers.set(STAMP_HEADER, list.stamp);
      await pages.put(url, page);
    });
    await allDone(copies);
  };
  const batches = [];
  while (stale.length) batches.push(keep(stale.splice(0, BATCH_PAGES)));
  const complete = await allDone(batches).then(
    () => true,
    () => false,
  );
  for (const { url } of await pages.keys()) {
    const path = new URL(url, location.origin).pathname;
    if (![LAST_LIST, ...list.pages].includes(path)) await pages.delete(path);
  }
  if (!complete) throw new Error("Not all kept");
  if (list.receipt && !same) await sendReceipt(list.receipt);
  const headers = { ETag: listed.headers.get("ETag") ?? "" };
  await pages.put(LAST_LIST, new Response(JSON.stringify(list), { headers }));
  return list;
}

/**
 * Tells the server that the plan and the messages on the kept pages have reached this phone.
 * @param {string} url
 */
async function sendReceipt(url) {
  const sent = await fetch(url, { method: "POST", signal: timeoutSignal() });
  if (sent.status !== 204) throw new Error("The receipt was not taken");
}
