// Lets a recorder choose their check-in station once, and puts it in every one-tap check-in form on
// the page.

import * as storage from "./local-storage.js";
import { address, find, findAll, on } from "./page.js";

const picker = () => /** @type {HTMLSelectElement | null} */ (find("#station"));

function applyStation() {
  const station = picker()?.value;
  if (station === undefined) return;
  for (const input of findAll("[data-tap] [name=station]")) input.setAttribute("value", station);
  storage.set("lasting", { ...storage.get("lasting"), station });
}

function restoreChoice() {
  const select = picker();
  const known = address().searchParams.get("station") ?? storage.get("lasting")?.station;
  if (select && [...select.options].some((option) => option.value === known))
    select.value = `${known}`;
}

export function start() {
  restoreChoice();
  addEventListener("fieldapp:added", restoreChoice);
  on("change", "#station", applyStation);
  // A refresh may have replaced the forms since the choice, so the station is set again on each
  // submit. Listening in the capture phase does that before htmx reads the form.
  document.addEventListener("submit", applyStation, true);
}
