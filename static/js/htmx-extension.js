// The htmx extension: entry forms go to the outbox, and the live part of a page keeps up.

import htmx from "../vendor/htmx.js";
import * as dialogs from "./dialogs.js";
import { arrange } from "./fields.js";
import * as offline from "./offline.js";
import { all, live, one, reader } from "./page.js";
import { isAhead, paint } from "./pending.js";
import { save } from "./saving.js";
import { paintAge, paintClock, showWayBack, toast } from "./status.js";
import { outbox } from "./store.js";
import { link } from "./sync.js";

/** @typedef {{ctx: {request: {body: FormData}, response: {raw: Response}, text: string}}} Detail */

// A page out of the cache, or one that has lost its cookie, must hear from the server itself.
let inDoubt = "kept" in document.documentElement.dataset;

/** @param {Response} response */
function isNewerCopy(response) {
  const from = response.headers.get("Fieldapp-Reader");
  const cutOff = response.headers.has("Fieldapp-Cut-Off");
  if (response.headers.has("Fieldapp-Version") && response.status < 500) {
    inDoubt = cutOff || response.status === 401;
    showWayBack(inDoubt);
  }
  if (cutOff) {
    for (const part of all("#live > :not(template)")) part.remove();
    offline.stop();
  }
  // Someone else has signed in, in another tab. This page was the first person's.
  if (from && from.split(".")[1] !== reader?.device) location.reload();
  return response.status === 200 && from === reader?.name;
}

/** @param {ParentNode} root Readies the administrator's forms, which post straight to the server. */
function prepare(root) {
  const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const select of /** @type {HTMLSelectElement[]} */ (all("[data-local-zone]", root))) {
    if (!select.value && one(`[value="${local}"]`, select)) select.value = local;
  }
  for (const form of /** @type {HTMLFormElement[]} */ (all("form:not([data-kind])", root))) {
    arrange(form);
  }
}

const extension = {
  htmx_config_request(/** @type {Element} */ element, /** @type {Detail} */ { ctx }) {
    if (!(element instanceof HTMLFormElement && element.dataset.kind)) return true;
    save(element, ctx.request.body);
    return false;
  },
  htmx_before_response: (/** @type {Element} */ element, /** @type {Detail} */ { ctx }) =>
    !element.matches("#live") || isNewerCopy(ctx.response.raw),
  htmx_after_request(/** @type {Element} */ element, /** @type {Detail} */ { ctx }) {
    return !element.matches("#live") || ctx.text.trimEnd().endsWith("</html>");
  },
  htmx_after_swap(/** @type {Element} */ element, /** @type {Detail} */ { ctx }) {
    if (!element.matches("#live")) return prepare(document);
    paint();
    dispatchEvent(new Event("fieldapp:redrawn"));
    paintAge(true);
    dialogs.renew(ctx.text);
    dialogs.followScan();
    offline.refresh();
  },
  htmx_error(/** @type {Element} */ element) {
    if (element.matches?.("form")) toast("No answer from the server. Try again.", "bad");
  },
};

/** @param {import("./wire.js").Reply} reply Whether the page has all that it has to show. */
function shows(reply) {
  const { seq, news, pages = "" } = live();
  if (`${reply.seq}` === seq) return (reply.news ?? news) === news;
  const behind = outbox.entries.some((entry) => entry.state === "sent" && isAhead(entry));
  // `news` speaks only for the pages that are kept offline.
  return !behind && reply.news === news && pages.split(" ").includes(location.pathname);
}

function keepUp() {
  const { reply } = link;
  const current = Boolean(reply && reply.epoch === live().epoch && shows(reply));
  // A restless page shows things that change with no new entry.
  const stale = inDoubt || !current || "restless" in live();
  if (reply && stale) document.body.dispatchEvent(new Event("fieldapp:stale"));
  if (current || !reply) paintAge(current);
  if (reply) paintClock(reply.clock_ahead);
  // The clock may have moved into the next period.
  paint();
}

export function start() {
  htmx.registerExtension("outbox", extension);
  htmx.process(document.body);
  prepare(document);
  link.addEventListener("round", keepUp);
}
