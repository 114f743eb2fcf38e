// Shows the entries that were still unsent when their incident was deleted. They can never go in,
// so this is where their author can still read them.

import { createElement, find, storage, store, syncState } from "./shared.js";

/** @param {store.Entry} entry */
function row({ title, about, made_at, shown }) {
  const facts = shown.map(([, label, text]) =>
    createElement("div", {}, createElement("dt", {}, label), createElement("dd", {}, text)),
  );
  const detail = [about, `Saved ${new Date(made_at).toLocaleString()}`].filter(Boolean).join(" · ");
  const parts = [createElement("b", {}, title), createElement("p", { class: "hint" }, detail)];
  return createElement("li", {}, ...parts, createElement("dl", { class: "facts" }, ...facts));
}

function render() {
  const left = store.outbox.entries.filter(
    (each) => each.orphaned && !storage.isSignedOut(each.device),
  );
  const discard = createElement(
    "button",
    { type: "button", class: "plain" },
    "Delete them from this phone",
  );
  discard.addEventListener("click", () => store.update(left, () => undefined));
  const parts = [
    createElement("h2", {}, "Never sent"),
    createElement(
      "p",
      {},
      "Their incident was deleted before these went in. They are only on this phone.",
    ),
    createElement("ul", { class: "cards" }, ...left.map(row)),
    createElement("div", { class: "buttons" }, discard),
  ];
  find("#leftovers")?.replaceChildren(...(left.length ? parts : []));
}

export function start() {
  store.outbox.addEventListener("change", render);
  const incident = find("#leftovers")?.dataset.incident;
  if (incident) syncState.dispatchEvent(new CustomEvent("deleted", { detail: { incident } }));
  render();
}
