// Tells whether the browser is new enough for the app: iOS 15.4, or Chrome 91. An older one
// is left with plain forms, which post straight to the server, and its pages say so.

import { find, setText } from "./page.js";

// Safari got dialogs in 15.4, and Chrome got aspect-ratio in 88. The stylesheet tests the second
// too, for browsers that are too old even to load this.
export const isMet = "HTMLDialogElement" in window && CSS.supports("aspect-ratio", "1");

export function usePlainForms() {
  document.body.classList.add("too-old");
  find("#too-old")?.removeAttribute("hidden");
  setText(find("#sending"), "All sent");
  setText(find("#readiness"), "Needs signal");
  // htmx starts by itself, and would otherwise take the forms over.
  addEventListener("submit", (event) => event.stopImmediatePropagation(), { capture: true });
}
