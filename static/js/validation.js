// Finds the errors in a form that can be found with no signal, and shows errors from any source.
// The server checks every entry again, and has the last word.

import { answerText, conditionHolds, controls, momentIn, visibleFields } from "./fields.js";
import { createElement, find, findAll, on } from "./page.js";

/** @typedef {import("./page.js").Errors} Errors */

/** @param {HTMLFormElement} form */
export function findErrors(form, fields = visibleFields(form)) {
  /** @type {Errors} */
  const errors = {};
  for (const field of fields) {
    const error = fieldError(field, form);
    if (error) errors[field.dataset.name ?? ""] = [error];
  }
  return errors;
}

/**
 * @param {HTMLElement} field
 * @param {HTMLFormElement} form
 */
function fieldError(field, form) {
  const { control, need, needWhen, invalid } = field.dataset;
  const inputs = controls(field);
  const limit = Number(form.dataset.limit);
  if (inputs.some(({ value }) => value.length > limit && [...value].length > limit)) {
    return form.dataset.tooLong;
  }
  if (control === "rows") return rowsError(field);
  if (!answerText(field)) return conditionHolds(needWhen, form) ? need : "";
  if (control === "when" && Number.isNaN(momentIn(field))) return invalid;
  const { value, dataset } = inputs[0];
  const within = +value >= Number(dataset.least) && +value <= Number(dataset.most);
  return control === "count" && !(/^\d+$/.test(value.trim()) && within) ? invalid : "";
}

/** @param {HTMLElement} field */
function rowsError(field) {
  /** @param {HTMLInputElement} input */
  const label = (input) => `“${input.parentElement?.firstChild?.textContent?.trim()}”`;
  for (const [n, row] of findAll(".row", field).entries()) {
    const [first] = controls(row);
    const typed = controls(row).filter((input) => input.matches("input") && input.value.trim());
    if (typed.length && !typed.includes(first)) return `Row ${n + 1}: fill in ${label(first)}`;
    const count = typed.find((i) => i.inputMode === "numeric" && !/^\d{1,4}$/.test(i.value.trim()));
    if (count) return `Row ${n + 1}: enter a whole number for ${label(count)}`;
  }
  return "";
}

/**
 * @param {HTMLElement} field
 * @param {string[]} messages
 */
function showAtField(field, messages) {
  for (const old of findAll(".help .error", field)) old.remove();
  field.classList.toggle("wrong", messages.length > 0);
  find(".help", field)?.append(
    ...messages.map((text) => createElement("p", { class: "error" }, text)),
  );
  if (field.matches("div")) controls(field)[0].setAttribute("aria-invalid", `${!!messages[0]}`);
  if (messages.length) field.closest("details")?.setAttribute("open", "");
}

/** @param {Element | null} target A field, or an input in one. */
function moveTo(target) {
  (target?.closest(".field") ?? target)?.scrollIntoView({ block: "center" });
  const input = target && (find("input:not([type=hidden]), select, textarea", target) ?? target);
  if (input instanceof HTMLElement) input.focus({ preventScroll: true });
}

/**
 * Shows the errors that the phone found in a form. A form that counts its answers is too long for
 * a summary at its top, so it goes to its first gap instead.
 * @param {HTMLFormElement} form
 * @param {Errors} errors
 */
export function showGaps(form, errors) {
  const counts = Boolean(find("[data-answered]", form));
  const [first] = Object.keys(errors);
  showErrors(form, counts ? {} : errors);
  const field = counts && first && find(`.field[data-name="${first}"]`, form);
  if (!field) return;
  showAtField(field, errors[first]);
  moveTo(field);
}

/**
 * Clears the errors that an answer has put right. The phone cannot check one that only the server
 * found, so that goes when its own field is changed.
 * @param {HTMLElement} element
 * @param {Event} event
 */
function clearFixed(element, { target }) {
  const form = /** @type {HTMLFormElement} */ (element);
  for (const field of findAll(".field.wrong", form)) {
    const wasGap = find(".help .error", field)?.textContent === field.dataset.need;
    const touched = wasGap || field.hidden || field.contains(/** @type {Node} */ (target));
    if (!touched || (!field.hidden && fieldError(field, form))) continue;
    showAtField(field, []);
    for (const link of findAll(`.problems [href$="-${field.dataset.name}"]`, form)) {
      link.parentElement?.remove();
    }
  }
  if (!find(".problems li", form)) find(".problems", form)?.remove();
}

/**
 * Shows each error at its field, and in a summary that takes the focus. With no errors given, it
 * clears those that were shown before.
 * @param {HTMLFormElement} form
 * @param {Errors} errors
 */
export function showErrors(form, errors = {}) {
  find(".problems", form)?.remove();
  for (const field of findAll(".field", form)) {
    showAtField(field, errors[field.dataset.name ?? ""] ?? []);
  }
  const items = Object.entries(errors).flatMap(([name, messages]) => {
    const id = `${form.getAttribute("id")}-${name}`;
    const linked = document.getElementById(id);
    return messages.map((text) =>
      createElement("li", {}, linked ? createElement("a", { href: `#${id}` }, text) : text),
    );
  });
  if (!items.length) return;
  const parts = [createElement("h2", {}, "There is a problem"), createElement("ul", {}, ...items)];
  form.prepend(
    createElement("div", { class: "problems", role: "alert", tabindex: "-1" }, ...parts),
  );
  find(".problems", form)?.focus();
}

export function start() {
  on("click", ".problems a", (link, event) => {
    event.preventDefault();
    moveTo(document.getElementById(link.getAttribute("href")?.slice(1) ?? ""));
  });
  on("input", "form", clearFixed);
}
