// A shared tablet: nothing of one person is left for the next.

import { all, drafts, notes, on, one, outbox, reader } from "./shared.js";

// After this long untouched, whoever was typing has walked away.
const IDLE_MS = 120_000;
const THANKS_MS = 8000;

const form = () => /** @type {HTMLFormElement} */ (one("#kiosk form"));
let timer = 0;

/** @param {boolean} thank */
function next(thank) {
  if (!one("#kiosk")) return;
  drafts.clear(form());
  one("[data-thanks]")?.toggleAttribute("hidden", !thank);
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  scrollTo(0, 0);
  wait(thank ? THANKS_MS : 0);
}

/** @param {number} ms */
function wait(ms) {
  clearTimeout(timer);
  if (ms) timer = setTimeout(() => next(false), ms);
}

function watchRoom() {
  const kept = outbox.entries.filter((entry) => entry.device === reader?.device).length;
  if (kept < Number(one("#kiosk")?.dataset.most ?? Number.POSITIVE_INFINITY)) return;
  form().hidden = true;
  one("[data-full]")?.removeAttribute("hidden");
}

export function start() {
  notes.keep("kiosk", { page: location.pathname });
  for (const link of all("header a")) link.removeAttribute("href");
  // Or the browser would offer one person's answers to the next.
  form().setAttribute("autocomplete", "off");
  // A draft that was found on opening is someone else's.
  if (!one("#kiosk .draft")?.hidden) next(false);
  on("fieldapp:saved", "#kiosk form", () => next(true));
  on("click", "[data-start-over]", () => next(false));
  on("input", "#kiosk form", () => {
    one("[data-thanks]")?.setAttribute("hidden", "");
    wait(IDLE_MS);
  });
  outbox.addEventListener("change", watchRoom);
  watchRoom();
}
