// Shows entries that the page does not include yet. templates/web/parts/pending.html has the markup.

import * as clock from "./clock.js";
import { all, live, one, reader, write } from "./page.js";
import { outbox } from "./store.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {[string, string[]][]} Wanted
 */

/** @type {Map<string | undefined, Wanted>} A page asks the same hundreds again at every save. */
const parsed = new Map();

const STATES = {
  waiting: ["Not sent yet", "warn"],
  sent: ["Sent", "good"],
  refused: ["Refused", "bad"],
  dismissed: ["Refused, and dealt with", ""],
};

/** @param {Entry} entry Its state in words, and their tone. */
export const stateOf = (entry) =>
  entry.state === "waiting" && entry.handed_at ? ["Handed over", "warn"] : STATES[entry.state];

/** @param {Entry} entry Why the server has not taken it, if it has said. */
export const whyOf = ({ errors, reason }) =>
  Object.values(errors ?? {})
    .flat()
    .join(". ") ||
  (reason ?? "");

/** @param {Entry} entry */
export const isAhead = (entry) => isPast(entry, live());

/**
 * @param {Entry} entry
 * @param {DOMStringMap} shown Where in the journal the page stands.
 */
function isPast(entry, { epoch, seq }) {
  if (entry.device !== reader?.device || entry.state === "dismissed") return false;
  return entry.state !== "sent" || entry.epoch !== epoch || Number(entry.seq) > Number(seq);
}

/**
 * @param {Entry[]} entries
 * @param {string | undefined} query
 */
function matching(entries, query) {
  if (!entries.length) return [];
  const wanted = parsed.get(query) ?? parse(query);
  return entries.filter((entry) =>
    wanted.every(([key, values]) => {
      const has = key === "kind" || key === "page" ? entry[key] : (entry.fields[key] ?? "");
      return typeof has === "string" ? values.includes(has) : has.some((v) => values.includes(v));
    }),
  );
}

/** @param {string | undefined} query The kind comes first, since it rules most entries out. */
function parse(query) {
  const given = new URLSearchParams(query);
  const keys = new Set([...(given.has("kind") ? ["kind"] : []), ...given.keys()]);
  /** @type {Wanted} */
  const wanted = [...keys].map((key) => [key, given.getAll(key)]);
  parsed.set(query, wanted);
  return wanted;
}

/** @param {Entry} entry */
function happened(entry) {
  const saved = Date.parse(entry.made_at);
  return clock.parse(`${entry.fields.at ?? ""}`, `${entry.fields.at_date ?? ""}`, saved) || saved;
}

/**
 * @param {HTMLTemplateElement} template
 * @param {Entry} entry
 */
function copyFor(template, entry) {
  const copy = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  for (const element of [copy, ...all("*", copy)]) {
    for (const each of element.attributes) {
      if (each.value.includes("ENTRY")) each.value = each.value.replace("ENTRY", entry.id);
    }
  }
  const at = happened(entry);
  /** @type {import("./page.js").Values} */
  const words = {
    about: entry.about ?? "",
    ...entry.fields,
    ...Object.fromEntries(entry.shown.map(([name, , text]) => [name, text])),
    ...{ at: clock.showTime(at), day: clock.showDate(at), at_date: clock.isoDate(at) },
  };
  for (const slot of all("[data-field]", copy))
    write(slot, `${words[slot.dataset.field ?? ""] ?? ""}`);
  Object.assign(copy.dataset, { copy: entry.id, at });
  return copy;
}

/**
 * Newest first, in the narrowest list whose span of time holds it.
 * @param {HTMLElement} copy
 * @param {string | undefined} name
 */
function place(copy, name) {
  const at = Number(copy.dataset.at);
  const list = all(`[data-list="${name}"]`).find((each) => spans(each.closest("[data-from]"), at));
  const earlier = list && all(":scope > *", list).find((row) => Number(row.dataset.at) <= at);
  list?.insertBefore(copy, earlier ?? null);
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
function label(root, entry) {
  const [text, tone] = stateOf(entry);
  const slot = one("[data-state]", root);
  write(slot, text);
  if (slot?.matches(".tag") && slot.className !== `tag ${tone}`) slot.className = `tag ${tone}`;
}

export function paint() {
  const shown = { ...live() };
  const ahead = outbox.entries.filter((entry) => isPast(entry, shown));
  const drawn = new Set(all("[data-entry]").map((row) => row.dataset.entry));
  const spare = new Map(all("[data-copy]").map((copy) => [copy.dataset.copy, copy]));
  for (const template of /** @type {HTMLTemplateElement[]} */ (all("template[data-each]"))) {
    for (const entry of matching(ahead, template.dataset.each)) {
      if (drawn.has(entry.id)) continue;
      const copy = spare.get(entry.id) ?? copyFor(template, entry);
      if (!spare.delete(entry.id)) place(copy, template.dataset.into);
      label(copy, entry);
    }
  }
  for (const copy of spare.values()) copy.remove();

  const standing = ahead.filter((entry) => entry.state !== "refused");
  for (const element of all("[data-pending]")) {
    const latest = matching(standing, element.dataset.pending).pop();
    const holds = latest && (element.dataset.last ?? latest.kind).split(" ").includes(latest.kind);
    element.classList.toggle("pending", Boolean(holds));
    if (latest && element.matches(".tag")) label(element, latest);
  }
  for (const element of all("[data-during]")) {
    const [from, to] = `${element.dataset.during}`.split(" ").map(Number);
    element.hidden = Date.now() < from || Date.now() >= to;
  }
  const sections = all("[data-from]");
  const current = sections.find((section) => spans(section, Date.now()));
  for (const section of sections) {
    const used = "kept" in section.dataset || one("[data-copy]", section);
    section.toggleAttribute(
      "hidden",
      !(used || (section === current && one(".if-empty", section))),
    );
  }
}
