// Lists this device's entries on the outbox page. Other people's are only counted.

import {
  all,
  clock,
  link,
  make,
  on,
  one,
  reader,
  sendNow,
  stateOf,
  store,
  whyOf,
  write,
} from "./shared.js";

const EARLIER_SHOWN = 50;
const NO_ANSWER =
  "The server is out of reach. Everything here is safe, and is tried again by itself.";

let drawn = "";

/** @param {store.Entry} entry */
function row(entry) {
  const template = /** @type {HTMLTemplateElement} */ (one("#outbox template"));
  const item = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  const [state, tone] = stateOf(entry);
  const saved = `Saved ${clock.show(Date.parse(entry.made_at))}`;
  const why = whyOf(entry);
  item.dataset.id = entry.id;
  write(one("[data-title]", item), entry.title);
  write(one("[data-state]", item), state);
  one("[data-state]", item)?.setAttribute("class", `tag ${tone}`);
  write(one("[data-detail]", item), [entry.about, saved].filter(Boolean).join(" · "));
  write(one("[data-reason]", item), why ?? "");
  const facts = entry.shown.map(([, label, text]) =>
    make("div", {}, make("dt", {}, label), make("dd", {}, text)),
  );
  one("dl", item)?.append(...facts);
  one("a", item)?.setAttribute("href", `${entry.page}#fix=${entry.id}`);
  if (entry.state !== "refused") one("[data-if-refused]", item)?.remove();
  return item;
}

/**
 * @param {string} selector
 * @param {string} text
 */
function say(selector, text) {
  write(one(selector), text);
  one(selector)?.toggleAttribute("hidden", !text);
}

function paint() {
  const { entries } = store.outbox;
  const mine = entries.filter((entry) => entry.device === reader?.device);
  const waiting = entries.filter((entry) => entry.state === "waiting");
  const others = waiting.filter((entry) => !mine.includes(entry)).length;
  const trouble = link.trouble && waiting.length ? link.trouble.message || NO_ANSWER : "";
  say("[data-trouble]", trouble);
  say("[data-others]", others ? `${others} more from another person or incident also wait.` : "");
  const open = mine.some((entry) => entry.state === "waiting" || entry.state === "refused");
  one("[data-empty]")?.toggleAttribute("hidden", open);

  // Redrawing under a thumb would lose its tap.
  const now = JSON.stringify(
    mine.map((entry) => [entry.id, entry.state, entry.reason, entry.handed_at]),
  );
  if (drawn === now) return;
  drawn = now;
  for (const group of all("[data-group]")) {
    const held = mine.filter((entry) => group.dataset.group?.split(" ").includes(entry.state));
    const listed = group.matches("details") ? held.slice(-EARLIER_SHOWN).reverse() : held;
    group.hidden = !held.length;
    one("ul", group)?.replaceChildren(...listed.map(row));
  }
}

export function start() {
  store.outbox.addEventListener("change", paint);
  link.addEventListener("round", paint);
  on("click", "[data-send]", sendNow);
  on("click", "[data-if-refused] button", (button) => {
    store.change([{ id: button.closest("li")?.dataset.id ?? "" }], () => ({ state: "dismissed" }));
  });
  paint();
}
