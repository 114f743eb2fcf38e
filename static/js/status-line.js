// Renders the status line ("All sent", "2 waiting", "No signal"), the toast beside it, and the
// warnings about a wrong clock and lost access.

import * as clock from "./clock.js";
import { createElement, find, reader, setText } from "./page.js";
import { outbox } from "./store.js";

const TOAST_MS = { good: 2500, warn: 8000, bad: 15_000 };
const UNDO_MS = 10_000;
// A link that hangs gives no error, so silence for this long counts as no signal.
const SILENCE_MS = 2500;
export const CLOCK_TOLERANCE_SECONDS = 300;

let currentAt = Number(document.documentElement.dataset.kept) || Date.now();
let silenceTimer = 0;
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
  // Entries of a deleted incident count only on the pages that list them.
  const left = find("#leftovers") ? outbox.entries.filter((entry) => entry.orphaned).length : 0;
  const text = waiting || refused ? count : left ? `${left} never sent` : "All sent";
  setText(find("#sending"), outbox.readable ? text : "Outbox unreadable");
  const tone = refused || left || !outbox.readable ? "bad" : waiting ? "warn" : "good";
  find("#to-outbox")?.setAttribute("data-tone", tone);
}

/**
 * Shows or hides "No signal", with the time at which the page was last known to be up to date.
 * @param {{current?: boolean, reached?: boolean}} news Whether the server has just shown that the
 *   page is up to date, and whether it answered at all.
 */
export function renderSignal({ current = false, reached = current }) {
  clearTimeout(silenceTimer);
  if (current) currentAt = Date.now();
  const today = clock.isoDate(currentAt) === clock.isoDate(Date.now());
  const since = today ? clock.formatTime(currentAt) : clock.formatDate(currentAt).slice(4);
  setText(find("#page-age"), find("#live") ? `As of ${since}` : "");
  find("#no-signal")?.toggleAttribute("hidden", reached || !reader);
}

export const lacksSignal = () => find("#no-signal")?.hidden === false;

/** Shows "No signal" unless the server is heard from soon. */
export function expectAnswer() {
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(() => renderSignal({}), SILENCE_MS);
}

/** @param {boolean} closed Whether the server says that the incident is closed. */
export function renderClosed(closed) {
  find("header")?.classList.toggle("closed", closed);
  find("#closed")?.toggleAttribute("hidden", !closed);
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
}

/**
 * Shows a message for a few seconds. It takes the place of the incident's name, and covers nothing.
 * @param {string} text
 * @param {keyof typeof TOAST_MS} [tone]
 * @param {() => unknown} [undo] If given, an Undo button calls it.
 */
export function toast(text, tone = "good", undo = undefined) {
  const box = find("#toast");
  if (!box) return;
  box.className = tone;
  box.textContent = text;
  if (undo) {
    const button = createElement("button", { type: "button", class: "link" }, "Undo");
    button.addEventListener("click", undo, { once: true });
    box.append(button);
  }
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(box, ""), undo ? UNDO_MS : TOAST_MS[tone]);
}
