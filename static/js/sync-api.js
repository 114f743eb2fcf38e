// One request to the sync route. Anything but our own well-formed reply counts as no answer.

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {{id: string, status: string, reason?: string, errors?: import("./page.js").Errors}} Receipt
 * @typedef {{epoch: string, seq: number, closed: boolean, backed_up: number, clock_ahead: number, receipts: Receipt[], stamps?: Record<string, string>, late?: string[], news?: string}} Reply
 */

const PATIENCE_MS = 10_000;
// The slowest upload that is still waited for.
const BYTES_PER_MS = 4;

/** @type {Set<AbortController>} */
const underWay = new Set();

export class NoReply extends Error {
  /** @param {string} message Empty if nothing of ours answered. */
  constructor(status = 0, message = "") {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @param {string} [epoch] The server applies nothing if it has been restored since this one.
 * @returns {Promise<Reply>}
 */
export async function post(token, batch, epoch) {
  const entries = batch.map((entry) => {
    const { id, incident, kind, made_at, fields, fixes, stamp, known } = entry;
    // One written from a page older than the restore may build on something not yet back.
    const resent = entry.resent || Boolean(epoch && entry.epoch && entry.epoch !== epoch);
    return {
      id,
      incident,
      kind,
      made_at,
      fields,
      fixes,
      stamp,
      known,
      resent: resent || undefined,
    };
  });
  const asks = entries.length ? { stamps: true } : { news: true };
  const body = JSON.stringify({ sent_at: new Date().toISOString(), epoch, ...asks, entries });
  const control = new AbortController();
  const timer = setTimeout(() => control.abort(), PATIENCE_MS + body.length / BYTES_PER_MS);
  underWay.add(control);
  try {
    const response = await fetch("/api/v1/sync", {
      method: "POST",
      headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
      body,
      credentials: "omit",
      redirect: "error",
      signal: control.signal,
    });
    const reply = await response.json().catch(() => null);
    if (response.ok && typeof reply?.epoch === "string" && Array.isArray(reply.receipts)) {
      return reply;
    }
    throw new NoReply(response.status, typeof reply?.error === "string" ? reply.error : "");
  } catch (error) {
    throw error instanceof NoReply ? error : new NoReply();
  } finally {
    clearTimeout(timer);
    underWay.delete(control);
  }
}

/** Stop waiting on a link that may be dead, so that a fresh try can start. */
export function hangUp() {
  for (const control of underWay) control.abort();
}

/**
 * @param {Reply} reply
 * @param {Entry} entry
 */
export const receiptFor = (reply, entry) => reply.receipts.find((each) => each?.id === entry.id);
