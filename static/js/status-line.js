// The status line, and the other things that a page says about itself.

import * as clock from "./clock.js";
import { one, reader, write } from "./page.js";
import { outbox } from "./store.js";

const TOAST_MS = { good: 2500, warn: 8000, bad: 15_000 };
const OLD_AFTER_MS = 60_000;
export const CLOCK_TOLERANCE_SECONDS = 300;

const kept = Number(document.documentElement.dataset.kept);
let trueAt = kept || Date.now();
let toastTimer = 0;

export function paintStatus() {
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
  write(one("#sending"), outbox.readable ? text : "Outbox unreadable");
  const tone = refused || !outbox.readable ? "bad" : waiting ? "warn" : "good";
  one("#to-outbox")?.setAttribute("data-tone", tone);
}

/** @param {boolean} current Whether the server has just shown that the page is up to date. */
export function paintAge(current) {
  if (current) trueAt = Date.now();
  const note = one("#page-age");
  if (!note || !one("#live")) return;
  note.hidden = !(trueAt === kept || Date.now() - trueAt > OLD_AFTER_MS);
  write(note, `No signal. Page as of ${clock.show(trueAt)}. Saving still works.`);
}

/** @param {number} seconds How far this phone's clock is ahead of the server's. */
export function paintClock(seconds) {
  one("#clock-out")?.toggleAttribute("hidden", !(Math.abs(seconds) > CLOCK_TOLERANCE_SECONDS));
}

/** @param {boolean} needed */
export function showWayBack(needed) {
  one("#way-back")?.toggleAttribute("hidden", !needed);
  if (needed) one("#page-age")?.toggleAttribute("hidden", true);
}

/**
 * @param {string} text
 * @param {keyof typeof TOAST_MS} [tone]
 */
export function toast(text, tone = "good") {
  const box = one("#toast");
  if (!box) return;
  box.className = tone;
  box.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => write(box, ""), TOAST_MS[tone]);
}
