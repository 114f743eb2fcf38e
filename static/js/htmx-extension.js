// The htmx extension. It diverts entry forms to the outbox, and refreshes the page's #live part
// when the server has something newer.

import htmx from "../vendor/htmx.js";
import * as dialogs from "./dialogs.js";
import { updateForm } from "./fields.js";
import * as frame from "./frame.js";
import { reloadFromServer } from "./navigation.js";
import * as offline from "./offline.js";
import { address, find, findAll, liveData, reader } from "./page.js";
import * as pageStore from "./page-store.js";
import { isPending, renderPending } from "./pending.js";
import { save } from "./saving.js";
import {
  renderClockWarning,
  renderClosed,
  renderSignal,
  showAccessLost,
  toast,
} from "./status-line.js";
import { outbox } from "./store.js";
import { syncState } from "./sync.js";

/** @typedef {{ctx: {request: {body: FormData}, response: {raw: Response}, text: string}}} Detail */

// The server answers with one of these when a page is no longer the reader's to see.
const WITHDRAWN = [403, 404, 410];
const RELEASE = import.meta.url.split("/").slice(-3)[0];

// A kept page is refreshed even if it looks current, because only the server can say whether its
// reader may still see it. So is a page whose cookie is gone.
let isUnchecked = "kept" in document.documentElement.dataset;
let accessLost = false;
let isAsking = false;

/**
 * Drops a kept page that is no longer this reader's, and shows what the server has in its place.
 * @param {Response} response
 */
async function giveWay(response) {
  if (!isSecureContext) {
    await pageStore.dropOtherReaders(response).catch(console.info);
    await pageStore.pages.delete(address().pathname).catch(console.info);
  }
  reloadFromServer();
}

/**
 * Whether the response to a refresh of #live is this same reader's page, and so may be swapped in.
 * It also acts on any sign that the reader has lost access.
 * @param {Response} response
 */
function isNewerCopy(response) {
  const from = response.headers.get("Fieldapp-Reader");
  const cutOff = response.headers.has("Fieldapp-Cut-Off");
  const isOurs = response.headers.has("Fieldapp-Version") && response.status < 500;
  const withdrawn = isOurs && isUnchecked && WITHDRAWN.includes(response.status);
  if (isOurs) {
    [isUnchecked, accessLost] = [false, cutOff || response.status === 401];
    showAccessLost(accessLost);
  }
  if (cutOff) {
    for (const part of findAll("#live > :not(template)")) part.remove();
    offline.stop();
    pageStore.dropOtherReaders(response).catch(console.info);
  }
  // Someone else may have signed in from another tab, and must not see the earlier person's page.
  if (withdrawn || (from && from !== reader?.name)) giveWay(response);
  return response.status === 200 && from === reader?.name;
}

/**
 * Sets up the forms that are not entries, such as the administrator's, which post straight to the
 * server.
 * @param {ParentNode} root
 */
function preparePlainForms(root) {
  for (const select of /** @type {HTMLSelectElement[]} */ (findAll("[data-local-zone]", root))) {
    const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (!select.value && find(`[value="${local}"]`, select)) select.value = local;
  }
  for (const form of /** @type {HTMLFormElement[]} */ (findAll("form:not([data-kind])", root))) {
    updateForm(form);
  }
}

const extension = {
  htmx_config_request(/** @type {Element} */ element, /** @type {Detail} */ { ctx }) {
    if (element.matches("#live")) isAsking = true;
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
    if (!element.matches("#live")) return preparePlainForms(document);
    // Another release's forms may not work with this page's scripts.
    if (ctx.response.raw.headers.get("Fieldapp-Version") === RELEASE) frame.update(ctx.text);
    else dialogs.leaveOutdatedFix();
    renderPending();
    dispatchEvent(new Event("fieldapp:redrawn"));
    renderSignal({ current: true });
    dialogs.followOpening();
    offline.keepCopy(ctx.response.raw, ctx.text);
    offline.refresh();
  },
  htmx_finally_request(/** @type {Element} */ element) {
    if (element.matches?.("#live")) isAsking = false;
  },
  htmx_error(/** @type {Element} */ element) {
    if (element.matches?.("form")) toast("No answer from the server. Try again.", "bad");
  },
};

/**
 * Whether, going by a sync reply, the page already shows everything that it should.
 * @param {import("./sync-api.js").Reply} reply
 */
function pageIsCurrent(reply) {
  const { seq, news, pages = "" } = liveData();
  if (`${reply.seq}` === seq) return (reply.news ?? news) === news;
  const behind = outbox.entries.some((entry) => entry.state === "sent" && isPending(entry));
  // The journal has moved on. An unchanged `news` says that the reader's offline pages are not
  // affected, but it says nothing about any other page.
  return !behind && reply.news === news && pages.split(" ").includes(address().pathname);
}

const refreshPage = () => document.body.dispatchEvent(new Event("fieldapp:stale"));

function refreshIfStale() {
  const { reply } = syncState;
  const current = Boolean(reply && reply.epoch === liveData().epoch && pageIsCurrent(reply));
  // A page marked data-restless shows things that change with no new entry, so it always refreshes.
  const stale = (isUnchecked && !isAsking) || accessLost || !current || "restless" in liveData();
  if (reply && stale) refreshPage();
  renderSignal({ current, reached: Boolean(reply || syncState.trouble?.message) });
  if (reply) {
    renderClockWarning(reply.clock_ahead);
    renderClosed(reply.closed);
  }
  // The next operational period may have begun, which changes the sections that are shown.
  renderPending();
}

export function start() {
  htmx.registerExtension("outbox", extension);
  htmx.process(document.body);
  preparePlainForms(document);
  syncState.addEventListener("round", refreshIfStale);
  if (isUnchecked) refreshPage();
}
