// Keeps pages over plain HTTP, where there is no service worker. The pages go in page-store.js.
// The pad that opens them, and the static files, go in the browser's HTTP cache.

import * as keeping from "./keeping.js";
import { find, PAD_PATH, pageStore, reader, storage } from "./shared.js";

// It notes the release whose files are cached. It lasts only as long as the tab, so that files
// which the browser has evicted since are fetched again.
const RELEASE_KEY = "release";

/**
 * Fetches a file, and fails if the answer is not from our own server.
 * @param {string} url
 * @param {RequestCache} cache
 */
async function fetchFromServer(url, cache) {
  const response = await fetch(url, { cache, redirect: "error" });
  if (!(response.ok && keeping.versionOf(response))) throw new Error(`No ${url}`);
  return response.text();
}

/**
 * Updates the cached pad. The page itself is replaced last, once all its files are cached, and only
 * if it has changed: a replacement that fails leaves no pad at all.
 * @param {string[]} [files] Further static files to cache.
 */
export async function keepPad(files = []) {
  const newest = await fetchFromServer(PAD_PATH, "no-store");
  const page = new DOMParser().parseFromString(newest, "text/html");
  const needs = find("#pad", page)?.dataset.needs?.split(" ");
  if (!needs || !newest.trimEnd().endsWith("</html>")) throw new Error("The pad was cut short");
  await Promise.all(
    [...new Set([...needs, ...files])].map((url) =>
      fetchFromServer(url, "default").catch(() => fetchFromServer(url, "reload")),
    ),
  );
  const cached = await fetchFromServer(PAD_PATH, "default").catch(() => "");
  if (cached !== newest) await fetchFromServer(PAD_PATH, "reload");
}

let release = storage.ignoringErrors(() => sessionStorage.getItem(RELEASE_KEY));

/** @type {keeping.Keeper} */
const keeper = {
  pages: pageStore.pages,
  dropOtherReaders: pageStore.dropOtherReaders,
  hasRelease: async (version) => release === version,
  async keepRelease({ version, shared }) {
    if (release === version) return;
    await keepPad(shared.filter((url) => url.startsWith("/static/")));
    release = version;
    storage.ignoringErrors(() => sessionStorage.setItem(RELEASE_KEY, version));
  },
};

/**
 * Work runs one piece at a time, so that an older copy of a page never overwrites a newer one.
 * @type {Promise<boolean>}
 */
let queue = Promise.resolve(true);

/** @param {() => Promise<unknown>} work */
function inTurn(work) {
  queue = queue.then(work).then(
    () => true,
    () => false,
  );
  return queue;
}

/**
 * Brings the kept pages up to date, and says whether they all are.
 * @param {string} listUrl
 */
export const refresh = (listUrl) =>
  inTurn(() => keeping.refresh(keeper, reader?.name ?? "", listUrl));

/**
 * Replaces a page that is already kept with a newer copy that the open page has just fetched.
 * @param {string} url
 * @param {Response} response
 */
export const updatePage = (url, response) =>
  inTurn(async () => {
    const page = await keeping.keepablePage(response, keeper.hasRelease);
    if (page && (await keeper.pages.match(url))) await keeper.pages.put(url, page);
  });
