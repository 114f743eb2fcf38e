// Small things that one device keeps in localStorage. Failing to keep one never stops a save.

import { reader } from "./page.js";

const PREFIX = `${reader?.incident}/${reader?.device}/`;

/**
 * @template T
 * @param {() => T} use
 */
export function quietly(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export const everyKey = () => quietly(() => Object.keys(localStorage)) ?? [];

export const names = () =>
  everyKey()
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => key.slice(PREFIX.length));

/**
 * @param {string} name
 * @returns {import("./page.js").Values | undefined}
 */
export const recall = (name) =>
  quietly(() => JSON.parse(localStorage.getItem(PREFIX + name) ?? "null")) ?? undefined;

/**
 * @param {string} name
 * @param {import("./page.js").Values} values
 */
export const keep = (name, values) =>
  quietly(() => localStorage.setItem(PREFIX + name, JSON.stringify(values)));

/** @param {string} name */
export const forget = (name) => quietly(() => localStorage.removeItem(PREFIX + name));

/** @param {string} device */
export const isSignedOut = (device) => everyKey().includes(`signed-out/${device}`);
