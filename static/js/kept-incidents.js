// Finds the incidents whose pages the service worker has kept, and lists them on the no-signal page,
// so that a phone can switch between them out of range.

import { createElement, find, storage } from "./shared.js";

/** @returns {Promise<import("./page.js").Reader[]>} The reader of each incident's kept pages. */
export async function keptReaders() {
  const found = [];
  for (const cacheName of (await globalThis.caches?.keys()) ?? []) {
    const incident = /^pages ([^.]+)/.exec(cacheName)?.[1];
    const home = incident && (await caches.match(`/i/${incident}/`, { cacheName }));
    const json = home && /id="reader">(.*?)<\/script>/.exec(await home.text())?.[1];
    if (json) found.push(JSON.parse(json));
  }
  return found.filter((each) => each && !storage.isSignedOut(each.device));
}

export async function start() {
  const readers = await keptReaders();
  const rows = readers.map(({ incident, title, exercise }) => {
    const name = createElement("b", {}, exercise ? `${title} (exercise)` : title);
    return createElement("li", {}, createElement("a", { href: `/i/${incident}/` }, name));
  });
  find("#kept-incidents ul")?.replaceChildren(...rows);
  find("#kept-incidents")?.toggleAttribute("hidden", rows.length < 2);
}
