// Reading, filling and arranging the fields that templates/web/parts/fields.html draws.

import * as clock from "./clock.js";
import { all, listOf, on, one, valuesOf, write } from "./page.js";

/** @typedef {import("./page.js").Values} Values */

/** @param {ParentNode} root */
export const controls = (root) =>
  /** @type {HTMLInputElement[]} */ (all("[name]:not([name^=_])", root));

/** @param {HTMLFormElement} form */
export const read = (form) => valuesOf(new FormData(form));

/** @param {ParentNode} form */
export const showing = (form) => all(".field:not([hidden])", form);

/** @param {HTMLInputElement} input */
const isTapped = (input) => input.type === "radio" || input.type === "checkbox";

/**
 * Put `values` in the form. Whatever they leave out is emptied.
 * @param {HTMLFormElement} form
 * @param {Values} values
 */
export function fill(form, values) {
  for (const field of all("[data-control=rows]", form)) {
    const columns = Object.keys(values).filter((name) => name.startsWith(`${field.dataset.name}_`));
    const count = Math.max(1, ...columns.map((name) => listOf(values[name]).length));
    one("[data-rows]", field)?.replaceChildren();
    for (let n = 0; n < count; n++) addRow(field);
  }
  /** @type {Record<string, number>} */
  const used = {};
  for (const input of controls(form).filter((each) => !("constant" in each.dataset))) {
    const given = listOf(values[input.name]);
    used[input.name] = (used[input.name] ?? -1) + 1;
    if (isTapped(input)) input.checked = given.includes(input.value);
    else if (input.dataset.control === "reference") input.value = given.join(" ");
    else input.value = given[used[input.name]] ?? "";
    if (input instanceof HTMLSelectElement && input.selectedIndex < 0) input.selectedIndex = 0;
  }
  form.dispatchEvent(new Event("fieldapp:filled", { bubbles: true }));
  arrange(form);
}

/**
 * @param {string | undefined} condition A name, or the start of several, then answers that count.
 * @param {HTMLFormElement} form
 */
export function holds(condition, form) {
  if (!condition) return true;
  const [name, ...answers] = condition.split(" ");
  const exact = controls(form).filter((input) => input.name === name);
  const inputs = exact.length ? exact : controls(form).filter((i) => i.name.startsWith(name));
  return inputs.some((i) => (i.checked || !isTapped(i)) && answers.includes(i.value));
}

/**
 * Show only what applies, and say how each typed time will be read.
 * @param {HTMLFormElement} form
 */
export function arrange(form) {
  for (const part of all("[data-when]", form)) {
    part.hidden = !holds(part.dataset.when, form);
    for (const input of controls(part)) input.disabled = part.hidden;
  }
  for (const field of all("[data-control=when]", form)) {
    const moment = momentIn(field);
    write(one("output", field), Number.isNaN(moment) ? "" : clock.show(moment));
  }
}

/**
 * @param {HTMLElement} field
 * @returns {number}
 */
export function momentIn(field) {
  const [time, day] = controls(field);
  const earlier = time.form && one(`[data-name="${time.dataset.after}"]`, time.form);
  const since = (earlier && momentIn(earlier)) || Date.now();
  return clock.parse(time.value, day.value, since, "ahead" in time.dataset);
}

/** @param {HTMLElement} field A field's answer, as a person would say it. */
export function answerIn(field) {
  const inputs = controls(field).filter((input) => input.value.trim());
  switch (field.dataset.control) {
    case "signature":
      return inputs.length ? "Signed" : "";
    case "sketch":
      return inputs.length ? "Drawn" : "";
    case "when":
      return one("output", field)?.textContent || (inputs[0]?.value ?? "");
    case "rows":
      return all(".row", field)
        .map((row) => controls(row)[0].value.trim())
        .filter(Boolean)
        .join(", ");
    default:
      return inputs
        .filter((input) => input.checked || !isTapped(input))
        .map((input) => {
          const label = isTapped(input) ? input.parentElement : one("option:checked", input);
          return (label?.textContent ?? input.value).trim();
        })
        .join(", ");
  }
}

/** @param {HTMLElement} field */
function addRow(field) {
  /** @type {HTMLTemplateElement | null} */
  const blank = one("template", field);
  if (blank) one("[data-rows]", field)?.append(blank.content.cloneNode(true));
}

export function start() {
  on("input", "form", (form) => arrange(/** @type {HTMLFormElement} */ (form)));
  on("change", ".search select:not(#station)", (select) => select.closest("form")?.requestSubmit());
  on("input", "[data-outdates]", (form) => {
    one(`#${form.dataset.outdates}`)?.setAttribute("hidden", "");
    form.classList.add("outdated");
  });
  on("click", "[data-add-row]", (button) => {
    const field = /** @type {HTMLElement} */ (button.parentElement);
    addRow(field);
    one(".row:last-child input", field)?.focus();
  });
  on("click", "[data-remove-row]", (button) => {
    const field = /** @type {HTMLElement} */ (button.closest(".field"));
    button.closest(".row")?.remove();
    one("[data-add-row]", field)?.focus();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  on("input", "[data-filter]", (box) => {
    const wanted = /** @type {HTMLInputElement} */ (box).value.trim().toLowerCase();
    for (const option of all(".option", box.parentElement ?? box)) {
      option.hidden = !(
        option.textContent.toLowerCase().includes(wanted) || one(":checked", option)
      );
    }
  });
}
