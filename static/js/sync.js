// Sends the outbox's waiting entries, retries with back-off, and polls for changes. Only a receipt
// that names an entry marks it as sent or refused.

import { isSignedOut } from "./local-storage.js";
import { liveData, reader } from "./page.js";
import * as store from "./store.js";
import { abortRequests, NoReply, postEntries, receiptFor } from "./sync-api.js";

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {import("./sync-api.js").Reply} Reply
 */

const BATCH_SIZE = 50;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 10_000;
const TOO_LARGE = "This is too large for the server to take. It stays on this phone.";

/**
 * The outcome of the latest round of sending: the server's `reply` to this page's reader, and any
 * `trouble`. It fires "round" after each round, and "deleted" when an incident is gone.
 */
export const syncState = Object.assign(new EventTarget(), {
  reply: /** @type {Reply | undefined} */ (undefined),
  trouble: /** @type {NoReply | undefined} */ (undefined),
});

/** @type {string | undefined} */
let epoch;
let running = false;
let runAgain = false;
let failures = 0;
let timer = 0;

export async function send() {
  runAgain = true;
  if (running) return;
  running = true;
  clearTimeout(timer);
  while (runAgain) {
    runAgain = false;
    await runRound();
    syncState.dispatchEvent(new Event("round"));
  }
  running = false;
  schedule();
}

export function sendNow() {
  failures = 0;
  abortRequests();
  return send();
}

function schedule() {
  const unsent = store.outbox.entries.some((entry) => entry.state === "waiting");
  const pollMs = 1000 * Number(liveData().every ?? 15);
  const backOff = Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS);
  failures = unsent || syncState.trouble ? failures + 1 : 0;
  // The jitter keeps a camp's phones from all calling at the moment that the server returns.
  const delay = (failures ? backOff : pollMs) * (0.6 + 0.4 * Math.random());
  if (unsent || (reader && !document.hidden)) timer = setTimeout(send, delay);
}

async function runRound() {
  syncState.reply = syncState.trouble = undefined;
  const waiting = await store.readWaiting().catch(() => []);
  if (!store.outbox.readable || waiting.length !== unsentCount()) await store.reload();
  const tokens = new Set(waiting.map((entry) => entry.token));
  if (reader && !isSignedOut(reader.device)) tokens.add(reader.token);
  for (const token of tokens) {
    const theirs = waiting.filter((entry) => entry.token === token);
    const theirIncident = theirs[0]?.incident ?? reader?.incident;
    try {
      do await sendBatch(token, theirs.splice(0, BATCH_SIZE));
      while (theirs.length && !runAgain);
    } catch (error) {
      syncState.trouble = error instanceof NoReply ? error : new NoReply(0, `${error}`);
      announceIfDeleted(error, token, theirIncident);
    }
  }
}

/**
 * Syncs once with no entries, for a sender who is not this page's reader.
 * @param {string} token
 * @param {string} incident
 */
export async function poll(token, incident) {
  await sendBatch(token, []).catch((error) => announceIfDeleted(error, token, incident));
  if (runAgain) send();
}

/**
 * @param {unknown} error
 * @param {string} token
 * @param {string | undefined} incident
 */
function announceIfDeleted(error, token, incident) {
  if (!(error instanceof NoReply && error.deleted)) return;
  syncState.dispatchEvent(new CustomEvent("deleted", { detail: { incident, token } }));
}

const unsentCount = () => store.outbox.entries.filter((each) => each.state === "waiting").length;
const sentCopies = () => store.outbox.entries.filter((entry) => entry.state === "sent");

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @returns {Promise<void>}
 */
async function sendBatch(token, batch) {
  const expectedEpoch = epoch ?? sentCopies()[0]?.epoch ?? (batch[0]?.epoch || undefined);
  const copies = sentCopies().filter((entry) => entry.token === token);
  const last = copies.sort((a, b) => Number(a.seq) - Number(b.seq)).pop();
  try {
    const reply = await postEntries(token, batch, expectedEpoch, last?.id);
    await applyReply(token, batch, reply, expectedEpoch);
  } catch (error) {
    if (!(error instanceof NoReply && error.status === 413 && batch.length)) throw error;
    if (batch.length === 1) return store.update(batch, () => ({ reason: TOO_LARGE }));
    const half = Math.ceil(batch.length / 2);
    await sendBatch(token, batch.slice(0, half));
    await sendBatch(token, batch.slice(half));
  }
}

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @param {Reply} reply
 * @param {string | undefined} expectedEpoch
 */
async function applyReply(token, batch, reply, expectedEpoch) {
  if (token === reader?.token) syncState.reply = reply;
  await store.update(batch, (entry) => changesFromReceipt(entry, reply));
  await dropRedactedText(reply);
  // A restored server has a new epoch, and has lost an unknown part of what it was sent, so every
  // entry from another epoch is sent again. The same goes for all entries if the server lacks the
  // last one, or its journal has got shorter: it was then put back by other means, such as a copy
  // of the whole disk.
  const journalShrank =
    reply.lost ||
    sentCopies().some((entry) => entry.token === token && Number(entry.seq) > reply.seq);
  const lost = sentCopies().filter((entry) => journalShrank || entry.epoch !== reply.epoch);
  await store.update(lost, () => ({ state: "waiting", resent: true }));
  epoch = reply.epoch;
  if (lost.length || (expectedEpoch && expectedEpoch !== epoch)) runAgain = true;
  // An entry that was just applied may be what an earlier one was waiting for, so retry soon.
  const statuses = batch.map((entry) => receiptFor(reply, entry)?.status);
  if (statuses.includes("applied")) failures = 0;
  const isBackedUp = (/** @type {Entry} */ entry) =>
    reply.closed && Number(entry.seq) <= reply.backed_up && isOnPage(entry);
  const unneeded = sentCopies().filter(
    (entry) => entry.token === token && (isSignedOut(entry.device) || isBackedUp(entry)),
  );
  await store.update(unneeded, () => undefined);
}

/**
 * Replaces this phone's copies of redacted entries with what the server has left of them.
 * @param {Reply} reply
 */
function dropRedactedText({ redacted = {} }) {
  const outdated = store.outbox.entries.filter(
    ({ id, stamp, shown }) =>
      redacted[id]?.fields && (shown.length || stamp !== redacted[id].stamp),
  );
  return store.update(outdated, ({ id }) => {
    const { fields, stamp } = redacted[id];
    return { fields, stamp, shown: [], about: "Redacted" };
  });
}

/**
 * Whether the page has caught up with a sent entry, and so no longer needs the phone's copy.
 * @param {Entry} entry
 */
const isOnPage = (entry) =>
  entry.token !== reader?.token || Number(entry.seq) <= Number(liveData().seq);

/**
 * @param {Entry} entry
 * @param {Reply} reply
 * @returns {Partial<Entry>}
 */
function changesFromReceipt(entry, reply) {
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
  // Browsers are often wrong about being online. So going online prompts a try, but being offline
  // never prevents one.
  addEventListener("online", sendNow);
  addEventListener("pageshow", (event) => event.persisted && wake());
  document.addEventListener("visibilitychange", wake);
  send();
}
