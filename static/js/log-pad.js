// The log pad at /pad, the one page that opens with no signal over plain HTTP. There is no service
// worker there, so this keeps the page and its files in the browser's HTTP cache.

import { find, findAll, reader, setText, syncState } from "./shared.js";

const PAD_URL = "/pad";
const BETWEEN_REFRESHES_MS = 3_600_000;

let refreshedAt = Number.NEGATIVE_INFINITY;

/**
 * Fetches a file, and fails if the answer is not from our own server.
 * @param {string} url
 * @param {RequestCache} cache
 */
async function fetchFromServer(url, cache) {
  const response = await fetch(url, { cache, redirect: "error" });
  if (!(response.ok && response.headers.has("Fieldapp-Version"))) throw new Error(`No ${url}`);
  return response.text();
}

/**
 * Updates the cached log pad. The page itself is replaced last, once all its files are cached and
 * our server is known to be answering.
 */
export async function refreshCache() {
  if (performance.now() - refreshedAt < BETWEEN_REFRESHES_MS) return;
  refreshedAt = performance.now();
  try {
    const page = new DOMParser().parseFromString(
      await fetchFromServer(PAD_URL, "no-store"),
      "text/html",
    );
    const needs = find("#pad", page)?.dataset.needs?.split(" ") ?? [];
    if (!needs.length) throw new Error("The page was cut short");
    await Promise.all(
      needs.map((url) =>
        fetchFromServer(url, "default").catch(() => fetchFromServer(url, "reload")),
      ),
    );
    await fetchFromServer(PAD_URL, "reload");
    setText(find("#readiness"), find("#pad") ? "Ready offline" : "Pad is kept");
  } catch {
    refreshedAt = Number.NEGATIVE_INFINITY;
  }
}

export function start() {
  for (const part of findAll(reader ? "[data-somebody]" : "[data-nobody]")) part.hidden = false;
  setText(find("[data-whose]"), [reader?.person, reader?.title].filter(Boolean).join(" · "));
  syncState.addEventListener("round", () => syncState.reply && refreshCache());
  refreshCache();
}
