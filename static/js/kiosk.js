// The check-in kiosk, a tablet that arrivals share. It clears each person's answers before the next
// person comes.

import { address, drafts, find, findAll, on, outbox, reader, storage } from "./shared.js";

// If the form is untouched for this long, whoever was typing is taken to have walked away.
const IDLE_MS = 120_000;
const THANKS_MS = 8000;

const form = () => /** @type {HTMLFormElement} */ (find("#kiosk form"));
let timer = 0;

/** @param {boolean} thank */
function resetForm(thank) {
  if (!find("#kiosk")) return;
  drafts.clear(form());
  find("[data-thanks]")?.toggleAttribute("hidden", !thank);
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  scrollTo(0, 0);
  scheduleReset(thank ? THANKS_MS : 0);
}

/** @param {number} ms */
function scheduleReset(ms) {
  clearTimeout(timer);
  if (ms) timer = setTimeout(() => resetForm(false), ms);
}

function stopIfFull() {
  const entryCount = outbox.entries.filter((entry) => entry.device === reader?.device).length;
  if (entryCount < Number(find("#kiosk")?.dataset.most ?? Number.POSITIVE_INFINITY)) return;
  form().hidden = true;
  find("[data-full]")?.removeAttribute("hidden");
}

function prepareForm() {
  // With autocomplete on, the browser would offer one person's answers to the next.
  form().setAttribute("autocomplete", "off");
  stopIfFull();
}

export function start() {
  storage.set("kiosk", { page: address().pathname });
  find("header .home")?.remove();
  for (const link of findAll("header a")) link.removeAttribute("href");
  prepareForm();
  on("fieldapp:added", "#kiosk", prepareForm);
  // A draft that is there when the page opens was left by someone else.
  if (!find("#kiosk .draft")?.hidden) resetForm(false);
  on("fieldapp:saved", "#kiosk form", () => resetForm(true));
  on("click", "[data-start-over]", () => resetForm(false));
  on("input", "#kiosk form", () => {
    find("[data-thanks]")?.setAttribute("hidden", "");
    scheduleReset(IDLE_MS);
  });
  outbox.addEventListener("change", stopIfFull);
}
