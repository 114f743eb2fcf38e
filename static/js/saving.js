// Turns a submitted form into an entry in the outbox. Saving never waits for the network, unless
// the phone's storage has failed.

import { reopenRefused } from "./dialogs.js";
import * as doubtfulTime from "./doubtful-time.js";
import * as drafts from "./drafts.js";
import { buildEntry, companionsOf, undoingsOf } from "./entries.js";
import { readValues, visibleFields } from "./fields.js";
import { go, isKept } from "./navigation.js";
import { find, reader, sleep, toValues } from "./page.js";
import { serverReason } from "./pending.js";
import { SIGN_OUT, signOut } from "./session.js";
import { lacksSignal, toast } from "./status-line.js";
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
 * Entries that storage failed to take. They may have reached the server all the same, so a second
 * try with the same answers reuses their ids.
 * @type {Entry[]}
 */
let unstored = [];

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
  validation.showGaps(owner, errors);
  if (Object.keys(errors).length) return;
  const question = doubtfulTime.settle(owner);
  const settled = question ? await question : {};
  if (!settled) return;
  Object.assign(fields, settled);

  savingTap = { ...lastTap, keystrokes };
  lastSave = { form, answers, at: performance.now(), keystrokes };
  const entries = entriesFor(form, fields, asked);
  const [entry] = entries;
  const before = JSON.stringify(readValues(owner));
  if (entry.kind === SIGN_OUT) return signOut(entry);
  const failure = await storeOrSend(entries, "Saved", undoingsOf(entries, form));
  if (failure) {
    lastSave.form = null;
    savingTap.at = Number.NEGATIVE_INFINITY;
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
 * The entry that a form makes, followed by any that are saved along with it.
 * @param {HTMLFormElement} form
 * @param {import("./page.js").Values} fields
 * @param {HTMLElement[]} asked
 */
function entriesFor(form, fields, asked) {
  const { kind = "" } = form.dataset;
  if (unstored[0]?.kind === kind && JSON.stringify(unstored[0].fields) === JSON.stringify(fields)) {
    return unstored;
  }
  const entry = buildEntry(form, fields, asked);
  entry.fixes = drafts.refusedEntryId(form) ?? identicalRefusedId(kind, fields);
  return [entry, ...companionsOf(entry)];
}

/**
 * Stores entries in the outbox or, if storage fails, sends them straight to the server.
 * @param {Entry[]} entries
 * @param {string} done What the toast says once they are stored.
 * @param {() => Entry[]} [undoings] Makes the entries that take these back.
 * @returns {Promise<import("./page.js").Errors | undefined>} Errors, if they are not saved.
 */
async function storeOrSend(entries, done, undoings) {
  const [entry] = entries;
  try {
    await store.add(...entries);
    unstored = [];
    toast(done, "good", undoings && (() => undo(undoings())));
    navigator.storage?.persist?.().catch(() => false);
  } catch {
    unstored = entries;
    const reply = await postEntries(entry.token, entries).catch(() => undefined);
    const receipt = reply && receiptFor(reply, entry);
    if (receipt?.status !== "applied" && !receipt?.errors) return { storage: [NOT_SAVED] };
    unstored = [];
    if (receipt.errors) return receipt.errors;
    entry.state = "sent";
    toast("Sent straight to the server. This phone’s storage is full, so it needs signal.", "warn");
  }
  if (entry.fixes) store.update([{ id: entry.fixes }], () => ({ state: "dismissed" }));
  setTimeout(send, DRAW_FIRST_MS);
}

/** @param {Entry[]} entries */
async function undo(entries) {
  lastSave.form = null;
  const failure = await storeOrSend(entries, "Undone");
  if (failure) toast(Object.values(failure).join(" "), "bad");
  else followOutcome(entries[0], undefined);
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
  const lingered = next && Promise.race([answered, sleep(lacksSignal() ? 0 : LINGER_MS)]);
  if (next && !(await lingered) && (await isKept(next))) {
    if (idle()) go(next);
    return;
  }
  const outcome = await answered;
  if (outcome.state !== "refused") {
    if (outcome.late) toast(LATE, "warn");
    if (next && idle()) go(next);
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
