// The outbox: every entry saved on this phone, in IndexedDB. A write resolves only when its
// transaction has completed.

import { openDB } from "../vendor/idb.js";
import { sleep } from "./page.js";

/**
 * Phones hold these across releases: add fields, and never rename or repurpose one.
 * @typedef {object} Entry
 * @property {number} [n] Counts up in the order of saving, whatever the clock said.
 * @property {string} id
 * @property {string} incident
 * @property {string} device
 * @property {string} token Its author's send token, so it stays theirs whoever holds the phone.
 * @property {string} kind
 * @property {string} made_at
 * @property {import("./page.js").Values} fields
 * @property {"waiting" | "sent" | "refused" | "dismissed"} state
 * @property {string} title
 * @property {string} about
 * @property {string} page
 * @property {[name: string, label: string, text: string][]} shown Its answers, for display.
 * @property {number} [known] The length of the journal on the page where it was saved.
 * @property {string} epoch The server's epoch when it was sent, or until then its page's epoch.
 * @property {number} [seq] A length of the journal at which the server had it.
 * @property {boolean} [resent] Whether it is being sent again because the server was restored.
 * @property {boolean} [late] Whether it arrived after its record was signed or finished.
 * @property {string} [stamp] The server's proof of having applied it, sent back after a restore.
 * @property {string} [fixes] The id of the refused entry that it replaces.
 * @property {{id: string, as: string, fields: import("./page.js").Values}} [undoes] For an Undo:
 *   the entry that it takes back, that entry's fields, and the kind that pages should take it for.
 * @property {boolean} [orphaned] Whether its incident was deleted before it could go in.
 * @property {string} [handed_at] When a carrier last took it. It still waits for a receipt.
 * @property {string} [reason] Why the server has not applied it yet.
 * @property {import("./page.js").Errors} [errors]
 * @typedef {import("idb").IDBPDatabase} Database
 */

const STORE = "entries";
// Safari has been known never to answer a request to open a database.
const OPEN_TIMEOUT_MS = 5000;
const otherTabs = globalThis.BroadcastChannel && new BroadcastChannel("outbox");

/** @type {Promise<Database> | undefined} */
let connection;

/** Every entry on the phone, oldest first, as last read. It fires "change" when they change. */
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
  const timeout = sleep(OPEN_TIMEOUT_MS).then(() =>
    Promise.reject(new Error("Storage did not open")),
  );
  return Promise.race([opening, timeout]);
}

/**
 * Browsers drop an IndexedDB connection without warning, so work that fails is tried once more on a
 * new connection.
 * @template T
 * @param {(database: Database) => Promise<T>} work
 */
async function withDatabase(work) {
  try {
    connection ??= connect();
    return await work(await connection);
  } catch {
    connection = connect();
    return work(await connection);
  }
}

/**
 * Adds, changes or removes entries in one transaction, and then tells this page and other tabs.
 * @param {string[]} ids
 * @param {(stored: Entry | undefined, n: number) => Entry | undefined} revise Returns undefined to
 *   remove the entry with the nth id.
 */
async function rewrite(ids, revise) {
  if (!ids.length) return;
  const revised = await withDatabase(async (database) => {
    const { store, done } = database.transaction(STORE, "readwrite", { durability: "strict" });
    const writes = ids.map(async (id, n) => {
      const stored = await store.index("id").get(id);
      const entry = revise(stored, n);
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

/**
 * Stores entries, either all of them or none.
 * @param {Entry[]} entries
 */
export const add = (...entries) =>
  rewrite(
    entries.map((entry) => entry.id),
    (stored, n) => stored ?? entries[n],
  );

/**
 * Changes some properties of stored entries.
 * @param {{id: string}[]} entries
 * @param {(stored: Entry) => Partial<Entry> | undefined} changes Returns undefined to remove it.
 */
export const update = (entries, changes) =>
  rewrite(
    entries.map((entry) => entry.id),
    (stored) => {
      const changed = stored && changes(stored);
      return changed && { ...stored, ...changed };
    },
  );

/**
 * Reads the waiting entries from IndexedDB, because another tab may have saved one and closed.
 * @returns {Promise<Entry[]>}
 */
export const readWaiting = () =>
  withDatabase((db) => db.getAllFromIndex(STORE, "state", "waiting"));

export const reload = () =>
  withDatabase((database) => database.getAll(STORE)).then(publish, () =>
    publish(outbox.entries, false),
  );

otherTabs?.addEventListener("message", reload);
