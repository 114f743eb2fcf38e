// Brings the parts of a page around #live up to date. They hold the forms, so a part that someone
// is using is never replaced: it only gains any choices that are new.

import htmx from "../vendor/htmx.js";
import * as drafts from "./drafts.js";
import { createElement, find, findAll } from "./page.js";

// The ids of the two elements that hold the parts. templates/web/base.html ends each with a comment.
const HOLDERS = ["before-live", "after-live"];
const CHOICES = ".options, .field > select";

/**
 * Each part's HTML as the server sent it, before any script changed it.
 * @type {WeakMap<Element, string>}
 */
const sources = new WeakMap();
/** @type {Record<string, string>} */
const applied = {};
let newest = "";
let pageName = "";

/**
 * A page's title, without the incident's name that ends it.
 * @param {string} html
 */
function nameOfPage(html) {
  const title = createElement("div", {});
  title.innerHTML = /<title>([^<]*) · /.exec(html)?.[1] ?? "";
  return `${title.textContent}`.split(" · ")[0];
}

/**
 * What identifies a part from one copy of a page to the next.
 * @param {Element} part
 */
const nameOf = (part) =>
  `${part.tagName} ${part.getAttribute("id")} ${find("form", part)?.getAttribute("id")}`;

/** @param {Element} part */
function isInUse(part) {
  const forms = /** @type {HTMLFormElement[]} */ ([part, ...findAll("form", part)]);
  if (part.matches("dialog")) return part.hasAttribute("open");
  const busy = "dialog[open], .problems, video:not([hidden]), [data-found]:not([hidden])";
  return (
    Boolean(find(busy, part)) ||
    (part.contains(document.activeElement) && !document.activeElement?.matches("a, button")) ||
    forms.some((form) => form.matches(drafts.FORM_SELECTOR) && drafts.hasAnswers(form))
  );
}

/**
 * @param {Element} part
 * @param {Element} newer
 */
function addNewChoices(part, newer) {
  const lists = findAll(CHOICES, newer);
  for (const [n, list] of findAll(CHOICES, part).entries()) {
    const value = (/** @type {Element} */ each) =>
      (find("input", each) ?? each).getAttribute("value");
    const had = new Set([...list.children].map(value));
    if (
      lists[n]?.closest(".field")?.getAttribute("data-name") !==
      list.closest(".field")?.getAttribute("data-name")
    )
      continue;
    const added = [...lists[n].children].filter((each) => !had.has(value(each)));
    if (added.length) find(":scope > .hint", list)?.remove();
    // Nobody has seen these yet, so none of them is ticked.
    for (const each of added) find("input", each)?.removeAttribute("checked");
    // They are copied as HTML, because an option that is moved out of a select becomes selected.
    list.insertAdjacentHTML("beforeend", added.map((each) => each.outerHTML).join(""));
    if (list instanceof HTMLSelectElement && !list.value && list.form) {
      list.value = `${drafts.startingValues(list.form)[list.name] ?? ""}`;
    }
  }
}

/**
 * @param {Element} holder
 * @param {string} html
 * @returns {boolean} Whether every part is now up to date.
 */
function updateHolder(holder, html) {
  const copy = createElement("div", {});
  copy.innerHTML = html;
  const old = [...holder.children];
  const take = (/** @type {(part: Element) => boolean} */ test) =>
    old.splice(old.findIndex(test) >>> 0, 1)[0];
  const pairs = [...copy.children].map((newer) => ({
    newer,
    part: take((each) => sources.get(each) === newer.outerHTML),
  }));
  let complete = true;
  /** @type {Element | undefined} */
  let previous;
  for (const { newer, part: same } of pairs) {
    const busy = same ? undefined : take((each) => nameOf(each) === nameOf(newer) && isInUse(each));
    if (busy) {
      addNewChoices(busy, newer);
      complete = false;
    } else if (!same) {
      sources.set(newer, newer.outerHTML);
      if (previous) previous.after(newer);
      else holder.prepend(newer);
    }
    previous = same ?? busy ?? newer;
  }
  for (const part of old) {
    // A form that the page no longer has may stay, unless a new part has a form of the same id.
    const ids = findAll("form[id]", part).map((form) => form.getAttribute("id"));
    const repeated = ids.some((id) => findAll(`form[id="${id}"]`).length > 1);
    if (isInUse(part) && !repeated) complete = false;
    else part.remove();
  }
  for (const { newer } of pairs.filter((each) => holder.contains(each.newer))) {
    htmx.process(newer);
    newer.dispatchEvent(new Event("fieldapp:added", { bubbles: true }));
  }
  return complete;
}

/** @param {string} [page] A newer copy of the whole page. By default, the last one given. */
export function update(page = newest) {
  newest = "";
  // The answer to a posted form, or a preview, is not what its address gives when asked again.
  if ("posted" in document.body.dataset || (page && nameOfPage(page) !== pageName)) return;
  for (const id of HOLDERS) {
    const [holder, opening] = [document.getElementById(id), `<div id="${id}">`];
    const [from, to] = [page.indexOf(opening), page.indexOf(`</div><!--${id}-->`)];
    const html = page.slice(from + opening.length, to);
    if (!holder || from < 0 || to < 0 || applied[id] === html) continue;
    if (updateHolder(holder, html)) applied[id] = html;
    else [applied[id], newest] = ["", page];
  }
}

/** This has to run before any other module changes the page. */
export function start() {
  pageName = nameOfPage(find("title")?.outerHTML ?? "");
  for (const part of findAll(HOLDERS.map((id) => `#${id} > *`).join())) {
    sources.set(part, part.outerHTML);
  }
  // The event does not bubble, so it is caught on its way down.
  addEventListener("close", () => update(), { capture: true });
}
