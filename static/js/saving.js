// Turns a submitted form into an entry in the outbox. Nothing here waits for the network.

import { reopen } from "./dialogs.js";
import * as drafts from "./drafts.js";
import { answerIn, read, showing } from "./fields.js";
import { isKept } from "./offline.js";
import { live, one, pause, reader, valuesOf } from "./page.js";
import { whyOf } from "./pending.js";
import * as problems from "./problems.js";
import { SIGN_OUT, signOut } from "./session.js";
import { toast } from "./status.js";
import * as store from "./store.js";
import { send } from "./sync.js";
import { post, receiptFor } from "./wire.js";

/** @typedef {import("./store.js").Entry} Entry */

const DOUBLE_TAP_MS = 1500;
const BOUNCE = { ms: 600, pixels: 30 };
// How long a saved form lingers before its next page, in case the server refuses it at once.
const LINGER_MS = 1500;
// On a slow phone, starting to send would hold up the frame that shows the entry.
const DRAW_FIRST_MS = 60;
const LATE = "Kept, and marked late: that record was already signed, finished or cancelled.";
const NOT_SAVED =
  "Not saved: this phone’s storage is full or blocked, and the server is out of reach. " +
  "Your answers are still here. Free some space, or try again with signal.";

let keystrokes = 0;
let tap = { x: 0, y: 0, at: Number.NEGATIVE_INFINITY };
let shield = { ...tap, keystrokes };
let last = { form: /** @type {Element | null} */ (null), answers: "", at: 0, keystrokes };
/** @type {Entry | undefined} It may have reached the server, so a second try keeps its id. */
let unstored;

/**
 * @param {HTMLFormElement} form
 * @param {FormData} sent
 */
export async function save(form, sent) {
  const fields = { ...drafts.leftOver(form), ...valuesOf(sent) };
  const answers = JSON.stringify(fields);
  const tapped = "tap" in form.dataset;
  const repeat = last.form === form && last.keystrokes === keystrokes;
  const soon = performance.now() - last.at < DOUBLE_TAP_MS;
  if (repeat && soon && (!tapped || answers === last.answers)) return;

  // A one-tap form can borrow the optional fields of another, such as the log's time and place.
  /** @type {HTMLFormElement} */
  const owner = one(`form[id="${form.dataset.borrows}"]`) ?? form;
  const asked = showing(owner).filter((field) => owner === form || field.closest("details"));
  const errors = problems.check(owner, asked);
  problems.show(owner, errors);
  if (Object.keys(errors).length) return;

  shield = { ...tap, keystrokes };
  last = { form, answers, at: performance.now(), keystrokes };
  const entry = compose(form, fields, asked);
  const before = JSON.stringify(read(owner));
  if (entry.kind === SIGN_OUT) return signOut(entry);
  const failure = await put(entry);
  if (failure) {
    last.form = null;
    return tapped ? toast(Object.values(failure).join(" "), "bad") : problems.show(form, failure);
  }
  // Whatever was typed while it was being stored is the start of the next entry.
  if (before === JSON.stringify(read(owner))) empty(form, owner);
  form.closest("dialog")?.close();
  form.dispatchEvent(new CustomEvent("fieldapp:saved", { bubbles: true, detail: entry }));
  // A refusal must not reopen in front of the next person. The desk sees it.
  if (form.closest("#kiosk")) return;
  await follow(entry, form.dataset.next?.replace("ENTRY", entry.id));
}

/**
 * @param {HTMLFormElement} form
 * @param {import("./page.js").Values} fields
 * @param {HTMLElement[]} asked
 * @returns {Entry}
 */
function compose(form, fields, asked) {
  const { kind = "", title = "", about = "" } = form.dataset;
  const { incident = "", device = "", token = "" } = reader ?? {};
  if (unstored?.kind === kind && JSON.stringify(unstored.fields) === JSON.stringify(fields)) {
    return unstored;
  }
  /** @type {Entry["shown"]} */
  const shown = asked.map((field) => [
    field.dataset.name ?? "",
    one("legend, label", field)?.textContent.trim() ?? "",
    answerIn(field),
  ]);
  return {
    ...{ id: newId(), incident, device, token, kind, fields, title, about },
    made_at: new Date().toISOString(),
    state: "waiting",
    page: location.pathname,
    shown: shown.filter(([, , text]) => text),
    epoch: live().epoch ?? "",
    known: Number(live().seq) || undefined,
    fixes: drafts.fixing(form) ?? sameButRefused(kind, fields),
  };
}

