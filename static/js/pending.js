// Shows pending entries: those that were saved on this phone, but that the server's HTML does not
// include yet. templates/web/parts/pending.html has the markup.

import htmx from "../vendor/htmx.js";
import * as clock from "./clock.js";
import { find, findAll, liveData, reader, setText } from "./page.js";
import { outbox } from "./store.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {[string, string[]][]} Conditions
 */

/**
 * Parsed queries are cached, because a page can match hundreds of them again at every save.
 * @type {Map<string | undefined, Conditions>}
 */
const parsedQueries = new Map();

const STATES = {
  waiting: ["Not sent yet", "warn"],
  sent: ["Sent", "good"],
  refused: ["Refused", "bad"],
  dismissed: ["Refused, and dealt with", ""],
};

/**
 * An entry's state in words, and the CSS class that colours them.
 * @param {Entry} entry
 */
export const stateLabel = (entry) =>
  entry.state === "waiting" && entry.handed_at ? ["Handed over", "warn"] : STATES[entry.state];

/**
 * Why the server has not applied an entry, or an empty string if it has not said.
 * @param {Entry} entry
 */
export const serverReason = ({ errors, reason }) =>
  Object.values(errors ?? {})
    .flat()
    .join(". ") ||
  (reason ?? "");

/** @param {Entry} entry */
export const isPending = (entry) => isPendingAt(entry, liveData());

/**
 * Whether an entry of this reader's is missing from a page that was rendered at this position.
 * @param {Entry} entry
 * @param {DOMStringMap} position The page's epoch, and the length of the journal that it shows.
 */
function isPendingAt(entry, { epoch, seq }) {
  if (entry.device !== reader?.device || entry.state === "dismissed") return false;
  return entry.state !== "sent" || entry.epoch !== epoch || Number(entry.seq) > Number(seq);
}

/**
 * The entries that match a query such as "kind=log&resource=abc".
 * @param {Entry[]} entries
 * @param {string | undefined} query
 */
function matching(entries, query) {
  if (!entries.length) return [];
  const conditions = parsedQueries.get(query) ?? parseQuery(query);
  return entries.filter((entry) =>
    conditions.every(([key, values]) => {
      const has = key === "kind" || key === "page" ? entry[key] : (entry.fields[key] ?? "");
      return typeof has === "string" ? values.includes(has) : has.some((v) => values.includes(v));
    }),
  );
}

/**
 * Parses a query into conditions. The kind comes first, since it rules most entries out.
 * @param {string | undefined} query
 */
function parseQuery(query) {
  const given = new URLSearchParams(query);
  const keys = new Set([...(given.has("kind") ? ["kind"] : []), ...given.keys()]);
  /** @type {Conditions} */
  const conditions = [...keys].map((key) => [key, given.getAll(key)]);
  parsedQueries.set(query, conditions);
  return conditions;
}

/** @param {Entry} entry */
function eventTime(entry) {
  const saved = Date.parse(entry.made_at);
  return clock.parse(`${entry.fields.at ?? ""}`, `${entry.fields.at_date ?? ""}`, saved) || saved;
}

/**
 * @param {HTMLTemplateElement} template
 * @param {Entry} entry
 */
function rowFromTemplate(template, entry) {
  const row = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  for (const element of [row, ...findAll("*", row)]) {
    for (const each of element.attributes) {
      if (each.value.includes("ENTRY")) each.value = each.value.replace("ENTRY", entry.id);
    }
  }
  const at = eventTime(entry);
  /** @type {import("./page.js").Values} */
  const words = {
    about: entry.about ?? "",
    ...entry.fields,
    ...Object.fromEntries(entry.shown.map(([name, , text]) => [name, text])),
    ...{ at: clock.formatTime(at), day: clock.formatDate(at), at_date: clock.isoDate(at) },
  };
  for (const slot of findAll("[data-field]", row))
    setText(slot, `${words[slot.dataset.field ?? ""] ?? ""}`);
  Object.assign(row.dataset, { copy: entry.id, at });
  return row;
}

/**
 * Inserts a row into the first list of this name whose span of time includes it, which is the
 * narrowest such list. Lists are sorted newest first.
 * @param {HTMLElement} row
 * @param {string | undefined} name
 */
function insertRow(row, name) {
  const at = Number(row.dataset.at);
  const list = findAll(`[data-list="${name}"]`).find((each) =>
    spans(each.closest("[data-from]"), at),
  );
  const earlier = list && findAll(":scope > *", list).find((row) => Number(row.dataset.at) <= at);
  list?.insertBefore(row, earlier ?? null);
  // Until htmx has seen a form, it posts straight to the server and not through the outbox.
  if (list && find("form", row)) htmx.process(row);
}

/**
 * @param {HTMLElement | null} section
 * @param {number} at
 */
const spans = (section, at) =>
  !section || (Number(section.dataset.from) <= at && at < Number(section.dataset.to));

/**
 * @param {HTMLElement} root
 * @param {Entry} entry
 */
function renderState(root, entry) {
  const [text, tone] = stateLabel(entry);
  const slot = find("[data-state]", root);
  setText(slot, text);
  if (slot?.matches(".tag") && slot.className !== `tag ${tone}`) slot.className = `tag ${tone}`;
}

export function renderPending() {
  const position = { ...liveData() };
  const pending = outbox.entries.filter((entry) => isPendingAt(entry, position));
  const drawn = new Set(findAll("[data-entry]").map((row) => row.dataset.entry));
  const unusedRows = new Map(findAll("[data-copy]").map((row) => [row.dataset.copy, row]));
  for (const template of /** @type {HTMLTemplateElement[]} */ (findAll("template[data-each]"))) {
    for (const entry of matching(pending, template.dataset.each)) {
      if (drawn.has(entry.id)) continue;
      const row = unusedRows.get(entry.id) ?? rowFromTemplate(template, entry);
      if (!unusedRows.delete(entry.id)) insertRow(row, template.dataset.into);
      renderState(row, entry);
    }
  }
  for (const row of unusedRows.values()) row.remove();

  const unrefused = pending.filter((entry) => entry.state !== "refused");
  for (const element of findAll("[data-pending]")) {
    const latest = matching(unrefused, element.dataset.pending).pop();
    const applies =
      latest && (element.dataset.last ?? latest.kind).split(" ").includes(latest.kind);
    element.classList.toggle("pending", Boolean(applies));
    if (latest && element.matches(".tag")) renderState(element, latest);
  }
  for (const element of findAll("[data-during]")) {
    const [from, to] = `${element.dataset.during}`.split(" ").map(Number);
    element.hidden = Date.now() < from || Date.now() >= to;
  }
  const sections = findAll("[data-from]");
  const current = sections.find((section) => spans(section, Date.now()));
  for (const section of sections) {
    const used = "kept" in section.dataset || find("[data-copy]", section);
    section.toggleAttribute(
      "hidden",
      !(used || (section === current && find(".if-empty", section))),
    );
  }
}
