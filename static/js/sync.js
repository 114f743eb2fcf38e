// Sends what waits. Only a receipt that names an entry changes its state.

import { isSignedOut } from "./notes.js";
import { live, reader } from "./page.js";
import * as store from "./store.js";
import { hangUp, NoReply, post, receiptFor } from "./wire.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {import("./wire.js").Reply} Reply
 */

const BATCH = 50;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 10_000;
const TOO_LARGE = "This is too large for the server to take. It stays on this phone.";

/** Fires "round" after each try, with the last `reply` about this page's incident, if any. */
export const link = Object.assign(new EventTarget(), {
  reply: /** @type {Reply | undefined} */ (undefined),
  trouble: /** @type {NoReply | undefined} */ (undefined),
});

/** @type {string | undefined} */
let epoch;
let running = false;
let again = false;
let failures = 0;
let timer = 0;

export async function send() {
  again = true;
  if (running) return;
  running = true;
  clearTimeout(timer);
  while (again) {
    again = false;
    await round();
    link.dispatchEvent(new Event("round"));
  }
  running = false;
  schedule();
}

export function sendNow() {
  failures = 0;
  hangUp();
  return send();
}

function schedule() {
  const unsent = store.outbox.entries.some((entry) => entry.state === "waiting");
  const look = 1000 * Number(live().every ?? 15);
  const backOff = Math.min(FIRST_RETRY_MS * 2 ** failures, LAST_RETRY_MS);
  failures = unsent || link.trouble ? failures + 1 : 0;
  // The jitter keeps a camp's phones from all calling at the moment that the server returns.
  const delay = (failures ? backOff : look) * (0.6 + 0.4 * Math.random());
  if (unsent || (reader && !document.hidden)) timer = setTimeout(send, delay);
}

async function round() {
  link.reply = link.trouble = undefined;
  const waiting = await store.waiting().catch(() => []);
  if (!store.outbox.readable || waiting.length !== unsentCount()) await store.reload();
  const tokens = new Set(waiting.map((entry) => entry.token));
  if (reader && !isSignedOut(reader.device)) tokens.add(reader.token);
  for (const token of tokens) {
    const theirs = waiting.filter((entry) => entry.token === token);
    try {
      do await deliver(token, theirs.splice(0, BATCH));
      while (theirs.length && !again);
    } catch (error) {
      link.trouble = error instanceof NoReply ? error : new NoReply(0, `${error}`);
    }
  }
}

const unsentCount = () => store.outbox.entries.filter((each) => each.state === "waiting").length;
const copies = () => store.outbox.entries.filter((entry) => entry.state === "sent");

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @returns {Promise<void>}
 */
async function deliver(token, batch) {
  const expected = epoch ?? copies()[0]?.epoch ?? (batch[0]?.epoch || undefined);
  try {
    await settle(token, batch, await post(token, batch, expected), expected);
  } catch (error) {
    if (!(error instanceof NoReply && error.status === 413 && batch.length)) throw error;
    if (batch.length === 1) return store.change(batch, () => ({ reason: TOO_LARGE }));
    const half = Math.ceil(batch.length / 2);
    await deliver(token, batch.slice(0, half));
    await deliver(token, batch.slice(half));
  }
}

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @param {Reply} reply
 * @param {string | undefined} expected
 */
async function settle(token, batch, reply, expected) {
  if (token === reader?.token) link.reply = reply;
  await store.change(batch, (entry) => outcome(entry, reply));
  // A restored server has lost an unknown part of what it was sent, so all of it goes again.
  // A journal that has got shorter was put back by other means, such as a copy of the whole disk.
  const shorter = copies().some((entry) => entry.token === token && Number(entry.seq) > reply.seq);
  const lost = copies().filter((entry) => shorter || entry.epoch !== reply.epoch);
  await store.change(lost, () => ({ state: "waiting", resent: true }));
  epoch = reply.epoch;
  if (lost.length || (expected && expected !== epoch)) again = true;
  // What has just gone in may be what an earlier entry was waiting for.
  const statuses = batch.map((entry) => receiptFor(reply, entry)?.status);
  if (statuses.includes("applied")) failures = 0;
  const safe = (/** @type {Entry} */ entry) =>
    reply.closed && Number(entry.seq) <= reply.backed_up && shown(entry);
  const spent = copies().filter(
    (entry) => entry.token === token && (isSignedOut(entry.device) || safe(entry)),
  );
  await store.change(spent, () => undefined);
}

/** @param {Entry} entry Whether the page has caught up with it, and no longer needs the copy. */
const shown = (entry) => entry.token !== reader?.token || Number(entry.seq) <= Number(live().seq);

/**
 * @param {Entry} entry
 * @param {Reply} reply
 * @returns {Partial<Entry>}
 */
function outcome(entry, reply) {
  const receipt = entry.state === "waiting" ? receiptFor(reply, entry) : undefined;
  if (receipt?.status === "applied") {
    const [stamp, late] = [reply.stamps?.[entry.id], reply.late?.includes(entry.id)];
    return { state: "sent", epoch: reply.epoch, seq: reply.seq, stamp, late, reason: "" };
  }
  if (receipt?.status === "refused") return { state: "refused", errors: receipt.errors ?? {} };
  return receipt ? { reason: receipt.reason ?? "" } : {};
}

export function start() {
  const wake = () => document.hidden || store.reload().then(sendNow);
  // The browser's idea of being online is only ever a reason to try, never a reason not to.
  addEventListener("online", sendNow);
  addEventListener("pageshow", (event) => event.persisted && wake());
  document.addEventListener("visibilitychange", wake);
  send();
}
