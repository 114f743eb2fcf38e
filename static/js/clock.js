// Reads and shows times in the incident's zone, by the same rules as fieldapp/core/clock.py.

import { quietly } from "./notes.js";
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
// A phone too old to know the zone shows its own.
const format = quietly(() => formatter(reader?.zone)) ?? formatter();

/** @param {number} moment The wall clock's reading, to the minute, as if it were UTC. */
function wall(moment) {
  const part = Object.fromEntries(format.formatToParts(moment).map((p) => [p.type, +p.value]));
  return Date.UTC(part.year, part.month - 1, part.day, part.hour, part.minute);
}

/** @param {number} reading One instant, or two in the hour that repeats. */
function occurrences(reading) {
  const guesses = [reading - DAY, reading + DAY].map((near) => reading - (wall(near) - near));
  const real = guesses.filter((guess) => wall(guess) === reading);
  return real.length ? real : [guesses[0]];
}

/** @param {string} text Milliseconds since midnight, or NaN. */
function timeOfDay(text) {
  const [, hours, minutes, half] = TIME.exec(text.replace(/\s+/g, " ")) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes ?? 0)];
  const total = (half ? (hour % 12) + (half === "p" ? 12 : 0) : hour) * 60 + minute;
  const real = (half ? hour >= 1 && hour <= 12 : minutes) && minute < 60 && total <= 1440;
  return real ? total * MINUTE : Number.NaN;
}

/**
 * A typed time's latest occurrence around `saved`, or its next one if `ahead`. NaN if it is none.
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
  const today = Math.floor(wall(saved) / DAY) * DAY;
  const days = date ? [Date.parse(date)] : [-2, -1, 0, 1, 2].map((n) => today + n * DAY);
  const found = days.flatMap((midnight) => occurrences(midnight + since));
  if (ahead) return found.find((at) => at >= saved - GRACE) ?? found[found.length - 1];
  return found.filter((at) => at <= saved + GRACE).pop() ?? found[0];
}

/** @param {number} moment */
export const isoDate = (moment) => new Date(wall(moment)).toISOString().slice(0, 10);

/** @param {number} moment */
export const showTime = (moment) =>
  new Date(wall(moment)).toISOString().slice(11, 16).replace(":", "");

/** @param {number} moment */
export function showDate(moment) {
  const [weekday, day, month, year] = new Date(wall(moment)).toUTCString().split(/,? /);
  const thisYear = isoDate(Date.now()).startsWith(year);
  return `${weekday} ${month} ${Number(day)}${thisYear ? "" : ` ${year}`}`;
}

/** @param {number} moment */
export const show = (moment) => `${showDate(moment)}, ${showTime(moment)}`;
