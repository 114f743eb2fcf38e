// Renders the status line ("All sent", "2 waiting"), the toast, and the warnings about an old page,
// a wrong clock and lost access.

import * as clock from "./clock.js";
import { find, reader, setText } from "./page.js";
import { outbox } from "./store.js";

const TOAST_MS = { good: 2500, warn: 8000, bad: 15_000 };
const OLD_AFTER_MS = 60_000;
export const CLOCK_TOLERANCE_SECONDS = 300;

const cachedAt = Number(document.documentElement.dataset.kept);
let currentAt = cachedAt || Date.now();
let toastTimer = 0;

export function renderStatusLine() {
  const unsent = outbox.entries.filter((entry) => entry.state === "waiting");
  const [waiting, handed] = [
    unsent.length,
    unsent.length && unsent.every((each) => each.handed_at),
  ];
  const refused = outbox.entries.filter(
    (entry) => entry.state === "refused" && entry.device === reader?.device,
  ).length;
  const count = `${waiting} waiting${refused ? ` · ${refused} refused` : handed ? " · handed over" : ""}`;
  const text = waiting || refused ? count : "All sent";
  setText(find("#sending"), outbox.readable ? text : "Outbox unreadable");
  const tone = refused || !outbox.readable ? "bad" : waiting ? "warn" : "good";
  find("#to-outbox")?.setAttribute("data-tone", tone);
}

/** @param {boolean} current Whether the server has just shown that the page is up to date. */
export function renderPageAge(current) {
  if (current) currentAt = Date.now();
  const note = find("#page-age");
  if (!note || !find("#live")) return;
  note.hidden = !(currentAt === cachedAt || Date.now() - currentAt > OLD_AFTER_MS);
  setText(note, `No signal. Page as of ${clock.formatDateTime(currentAt)}. Saving still works.`);
}

/** @param {number} seconds How far this phone's clock is ahead of the server's. */
export function renderClockWarning(seconds) {
  find("#clock-out")?.toggleAttribute("hidden", !(Math.abs(seconds) > CLOCK_TOLERANCE_SECONDS));
}

/**
 * Shows or hides the note that says how to get back in, for a phone that has lost its cookie or
 * been cut off.
 * @param {boolean} needed
 */
export function showAccessLost(needed) {
  find("#way-back")?.toggleAttribute("hidden", !needed);
  if (needed) find("#page-age")?.toggleAttribute("hidden", true);
}

/**
 * @param {string} text
 * @param {keyof typeof TOAST_MS} [tone]
 */
export function toast(text, tone = "good") {
  const box = find("#toast");
  if (!box) return;
  box.className = tone;
  box.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(box, ""), TOAST_MS[tone]);
}
