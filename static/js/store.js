// The outbox's storage. A write resolves only when its transaction has completed.

import { openDB } from "../vendor/idb.js";
import { pause } from "./page.js";

/**
 * Phones hold these across releases: add fields, and never rename or repurpose one.
 * @typedef {object} Entry
 * @property {number} [n] The order of saving, whatever the clock said.
 * @property {string} id
 * @property {string} incident
 * @property {string} device
 * @property {string} token Its author's, so that it stays theirs whoever holds the phone.
 * @property {string} kind
 * @property {string} made_at
 * @property {import("./page.js").Values} fields
 * @property {"waiting" | "sent" | "refused" | "dismissed"} state
 * @property {string} title
 * @property {string} about
 * @property {string} page
 * @property {[name: string, label: string, text: string][]} shown Its answers, in its form's words.
 * @property {number} [known] The length of the journal, as its page knew it.
 * @property {string} epoch The server's, when it was sent; until then, that of its page.
 * @property {number} [seq] A journal position that includes it.
 * @property {boolean} [resent]
 * @property {boolean} [late]
 * @property {string} [stamp] The server's proof that it applied it, for after a restore.
 * @property {string} [fixes]
 * @property {string} [handed_at] When it was last handed to a carrier. It still waits for a receipt.
 * @property {string} [reason]
 * @property {import("./page.js").Errors} [errors]
 * @typedef {import("idb").IDBPDatabase} Database
 */

const STORE = "entries";
// Safari has been known never to answer a request to open.
const OPEN_MS = 5000;
const otherTabs = globalThis.BroadcastChannel && new BroadcastChannel("outbox");

/** @type {Promise<Database> | undefined} */
let connection;

/** Everything on the phone, oldest first, as last read. */
export const outbox = Object.assign(new EventTarget(), {
  entries: /** @type {Entry[]} */ ([]),
  readable: /** @type {boolean | undefined} */ (undefined),
});

function connect() {
  const opening = openDB("fieldapp", 1, {
    upgrade(database) {
      const entries = database.createObjectStore(STORE, { keyPath: "n", autoIncrement: true });
      entries.createIndex("state", "state");
      entries.createIndex("id", "id", { unique: true });
    },
    blocking: () => opening.then((database) => database.close()),
  });
  const silence = pause(OPEN_MS).then(() => Promise.reject(new Error("Storage did not open")));
  return Promise.race([opening, silence]);
}

/**
 * Browsers drop the connection without warning, so a failure gets one more try on a new one.
 * @template T
 * @param {(database: Database) => Promise<T>} work
 */
async function using(work) {
  try {
    connection ??= connect();
    return await work(await connection);
  } catch {
    connection = connect();
    return work(await connection);
  }
}

/**
 * @param {string[]} ids
 * @param {(stored: Entry | undefined) => Entry | undefined} revise Gives undefined to remove it.
 */
async function rewrite(ids, revise) {
  if (!ids.length) return;
  const revised = await using(async (database) => {
    const { store, done } = database.transaction(STORE, "readwrite", { durability: "strict" });
    const writes = ids.map(async (id) => {
      const stored = await store.index("id").get(id);
      const entry = revise(stored);
      if (entry) return [{ ...entry, n: Number(await store.put(entry)) }];
      if (stored) await store.delete(stored.n);
      return [];
    });
    const [results] = await Promise.all([Promise.all(writes), done]);
    return results.flat();
  });
  const touched = new Set(ids);
  const others = outbox.entries.filter((entry) => !touched.has(entry.id));
  publish([...others, ...revised].sort((a, b) => Number(a.n) - Number(b.n)));
  otherTabs?.postMessage("changed");
}

/** @param {Entry[]} entries */
function publish(entries, readable = true) {
  Object.assign(outbox, { entries, readable });
  outbox.dispatchEvent(new Event("change"));
}

/** @param {Entry} entry */
export const add = (entry) => rewrite([entry.id], (stored) => stored ?? entry);

/**
 * @param {{id: string}[]} entries
 * @param {(stored: Entry) => Partial<Entry> | undefined} changes Gives undefined to remove it.
 */
export const change = (entries, changes) =>
  rewrite(
    entries.map((entry) => entry.id),
    (stored) => {
      const changed = stored && changes(stored);
      return changed && { ...stored, ...changed };
    },
  );

/** @returns {Promise<Entry[]>} Read afresh: another tab may have saved one and gone. */
export const waiting = () => using((db) => db.getAllFromIndex(STORE, "state", "waiting"));

export const reload = () =>
  using((database) => database.getAll(STORE)).then(publish, () => publish(outbox.entries, false));

otherTabs?.addEventListener("message", reload);
