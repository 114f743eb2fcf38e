// The station that a recorder is working, chosen once for every tap that checks someone in.

import * as notes from "./notes.js";
import { all, one } from "./page.js";

export function start() {
  /** @type {HTMLSelectElement | null} */
  const select = one("#station");
  if (!select) return;
  const known =
    new URLSearchParams(location.search).get("station") ?? notes.recall("lasting")?.station;
  if ([...select.options].some((option) => option.value === known)) select.value = `${known}`;
  const use = () => {
    for (const input of all("[data-tap] [name=station]")) input.setAttribute("value", select.value);
    notes.keep("lasting", { ...notes.recall("lasting"), station: select.value });
  };
  select.addEventListener("change", use);
  // The page may have been drawn again since the choice. This runs before the form is read.
  document.addEventListener("submit", use, true);
}
