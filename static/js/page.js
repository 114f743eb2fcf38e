// Small DOM helpers, and the data that the server put in this page about its reader and its
// position in the journal.

/**
 * @typedef {Record<string, string | string[]>} Values
 * @typedef {Record<string, string[]>} Errors
 * @typedef {{incident: string, device: string, name: string, token: string, key: string, zone: string, title: string, person: string, began?: number, exercise?: boolean}} Reader
 */

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {T[]}
 */
export const findAll = (selector, root = document) =>
  /** @type {T[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {T | null}
 */
export const find = (selector, root = document) => root.querySelector(selector);

/**
 * Handles an event on any element that matches the selector, even one that is added later.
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
 * Creates an element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function createElement(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Sets an element's text. Unchanged text is left alone, or a screen reader would say it again.
 * @param {Element | null} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

/** @param {string | string[] | undefined} value */
export const asList = (value) => [value ?? []].flat();

/**
 * Collects form fields or query parameters by name. A name that starts with "_" is left out,
 * because it steers the request and is not an answer.
 * @param {Iterable<[string, FormDataEntryValue]>} pairs
 */
export function toValues(pairs) {
  /** @type {Values} */
  const values = {};
  const names = new Set();
  for (const [name, value] of pairs) {
    if (name.startsWith("_")) continue;
    values[name] = names.has(name) ? [...asList(values[name]), `${value}`] : `${value}`;
    names.add(name);
  }
  return values;
}

/**
 * Submits a form as a tap on its button would. Safari has `requestSubmit` only from iOS 16.
 * @param {HTMLFormElement | null} form
 */
export function submit(form) {
  const button = createElement("button", { hidden: "" });
  form?.append(button);
  button.click();
  button.remove();
}

/** @param {number} ms */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const LAST_READER_KEY = "holder";
export const PAD_PATH = "/pad";

/** The page that the pad's address names, as /pad#/i/ID/log does. See open-kept.js. */
export const padTarget = () =>
  location.pathname === PAD_PATH && /^#\/[ic]\//.test(location.hash)
    ? new URL(location.hash.slice(1), location.origin)
    : undefined;

/** Whether this is a kept page under the pad's address. */
export const isInPad = () => Boolean(padTarget()) && !find("#pad");

/** This page's own address. Use it in place of `location`, which may be the pad's. */
export const address = () => (isInPad() && padTarget()) || new URL(location.href);

/**
 * Whoever last opened the app on this phone. The log pad's HTML is the same for everyone, so it
 * saves entries as them.
 * @returns {Reader | null}
 */
export function lastHolder() {
  try {
    return JSON.parse(localStorage.getItem(LAST_READER_KEY) ?? "null");
  } catch {
    return null;
  }
}

/**
 * The person and device that this page was rendered for, or null if nobody has joined.
 * @type {Reader | null}
 */
export const reader =
  JSON.parse(find("#reader")?.textContent ?? "null") ?? (find("#pad") && lastHolder());

/** Notes this page's reader as the one whom the pad opens for. */
export function rememberReader() {
  try {
    if (reader) localStorage.setItem(LAST_READER_KEY, JSON.stringify(reader));
  } catch {
    // With storage full, the pad goes on opening for the earlier reader.
  }
}

/**
 * The data attributes of #live, the part of the page that htmx refreshes. `seq` is the length of
 * the journal that it shows, `epoch` changes whenever the server is restored from a backup, and
 * `pages` lists the pages to cache for offline use.
 */
export const liveData = () => find("#live")?.dataset ?? {};
