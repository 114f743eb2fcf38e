// The log pad. Over plain HTTP nothing but the browser's own cache can keep a page.

import { all, link, one, reader, write } from "./shared.js";

const PAD = "/pad";
const BETWEEN_RENEWALS_MS = 3_600_000;

let renewedAt = Number.NEGATIVE_INFINITY;

/**
 * @param {string} url
 * @param {RequestCache} cache
 */
async function ours(url, cache) {
  const response = await fetch(url, { cache, redirect: "error" });
  if (!(response.ok && response.headers.has("Fieldapp-Version"))) throw new Error(`No ${url}`);
  return response.text();
}

/** The kept page is replaced last: only once all its files are here, and our server is answering. */
export async function renew() {
  if (performance.now() - renewedAt < BETWEEN_RENEWALS_MS) return;
  renewedAt = performance.now();
  try {
    const page = new DOMParser().parseFromString(await ours(PAD, "no-store"), "text/html");
    const needs = one("#pad", page)?.dataset.needs?.split(" ") ?? [];
    if (!needs.length) throw new Error("The page was cut short");
    await Promise.all(needs.map((url) => ours(url, "default").catch(() => ours(url, "reload"))));
    await ours(PAD, "reload");
    write(one("#readiness"), one("#pad") ? "Ready offline" : "Pad is kept");
  } catch {
    renewedAt = Number.NEGATIVE_INFINITY;
  }
}

export function start() {
  for (const part of all(reader ? "[data-somebody]" : "[data-nobody]")) part.hidden = false;
  write(one("[data-whose]"), [reader?.person, reader?.title].filter(Boolean).join(" · "));
  link.addEventListener("round", () => link.reply && renew());
  renew();
}
