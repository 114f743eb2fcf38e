// The kept pages of a phone that has no service worker, as over plain HTTP. They are in a database
// of their own, apart from the outbox. open-kept.js reads it too.

import { openDB } from "../vendor/idb.js";
import { isSignedOut } from "./local-storage.js";
import { reader } from "./page.js";

// A page's key is its reader's name, a space and its path. A pad from an earlier release may read
// these, so never rename the database, the store or a record's `html`.
const STORE = "pages";
const PREFIX = `${reader?.name} `;

/**
 * Connects for one piece of work, so that a connection that the browser drops does no harm.
 * @template T
 * @param {(database: import("idb").IDBPDatabase) => Promise<T>} work
 */
async function withDatabase(work) {
  const database = await openDB("fieldapp-pages", 1, {
    upgrade: (made) => made.createObjectStore(STORE),
  });
  return work(database).finally(() => database.close());
}

const allKeys = async () => (await withDatabase((each) => each.getAllKeys(STORE))).map(String);

/** @type {import("./keeping.js").Pages} */
export const pages = {
  async match(url) {
    const found = await withDatabase((each) => each.get(STORE, PREFIX + url));
    return found && new Response(found.html, { headers: found.headers });
  },
  async put(url, response) {
    const page = { html: await response.text(), headers: [...response.headers] };
    // A page can arrive just after its reader has signed out.
    const mayKeep = () => reader && !isSignedOut(reader.device);
    await withDatabase(async (each) => mayKeep() && each.put(STORE, page, PREFIX + url));
  },
  delete: (url) => withDatabase((each) => each.delete(STORE, PREFIX + url)),
  keys: async () =>
    (await allKeys())
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => ({ url: key.slice(PREFIX.length) })),
};

/** @param {(name: string) => boolean} shouldWipe Given a reader's name, as in `Reader.name`. */
export async function wipe(shouldWipe) {
  if (isSecureContext) return;
  const keys = (await allKeys().catch(() => [])).filter((key) => shouldWipe(key.split(" ")[0]));
  if (keys.length)
    await withDatabase((each) => Promise.all(keys.map((k) => each.delete(STORE, k))));
}

/**
 * A phone keeps the pages of at most one reader on each incident. This deletes those of any reader
 * but the response's, and all of them if the response says that the phone is cut off.
 * @param {Response} response
 */
export async function dropOtherReaders({ headers }) {
  const name = headers.get("Fieldapp-Reader");
  const incident = headers.get("Fieldapp-Cut-Off") ?? name?.split(".")[0];
  if (incident && name !== reader?.name) {
    await wipe((each) => each.startsWith(`${incident}.`) && each !== name);
  }
}
