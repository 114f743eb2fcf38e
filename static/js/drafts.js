// What each form opens with, and keeping what was typed until it is saved.

import { controls, fill, holds, read } from "./fields.js";
import * as notes from "./notes.js";
import { all, on, one } from "./page.js";
import * as problems from "./problems.js";

/**
 * @typedef {import("./page.js").Values} Values
 * @typedef {{blank: Values, values: Values, name: string, fixes?: string}} Opened
 */

export const FORMS = "form[data-kind]:not([data-tap])";

/** @type {WeakMap<HTMLFormElement, Opened>} */
const opened = new WeakMap();

/** @param {HTMLFormElement} form */
export const fixing = (form) => opened.get(form)?.fixes;

/** @param {HTMLFormElement} form A refused entry's answers to questions that it no longer asks. */
export function leftOver(form) {
  const { values = {}, fixes } = opened.get(form) ?? {};
  const asked = namesOf("[name]", form);
  const gone = Object.keys(values).filter((name) => !asked.includes(name) && values[name]);
  // A table that has been emptied has no inputs left, but is still asked.
  const tables = all("[data-control=rows]", form).map((field) => `${field.dataset.name}_`);
  return fixes
    ? pick(
        values,
        gone.filter((name) => !tables.some((t) => name.startsWith(t))),
      )
    : {};
}

/**
 * @param {HTMLFormElement} form
 * @param {Values} given Values on top of those that the server drew it with.
 * @param {{variant?: string, fixes?: string}} [how] Either keeps its draft apart from the usual one.
 */
export function open(form, given = {}, { variant = "", fixes } = {}) {
  const blank = opened.get(form)?.blank ?? read(form);
  const values = { ...blank, ...lastingIn(form, notes.recall("lasting") ?? {}), ...given };
  if (one("[data-control=seen]", form) && Object.keys(given).length) {
    values.seen = given.seen ?? JSON.stringify(given);
  }
  const about = namesOf("[data-control=reference]", form).map((name) => values[name]);
  const usual = `draft ${form.dataset.kind} ${about}`;
  const drafts = notes.names().sort();
  const any = drafts.find((name) => name === usual || name.startsWith(`${usual}#`)) ?? usual;
  const name = fixes ? `fix ${fixes}` : variant ? `${usual}#${variant}` : any;
  if (variant) refile(name, usual, Object.keys(given));
  const draft = draftOf(form, name, values);
  const fixed = namesOf("[data-control=hidden], [data-control=reference]", form);
  opened.set(form, { blank, values, name, fixes });
  one(".draft", form)?.toggleAttribute("hidden", !draft);
  fill(form, draft ? { ...draft, ...pick(values, fixed) } : values);
  for (const fold of all("details", form)) {
    const changed = (/** @type {HTMLInputElement} */ { name }) =>
      draft?.[name] && `${draft[name]}` !== `${values[name] ?? ""}` && !fold.matches(":has(.row)");
    const needed = all("[data-need-when]", fold).some((each) => holds(each.dataset.needWhen, form));
    fold.toggleAttribute("open", needed || controls(fold).some(changed) || !!one(".wrong", fold));
  }
}

/**
 * A draft that was begun for one person and then turned to another is filed under the second.
 * @param {string} name
 * @param {string} usual
 * @param {string[]} keys
 */
function refile(name, usual, keys) {
  const draft = notes.recall(name);
  const proper = `${usual}#${new URLSearchParams(keys.map((key) => [key, `${draft?.[key]}`]))}`;
  if (!draft || proper === name) return;
  notes.keep(proper, draft);
  notes.forget(name);
}

/**
 * A draft of an edit holds only what was changed, so that others' later changes show through.
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {Values} values
 */
function draftOf(form, name, values) {
  const draft = notes.recall(name);
  return draft && one("[data-control=seen]", form) ? { ...values, ...draft } : draft;
}

/** @param {HTMLFormElement} form Its entry is safe, so it starts afresh. */
export function clear(form) {
  notes.keep("lasting", { ...notes.recall("lasting"), ...lastingIn(form, read(form)) });
  notes.forget(opened.get(form)?.name ?? "");
  problems.show(form);
  open(form);
}

/** @param {HTMLFormElement} form */
export function keep(form) {
  const { name, values } = opened.get(form) ?? {};
  if (!name || !values) return;
  const unticked = namesOf("[type=checkbox]", form).map((each) => [each, ""]);
  const typed = { ...Object.fromEntries(unticked), ...read(form) };
  const changed = Object.keys(typed).filter((each) => `${typed[each]}` !== `${values[each] ?? ""}`);
  if (!changed.length) notes.forget(name);
  else notes.keep(name, one("[data-control=seen]", form) ? pick(typed, changed) : typed);
}

/**
 * Answers that carry over to the next form: one's own signature, and the station being worked.
 * @param {HTMLFormElement} form
 * @param {Values} values
 */
const lastingIn = (form, values) =>
  pick(
    values,
    all("[data-own], [data-sticky]", form)
      .flatMap((input) => controls(input.closest(".field") ?? input))
      .map((input) => input.name),
  );

/**
 * @param {string} selector
 * @param {HTMLFormElement} form
 */
export const namesOf = (selector, form) =>
  all(selector, form).map((i) => i.getAttribute("name") ?? "");

/**
 * @param {Values} values
 * @param {string[]} names
 */
const pick = (values, names) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));

export function start() {
  /** @type {HTMLFormElement[]} */
  const forms = all(FORMS);
  for (const form of forms.filter((each) => !each.closest("dialog"))) {
    // On a slow link people type before the scripts arrive, and that is not the form's blank.
    const early = read(form);
    form.reset();
    const untouched = JSON.stringify(read(form)) === JSON.stringify(early);
    open(form);
    if (!untouched || one(".problems", form)) {
      fill(form, early);
      keep(form);
    }
  }
  on("click", "[data-discard]", (button) => {
    const form = /** @type {HTMLFormElement} */ (button.closest("form"));
    notes.forget(opened.get(form)?.name ?? "");
    problems.show(form);
    fill(form, opened.get(form)?.values ?? {});
    one(".draft", form)?.setAttribute("hidden", "");
  });
  on("input", FORMS, (form) => keep(/** @type {HTMLFormElement} */ (form)));
}
