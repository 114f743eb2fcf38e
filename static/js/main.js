// The entry point of every page. It starts the modules that all pages need, and then loads those
// that only this page needs. docs/architecture.md says how the parts fit.

import * as dialogs from "./dialogs.js";
import * as drafts from "./drafts.js";
import * as fields from "./fields.js";
import * as floor from "./floor.js";
import * as frame from "./frame.js";
import * as htmxExtension from "./htmx-extension.js";
import * as logPage from "./log-page.js";
import * as navigation from "./navigation.js";
import * as offline from "./offline.js";
import { find } from "./page.js";
import { renderPending } from "./pending.js";
import * as saving from "./saving.js";
import * as session from "./session.js";
import * as signature from "./signature.js";
import * as stationPicker from "./station-picker.js";
import { expectAnswer, renderStatusLine } from "./status-line.js";
import * as store from "./store.js";
import * as sync from "./sync.js";
import * as validation from "./validation.js";

export * from "./shared.js";

/**
 * Modules that are loaded only when the page has an element that matches their selector.
 * @type {Record<string, () => Promise<{start: () => unknown}>>}
 */
const ON_DEMAND = {
  "#outbox": () => import("./outbox-page.js"),
  "#rack": () => import("./board.js"),
  "#pad": () => import("./log-pad.js"),
  "#scan": () => import("./scan-page.js"),
  "#kiosk": () => import("./kiosk.js"),
  "[data-check]": () => import("./phone-check.js"),
  "#hand-over, [data-sealed-pass]": () => import("./hand-over.js"),
  "[data-hours]": () => import("./running-hours.js"),
  "#leftovers": () => import("./leftovers.js"),
  "#kept-incidents": () => import("./kept-incidents.js"),
  "#signed-code": () => import("./signed-code.js"),
};

const DRAW_FIRST_MS = 50;

function startOnDemand() {
  for (const [selector, load] of Object.entries(ON_DEMAND)) {
    if (!find(selector)) continue;
    delete ON_DEMAND[selector];
    load().then((module) => module.start(), console.info);
  }
}

function attachCanvases() {
  if (find(".pad")) import("./signature-canvas.js").then((canvas) => canvas.start(), console.info);
}

function start() {
  frame.start();
  // Only an iPhone's installed app has this, and there a file would open with no way back.
  if ("standalone" in navigator && navigator.standalone)
    import("./files.js").then((files) => files.start(), console.info);
  navigation.start();
  // The browser opens the outbox while the modules below start.
  const loaded = store.reload();
  store.outbox.addEventListener("change", renderStatusLine);
  store.outbox.addEventListener("change", renderPending);
  const isShown = session.start();
  if (isShown) {
    for (const module of [
      fields,
      validation,
      signature,
      drafts,
      dialogs,
      saving,
      logPage,
      htmxExtension,
    ]) {
      module.start();
    }
    attachCanvases();
    addEventListener("fieldapp:added", attachCanvases);
    stationPicker.start();
    expectAnswer();
  }
  loaded.then(() => {
    // Keeping pages can wait until this one has been drawn.
    if (isShown) setTimeout(offline.start, DRAW_FIRST_MS);
    dialogs.followHash();
    sync.start();
    startOnDemand();
    addEventListener("fieldapp:redrawn", startOnDemand);
  });
}

if (floor.isMet) start();
else floor.usePlainForms();
