// Reads, fills, shows and hides the form fields that templates/web/parts/fields.html renders.

import * as clock from "./clock.js";
import { asList, find, findAll, on, setText, submit, toValues } from "./page.js";

/** @typedef {import("./page.js").Values} Values */

/** @param {ParentNode} root */
export const controls = (root) =>
  /** @type {HTMLInputElement[]} */ (findAll("[name]:not([name^=_])", root));

/** @param {HTMLFormElement} form */
export const readValues = (form) => toValues(new FormData(form));

/** @param {ParentNode} form */
export const visibleFields = (form) => findAll(".field:not([hidden])", form);

/** @param {HTMLInputElement} input */
const isCheckable = (input) => input.type === "radio" || input.type === "checkbox";

/**
 * Puts `values` in the form, and empties every field that they leave out.
 * @param {HTMLFormElement} form
 * @param {Values} values
 */
export function fill(form, values) {
  for (const field of findAll("[data-control=rows]", form)) {
    const columns = Object.keys(values).filter((name) => name.startsWith(`${field.dataset.name}_`));
    const least = Number(find("[data-rows]", field)?.dataset.rows || 1);
    const count = Math.max(least, ...columns.map((name) => asList(values[name]).length));
    find("[data-rows]", field)?.replaceChildren();
    for (let n = 0; n < count; n++) addRow(field);
  }
  /** @type {Record<string, number>} */
  const used = {};
  for (const input of controls(form).filter((each) => !("constant" in each.dataset))) {
    const given = asList(values[input.name]);
    used[input.name] = (used[input.name] ?? -1) + 1;
    if (isCheckable(input)) input.checked = given.includes(input.value);
    else if (input.dataset.control === "reference") input.value = given.join(" ");
    else input.value = given[used[input.name]] ?? "";
    if (input instanceof HTMLSelectElement && input.selectedIndex < 0) input.selectedIndex = 0;
  }
  form.dispatchEvent(new Event("fieldapp:filled", { bubbles: true }));
  updateForm(form);
}

/**
 * Whether a form meets a condition such as "kind crew team". The first word is a field's name, or a
 * prefix of several names, and the other words are the answers that meet the condition.
 * @param {string | undefined} condition
 * @param {HTMLFormElement} form
 */
export function conditionHolds(condition, form) {
  if (!condition) return true;
  const [name, ...answers] = condition.split(" ");
  const exact = controls(form).filter((input) => input.name === name);
  const inputs = exact.length ? exact : controls(form).filter((i) => i.name.startsWith(name));
  return inputs.some((i) => (i.checked || !isCheckable(i)) && answers.includes(i.value));
}

/**
 * Shows only the fields that apply, how each typed time will be read, and how far a rating has got.
 * @param {HTMLFormElement} form
 */
export function updateForm(form) {
  for (const part of findAll("[data-when]", form)) {
    part.hidden = !conditionHolds(part.dataset.when, form);
    for (const input of controls(part)) input.disabled = part.hidden;
  }
  for (const field of findAll("[data-control=when]", form)) {
    const moment = momentIn(field);
    setText(find("output", field), Number.isNaN(moment) ? "" : clock.formatDateTime(moment));
  }
  const counter = find("[data-answered]", form);
  const counted = counter
    ? findAll(`.field[data-need][data-name^="${counter.dataset.answered}"]`, form)
    : [];
  setText(counter, `${counted.filter(answerText).length} of ${counted.length} rated`);
}

/**
 * The moment that a time field's answer means, or NaN if the answer is not a time.
 * @param {HTMLElement} field
 * @returns {number}
 */
export function momentIn(field) {
  const [time, day] = controls(field);
  const earlier = time.form && find(`[data-name="${time.dataset.after}"]`, time.form);
  const since = (earlier && momentIn(earlier)) || Date.now();
  return clock.parse(time.value, day.value, since, "ahead" in time.dataset);
}

/**
 * A field's answer as text for a person to read, such as the label of the chosen option.
 * @param {HTMLElement} field
 */
export function answerText(field) {
  const inputs = controls(field).filter((input) => input.value.trim());
  switch (field.dataset.control) {
    case "signature":
      return inputs.length ? "Signed" : "";
    case "sketch":
      return inputs.length ? "Drawn" : "";
    case "when":
      return find("output", field)?.textContent || (inputs[0]?.value ?? "");
    case "rows":
      return findAll(".row", field)
        .map((row) => controls(row)[0].value.trim())
        .filter(Boolean)
        .join(", ");
    default:
      return inputs
        .filter((input) => input.checked || !isCheckable(input))
        .map((input) => {
          const label = isCheckable(input) ? input.parentElement : find("option:checked", input);
          return (label?.textContent ?? input.value).trim();
        })
        .join(", ");
  }
}

/** @param {HTMLElement} field */
function addRow(field) {
  /** @type {HTMLTemplateElement | null} */
  const blank = find("template", field);
  if (blank) find("[data-rows]", field)?.append(blank.content.cloneNode(true));
}

export function start() {
  on("input", "form", (form) => updateForm(/** @type {HTMLFormElement} */ (form)));
  on("change", ".search select:not(#station)", (select) => submit(select.closest("form")));
  on("input", "[data-outdates]", (form) => {
    find(`#${form.dataset.outdates}`)?.setAttribute("hidden", "");
    form.classList.add("outdated");
  });
  on("click", "[data-add-row]", (button) => {
    const field = /** @type {HTMLElement} */ (button.closest(".field"));
    addRow(field);
    find(".row:last-child input", field)?.focus();
  });
  on("click", "[data-reveals]", (button) => {
    const shown = button.closest(button.dataset.reveals ?? "")?.classList.toggle("revealed");
    button.setAttribute("aria-expanded", `${shown}`);
  });
  on("click", "[data-remove-row]", (button) => {
    const field = /** @type {HTMLElement} */ (button.closest(".field"));
    button.closest(".row")?.remove();
    find("[data-add-row]", field)?.focus();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  on("input", "[data-filter]", (box) => {
    const wanted = /** @type {HTMLInputElement} */ (box).value.trim().toLowerCase();
    for (const option of findAll(".option", box.parentElement ?? box)) {
      option.hidden = !(
        option.textContent.toLowerCase().includes(wanted) || find(":checked", option)
      );
    }
  });
}
