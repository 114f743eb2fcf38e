// Opening a form: from a link on the page, from a scanned code, or to fix a refused entry.

import * as drafts from "./drafts.js";
import { all, on, one, reader, valuesOf, write } from "./page.js";
import { isAhead } from "./pending.js";
import * as problems from "./problems.js";
import { outbox } from "./store.js";

/**
 * @param {string | undefined} kind
 * @returns {HTMLFormElement | null}
 */
const formFor = (kind) => one(`${drafts.FORMS}[data-kind="${CSS.escape(kind ?? "")}"]`);

/**
 * @param {HTMLFormElement} form
 * @param {string} about
 */
function reveal(form, about) {
  const dialog = form.closest("dialog");
  form.closest("details")?.setAttribute("open", "");
  form.dataset.about = about;
  if (!dialog) return;
  write(one(".about", dialog), about);
  if (!dialog.open) dialog.showModal();
  dispatchEvent(new Event("fieldapp:opened"));
  dialog.scrollTop = 0;
}

/**
 * A record's answers as this phone has since changed them, which the page does not know yet.
 * @param {HTMLFormElement} form
 * @param {import("./page.js").Values} values
 */
function withWaiting(form, values) {
  const about = drafts.namesOf("[data-control=reference]", form);
  const latest = outbox.entries
    .filter((entry) => entry.kind === form.dataset.kind && entry.state !== "refused")
    .filter((entry) => about.every((name) => entry.fields[name] === (values[name] ?? "")))
    .filter(isAhead)
    .pop();
  if (!latest) return values;
  const { seen: _, ...answers } = latest.fields;
  // An entry leaves out boxes with no tick and tables with no rows.
  const names = drafts.namesOf("[type=checkbox], .row [name]", form);
  return { ...values, ...Object.fromEntries(names.map((name) => [name, ""])), ...answers };
}

/** @param {import("./store.js").Entry} entry */
export function reopen(entry) {
  const form = formFor(entry.kind);
  const alone = `/i/${entry.incident}/entry/${entry.kind}`;
  if (form) {
    drafts.open(form, entry.fields, { fixes: entry.id });
    reveal(form, entry.about);
    problems.show(form, entry.errors);
  } else if (location.pathname !== alone) {
    location.assign(`${alone}?${new URLSearchParams({ _next: entry.page })}#fix=${entry.id}`);
  }
}

/** Closed dialogs take the lists of choices that a newer copy of the page has. */
export function renew(/** @type {string} */ html) {
  const OPTIONS = "dialog .options, dialog .field > select";
  const mine = all(OPTIONS);
  const newer = mine.length ? all(OPTIONS, new DOMParser().parseFromString(html, "text/html")) : [];
  if (newer.length !== mine.length) return;
  for (const [n, list] of mine.entries()) {
    // Options that are moved out of a select one by one each become its selected one.
    if (!list.closest("dialog[open]")) list.innerHTML = newer[n].innerHTML;
  }
}

let scanned = "";

/** A scanned check-out may reach the page only with its next refresh, so this is tried again. */
export function followScan() {
  const card = scanned && document.getElementById(`r-${scanned}`);
  if (!card || one("dialog[open]")) return;
  const link = document.getElementById(`scan-${scanned}`);
  scanned = "";
  card.focus();
  if (link?.offsetParent) link.click();
}

export function followHash() {
  const hash = location.hash.slice(1);
  const given = valuesOf(new URLSearchParams(hash));
  const refused = outbox.entries.find(
    (each) => each.id === given.fix && each.state === "refused" && each.device === reader?.device,
  );
  /** @type {HTMLFormElement | null} */
  const form = one(`main > ${drafts.FORMS}`);
  if (hash.startsWith("scan-")) scanned = hash.slice("scan-".length);
  if (given.fix || scanned) history.replaceState(null, "", location.pathname + location.search);
  if (refused) reopen(refused);
  else if (form && hash.includes("=") && !given.fix) drafts.open(form, given, { variant: hash });
  followScan();
}

export function start() {
  on("click", "a[data-open]", (link, event) => {
    const form = formFor(link.dataset.open);
    if (!form?.closest("dialog")) return;
    event.preventDefault();
    const query = new URL(/** @type {HTMLAnchorElement} */ (link).href).searchParams;
    const values = { ...valuesOf(query), ...JSON.parse(link.dataset.values ?? "{}") };
    for (const part of all("[data-value]", link.closest("li") ?? link)) {
      values[part.dataset.value ?? ""] = part.textContent;
    }
    link.closest(".change")?.removeAttribute("open");
    problems.show(form);
    const revises = "revises" in form.dataset && !("adds" in link.dataset);
    drafts.open(form, revises ? withWaiting(form, values) : values);
    reveal(form, query.get("_about") || `${values.text ?? ""}`.slice(0, 200));
  });
  on("click", "[data-close]", (button) => button.closest("dialog")?.close());
  on("click", "[data-print]", () => print());
  on("click", "[data-reload]", () => location.reload());
  addEventListener("hashchange", followHash);
}
