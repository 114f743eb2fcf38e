// What each form opens with, and keeping what was typed until it is saved.

import { controls, fill, read } from "./fields.js";
import * as notes from "./notes.js";
import { all, on, one } from "./page.js";
import * as problems from "./problems.js";

/**
 * @typedef {import("./page.js").Values} Values
 * @typedef {{blank: Values, name: string, fixes?: string}} Opened
 */

export const FORMS = "form[data-kind]:not([data-tap])";

/** @type {WeakMap<HTMLFormElement, Opened>} */
const opened = new WeakMap();

/** @param {HTMLFormElement} form */
export const fixing = (form) => opened.get(form)?.fixes;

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
  const draft = notes.recall(name);
  const fixed = namesOf("[data-control=hidden], [data-control=reference]", form);
  opened.set(form, { blank, name, fixes });
  fill(form, draft ? { ...draft, ...pick(values, fixed) } : values);
  for (const fold of all("details", form)) {
    const changed = (/** @type {HTMLInputElement} */ { name }) =>
      draft?.[name] && `${draft[name]}` !== `${values[name] ?? ""}` && !fold.matches(":has(.row)");
    fold.toggleAttribute("open", controls(fold).some(changed) || Boolean(one(".wrong", fold)));
  }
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
  const name = opened.get(form)?.name;
  if (name) notes.keep(name, read(form));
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
const namesOf = (selector, form) => all(selector, form).map((i) => i.getAttribute("name") ?? "");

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
  on("input", FORMS, (form) => keep(/** @type {HTMLFormElement} */ (form)));
}
