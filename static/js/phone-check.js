// Checks what works on this phone, such as storage, the server, the clock and the camera, and shows
// the matching lines of templates/site/home/phone.html.

import { CLOCK_TOLERANCE_SECONDS, findAll, on, outbox, sendNow, syncState } from "./shared.js";

const IN_APP = /FBAN|FBAV|Instagram|LinkedInApp|Snapchat|MicroMessenger|\bLine\/|\bGSA\/|; wv\)/;

function findings() {
  const agent = navigator.userAgent;
  // An iPad's user agent says that it is a Mac, but a Mac has no touch screen.
  const apple =
    /iPhone|iPad/.test(agent) || (/Macintosh/.test(agent) && navigator.maxTouchPoints > 1);
  const installed = matchMedia("(display-mode: standalone)").matches;
  const inApp = IN_APP.test(agent) || (apple && !installed && !/Safari/.test(agent));
  const install = apple && !installed && !inApp && isSecureContext;
  const clockIsOut = Math.abs(syncState.reply?.clock_ahead ?? 0) > CLOCK_TOLERANCE_SECONDS;
  return {
    ...{ storage: outbox.readable, "no-storage": outbox.readable === false },
    ...{
      server: syncState.reply,
      "no-server": syncState.trouble,
      clock: syncState.reply && !clockIsOut,
      "clock-out": clockIsOut,
    },
    // Over plain HTTP an iPhone's icon has storage of its own, apart from Safari's kept pages.
    bookmark: apple && !installed && !inApp && !isSecureContext,
    "use-safari": apple && installed && !isSecureContext,
    ...{
      installed: installed && isSecureContext,
      install,
      "inside-an-app": inApp,
      "no-camera": !navigator.mediaDevices,
    },
    "send-first": install && outbox.entries.some((entry) => entry.state === "waiting"),
  };
}

function render() {
  /** @type {Record<string, unknown>} */
  const found = findings();
  for (const line of findAll("[data-check]")) line.hidden = !found[line.dataset.check ?? ""];
}

export function start() {
  syncState.addEventListener("round", render);
  on("click", "[data-check-again]", sendNow);
  render();
}
