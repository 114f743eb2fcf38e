// Shows pending entries: those that were saved on this phone, but that the server's HTML does not
// include yet. templates/web/parts/pending.html has the markup.

import htmx from "../vendor/htmx.js";
import * as clock from "./clock.js";
import * as storage from "./local-storage.js";
import { asList, find, findAll, liveData, reader, setText, toValues } from "./page.js";
import { outbox } from "./store.js";
import { renderTallies } from "./tallies.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {[string, string[]][]} Conditions
 */

/**
 * Parsed queries are cached, because a page can match hundreds of them again at every save.
 * @type {Map<string | undefined, Conditions>}
 */
const parsedQueries = new Map();

// The name in local storage of the entries that this phone has only heard of. See `hear`.
const HEARD = "heard";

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
 * The pending entries that were not refused, as a page should take them. An Undo stands in for the
 * opposite of what it takes back, and if both are pending then neither counts.
 * @returns {Entry[]}
 */
export function pendingEntries() {
  const position = { ...liveData() };
  const all = outbox.entries.filter(
    (each) => each.state !== "refused" && isPendingAt(each, position),
  );
  const [ids, undone] = [all.map((each) => each.id), all.map((each) => each.undoes?.id)];
  return all.flatMap((entry) => {
    const { undoes } = entry;
    if (!undoes) return undone.includes(entry.id) ? [] : [entry];
    return ids.includes(undoes.id) ? [] : [{ ...entry, kind: undoes.as, fields: undoes.fields }];
  });
}

/**
 * Notes an entry that is on someone else's phone, going by a code that they showed. It is never
 * sent, and it matches only a query for its kind with "heard." in front.
 * @param {string} kind
 * @param {import("./page.js").Values} values Its fields, and `at` for when it was saved.
 * @returns {boolean} Whether the page has a place for it.
 */
export function hear(kind, { at, ...fields }) {
  const query = new URLSearchParams({ ...fields, kind: `heard.${kind}` });
  storage.set(HEARD, { ...storage.get(HEARD), [`${query}`]: at });
  renderPending();
  return findAll("[data-pending]").some((each) =>
    [...query].every((pair) => each.dataset.pending?.includes(`${new URLSearchParams([pair])}`)),
  );
}

const heardEntries = () =>
  Object.entries(storage.get(HEARD) ?? {}).map(([query, made_at]) => {
    const { kind, ...fields } = toValues(new URLSearchParams(query));
    return /** @type {Entry} */ ({ kind, fields, made_at, state: "waiting" });
  });

/**
 * The entries that match a query such as "kind=log&resource=abc". `_since` and `_before` bound when
 * an entry happened, in milliseconds.
 * @param {Entry[]} entries
 * @param {string | undefined} query Several can be joined by "|", to match any of them.
 * @returns {Entry[]}
 */
function matching(entries, query) {
  if (!entries.length) return [];
  if (query?.includes("|")) {
    const found = query.split("|").flatMap((each) => matching(entries, each));
    return entries.filter((entry) => found.includes(entry));
  }
  const conditions = parsedQueries.get(query) ?? parseQuery(query);
  return entries.filter((entry) =>
    conditions.every(([key, values]) => {
      if (key === "_since") return eventTime(entry) >= Number(values[0]);
      if (key === "_before") return eventTime(entry) < Number(values[0]);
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
export function eventTime(entry) {
  const saved = Date.parse(entry.made_at);
  return clock.parse(`${entry.fields.at ?? ""}`, `${entry.fields.at_date ?? ""}`, saved) || saved;
}

/**
 * @param {HTMLTemplateElement} template
 * @param {Entry} entry
 * @param {string} choice The one of the entry's several answers that this row is for, if any.
 */
function rowFromTemplate(template, entry, choice) {
  const row = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  for (const element of [row, ...findAll("*", row)]) {
    for (const each of element.attributes) {
      if (each.value.includes("ENTRY")) each.value = each.value.replace("ENTRY", entry.id);
      if (each.value.includes("CHOICE")) each.value = each.value.replace("CHOICE", choice);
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
  const option = choice && find(`.option [value="${CSS.escape(choice)}"]`)?.parentElement;
  if (choice) words[template.dataset.split ?? ""] = option ? option.textContent : entry.about;
  for (const slot of findAll("[data-field]", row))
    setText(slot, `${words[slot.dataset.field ?? ""] ?? ""}`);
  Object.assign(row.dataset, { copy: entry.id + choice, at });
  return row;
}

/**
 * Inserts a row into the first list of this name whose span of time includes it, which is the
 * narrowest such list. A list is sorted newest first, unless it has `data-oldest-first`.
 * @param {HTMLElement} row
 * @param {string | undefined} name
 */
function insertRow(row, name) {
  const at = Number(row.dataset.at);
  const list = findAll(`[data-list="${name}"]`).find((each) =>
    spans(each.closest("[data-from]"), at),
  );
  const oldestFirst = Boolean(list && "oldestFirst" in list.dataset);
  const follows = (/** @type {HTMLElement} */ other) =>
    Number(other.dataset.at) > at === oldestFirst;
  list?.insertBefore(row, findAll(":scope > *", list).find(follows) ?? null);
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

/** Copies each `template[data-each]` for the entries that match it. Refused ones show too. */
function renderRows() {
  const position = { ...liveData() };
  const pending = outbox.entries.filter((entry) => isPendingAt(entry, position));
  const drawn = findAll("[data-entry]").map((row) => row.dataset.entry);
  const undone = pending.map((entry) => entry.state !== "refused" && entry.undoes?.id);
  const leftOut = new Set([...drawn, ...undone]);
  const unusedRows = new Map(findAll("[data-copy]").map((row) => [row.dataset.copy, row]));
  for (const template of /** @type {HTMLTemplateElement[]} */ (findAll("template[data-each]"))) {
    const { each, into, split } = template.dataset;
    for (const entry of matching(pending, each).filter(({ id }) => !leftOut.has(id))) {
      for (const choice of split ? asList(entry.fields[split]).filter(Boolean) : [""]) {
        const row = unusedRows.get(entry.id + choice) ?? rowFromTemplate(template, entry, choice);
        if (!unusedRows.delete(entry.id + choice)) insertRow(row, into);
        renderState(row, entry);
      }
    }
  }
  for (const row of unusedRows.values()) row.remove();
}

export function renderPending() {
  renderRows();
  const entries = [...heardEntries(), ...pendingEntries()];
  for (const element of findAll("[data-pending]")) {
    const { pending, last } = element.dataset;
    const latest = matching(entries, pending).pop();
    const applies = latest && (!last || matching([latest], last).length);
    element.classList.toggle("pending", Boolean(applies));
    if (element.matches(".after")) element.hidden = !applies;
    if (element.matches(".until")) element.hidden = Boolean(applies);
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
  // The stylesheet does this too, except in browsers that lack :has().
  for (const hint of findAll(".if-empty")) {
    const list = hint.previousElementSibling;
    hint.hidden = Boolean(
      find("li", (list?.matches("template") ? list.previousElementSibling : list) ?? hint),
    );
  }
  renderTallies();
}
