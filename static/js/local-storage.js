// Keeps small values, such as drafts, in localStorage under this incident and device. Errors are
// ignored, because failing to keep one must never stop a save.

import { reader } from "./page.js";

const PREFIX = `${reader?.incident}/${reader?.device}/`;

/**
 * @template T
 * @param {() => T} use
 */
export function ignoringErrors(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export const allKeys = () => ignoringErrors(() => Object.keys(localStorage)) ?? [];

export const names = () =>
  allKeys()
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => key.slice(PREFIX.length));

/**
 * @param {string} name
 * @returns {import("./page.js").Values | undefined}
 */
export const get = (name) =>
  ignoringErrors(() => JSON.parse(localStorage.getItem(PREFIX + name) ?? "null")) ?? undefined;

/**
 * @param {string} name
 * @param {import("./page.js").Values} values
 */
export const set = (name, values) =>
  ignoringErrors(() => localStorage.setItem(PREFIX + name, JSON.stringify(values)));

/** @param {string} name */
export const remove = (name) => ignoringErrors(() => localStorage.removeItem(PREFIX + name));

/** @param {string} device */
export const isSignedOut = (device) => allKeys().includes(`signed-out/${device}`);
