// Signs a person out, and wipes their data so that the phone's next holder sees none of it.

import { allKeys, get, ignoringErrors, isSignedOut } from "./local-storage.js";
import { go, reloadFromServer } from "./navigation.js";
import * as offline from "./offline.js";
import {
  address,
  createElement,
  find,
  findAll,
  LAST_READER_KEY,
  lastHolder,
  reader,
  rememberReader,
} from "./page.js";
import * as pageStore from "./page-store.js";
import * as store from "./store.js";
import { send, syncState } from "./sync.js";
import { postEntries } from "./sync-api.js";

const WIPED =
  "Your pages are wiped from this phone. Anything not yet sent still goes in under your name.";

const OTHERS_EVERY_MS = 600_000;

export const SIGN_OUT = "device.sign_out";

/**
 * Wipes the person's pages, drafts and sent entries, and locks the page.
 * @param {import("./store.js").Entry} entry It tells the server, now or when there is signal.
 */
export async function signOut(entry) {
  // Drafts are wiped first, so that the signed-out mark fits even when storage is full.
  wipeLocalStorage((device) => device === entry.device);
  ignoringErrors(() => localStorage.removeItem(LAST_READER_KEY));
  ignoringErrors(() => localStorage.setItem(`signed-out/${entry.device}`, entry.id));
  offline.stop();
  await wipePages(entry.device);
  await store.add(entry).catch(() => postEntries(entry.token, [entry]).catch(() => {}));
  await wipeCopies();
  lock();
  send();
}

function lock() {
  offline.stop();
  find("main")?.replaceChildren(
    createElement("h1", {}, "Signed out"),
    createElement("p", {}, WIPED),
    createElement("a", { class: "button", href: "/incidents" }, "Start again"),
  );
  for (const part of findAll("#bar, .brand, .home")) part.remove();
  find("#to-outbox")?.removeAttribute("href");
  document.title = "Signed out";
}

/** @param {(device: string, incident: string) => boolean} shouldWipe */
function wipeLocalStorage(shouldWipe) {
  for (const key of allKeys()) {
    const [incident, device, name] = key.split("/");
    if (name && shouldWipe(device, incident)) localStorage.removeItem(key);
  }
}

/**
 * Drops the pages, drafts and sent copies of an incident that has been deleted. Entries that never
 * went in stay for their author to read, and are not sent again.
 * @param {string} deleted The incident's id.
 * @param {string} [token] The sender who was told so. The practice incident can be made again under
 *   the same id, and another sender's entries may be for the new one.
 */
async function forgetIncident(deleted, token) {
  wipeLocalStorage((_, incident) => incident === deleted);
  if (lastHolder()?.incident === deleted) localStorage.removeItem(LAST_READER_KEY);
  await wipePages(deleted);
  const theirs = store.outbox.entries.filter(
    (entry) => entry.incident === deleted && entry.token === (token ?? entry.token),
  );
  await store.update(theirs, ({ state, resent, kind }) =>
    state === "sent" || state === "dismissed" || resent || kind === SIGN_OUT
      ? undefined
      : { state: "refused", orphaned: true },
  );
}

/** @param {Event} event */
async function onDeleted(event) {
  const { incident, token } = /** @type {CustomEvent} */ (event).detail;
  const isThisPages = Boolean(reader) && token === reader?.token;
  if (isThisPages) offline.stop();
  await forgetIncident(incident, token).catch(console.info);
  if (isThisPages) location.replace(`/i/${incident}/outbox`);
}

/** @param {string} [also] The id of a device or an incident whose pages go too. */
async function wipePages(also = "") {
  const isGone = (/** @type {string} */ name) => {
    const [incident, device] = name.replace("pages ", "").split(".");
    return Boolean(device) && ([incident, device].includes(also) || isSignedOut(device));
  };
  for (const name of (await globalThis.caches?.keys().catch(() => [])) ?? []) {
    if (isGone(name)) await caches.delete(name);
  }
  // The pad opens only the pages of whoever used the app last, so no others are of any use.
  const isReplaced = (/** @type {string} */ name) => Boolean(reader) && name !== reader?.name;
  await pageStore.wipe((name) => isGone(name) || isReplaced(name)).catch(console.info);
}

/** Now and then, brings up to date what the phone holds of incidents other than this page's. */
async function checkOtherIncidents() {
  const isDue = Math.abs(Date.now() - Number(sessionStorage.othersChecked ?? 0)) > OTHERS_EVERY_MS;
  if (reader ? !(syncState.reply && isDue) : !find("#leftovers")) return;
  const caches = (await globalThis.caches?.keys()) ?? [];
  const hasOthers =
    store.outbox.entries.some((entry) => entry.incident !== reader?.incident && !entry.orphaned) ||
    caches.filter((name) => name.startsWith("pages ")).length > 1 ||
    lastHolder()?.incident !== reader?.incident;
  if (!hasOthers) return;
  if (reader) sessionStorage.othersChecked = Date.now();
  await (await import("./other-incidents.js")).check();
}

/** Removes signed-out people's entries from the outbox, except those that still wait to be sent. */
function wipeCopies() {
  const theirs = store.outbox.entries.filter((entry) => isSignedOut(entry.device));
  const done = theirs.filter((entry) => entry.state !== "waiting");
  return store.update(done, () => undefined).catch(() => {});
}

/**
 * Wipes what earlier holders left, and locks the page if its reader has signed out.
 * @returns {boolean} Whether the page may still be shown.
 */
export function start() {
  const locked = () => Boolean(reader && isSignedOut(reader.device));
  for (const type of ["storage", "pageshow"]) addEventListener(type, () => locked() && lock());
  wipeLocalStorage((device, incident) => incident === reader?.incident && device !== reader.device);
  wipePages();
  syncState.addEventListener("round", wipeCopies);
  syncState.addEventListener("round", () => checkOtherIncidents().catch(console.info));
  syncState.addEventListener("deleted", onDeleted);
  const kiosk = get("kiosk")?.page;
  if (kiosk && !find("#kiosk") && address().pathname !== kiosk) {
    // A kiosk stays on its own page. Any other would show people who had checked in before them.
    find("main")?.replaceChildren();
    go(`${kiosk}`, true);
    return false;
  }
  if (!locked()) rememberReader();
  if (!reader || !locked()) return true;
  lock();
  // The server rendered this page for someone who has signed out. Either it has not heard of the
  // sign-out or a restore has undone it, so it is told again once their entries are sent.
  const { incident, device, token } = reader;
  syncState.addEventListener("round", async function resendSignOut() {
    if (store.outbox.entries.some((each) => each.device === device && each.state === "waiting"))
      return;
    syncState.removeEventListener("round", resendSignOut);
    const id = `sign-out-${device}`;
    const entry = { id, incident, kind: SIGN_OUT, made_at: new Date().toISOString(), fields: {} };
    const reply = await postEntries(token, [/** @type {store.Entry} */ (entry)]).catch(() => null);
    // Reloading lets the phone's new holder use the poster or invitation that they just scanned.
    const applied = reply?.receipts[0]?.status === "applied";
    if (applied && !address().pathname.startsWith("/i/")) reloadFromServer();
  });
  return false;
}
