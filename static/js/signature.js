// Shows and clears the signature or sketch that a form holds. Drawing one is in
// signature-canvas.js, which is loaded on demand.

import { controls } from "./fields.js";
import { find, findAll, on } from "./page.js";

/**
 * Shows the strokes that a signature or sketch field holds.
 * @param {ParentNode} field
 * @param {boolean} locked Hides the canvas, so a scrolling thumb cannot mark a reused signature.
 */
export function renderSignature(field, locked) {
  /** @type {HTMLInputElement | null} */
  const strokes = find("[data-strokes]", field);
  find("path", field)?.setAttribute("d", strokes?.value ?? "");
  find(".pad", field)?.setAttribute("data-drawn", strokes?.value ? (locked ? "kept" : "new") : "");
}

export function start() {
  on("fieldapp:filled", "form", (form) => {
    for (const field of findAll("[data-control=signature], [data-control=sketch]", form))
      renderSignature(field, !find(".sketch", field));
  });
  on("click", "[data-clear-pad]", (button) => {
    const field = /** @type {HTMLElement} */ (button.closest(".field"));
    const strokes = /** @type {HTMLInputElement} */ (find("[data-strokes]", field));
    strokes.value = button.dataset.clearPad ? strokes.value.replace(/M[^M]*$/, "") : "";
    renderSignature(field, false);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  // Someone else's signature covers only the answers that they saw, so changing one clears it.
  on("input", "form .field:not([data-control=signature])", (changed) => {
    for (const theirs of findAll(
      "[data-control=signature] [data-strokes]:not([data-own])",
      changed.closest("form") ?? changed,
    )) {
      const field = /** @type {HTMLElement} */ (theirs.closest(".field"));
      for (const input of controls(field)) input.value = "";
      renderSignature(field, false);
    }
  });
}
