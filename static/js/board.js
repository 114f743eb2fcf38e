// The board: choosing cards, dragging them, and showing a move before the server has it.

import { all, isAhead, listOf, make, on, one, outbox, stateOf, write } from "./shared.js";

/** @type {Set<string>} Kept here, because the rack is redrawn under the reader's hand. */
const chosen = new Set();
/** @type {string[]} */
let dragged = [];

/** @returns {HTMLInputElement[]} */
const boxes = (/** @type {ParentNode} */ root = document) => all("[form=chosen]", root);
const idOf = (/** @type {Element} */ card) => card.id.slice("r-".length);

function paintChosen() {
  const shown = new Set(boxes().map((box) => box.value));
  for (const id of chosen) if (!shown.has(id)) chosen.delete(id);
  for (const box of boxes()) box.checked = chosen.has(box.value);
  write(one("#chosen [role=status]"), chosen.size ? `${chosen.size} chosen` : "");
  document.body.classList.toggle("choosing", chosen.size > 0);
}

function paintMoves() {
  for (const tag of all("#rack [data-moved]")) tag.remove();
  const moves = outbox.entries.filter((each) => each.kind === "status" && isAhead(each));
  for (const entry of moves.filter((each) => each.state !== "refused")) {
    const column = one("ul", document.getElementById(`p-${entry.fields.place}`) ?? make("p", {}));
    const [words, tone] = stateOf(entry);
    for (const id of listOf(entry.fields.resource)) {
      const card = document.getElementById(`r-${id}`);
      if (!card) continue;
      if (column && card.parentElement !== column) column.prepend(card);
      one("[data-moved]", card)?.remove();
      one("a", card)?.append(make("span", { class: `tag ${tone}`, "data-moved": "" }, words));
    }
  }
}

/** @param {FormDataEvent} event The cards go as a list, which no limit on a text field cuts short. */
function nameTheCards({ target, formData }) {
  if (!(target instanceof HTMLFormElement) || target.dataset.kind !== "status") return;
  const named = `${formData.get("resource") ?? ""}`.split(" ").filter(Boolean);
  const ids = "tap" in target.dataset ? (dragged.length ? dragged : chosen) : named;
  formData.delete("resource");
  for (const id of ids) formData.append("resource", id);
}

/** @param {Event} event */
function openTheForm(event) {
  event.preventDefault();
  const link = /** @type {HTMLAnchorElement} */ (one("#change-chosen"));
  const names = [...chosen].map((id) => one("b", document.getElementById(`r-${id}`) ?? link));
  const about =
    chosen.size > 4 ? `${chosen.size} cards` : names.map((b) => b?.textContent).join(", ");
  link.search = `${new URLSearchParams({ resource: [...chosen].join(" "), _about: about })}`;
  link.click();
}

function startDragging() {
  on("dragstart", "#rack .t-card", (card, event) => {
    dragged = chosen.has(idOf(card)) ? [...chosen] : [idOf(card)];
    /** @type {DragEvent} */ (event).dataTransfer?.setData("text/plain", idOf(card));
  });
  on("dragover", "#rack section", (column, event) => {
    if (!dragged.length) return;
    event.preventDefault();
    for (const each of all("#rack section")) each.classList.toggle("under", each === column);
  });
  on("drop", "#rack section", (column, event) => {
    event.preventDefault();
    dragged = dragged.filter((id) => !column.contains(document.getElementById(`r-${id}`)));
    if (dragged.length) /** @type {HTMLFormElement} */ (one("form", column)).requestSubmit();
  });
  addEventListener("dragend", () => {
    one("#rack .under")?.classList.remove("under");
    // After htmx has read the form that the drop submitted.
    setTimeout(() => {
      dragged = [];
    }, 100);
  });
}

export function start() {
  for (const box of boxes()) if (box.checked) chosen.add(box.value);
  on("change", "[form=chosen]", (box) => {
    const { checked, value } = /** @type {HTMLInputElement} */ (box);
    if (checked) chosen.add(value);
    else chosen.delete(value);
    paintChosen();
  });
  on("click", "[data-choose-all]", (button) => {
    for (const box of boxes(button.closest("section") ?? button)) chosen.add(box.value);
    paintChosen();
  });
  const clear = () => {
    chosen.clear();
    paintChosen();
  };
  on("reset", "#chosen", clear);
  on(
    "keydown",
    "#rack",
    (_, event) => /** @type {KeyboardEvent} */ (event).key === "Escape" && clear(),
  );
  on("submit", "#chosen", (_, event) => openTheForm(event));
  addEventListener("formdata", nameTheCards, { capture: true });
  startDragging();

  const seen = new Set(outbox.entries.map((entry) => entry.id));
  outbox.addEventListener("change", () => {
    for (const entry of outbox.entries.filter((each) => !seen.has(each.id))) {
      seen.add(entry.id);
      for (const id of listOf(entry.fields.resource)) chosen.delete(id);
    }
    paintMoves();
    paintChosen();
  });
  addEventListener("fieldapp:redrawn", () => {
    paintMoves();
    paintChosen();
  });
  paintMoves();
  paintChosen();
}
