// Starts everything, in order. docs/architecture.md says how the parts fit.

import * as dialogs from "./dialogs.js";
import * as drafts from "./drafts.js";
import * as extension from "./extension.js";
import * as fields from "./fields.js";
import * as offline from "./offline.js";
import { one } from "./page.js";
import { paint } from "./pending.js";
import * as problems from "./problems.js";
import * as saving from "./saving.js";
import * as session from "./session.js";
import * as signature from "./signature.js";
import * as station from "./station.js";
import { paintAge, paintStatus } from "./status.js";
import * as store from "./store.js";
import * as sync from "./sync.js";

export * from "./shared.js";

/** @type {Record<string, () => Promise<{start: () => unknown}>>} By what a page has on it. */
const ON_DEMAND = {
  "#outbox": () => import("./outbox-page.js"),
  "#rack": () => import("./board.js"),
  "#pad": () => import("./notepad.js"),
  "#scan": () => import("./scanning.js"),
  "#kiosk": () => import("./kiosk.js"),
  "[data-check]": () => import("./checkup.js"),
  "#hand-over, [data-sealed-pass]": () => import("./handing.js"),
};

store.outbox.addEventListener("change", paintStatus);
store.outbox.addEventListener("change", paint);
if (session.start()) {
  for (const part of [fields, problems, signature, drafts, dialogs, saving, extension, offline]) {
    part.start();
  }
  if (one(".pad")) import("./pad.js").then((canvas) => canvas.start());
  station.start();
  paintAge(false);
}
store.reload().then(() => {
  dialogs.followHash();
  sync.start();
  for (const [selector, load] of Object.entries(ON_DEMAND)) {
    if (one(selector)) load().then((part) => part.start(), console.info);
  }
});
