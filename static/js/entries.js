// Builds the entries that a form makes: its own, any that go with it, and those that undo them.

import { startingValues } from "./drafts.js";
import { answerText } from "./fields.js";
import { address, find, findAll, liveData, reader } from "./page.js";
import { eventTime } from "./pending.js";
import { isSwitchedOn } from "./tallies.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {import("./page.js").Values} Values
 * @typedef {[kind: string, field: string, actsAs: string, restores: boolean]} Undo As the class of
 *   that name in fieldapp/forms/base.py explains.
 */

const FUTURE_MS = 120_000;

/** Makes a version 4 UUID by hand, because `crypto.randomUUID` is missing over plain HTTP. */
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * @param {{kind?: string, title?: string, about?: string}} what
 * @param {Values} fields
 * @param {Entry["shown"]} shown
 * @returns {Entry}
 */
function newEntry({ kind = "", title = "", about = "" }, fields, shown) {
  const { incident = "", device = "", token = "" } = reader ?? {};
  return {
    ...{ id: newId(), incident, device, token, kind, fields, title, about },
    made_at: new Date().toISOString(),
    state: "waiting",
    page: address().pathname,
    shown: shown.filter(([, , text]) => text),
    epoch: liveData().epoch ?? "",
    known: Number(liveData().seq) || undefined,
  };
}

/**
 * @param {HTMLFormElement} form
 * @param {Values} fields
 * @param {HTMLElement[]} asked The fields that the person could see.
 */
export function buildEntry(form, fields, asked) {
  /** @type {Entry["shown"]} */
  const shown = asked.map((field) => [
    field.dataset.name ?? "",
    find("legend, label", field)?.textContent.trim() ?? "",
    answerText(field),
  ]);
  // A one-tap form asks nothing, so the button that was tapped says what the entry is.
  /** @type {HTMLButtonElement[]} */
  const buttons = "tap" in form.dataset ? findAll("button", form) : [];
  const tapped = buttons.find(({ name, value }) => !name || fields[name] === value);
  if (tapped) shown.unshift([tapped.name, "You tapped", tapped.textContent.trim()]);
  return newEntry(form.dataset, fields, shown);
}

/** The elements by which the page asks for a second entry to be saved with this one. */
const markersFor = (/** @type {Entry} */ entry) =>
  // A line about the future only says what is planned.
  eventTime(entry) > Date.now() + FUTURE_MS
    ? []
    : findAll(`[data-goes-with="${entry.kind}"]`).filter(
        (each) =>
          isSwitchedOn(each) && each.dataset.text === `${entry.fields.text}`.trim().toLowerCase(),
      );

/**
 * The entries that are saved along with another, as the end of a shift is with the log line "Off
 * shift". They are about the same resource and the same time.
 * @param {Entry} entry
 */
export function companionsOf(entry) {
  const { resource = "", at = "", at_date = "" } = entry.fields;
  const when = entry.shown.filter(([name]) => name === "at");
  return markersFor(entry).map((each) => newEntry(each.dataset, { resource, at, at_date }, when));
}

/**
 * Returns a function that makes the entries which take these back, if the form has an Undo.
 * @param {Entry[]} entries A form's own entry, and then its companions. They are not stored yet.
 * @param {HTMLFormElement} form
 * @returns {(() => Entry[]) | undefined}
 */
export function undoingsOf(entries, form) {
  const [sources, before] = [[form, ...markersFor(entries[0])], startingValues(form)];
  if (!form.dataset.undo) return;
  return () =>
    entries.map((entry, n) => {
      /** @type {Undo} */
      const [kind, field, actsAs, restores] = JSON.parse(sources[n].dataset.undo ?? "");
      const named = field ? { [field]: entry.id } : entry.fields;
      const fields = { ...(restores ? before : { reason: "Undone" }), ...named };
      const what = { kind, title: `Undo: ${entry.title}`, about: entry.about };
      /** @type {Entry["shown"]} */
      const restored = entry.shown.map(([name, label]) => [name, label, `${before[name] ?? ""}`]);
      const undoing = newEntry(what, fields, restores ? restored : entry.shown);
      if (actsAs) undoing.undoes = { id: entry.id, as: actsAs, fields: entry.fields };
      return undoing;
    });
}