/** A version 4 UUID. Plain HTTP has no `randomUUID`. */
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * Store it or, if the phone cannot, send it straight in.
 * @param {Entry} entry
 * @returns {Promise<import("./page.js").Errors | undefined>} Why it is not saved.
 */
async function put(entry) {
  try {
    await store.add(entry);
    unstored = undefined;
    toast("Saved");
    navigator.storage?.persist?.().catch(() => false);
  } catch {
    unstored = entry;
    const reply = await post(entry.token, [entry]).catch(() => undefined);
    const receipt = reply && receiptFor(reply, entry);
    if (receipt?.status !== "applied" && !receipt?.errors) return { storage: [NOT_SAVED] };
    unstored = undefined;
    if (receipt.errors) return receipt.errors;
    entry.state = "sent";
    toast("Sent straight to the server. This phone’s storage is full, so it needs signal.", "warn");
  }
  if (entry.fixes) store.change([{ id: entry.fixes }], () => ({ state: "dismissed" }));
  setTimeout(send, DRAW_FIRST_MS);
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLFormElement} owner
 */
function empty(form, owner) {
  if (form === owner) {
    if (form.matches(drafts.FORMS)) drafts.clear(form);
    return;
  }
  for (const input of owner.querySelectorAll("details input")) {
    /** @type {HTMLInputElement} */ (input).value = "";
  }
  owner.dispatchEvent(new Event("input", { bubbles: true }));
  last.keystrokes = keystrokes;
}

/**
 * Go on to the next page when it can open, or bring the entry back if it is refused.
 * @param {Entry} entry
 * @param {string | undefined} next
 */
async function follow(entry, next) {
  const typed = keystrokes;
  const idle = () => typed === keystrokes && !one("dialog[open]");
  const answered = entry.state === "sent" ? Promise.resolve(entry) : answer(entry);
  if (next && !(await Promise.race([answered, pause(LINGER_MS)])) && (await isKept(next))) {
    if (idle()) location.assign(next);
    return;
  }
  const outcome = await answered;
  if (outcome.state !== "refused") {
    if (outcome.late) toast(LATE, "warn");
    if (next && idle()) location.assign(next);
  } else if (idle() && one(`${drafts.FORMS}[data-kind="${entry.kind}"]`)) {
    toast("");
    reopen(outcome);
  } else {
    toast(`Refused: ${whyOf(outcome)}. See the outbox.`, "bad");
  }
}

/**
 * @param {Entry} entry
 * @returns {Promise<Entry>}
 */
const answer = (entry) =>
  new Promise((resolve) => {
    store.outbox.addEventListener("change", function look() {
      const now = store.outbox.entries.find((each) => each.id === entry.id);
      if (!now || now.state === "waiting") return;
      store.outbox.removeEventListener("change", look);
      resolve(now);
    });
  });

/** @param {MouseEvent} event A double tap's second half must not hit what has moved under it. */
function dropBounce(event) {
  const { clientX: x, clientY: y, timeStamp: at } = event;
  const near = event.detail > 0 && Math.hypot(x - shield.x, y - shield.y) < BOUNCE.pixels;
  if (near && at - shield.at < BOUNCE.ms && shield.keystrokes === keystrokes) {
    event.preventDefault();
    event.stopPropagation();
  }
  tap = { x, y, at };
}

/**
 * A refused entry that has been made again with the same answers is dealt with.
 * @param {string} kind
 * @param {import("./page.js").Values} fields
 */
function sameButRefused(kind, fields) {
  const answers = (/** @type {typeof fields} */ all) => JSON.stringify({ ...all, version: "" });
  return store.outbox.entries
    .filter((each) => each.state === "refused" && each.device === reader?.device)
    .find((each) => each.kind === kind && answers(each.fields) === answers(fields))?.id;
}

export function start() {
  addEventListener("click", dropBounce, { capture: true });
  for (const type of ["input", "fieldapp:opened"]) addEventListener(type, () => keystrokes++);
}
