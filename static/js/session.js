// Signing out, and leaving nothing of one person's for the next holder of the phone.

import { everyKey, isSignedOut, quietly, recall } from "./notes.js";
import * as offline from "./offline.js";
import { all, HOLDER, make, one, reader } from "./page.js";
import * as store from "./store.js";
import { link, send } from "./sync.js";
import { post } from "./wire.js";

const WIPED =
  "Your pages are wiped from this phone. Anything not yet sent still goes in under your name.";

export const SIGN_OUT = "device.sign_out";

/** @param {import("./store.js").Entry} entry It tells the server, now or when there is signal. */
export async function signOut(entry) {
  // Drafts go first: the mark must fit even when storage is full.
  wipeNotes((device) => device === entry.device);
  quietly(() => localStorage.removeItem(HOLDER));
  quietly(() => localStorage.setItem(`signed-out/${entry.device}`, entry.id));
  offline.stop();
  await wipePages(entry.device);
  await store.add(entry).catch(() => post(entry.token, [entry]).catch(() => {}));
  await wipeCopies();
  lock();
  send();
}

function lock() {
  offline.stop();
  one("main")?.replaceChildren(
    make("h1", {}, "Signed out"),
    make("p", {}, WIPED),
    make("a", { class: "button", href: "/" }, "Start again"),
  );
  for (const part of all("#bar, .brand")) part.remove();
  one("#to-outbox")?.removeAttribute("href");
  document.title = "Signed out";
}

/** @param {(device: string, incident: string) => boolean} gone */
function wipeNotes(gone) {
  for (const key of everyKey()) {
    const [incident, device, name] = key.split("/");
    if (name && gone(device, incident)) localStorage.removeItem(key);
  }
}

async function wipePages(also = "") {
  for (const name of (await globalThis.caches?.keys().catch(() => [])) ?? []) {
    const device = name.split(".")[1];
    if (device && (device === also || isSignedOut(device))) await caches.delete(name);
  }
}

/** Entries that the server does not have stay, whoever made them. */
function wipeCopies() {
  const theirs = store.outbox.entries.filter((entry) => isSignedOut(entry.device));
  const done = theirs.filter((entry) => entry.state !== "waiting");
  return store.change(done, () => undefined).catch(() => {});
}

/** @returns {boolean} Whether the page is still its reader's to see. */
export function start() {
  const locked = () => Boolean(reader && isSignedOut(reader.device));
  for (const type of ["storage", "pageshow"]) addEventListener(type, () => locked() && lock());
  wipeNotes((device, incident) => incident === reader?.incident && device !== reader.device);
  wipePages();
  link.addEventListener("round", wipeCopies);
  const kiosk = recall("kiosk")?.page;
  if (kiosk && !one("#kiosk") && location.pathname !== kiosk) {
    // Its other pages would show the next person who has checked in before them.
    one("main")?.replaceChildren();
    location.replace(`${kiosk}`);
    return false;
  }
  if (reader && !locked()) quietly(() => localStorage.setItem(HOLDER, JSON.stringify(reader)));
  if (!reader || !locked()) return true;
  lock();
  // The server drew this page, so it has not heard of the sign-out, or a restore has undone it.
  const { incident, device, token } = reader;
  link.addEventListener("round", async function tell() {
    if (store.outbox.entries.some((each) => each.device === device && each.state === "waiting"))
      return;
    link.removeEventListener("round", tell);
    const id = `sign-out-${device}`;
    const entry = { id, incident, kind: SIGN_OUT, made_at: new Date().toISOString(), fields: {} };
    const reply = await post(token, [/** @type {store.Entry} */ (entry)]).catch(() => null);
    // A poster or invitation that was just scanned now opens for the new holder.
    const told = reply?.receipts[0]?.status === "applied";
    if (told && !location.pathname.startsWith("/i/")) location.reload();
  });
  return false;
}
