// Finds what can be found wrong with no signal, and shows errors. The server's word is final.

import { answerIn, controls, holds, momentIn, showing } from "./fields.js";
import { all, make, on, one } from "./page.js";

/** @typedef {import("./page.js").Errors} Errors */

/** @param {HTMLFormElement} form */
export function check(form, fields = showing(form)) {
  /** @type {Errors} */
  const errors = {};
  for (const field of fields) {
    const problem = problemIn(field, form);
    if (problem) errors[field.dataset.name ?? ""] = [problem];
  }
  return errors;
}

/**
 * @param {HTMLElement} field
 * @param {HTMLFormElement} form
 */
function problemIn(field, form) {
  const { control, need, needWhen, invalid } = field.dataset;
  const inputs = controls(field);
  const limit = Number(form.dataset.limit);
  if (inputs.some(({ value }) => value.length > limit && [...value].length > limit)) {
    return form.dataset.tooLong;
  }
  if (control === "rows") return problemInRows(field);
  if (!answerIn(field)) return holds(needWhen, form) ? need : "";
  if (control === "when" && Number.isNaN(momentIn(field))) return invalid;
  const { value, dataset } = inputs[0];
  const within = +value >= Number(dataset.least) && +value <= Number(dataset.most);
  return control === "count" && !(/^\d+$/.test(value.trim()) && within) ? invalid : "";
}

/** @param {HTMLElement} field */
function problemInRows(field) {
  /** @param {HTMLInputElement} input */
  const label = (input) => `“${input.parentElement?.firstChild?.textContent?.trim()}”`;
  for (const [n, row] of all(".row", field).entries()) {
    const [first] = controls(row);
    const typed = controls(row).filter((input) => input.matches("input") && input.value.trim());
    if (typed.length && !typed.includes(first)) return `Row ${n + 1}: fill in ${label(first)}`;
    const count = typed.find((i) => i.inputMode === "numeric" && !/^\d{1,4}$/.test(i.value.trim()));
    if (count) return `Row ${n + 1}: enter a whole number for ${label(count)}`;
  }
  return "";
}

/**
 * Each message goes at its field, and in a summary that takes the focus. None clears them.
 * @param {HTMLFormElement} form
 * @param {Errors} errors
 */
export function show(form, errors = {}) {
  for (const old of all(".problems, .help .error", form)) old.remove();
  for (const field of all(".field", form)) {
    const messages = errors[field.dataset.name ?? ""] ?? [];
    field.classList.toggle("wrong", messages.length > 0);
    one(".help", field)?.append(...messages.map((text) => make("p", { class: "error" }, text)));
    if (field.matches("div")) controls(field)[0].setAttribute("aria-invalid", `${!!messages[0]}`);
    if (messages.length) field.closest("details")?.setAttribute("open", "");
  }
  const items = Object.entries(errors).flatMap(([name, messages]) => {
    const id = `${form.getAttribute("id")}-${name}`;
    const linked = document.getElementById(id);
    return messages.map((text) =>
      make("li", {}, linked ? make("a", { href: `#${id}` }, text) : text),
    );
  });
  if (!items.length) return;
  const parts = [make("h2", {}, "There is a problem"), make("ul", {}, ...items)];
  form.prepend(make("div", { class: "problems", role: "alert", tabindex: "-1" }, ...parts));
  one(".problems", form)?.focus();
}

export function start() {
  on("click", ".problems a", (link, event) => {
    const target = document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
    event.preventDefault();
    (target?.closest(".field") ?? target)?.scrollIntoView({ block: "center" });
    (target && (one("input:not([type=hidden])", target) ?? target))?.focus({ preventScroll: true });
  });
}
