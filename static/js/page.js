// What the server told this page, and small helpers for finding things on it.

/**
 * @typedef {Record<string, string | string[]>} Values
 * @typedef {Record<string, string[]>} Errors
 * @typedef {{incident: string, device: string, name: string, token: string, key: string, zone: string, title: string, person: string}} Reader
 */

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {T[]}
 */
export const all = (selector, root = document) =>
  /** @type {T[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {T | null}
 */
export const one = (selector, root = document) => root.querySelector(selector);

/**
 * Handle an event on anything that matches, now or later.
 * @param {string} type
 * @param {string} selector
 * @param {(found: HTMLElement, event: Event) => void} handle
 */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const found = event.target instanceof Element && event.target.closest(selector);
    if (found) handle(/** @type {HTMLElement} */ (found), event);
  });
}

/**
 * Strings among the children become text, never markup.
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Unchanged text is left alone, or a screen reader would say it again.
 * @param {Element | null} element
 * @param {string} text
 */
export function write(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

/** @param {string | string[] | undefined} value */
export const listOf = (value) => [value ?? []].flat();

/** @param {Iterable<[string, FormDataEntryValue]>} pairs Names that start with "_" are routing. */
export function valuesOf(pairs) {
  /** @type {Values} */
  const values = {};
  for (const [name, value] of pairs) {
    if (name.startsWith("_")) continue;
    values[name] = Object.hasOwn(values, name) ? [...listOf(values[name]), `${value}`] : `${value}`;
  }
  return values;
}

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const HOLDER = "holder";

/** The pad is the same for everyone, so it writes as whoever last opened the app here. */
function lastHolder() {
  try {
    return one("#pad") && JSON.parse(localStorage.getItem(HOLDER) ?? "null");
  } catch {
    return null;
  }
}

/** @type {Reader | null} */
export const reader = JSON.parse(one("#reader")?.textContent ?? "null") ?? lastHolder();

/** The journal position and epoch that the page shows, and what to keep offline. */
export const live = () => one("#live")?.dataset ?? {};
