// Turns a submitted form into an entry in the outbox. Saving never waits for the network, unless
// the phone's storage has failed.

import { reopenRefused } from "./dialogs.js";
import * as drafts from "./drafts.js";
import { answerText, readValues, visibleFields } from "./fields.js";
import { isCached } from "./offline.js";
import { find, liveData, reader, sleep, toValues } from "./page.js";
import { serverReason } from "./pending.js";
import { SIGN_OUT, signOut } from "./session.js";
import { toast } from "./status-line.js";
import * as store from "./store.js";
import { send } from "./sync.js";
import { postEntries, receiptFor } from "./sync-api.js";
import * as validation from "./validation.js";

/** @typedef {import("./store.js").Entry} Entry */

const DOUBLE_TAP_MS = 1500;
const SECOND_TAP = { ms: 600, pixels: 30 };
// How long to wait before opening the next page, in case the server refuses the entry at once.
const LINGER_MS = 1500;
// On a slow phone, starting to send would hold up the frame that shows the entry.
const DRAW_FIRST_MS = 60;
const LATE = "Kept, and marked late: that record was already signed, finished or cancelled.";
const NOT_SAVED =
  "Not saved: this phone’s storage is full or blocked, and the server is out of reach. " +
  "Your answers are still here. Free some space, or try again with signal.";

let keystrokes = 0;
let lastTap = { x: 0, y: 0, at: Number.NEGATIVE_INFINITY };
let savingTap = { ...lastTap, keystrokes };
let lastSave = { form: /** @type {Element | null} */ (null), answers: "", at: 0, keystrokes };
/**
 * An entry that storage failed to take. It may have reached the server all the same, so a second
 * try with the same answers reuses its id.
 * @type {Entry | undefined}
 */
let unstored;

/**
 * @param {HTMLFormElement} form
 * @param {FormData} sent
 */
export async function save(form, sent) {
  const fields = { ...drafts.obsoleteAnswers(form), ...toValues(sent) };
  const answers = JSON.stringify(fields);
  const isOneTap = "tap" in form.dataset;
  const repeat = lastSave.form === form && lastSave.keystrokes === keystrokes;
  const soon = performance.now() - lastSave.at < DOUBLE_TAP_MS;
  if (repeat && soon && (!isOneTap || answers === lastSave.answers)) return;

  // A one-tap form can borrow the optional fields of another, such as the log's time and place.
  /** @type {HTMLFormElement} */
  const owner = find(`form[id="${form.dataset.borrows}"]`) ?? form;
  const asked = visibleFields(owner).filter((field) => owner === form || field.closest("details"));
  const errors = validation.findErrors(owner, asked);
  validation.showErrors(owner, errors);
  if (Object.keys(errors).length) return;

  savingTap = { ...lastTap, keystrokes };
  lastSave = { form, answers, at: performance.now(), keystrokes };
  const entry = buildEntry(form, fields, asked);
  const before = JSON.stringify(readValues(owner));
  if (entry.kind === SIGN_OUT) return signOut(entry);
  const failure = await storeOrSend(entry);
  if (failure) {
    lastSave.form = null;
    return isOneTap
      ? toast(Object.values(failure).join(" "), "bad")
      : validation.showErrors(form, failure);
  }
  // Anything typed while the entry was being stored begins the next entry, so it is not cleared.
  if (before === JSON.stringify(readValues(owner))) clearAfterSave(form, owner);
  form.closest("dialog")?.close();
  form.dispatchEvent(new CustomEvent("fieldapp:saved", { bubbles: true, detail: entry }));
  // On a kiosk, a refused entry must not reopen in front of the next person. Staff see it instead.
  if (form.closest("#kiosk")) return;
  await followOutcome(entry, form.dataset.next?.replace("ENTRY", entry.id));
}

/**
 * @param {HTMLFormElement} form
 * @param {import("./page.js").Values} fields
 * @param {HTMLElement[]} asked
 * @returns {Entry}
 */
function buildEntry(form, fields, asked) {
  const { kind = "", title = "", about = "" } = form.dataset;
  const { incident = "", device = "", token = "" } = reader ?? {};
  if (unstored?.kind === kind && JSON.stringify(unstored.fields) === JSON.stringify(fields)) {
    return unstored;
  }
  /** @type {Entry["shown"]} */
  const shown = asked.map((field) => [
    field.dataset.name ?? "",
    find("legend, label", field)?.textContent.trim() ?? "",
    answerText(field),
  ]);
  return {
    ...{ id: newId(), incident, device, token, kind, fields, title, about },
    made_at: new Date().toISOString(),
    state: "waiting",
    page: location.pathname,
    shown: shown.filter(([, , text]) => text),
    epoch: liveData().epoch ?? "",
    known: Number(liveData().seq) || undefined,
    fixes: drafts.refusedEntryId(form) ?? identicalRefusedId(kind, fields),
  };
}

