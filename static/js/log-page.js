// Makes the activity log work like a conversation: the cursor stays in the box, and a new line
// comes into view.

import { find, on } from "./page.js";

export function start() {
  /** @type {HTMLTextAreaElement | null} */
  const box = find(".composer textarea");
  if (!box) return;
  const hasMouse = matchMedia("(pointer: fine)").matches;
  if (hasMouse) box.focus();
  // A phone keeps its keyboard open only if the focus returns during the tap itself.
  on("click", "#log .submit button", () => find(".composer textarea")?.focus());
  on("keydown", ".composer textarea", (_, event) => {
    const { key, shiftKey, isComposing } = /** @type {KeyboardEvent} */ (event);
    if (!hasMouse || key !== "Enter" || shiftKey || isComposing) return;
    event.preventDefault();
    find("#log .submit button")?.click();
  });
  on("fieldapp:saved", "form", (form, event) => {
    const { id } = /** @type {CustomEvent} */ (event).detail;
    if (form.closest(".composer")) find("#log details")?.removeAttribute("open");
    if (form.matches("#log")) find(".composer textarea")?.focus();
    find(`[data-copy="${id}"]`)?.scrollIntoView({ block: "nearest" });
  });
}
