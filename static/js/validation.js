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
 * Shows each error at its field, and in a summary that takes the focus. With no errors given, it
 * clears those that were shown before.
 * @param {HTMLFormElement} form
 * @param {Errors} errors
 */
export function showErrors(form, errors = {}) {
  for (const old of findAll(".problems, .help .error", form)) old.remove();
  for (const field of findAll(".field", form)) {
    const messages = errors[field.dataset.name ?? ""] ?? [];
    field.classList.toggle("wrong", messages.length > 0);
    find(".help", field)?.append(
      ...messages.map((text) => createElement("p", { class: "error" }, text)),
    );
    if (field.matches("div")) controls(field)[0].setAttribute("aria-invalid", `${!!messages[0]}`);
    if (messages.length) field.closest("details")?.setAttribute("open", "");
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
    const target = document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
    event.preventDefault();
    (target?.closest(".field") ?? target)?.scrollIntoView({ block: "center" });
    (target && (find("input:not([type=hidden])", target) ?? target))?.focus({
      preventScroll: true,
    });
  });
}