/** Makes a version 4 UUID by hand, because `crypto.randomUUID` is missing over plain HTTP. */
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * Stores an entry in the outbox or, if storage fails, sends it straight to the server.
 * @param {Entry} entry
 * @returns {Promise<import("./page.js").Errors | undefined>} Errors, if it is not saved.
 */
async function storeOrSend(entry) {
  try {
    await store.add(entry);
    unstored = undefined;
    toast("Saved");
    navigator.storage?.persist?.().catch(() => false);
  } catch {
    unstored = entry;
    const reply = await postEntries(entry.token, [entry]).catch(() => undefined);
    const receipt = reply && receiptFor(reply, entry);
    if (receipt?.status !== "applied" && !receipt?.errors) return { storage: [NOT_SAVED] };
    unstored = undefined;
    if (receipt.errors) return receipt.errors;
    entry.state = "sent";
    toast("Sent straight to the server. This phone’s storage is full, so it needs signal.", "warn");
  }
  if (entry.fixes) store.update([{ id: entry.fixes }], () => ({ state: "dismissed" }));
  setTimeout(send, DRAW_FIRST_MS);
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLFormElement} owner
 */
function clearAfterSave(form, owner) {
  if (form === owner) {
    if (form.matches(drafts.FORM_SELECTOR)) drafts.clear(form);
    return;
  }
  for (const input of owner.querySelectorAll("details input")) {
    /** @type {HTMLInputElement} */ (input).value = "";
  }
  owner.dispatchEvent(new Event("input", { bubbles: true }));
  lastSave.keystrokes = keystrokes;
}

/**
 * After a save, goes to the next page once that can open, or reopens the entry if it is refused.
 * @param {Entry} entry
 * @param {string | undefined} next
 */
async function followOutcome(entry, next) {
  const typed = keystrokes;
  const idle = () => typed === keystrokes && !find("dialog[open]");
  const answered = entry.state === "sent" ? Promise.resolve(entry) : receiptArrival(entry);
  if (next && !(await Promise.race([answered, sleep(LINGER_MS)])) && (await isCached(next))) {
    if (idle()) location.assign(next);
    return;
  }
  const outcome = await answered;
  if (outcome.state !== "refused") {
    if (outcome.late) toast(LATE, "warn");
    if (next && idle()) location.assign(next);
  } else if (idle() && find(`${drafts.FORM_SELECTOR}[data-kind="${entry.kind}"]`)) {
    toast("");
    reopenRefused(outcome);
  } else {
    toast(`Refused: ${serverReason(outcome)}. See the outbox.`, "bad");
  }
}

/**
 * Resolves with the entry as stored, once it is no longer waiting.
 * @param {Entry} entry
 * @returns {Promise<Entry>}
 */
const receiptArrival = (entry) =>
  new Promise((resolve) => {
    store.outbox.addEventListener("change", function onChange() {
      const now = store.outbox.entries.find((each) => each.id === entry.id);
      if (!now || now.state === "waiting") return;
      store.outbox.removeEventListener("change", onChange);
      resolve(now);
    });
  });

/**
 * Saving can move another control under the finger, and the second tap of a double tap must not
 * press it.
 * @param {MouseEvent} event
 */
function ignoreSecondTap(event) {
  const { clientX: x, clientY: y, timeStamp: at } = event;
  const near = event.detail > 0 && Math.hypot(x - savingTap.x, y - savingTap.y) < SECOND_TAP.pixels;
  if (near && at - savingTap.at < SECOND_TAP.ms && savingTap.keystrokes === keystrokes) {
    event.preventDefault();
    event.stopPropagation();
  }
  lastTap = { x, y, at };
}

/**
 * The id of a refused entry with the same kind and answers, which the new entry replaces.
 * @param {string} kind
 * @param {import("./page.js").Values} fields
 */
function identicalRefusedId(kind, fields) {
  const answers = (/** @type {typeof fields} */ values) =>
    JSON.stringify({ ...values, version: "" });
  return store.outbox.entries
    .filter((each) => each.state === "refused" && each.device === reader?.device)
    .find((each) => each.kind === kind && answers(each.fields) === answers(fields))?.id;
}

export function start() {
  addEventListener("click", ignoreSecondTap, { capture: true });
  for (const type of ["input", "fieldapp:opened"]) addEventListener(type, () => keystrokes++);
}
