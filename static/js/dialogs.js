// Opens entry forms, most of which are in dialogs: from a link on the page, from a scanned code, or
// to fix a refused entry.

import * as drafts from "./drafts.js";
import { readValues } from "./fields.js";
import { go, setHash } from "./navigation.js";
import { address, asList, find, findAll, on, reader, setText, toValues } from "./page.js";
import { hear, isPending, pendingEntries } from "./pending.js";
import { toast } from "./status-line.js";
import { outbox } from "./store.js";
import * as validation from "./validation.js";

/**
 * @param {string | undefined} kind
 * @returns {HTMLFormElement | null}
 */
const formFor = (kind) => find(`${drafts.FORM_SELECTOR}[data-kind="${CSS.escape(kind ?? "")}"]`);

/**
 * @param {HTMLFormElement} form
 * @param {string} about
 * @param {Element | null} [shown] Something on the page to repeat in the dialog, to read first.
 */
function reveal(form, about, shown = null) {
  const dialog = form.closest("dialog");
  form.closest("details")?.setAttribute("open", "");
  form.dataset.about = about;
  if (!dialog) return;
  setText(find(".about", dialog), about);
  find(".shown", dialog)?.replaceChildren(...(shown?.cloneNode(true).childNodes ?? []));
  if (!dialog.open) dialog.showModal();
  dispatchEvent(new Event("fieldapp:opened"));
  dialog.scrollTop = 0;
}

/**
 * A record's values with this phone's latest edit applied, if the page does not include that edit
 * yet.
 * @param {HTMLFormElement} form
 * @param {import("./page.js").Values} values
 */
function withPendingEdits(form, values) {
  const about = drafts.inputNames("[data-control=reference]", form);
  const latest = outbox.entries
    .filter((entry) => entry.kind === form.dataset.kind && entry.state !== "refused")
    .filter((entry) => about.every((name) => entry.fields[name] === (values[name] ?? "")))
    .filter(isPending)
    .pop();
  if (!latest) return values;
  const { seen: _, ...answers } = latest.fields;
  // An entry leaves out unticked boxes and empty tables, so those are blanked before it is applied.
  const names = drafts.inputNames("[type=checkbox], .row [name]", form);
  return { ...values, ...Object.fromEntries(names.map((name) => [name, ""])), ...answers };
}

/**
 * Opens a refused entry in its form, with its errors. If this page lacks the form, it goes to the
 * form's own page.
 * @param {import("./store.js").Entry} entry
 */
export function reopenRefused(entry) {
  const form = formFor(entry.kind);
  if (!form) return fixOnOwnPage(entry);
  drafts.open(form, entry.fields, { fixes: entry.id });
  reveal(form, entry.about);
  validation.showErrors(form, entry.errors);
}

/** @param {import("./store.js").Entry} entry */
function fixOnOwnPage(entry) {
  const formPage = `/i/${entry.incident}/entry/${entry.kind}`;
  if (address().pathname === formPage) return;
  go(`${formPage}?${new URLSearchParams({ _next: entry.page })}#fix=${entry.id}`);
}

/**
 * For a page from an older release, whose form may lack a field that the server now asks for. A
 * refused entry that is open in such a form moves to the server's own page for it.
 */
export function leaveOutdatedFix() {
  for (const entry of outbox.entries.filter((each) => each.state === "refused")) {
    const form = formFor(entry.kind);
    if (!form || drafts.refusedEntryId(form) !== entry.id) continue;
    const asked = drafts.inputNames("[name]", form);
    if (Object.keys(entry.errors ?? {}).some((name) => !asked.includes(name))) fixOnOwnPage(entry);
  }
}

/**
 * In a form whose choices can each be made only once, hides those that a waiting entry has made.
 * @param {HTMLFormElement} form
 */
