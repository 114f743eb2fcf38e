// The plain log pad, which /pad shows when it has no kept page to open. It is the same for
// everyone, and saves log lines as whoever last used the app on this phone.

import { keepPad } from "./pad-keeper.js";
import { find, findAll, go, padTarget, reader, setText, syncState } from "./shared.js";

let isCached = false;

async function cachePad() {
  if (isCached) return;
  isCached = true;
  try {
    await keepPad();
    setText(find("#readiness"), "Ready offline");
  } catch {
    isCached = false;
  }
}

export function start() {
  for (const part of findAll(reader ? "[data-somebody]" : "[data-nobody]")) part.hidden = false;
  setText(find("[data-whose]"), [reader?.person, reader?.title].filter(Boolean).join(" · "));
  find("header")?.classList.toggle("exercise", Boolean(reader?.exercise));
  find("#exercise")?.toggleAttribute("hidden", !reader?.exercise);
  find("#pad")?.removeAttribute("hidden");
  syncState.addEventListener("round", () => syncState.reply && cachePad());
  cachePad();
  // The address names a page that is not kept, so the server is asked for it.
  const asked = padTarget();
  if (asked && reader) go(asked.href, true);
}
