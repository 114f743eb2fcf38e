// Opens entry forms, most of which are in dialogs: from a link on the page, from a scanned code, or
// to fix a refused entry.

import * as drafts from "./drafts.js";
import { find, findAll, on, reader, setText, toValues } from "./page.js";
import { isPending } from "./pending.js";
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
 */
function reveal(form, about) {
  const dialog = form.closest("dialog");
  form.closest("details")?.setAttribute("open", "");
  form.dataset.about = about;
  if (!dialog) return;
  setText(find(".about", dialog), about);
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
  const formPage = `/i/${entry.incident}/entry/${entry.kind}`;
  if (form) {
    drafts.open(form, entry.fields, { fixes: entry.id });
    reveal(form, entry.about);
    validation.showErrors(form, entry.errors);
  } else if (location.pathname !== formPage) {
    location.assign(`${formPage}?${new URLSearchParams({ _next: entry.page })}#fix=${entry.id}`);
  }
}

/** Updates the lists of choices in closed dialogs from a newer copy of the page. */
export function refreshChoices(/** @type {string} */ html) {
  const OPTIONS = "dialog .options, dialog .field > select";
  const mine = findAll(OPTIONS);
  const newer = mine.length
    ? findAll(OPTIONS, new DOMParser().parseFromString(html, "text/html"))
    : [];
  if (newer.length !== mine.length) return;
  for (const [n, list] of mine.entries()) {
    // The HTML is copied whole. Options moved out of a select one by one would each become
    // selected.
    if (!list.closest("dialog[open]")) list.innerHTML = newer[n].innerHTML;
  }
}

let scannedId = "";

/**
 * Goes to the check-out whose code was scanned. It may appear only when the page next refreshes, so
 * this is called again after each refresh.
 */
export function followScan() {
  const card = scannedId && document.getElementById(`r-${scannedId}`);
  if (!card || find("dialog[open]")) return;
  const link = document.getElementById(`scan-${scannedId}`);
  scannedId = "";
  card.focus();
  if (link?.offsetParent) link.click();
}

/**
 * Acts on the address's hash, which can name a refused entry to fix, a scanned check-out, or values
 * for the page's form.
 */
export function followHash() {
  const hash = location.hash.slice(1);
  const given = toValues(new URLSearchParams(hash));
  const refused = outbox.entries.find(
    (each) => each.id === given.fix && each.state === "refused" && each.device === reader?.device,
  );
  /** @type {HTMLFormElement | null} */
  const form = find(`main > ${drafts.FORM_SELECTOR}`);
  if (hash.startsWith("scan-")) scannedId = hash.slice("scan-".length);
  if (given.fix || scannedId) history.replaceState(null, "", location.pathname + location.search);
  if (refused) reopenRefused(refused);
  else if (form && hash.includes("=") && !given.fix) drafts.open(form, given, { variant: hash });
  followScan();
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
    link.closest(".change")?.removeAttribute("open");
    validation.showErrors(form);
    const revises = "revises" in form.dataset && !("adds" in link.dataset);
    drafts.open(form, revises ? withPendingEdits(form, values) : values);
    reveal(form, query.get("_about") || `${values.text ?? ""}`.slice(0, 200));
  });
  on("click", "[data-close]", (button) => button.closest("dialog")?.close());
  on("click", "[data-print]", () => print());
  on("click", "[data-reload]", () => location.reload());
  addEventListener("hashchange", followHash);
}
