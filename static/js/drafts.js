// Fills each entry form with its starting values, and keeps what is typed in localStorage until the
// entry is saved.

import { conditionHolds, controls, fill, readValues } from "./fields.js";
import * as storage from "./local-storage.js";
import { asList, find, findAll, on } from "./page.js";
import * as validation from "./validation.js";

/**
 * @typedef {import("./page.js").Values} Values
 * @typedef {{blank: Values, values: Values, name: string, fixes?: string}} Opened
 */

export const FORM_SELECTOR = "form[data-kind]:not([data-tap])";

/** @type {WeakMap<HTMLFormElement, Opened>} */
const opened = new WeakMap();

/** @param {HTMLFormElement} form */
export const refusedEntryId = (form) => opened.get(form)?.fixes;

/** @param {HTMLFormElement} form */
export const startingValues = (form) => opened.get(form)?.values ?? {};

/**
 * Whether a form holds anything that the server did not put in it.
 * @param {HTMLFormElement} form
 */
export function hasAnswers(form) {
  const { name = "", fixes } = opened.get(form) ?? {};
  return Boolean(fixes || name.includes("#") || changedIn(form).length);
}

/**
 * When a refused entry is being fixed, its answers to fields that the form no longer has. They are
 * saved again with the new entry, so that nothing typed is lost.
 * @param {HTMLFormElement} form
 */
export function obsoleteAnswers(form) {
  const { values = {}, fixes } = opened.get(form) ?? {};
  const asked = inputNames("[name]", form);
  const gone = Object.keys(values).filter((name) => !asked.includes(name) && values[name]);
  // A table whose rows were all removed has no inputs, but it is still a field of the form.
  const tables = findAll("[data-control=rows]", form).map((field) => `${field.dataset.name}_`);
  return fixes
    ? pick(
        values,
        gone.filter((name) => !tables.some((t) => name.startsWith(t))),
      )
    : {};
}

/**
 * Fills a form with its starting values, or with its draft if there is one.
 * @param {HTMLFormElement} form
 * @param {Values} given Values that override those that the server rendered the form with.
 * @param {{variant?: string, fixes?: string}} [how] Either one gives the form a separate draft.
 */
export function open(form, given = {}, { variant = "", fixes } = {}) {
  const blank = opened.get(form)?.blank ?? readValues(form);
  const values = { ...blank, ...carriedOver(form, storage.get("lasting") ?? {}), ...given };
  if (find("[data-control=seen]", form) && Object.keys(given).length) {
    values.seen = given.seen ?? JSON.stringify(given);
  }
  const about = inputNames("[data-control=reference]", form).map((name) => values[name]);
  const usual = `draft ${form.dataset.kind} ${about}`;
  const drafts = storage.names().sort();
  const any = drafts.find((name) => name === usual || name.startsWith(`${usual}#`)) ?? usual;
  const name = fixes ? `fix ${fixes}` : variant ? `${usual}#${variant}` : any;
  if (variant) refileDraft(name, usual, Object.keys(given));
  const draft = loadDraft(form, name, values);
  const fixed = inputNames("[data-control=hidden], [data-control=reference]", form);
  opened.set(form, { blank, values, name, fixes });
  find(".draft", form)?.toggleAttribute("hidden", !draft);
  fill(form, draft ? { ...draft, ...pick(values, fixed) } : values);
  for (const fold of findAll("details", form)) {
    const changed = (/** @type {HTMLInputElement} */ { name }) =>
      draft?.[name] && `${draft[name]}` !== `${values[name] ?? ""}` && !find(".row", fold);
    const needed = findAll("[data-need-when]", fold).some((each) =>
      conditionHolds(each.dataset.needWhen, form),
    );
    fold.toggleAttribute("open", needed || controls(fold).some(changed) || !!find(".wrong", fold));
  }
}

/**
 * A draft's name can include values, such as the person whom it is about. If those have since been
 * changed in the form, this moves the draft to the name that matches them.
 * @param {string} name
 * @param {string} usual
 * @param {string[]} keys
 */
