// Sealing entries for someone else to carry. docs/api.md gives the format.
// Plain HTTP has no `crypto.subtle`, so the cipher comes from a library.

import { gcm } from "../vendor/noble-ciphers.js";

/**
 * What a carrier can read. It is sealed against change, but only the server can check that.
 * @typedef {{incident: string, device: string, name: string, count: number, people?: number, check_in?: string}} Label
 */

const START = "FIELDAPP1";
const utf8 = new TextEncoder();

/** @param {Uint8Array} bytes */
const encoded = (bytes) =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replace(
    /[+/=]/g,
    (mark) => ({ "+": "-", "/": "_" })[mark] ?? "",
  );

/** @param {string} json Older iPhones cannot compress, and the server reads either. */
async function packed(json) {
  if (!globalThis.CompressionStream) return utf8.encode(json);
  const stream = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * @param {import("./page.js").Reader} author
 * @param {import("./store.js").Entry[]} entries
 * @param {Partial<Label>} [says]
 */
export async function seal({ incident, device, person, key }, entries, says) {
  const label = { incident, device, name: person, count: entries.length, ...says };
  const head = `${START}.${encoded(utf8.encode(JSON.stringify(label)))}`;
  const sent = entries.map(({ id, kind, made_at, fields, fixes, stamp, resent, epoch, known }) => ({
    ...{ id, kind, made_at, fields, fixes, stamp, resent, epoch, known },
  }));
  const nonce = crypto.getRandomValues(new Uint8Array(12));
  const secret = Uint8Array.from(key.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  const sealed = gcm(secret, nonce, utf8.encode(head)).encrypt(await packed(JSON.stringify(sent)));
  return `${head}.${encoded(new Uint8Array([...nonce, ...sealed]))}`;
}

/**
 * @param {string} text
 * @returns {Label | undefined}
 */
export function labelOf(text) {
  const head = /^FIELDAPP\d+\.([\w-]+)\.[\w-]+$/.exec(text)?.[1] ?? "";
  try {
    const letters = atob(head.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(letters, (letter) => letter.charCodeAt(0));
    const label = JSON.parse(new TextDecoder().decode(bytes));
    return typeof label.incident === "string" ? label : undefined;
  } catch {
    return undefined;
  }
}
