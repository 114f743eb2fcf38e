// The outbox page. It lists this reader's entries, and only counts those that other people saved on
// the same phone.

import {
  clock,
  createElement,
  find,
  findAll,
  on,
  reader,
  sendNow,
  serverReason,
  setText,
  stateLabel,
  store,
  syncState,
} from "./shared.js";

const EARLIER_SHOWN = 50;
const NO_ANSWER =
  "The server is out of reach. Everything here is safe, and is tried again by itself.";

let lastRendered = "";

/** @param {store.Entry} entry */
function entryRow(entry) {
  const template = /** @type {HTMLTemplateElement} */ (find("#outbox template"));
  const item = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  const [state, tone] = stateLabel(entry);
  const saved = `Saved ${clock.formatDateTime(Date.parse(entry.made_at))}`;
  const why = serverReason(entry);
  item.dataset.id = entry.id;
  setText(find("[data-title]", item), entry.title);
  setText(find("[data-state]", item), state);
  find("[data-state]", item)?.setAttribute("class", `tag ${tone}`);
  setText(find("[data-detail]", item), [entry.about, saved].filter(Boolean).join(" · "));
  setText(find("[data-reason]", item), why ?? "");
  const facts = entry.shown.map(([, label, text]) =>
    createElement("div", {}, createElement("dt", {}, label), createElement("dd", {}, text)),
  );
  find("dl", item)?.append(...facts);
  find("a", item)?.setAttribute("href", `${entry.page}#fix=${entry.id}`);
  if (entry.state !== "refused") find("[data-if-refused]", item)?.remove();
  return item;
}

/**
 * @param {string} selector
 * @param {string} text
 */
function showNote(selector, text) {
  setText(find(selector), text);
  find(selector)?.toggleAttribute("hidden", !text);
}

function render() {
  const { entries } = store.outbox;
  const mine = entries.filter((entry) => entry.device === reader?.device);
  const waiting = entries.filter((entry) => entry.state === "waiting");
  const others = waiting.filter((entry) => !mine.includes(entry)).length;
  const trouble = syncState.trouble && waiting.length ? syncState.trouble.message || NO_ANSWER : "";
  showNote("[data-trouble]", trouble);
  showNote(
    "[data-others]",
    others ? `${others} more from another person or incident also wait.` : "",
  );
  const open = mine.some((entry) => entry.state === "waiting" || entry.state === "refused");
  find("[data-empty]")?.toggleAttribute("hidden", open);

  // The lists are rebuilt only when they have changed, because a tap on a replaced row is lost.
  const now = JSON.stringify(
    mine.map((entry) => [entry.id, entry.state, entry.reason, entry.handed_at]),
  );
  if (lastRendered === now) return;
  lastRendered = now;
  for (const group of findAll("[data-group]")) {
    const held = mine.filter((entry) => group.dataset.group?.split(" ").includes(entry.state));
    const listed = group.matches("details") ? held.slice(-EARLIER_SHOWN).reverse() : held;
    group.hidden = !held.length;
    find("ul", group)?.replaceChildren(...listed.map(entryRow));
  }
}

export function start() {
  store.outbox.addEventListener("change", render);
  syncState.addEventListener("round", render);
  on("click", "[data-send]", sendNow);
  on("click", "[data-if-refused] button", (button) => {
    store.update([{ id: button.closest("li")?.dataset.id ?? "" }], () => ({ state: "dismissed" }));
  });
  render();
}
