// Lets a recorder choose their check-in station once, and puts it in every one-tap check-in form on
// the page.

import * as storage from "./local-storage.js";
import { find, findAll } from "./page.js";

export function start() {
  /** @type {HTMLSelectElement | null} */
  const select = find("#station");
  if (!select) return;
  const known =
    new URLSearchParams(location.search).get("station") ?? storage.get("lasting")?.station;
  if ([...select.options].some((option) => option.value === known)) select.value = `${known}`;
  const applyStation = () => {
    for (const input of findAll("[data-tap] [name=station]"))
      input.setAttribute("value", select.value);
    storage.set("lasting", { ...storage.get("lasting"), station: select.value });
  };
  select.addEventListener("change", applyStation);
  // A refresh may have replaced the forms since the choice, so the station is set again on each
  // submit. Listening in the capture phase does that before htmx reads the form.
  document.addEventListener("submit", applyStation, true);
}
