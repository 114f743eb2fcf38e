// Finds what is true of this phone. templates/site/home/phone.html has the words for each.

import { all, CLOCK_TOLERANCE_SECONDS, link, on, outbox, sendNow } from "./shared.js";

const IN_APP = /FBAN|FBAV|Instagram|LinkedInApp|Snapchat|MicroMessenger|\bLine\/|\bGSA\/|; wv\)/;

function findings() {
  const agent = navigator.userAgent;
  // An iPad says that it is a Mac.
  const apple =
    /iPhone|iPad/.test(agent) || (/Macintosh/.test(agent) && navigator.maxTouchPoints > 1);
  const installed = matchMedia("(display-mode: standalone)").matches;
  const inApp = IN_APP.test(agent) || (apple && !installed && !/Safari/.test(agent));
  const install = apple && !installed && !inApp && isSecureContext;
  const out = Math.abs(link.reply?.clock_ahead ?? 0) > CLOCK_TOLERANCE_SECONDS;
  return {
    ...{ storage: outbox.readable, "no-storage": outbox.readable === false },
    ...{
      server: link.reply,
      "no-server": link.trouble,
      clock: link.reply && !out,
      "clock-out": out,
    },
    ...{ installed, install, "inside-an-app": inApp, "no-camera": !navigator.mediaDevices },
    "send-first": install && outbox.entries.some((entry) => entry.state === "waiting"),
  };
}

function paint() {
  /** @type {Record<string, unknown>} */
  const found = findings();
  for (const line of all("[data-check]")) line.hidden = !found[line.dataset.check ?? ""];
}

export function start() {
  link.addEventListener("round", paint);
  on("click", "[data-check-again]", sendNow);
  paint();
}
