// Encrypts entries into a bundle for someone else to carry, in the format that docs/api.md gives.
// The cipher comes from a library, because plain HTTP has no `crypto.subtle`.

import { gcm } from "../vendor/noble-ciphers.js";

/**
 * The part of a bundle that its carrier can read. Only the server can tell if it was altered.
 * @typedef {{incident: string, device: string, name: string, count: number, people?: number, check_in?: string}} Label
 */

const PREFIX = "FIELDAPP1";
const utf8 = new TextEncoder();

/** @param {Uint8Array} bytes */
const base64Url = (bytes) =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replace(
    /[+/=]/g,
    (mark) => ({ "+": "-", "/": "_" })[mark] ?? "",
  );

/**
 * Compresses the JSON, except on older iPhones, which cannot. The server reads either form.
 * @param {string} json
 */
async function compress(json) {
  if (!globalThis.CompressionStream) return utf8.encode(json);
  const stream = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * @param {import("./page.js").Reader} author
 * @param {import("./store.js").Entry[]} entries
 * @param {Partial<Label>} [labelFields]
 */
export async function seal({ incident, device, person, key }, entries, labelFields) {
  const label = { incident, device, name: person, count: entries.length, ...labelFields };
  const head = `${PREFIX}.${base64Url(utf8.encode(JSON.stringify(label)))}`;
  const sent = entries.map(({ id, kind, made_at, fields, fixes, stamp, resent, epoch, known }) => ({
    ...{ id, kind, made_at, fields, fixes, stamp, resent, epoch, known },
  }));
  const nonce = crypto.getRandomValues(new Uint8Array(12));
  const secret = Uint8Array.from(key.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  const sealed = gcm(secret, nonce, utf8.encode(head)).encrypt(
    await compress(JSON.stringify(sent)),
  );
  return `${head}.${base64Url(new Uint8Array([...nonce, ...sealed]))}`;
}

/**
 * @param {string} text
 * @returns {Label | undefined}
 */
export function readLabel(text) {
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
