// The T-card board. It lets staff choose and drag cards, and shows a move before the server has it.

import {
  asList,
  createElement,
  find,
  findAll,
  isPending,
  on,
  outbox,
  setText,
  stateLabel,
  submit,
} from "./shared.js";

/**
 * The chosen cards' resource ids. Their checkboxes cannot hold this, because a refresh replaces the
 * rack while someone is choosing.
 * @type {Set<string>}
 */
const chosen = new Set();
/** @type {string[]} */
let dragged = [];

/** @returns {HTMLInputElement[]} */
const checkboxes = (/** @type {ParentNode} */ root = document) => findAll("[form=chosen]", root);
const resourceId = (/** @type {Element} */ card) => card.id.slice("r-".length);

function renderChosen() {
  const shown = new Set(checkboxes().map((box) => box.value));
  for (const id of chosen) if (!shown.has(id)) chosen.delete(id);
  for (const box of checkboxes()) box.checked = chosen.has(box.value);
  setText(find("#chosen [role=status]"), chosen.size ? `${chosen.size} chosen` : "");
  document.body.classList.toggle("choosing", chosen.size > 0);
}

function renderMoves() {
  for (const tag of findAll("#rack [data-moved]")) tag.remove();
  const moves = outbox.entries.filter((each) => each.kind === "status" && isPending(each));
  for (const entry of moves.filter((each) => each.state !== "refused")) {
    const column = find(
      "ul",
      document.getElementById(`p-${entry.fields.place}`) ?? createElement("p", {}),
    );
    const [words, tone] = stateLabel(entry);
    for (const id of asList(entry.fields.resource)) {
      const card = document.getElementById(`r-${id}`);
      if (!card) continue;
      if (column && card.parentElement !== column) column.prepend(card);
      find("[data-moved]", card)?.remove();
      find("a", card)?.append(
        createElement("span", { class: `tag ${tone}`, "data-moved": "" }, words),
      );
    }
  }
}

/**
 * Puts the cards' ids in a status form as a list of values. As one text value, a long list would
 * pass the limit on a field's length.
 * @param {FormDataEvent} event
 */
function addCardIds({ target, formData }) {
  if (!(target instanceof HTMLFormElement) || target.dataset.kind !== "status") return;
  const named = `${formData.get("resource") ?? ""}`.split(" ").filter(Boolean);
  const ids = "tap" in target.dataset ? (dragged.length ? dragged : chosen) : named;
  formData.delete("resource");
  for (const id of ids) formData.append("resource", id);
}

/** @param {Event} event */
function openStatusForm(event) {
  event.preventDefault();
  const link = /** @type {HTMLAnchorElement} */ (find("#change-chosen"));
  const names = [...chosen].map((id) => find("b", document.getElementById(`r-${id}`) ?? link));
  const about =
    chosen.size > 4 ? `${chosen.size} cards` : names.map((b) => b?.textContent).join(", ");
  link.search = `${new URLSearchParams({ resource: [...chosen].join(" "), _about: about })}`;
  link.click();
}

function startDragging() {
  on("dragstart", "#rack .t-card", (card, event) => {
    dragged = chosen.has(resourceId(card)) ? [...chosen] : [resourceId(card)];
    /** @type {DragEvent} */ (event).dataTransfer?.setData("text/plain", resourceId(card));
  });
  on("dragover", "#rack section", (column, event) => {
    if (!dragged.length) return;
    event.preventDefault();
    for (const each of findAll("#rack section")) each.classList.toggle("under", each === column);
  });
  on("drop", "#rack section", (column, event) => {
    event.preventDefault();
    dragged = dragged.filter((id) => !column.contains(document.getElementById(`r-${id}`)));
    if (dragged.length) submit(find("form", column));
  });
  addEventListener("dragend", () => {
    find("#rack .under")?.classList.remove("under");
    // The delay lets htmx first read the form that the drop submitted.
    setTimeout(() => {
      dragged = [];
    }, 100);
  });
}

export function start() {
  for (const box of checkboxes()) if (box.checked) chosen.add(box.value);
  on("change", "[form=chosen]", (box) => {
    const { checked, value } = /** @type {HTMLInputElement} */ (box);
    if (checked) chosen.add(value);
    else chosen.delete(value);
    renderChosen();
  });
  on("click", "[data-choose-all]", (button) => {
    for (const box of checkboxes(button.closest("section") ?? button)) chosen.add(box.value);
    renderChosen();
  });
  const clear = () => {
    chosen.clear();
    renderChosen();
  };
  on("reset", "#chosen", clear);
  on(
    "keydown",
    "#rack",
    (_, event) => /** @type {KeyboardEvent} */ (event).key === "Escape" && clear(),
  );
  on("submit", "#chosen", (_, event) => openStatusForm(event));
  addEventListener("formdata", addCardIds, { capture: true });
  startDragging();

  const seen = new Set(outbox.entries.map((entry) => entry.id));
  outbox.addEventListener("change", () => {
    for (const entry of outbox.entries.filter((each) => !seen.has(each.id))) {
      seen.add(entry.id);
      for (const id of asList(entry.fields.resource)) chosen.delete(id);
    }
    renderMoves();
    renderChosen();
  });
  addEventListener("fieldapp:redrawn", () => {
    renderMoves();
    renderChosen();
  });
  renderMoves();
  renderChosen();
}