function refileDraft(name, usual, keys) {
  const draft = storage.get(name);
  const proper = `${usual}#${new URLSearchParams(keys.map((key) => [key, `${draft?.[key]}`]))}`;
  if (!draft || proper === name) return;
  storage.set(proper, draft);
  storage.remove(name);
}

/**
 * Reads a draft. The draft of an edit holds only the changed fields, so that other people's later
 * changes to the rest still show.
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {Values} values
 */
function loadDraft(form, name, values) {
  const draft = storage.get(name);
  return draft && find("[data-control=seen]", form) ? { ...values, ...draft } : draft;
}

/**
 * Empties a form and removes its draft, as when its entry has been saved.
 * @param {HTMLFormElement} form
 */
export function clear(form) {
  storage.set("lasting", { ...storage.get("lasting"), ...carriedOver(form, readValues(form)) });
  storage.remove(opened.get(form)?.name ?? "");
  validation.showErrors(form);
  open(form);
}

/**
 * A form's answers, with an empty one for each box that is not ticked.
 * @param {HTMLFormElement} form
 * @returns {Values}
 */
function typedIn(form) {
  const unticked = inputNames("[type=checkbox]", form).map((each) => [each, ""]);
  return { ...Object.fromEntries(unticked), ...readValues(form) };
}

/**
 * The names of the answers that differ from those that the form opened with.
 * @param {HTMLFormElement} form
 */
function changedIn(form) {
  const [typed, values] = [typedIn(form), startingValues(form)];
  const text = (/** @type {Values[string] | undefined} */ value) =>
    asList(value).filter(Boolean).join();
  return Object.keys(typed).filter((name) => text(typed[name]) !== text(values[name]));
}

/** @param {HTMLFormElement} form */
export function saveDraft(form) {
  const name = opened.get(form)?.name;
  if (!name) return;
  const [typed, changed] = [typedIn(form), changedIn(form)];
  if (!changed.length) storage.remove(name);
  else storage.set(name, find("[data-control=seen]", form) ? pick(typed, changed) : typed);
}

/**
 * The answers that carry over to the next form: one's own signature, and the check-in station.
 * @param {HTMLFormElement} form
 * @param {Values} values
 */
const carriedOver = (form, values) =>
  pick(
    values,
    findAll("[data-own], [data-sticky]", form)
      .flatMap((input) => controls(input.closest(".field") ?? input))
      .map((input) => input.name),
  );

/**
 * @param {string} selector
 * @param {HTMLFormElement} form
 */
export const inputNames = (selector, form) =>
  findAll(selector, form).map((i) => i.getAttribute("name") ?? "");

/**
 * @param {Values} values
 * @param {string[]} names
 */
const pick = (values, names) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));

/** Opens the forms that are on the page itself. One in a dialog opens with its dialog. */
function openNewForms() {
  /** @type {HTMLFormElement[]} */
  const forms = findAll(FORM_SELECTOR);
  for (const form of forms.filter((each) => !each.closest("dialog") && !opened.has(each))) {
    // On a slow link, people type before the scripts arrive. What they typed is set aside while the
    // form's blank values are read, and is then put back.
    const early = readValues(form);
    form.reset();
    const untouched = JSON.stringify(readValues(form)) === JSON.stringify(early);
    open(form);
    if (!untouched || find(".problems", form)) {
      fill(form, early);
      saveDraft(form);
    }
  }
}

export function start() {
  openNewForms();
  addEventListener("fieldapp:added", openNewForms);
  on("click", "[data-discard]", (button) => {
    const form = /** @type {HTMLFormElement} */ (button.closest("form"));
    storage.remove(opened.get(form)?.name ?? "");
    validation.showErrors(form);
    fill(form, opened.get(form)?.values ?? {});
    find(".draft", form)?.setAttribute("hidden", "");
  });
  on("input", FORM_SELECTOR, (form) => saveDraft(/** @type {HTMLFormElement} */ (form)));
}
