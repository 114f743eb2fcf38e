// Keeps the counts on tabs and in headings in step with what the page shows. The server marks each
// thing that is counted, and templates/web/parts/pending.html has the markup.

import { findAll, setText } from "./page.js";

const SWITCHED_OFF = ".until.pending, .after:not(.pending), [data-during][hidden]";

export function renderTallies() {
  /** @type {Map<string, number>} */
  const totals = new Map();
  const seen = new Set();
  for (const item of findAll("[data-item]")) {
    const { item: key, in: names = "", weight = 1 } = item.dataset;
    // Items with one key are states of one thing, and the first that applies stands for it.
    const isRepeat = seen.has(`${names} ${key}`);
    item.classList.toggle("repeat", isRepeat);
    if (!isSwitchedOn(item) || isRepeat) continue;
    seen.add(`${names} ${key}`);
    for (const name of names.split(" ")) totals.set(name, (totals.get(name) ?? 0) + Number(weight));
  }
  const total = (/** @type {string | undefined} */ name) => totals.get(name ?? "") ?? 0;
  for (const each of findAll("[data-tally]")) setText(each, `${total(each.dataset.tally)}`);
  for (const each of findAll("[data-if-any]")) each.hidden = !total(each.dataset.ifAny);
  for (const each of findAll("[data-if-none]")) {
    each.hidden = `${each.dataset.ifNone}`.split(" ").some(total);
  }
}

/**
 * Whether the page's waiting entries and the time have left an element switched on.
 * @param {Element} element
 */
export const isSwitchedOn = (element) => !element.closest(SWITCHED_OFF);
