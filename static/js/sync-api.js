// Makes one request to the server's sync route. Anything but a well-formed reply from our own
// server, such as a Wi-Fi login page, counts as no reply.

/**
 * @typedef {import("./store.js").Entry} Entry
 * @typedef {{id: string, status: string, reason?: string, errors?: import("./page.js").Errors}} Receipt
 * @typedef {{epoch: string, seq: number, closed: boolean, backed_up: number, clock_ahead: number, receipts: Receipt[], stamps?: Record<string, string>, late?: string[], news?: string, lost?: boolean, redacted?: Record<string, Pick<Entry, "fields" | "stamp">>}} Reply
 */

const TIMEOUT_MS = 10_000;
// The timeout grows with the size of the request, to allow for an upload as slow as this.
const BYTES_PER_MS = 4;

/** @type {Set<AbortController>} */
const inFlight = new Set();

export class NoReply extends Error {
  /** @param {string} message The server's own error, or empty if our server did not answer. */
  constructor(status = 0, message = "", deleted = false) {
    super(message);
    this.status = status;
    // Whether the server said that the sender's incident has been deleted.
    this.deleted = deleted;
  }
}

/**
 * @param {string} token
 * @param {Entry[]} batch
 * @param {string} [epoch] The server applies nothing if a restore has ended this epoch.
 * @param {string} [last] The id of the last entry that got a receipt. The server applies nothing if
 *   it has lost that entry.
 * @returns {Promise<Reply>}
 */
export async function postEntries(token, batch, epoch, last) {
  const entries = batch.map((entry) => {
    const { id, incident, kind, made_at, fields, fixes, stamp, known } = entry;
    // An entry saved on a page from before a restore may refer to an entry that the server has lost
    // and not yet been sent again, so it too is marked as resent.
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
  const wanted = entries.length ? { stamps: true } : { news: true };
  const body = JSON.stringify({
    sent_at: new Date().toISOString(),
    epoch,
    last,
    ...wanted,
    entries,
  });
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), TIMEOUT_MS + body.length / BYTES_PER_MS);
  inFlight.add(controller);
  try {
    const response = await fetch("/api/v1/sync", {
      method: "POST",
      headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
      body,
      credentials: "omit",
      redirect: "error",
      signal: controller.signal,
    });
    const reply = await response.json().catch(() => null);
    if (response.ok && typeof reply?.epoch === "string" && Array.isArray(reply.receipts)) {
      return reply;
    }
    const message = typeof reply?.error === "string" ? reply.error : "";
    throw new NoReply(response.status, message, response.status === 410 && reply?.deleted === true);
  } catch (error) {
    throw error instanceof NoReply ? error : new NoReply();
  } finally {
    clearTimeout(timer);
    inFlight.delete(controller);
  }
}

/** Stops waiting on a connection that may be dead, so that a new request can start. */
export function abortRequests() {
  for (const controller of inFlight) controller.abort();
}

/**
 * @param {Reply} reply
 * @param {Entry} entry
 */
export const receiptFor = (reply, entry) => reply.receipts.find((each) => each?.id === entry.id);
