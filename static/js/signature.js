// Shows the signature that a form holds. Drawing one is in pad.js, which few pages need.

import { controls } from "./fields.js";
import { all, on, one } from "./page.js";

/**
 * @param {ParentNode} field
 * @param {boolean} settled One that is being reused cannot be scribbled on by a scrolling thumb.
 */
export function paintSignature(field, settled) {
  /** @type {HTMLInputElement | null} */
  const strokes = one("[data-strokes]", field);
  one("path", field)?.setAttribute("d", strokes?.value ?? "");
  one(".pad", field)?.setAttribute("data-drawn", strokes?.value ? (settled ? "kept" : "new") : "");
}

export function start() {
  on("fieldapp:filled", "form", (form) => {
    for (const field of all(".field:has(.pad)", form))
      paintSignature(field, !one(".sketch", field));
  });
  on("click", "[data-clear-pad]", (button) => {
    const field = /** @type {HTMLElement} */ (button.closest(".field"));
    const strokes = /** @type {HTMLInputElement} */ (one("[data-strokes]", field));
    strokes.value = button.dataset.clearPad ? strokes.value.replace(/M[^M]*$/, "") : "";
    paintSignature(field, false);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  // Someone else's signature covers only the answers that they saw.
  on("input", "form .field:not([data-control=signature])", (changed) => {
    for (const theirs of all(
      "[data-control=signature] [data-strokes]:not([data-own])",
      changed.closest("form") ?? changed,
    )) {
      const field = /** @type {HTMLElement} */ (theirs.closest(".field"));
      for (const input of controls(field)) input.value = "";
      paintSignature(field, false);
    }
  });
}