function hideChosen(form) {
  const waiting = pendingEntries();
  // An entry that a later one names, as a recall names its release, may no longer stand.
  const named = waiting.flatMap((entry) => Object.values(entry.fields));
  const standing = waiting.filter(
    (each) => each.kind === form.dataset.kind && !named.includes(each.id),
  );
  /** @type {HTMLInputElement[]} */
  const boxes = findAll(`.option [name="${form.dataset.once}"]`, form);
  for (const box of boxes) {
    const chosen = standing.some((entry) => asList(entry.fields[box.name]).includes(box.value));
    box.parentElement?.toggleAttribute("hidden", chosen);
    box.checked &&= !chosen;
  }
}

let opening = "";
/** @type {string | string[] | undefined} */
let followedFix;

/**
 * Goes to the record that a scanned code or a link from Home names, and opens its form. The record
 * may appear only when the page next refreshes, so this is called again after each refresh.
 */
export function followOpening() {
  const [card, link] = ["r", "scan"].map((name) => document.getElementById(`${name}-${opening}`));
  if (!opening || !(card || link?.offsetParent) || find("dialog[open]")) return;
  opening = "";
  card?.focus();
  if (link?.offsetParent && !link.matches("[open] > summary")) link.click();
  // A record that was folded away can take the focus only now.
  if (link?.matches("summary")) card?.focus();
}

/**
 * Acts on the address's hash. It can name a refused entry to fix, a record to open, an entry that
 * is on someone else's phone, a place on the page, or values for the page's form.
 */
export function followHash() {
  const hash = address().hash.slice(1);
  const { heard, ...given } = toValues(new URLSearchParams(hash));
  const refused = outbox.entries.find(
    (each) => each.id === given.fix && each.state === "refused" && each.device === reader?.device,
  );
  /** @type {HTMLFormElement | null} */
  const form = find(`main > div > ${drafts.FORM_SELECTOR}`);
  if (hash.startsWith("scan-")) opening = hash.slice("scan-".length);
  // A fix stays in the address, so that it opens again if the page has to be reloaded.
  if ((given.fix && !refused) || heard || opening) setHash("");
  if (given.fix && given.fix === followedFix) return;
  followedFix = given.fix;
  if (refused) reopenRefused(refused);
  else if (heard && hear(`${heard}`, given)) toast("Noted");
  else if (heard) toast("That code is not for this check-out.", "warn");
  else if (form && hash.includes("=") && !given.fix) drafts.open(form, given, { variant: hash });
  else if (location.hash !== `#${hash}`) document.getElementById(hash)?.scrollIntoView();
  followOpening();
}

export function start() {
  on("click", "a[data-open]", (link, event) => {
    const form = formFor(link.dataset.open);
    if (!form?.closest("dialog")) return;
    event.preventDefault();
    const query = new URL(/** @type {HTMLAnchorElement} */ (link).href).searchParams;
    const values = { ...toValues(query), ...JSON.parse(link.dataset.values ?? "{}") };
    for (const part of findAll("[data-value]", link.closest("li") ?? link)) {
      values[part.dataset.value ?? ""] = part.textContent;
    }
    // A link in a dialog offers another form for the same record, in place of the one that is open.
    const instead = link.closest("dialog");
    const other = instead?.querySelector("form");
    if (other) {
      const named = drafts.inputNames("[data-control=reference]", other);
      for (const name of named) values[name] = readValues(other)[name];
      instead?.close();
    }
    validation.showErrors(form);
    const revises = "revises" in form.dataset && !("adds" in link.dataset);
    drafts.open(form, revises ? withPendingEdits(form, values) : values);
    hideChosen(form);
    const about =
      other?.dataset.about || query.get("_about") || `${values.text ?? ""}`.slice(0, 200);
    reveal(form, about, document.getElementById(link.dataset.shows ?? ""));
  });
  on("click", "[data-close]", (button) => button.closest("dialog")?.close());
  on("click", "[data-print]", () => print());
  on("click", "[data-reload]", () => location.reload());
  addEventListener("hashchange", followHash);
  on("fieldapp:added", drafts.FORM_SELECTOR, followHash);
}
