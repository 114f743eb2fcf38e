// Parses and formats times in the incident's zone, by the same rules as fieldapp/core/clock.py.

import { ignoringErrors } from "./local-storage.js";
import { reader } from "./page.js";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const GRACE = 30 * MINUTE;
const TIME = /^(\d{1,2})(?:[:.h ]?(\d\d)(?::\d\d)?)? ?(?:([ap])\.?(?: ?m\.?)?|h|hrs?|hours)?$/;

/** @param {string} [timeZone] */
const formatter = (timeZone) =>
  new Intl.DateTimeFormat("en-US", {
    timeZone,
    hourCycle: "h23",
    ...Object.fromEntries(["year", "month", "day", "hour", "minute"].map((k) => [k, "numeric"])),
  });
/**
 * It is slow to make, and most pages open without needing it.
 * @type {Intl.DateTimeFormat | undefined}
 */
let format;

/**
 * What a clock in the incident's zone reads at a moment, to the minute, as a UTC timestamp.
 * @param {number} moment
 */
function wallClock(moment) {
  // A phone too old to know the incident's time zone shows times in its own.
  format ??= ignoringErrors(() => formatter(reader?.zone)) ?? formatter();
  const part = Object.fromEntries(format.formatToParts(moment).map((p) => [p.type, +p.value]));
  return Date.UTC(part.year, part.month - 1, part.day, part.hour, part.minute);
}

/**
 * The moments at which the incident's clocks show a reading. There is usually one, but there are
 * two in the hour that repeats when daylight saving ends.
 * @param {number} reading
 */
function occurrences(reading) {
  const guesses = [reading - DAY, reading + DAY].map((near) => reading - (wallClock(near) - near));
  const real = guesses.filter((guess) => wallClock(guess) === reading);
  return real.length ? real : [guesses[0]];
}

/**
 * Parses a typed time into milliseconds since midnight, or NaN if it is not a time.
 * @param {string} text
 */
function timeOfDay(text) {
  const [, hours, minutes, amOrPm] = TIME.exec(text.replace(/\s+/g, " ")) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes ?? 0)];
  const total = (amOrPm ? (hour % 12) + (amOrPm === "p" ? 12 : 0) : hour) * 60 + minute;
  const real = (amOrPm ? hour >= 1 && hour <= 12 : minutes) && minute < 60 && total <= 1440;
  return real ? total * MINUTE : Number.NaN;
}

/**
 * The moment that a typed time means: its latest occurrence up to 30 minutes after `saved`, or its
 * next occurrence if `ahead`. The result is NaN if the text is not a time.
 * @param {string} typed
 * @param {string} day
 * @param {number} saved
 */
export function parse(typed, day, saved, ahead = false) {
  const text = typed.trim().toLowerCase();
  const [, date = day, time = text] = /^(\d{4}-\d\d-\d\d)[ t](.+)$/.exec(text) ?? [];
  if (/^\d{4}-.*:.*(z|[+-]\d\d:?\d\d)$/.test(text)) return Date.parse(text.toUpperCase());
  const since = timeOfDay(time);
  if (Number.isNaN(since) || (date && !(/^(19|2\d)\d\d-/.test(date) && Date.parse(date) + 1))) {
    return Number.NaN;
  }
  const today = Math.floor(wallClock(saved) / DAY) * DAY;
  const days = date ? [Date.parse(date)] : [-2, -1, 0, 1, 2].map((n) => today + n * DAY);
  const found = days.flatMap((midnight) => occurrences(midnight + since));
  if (ahead) return found.find((at) => at >= saved - GRACE) ?? found[found.length - 1];
  return found.filter((at) => at <= saved + GRACE).pop() ?? found[0];
}

/** @param {number} moment */
export const isoDate = (moment) => new Date(wallClock(moment)).toISOString().slice(0, 10);

/** @param {number} moment */
export const formatTime = (moment) =>
  new Date(wallClock(moment)).toISOString().slice(11, 16).replace(":", "");

/** @param {number} moment */
export function formatDate(moment) {
  const [weekday, day, month, year] = new Date(wallClock(moment)).toUTCString().split(/,? /);
  const thisYear = isoDate(Date.now()).startsWith(year);
  return `${weekday} ${month} ${Number(day)}${thisYear ? "" : ` ${year}`}`;
}

/** @param {number} moment */
export const formatDateTime = (moment) => `${formatDate(moment)}, ${formatTime(moment)}`;
