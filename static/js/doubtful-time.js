// Asks "Did you mean…" before saving a time that is probably a slip: one in the future, one before
// the incident, or one that can only be read as most of a day ago.

import * as clock from "./clock.js";
import { startingValues } from "./drafts.js";
import { controls, momentIn, updateForm } from "./fields.js";
import { createElement, find, reader } from "./page.js";

const MINUTE = 60_000;
// A watch and a phone may differ by this much.
const SLACK = 2 * MINUTE;
const HALF_A_DAY = 720 * MINUTE;

/**
 * Why a moment is doubtful, or an empty string if it is not.
 * @param {number} moment
 * @param {boolean} dated Whether its date was given too.
 */
function doubtAbout(moment, dated) {
  const now = Date.now();
  if (moment > now + SLACK) return "That time has not come yet.";
  if (!dated && clock.isoDate(moment) !== clock.isoDate(now) && now - moment > HALF_A_DAY) {
    return "That time has not come yet today.";
  }
  return moment < Number(reader?.began) - SLACK ? "That is before the incident began." : "";
}

/** @param {number} moment */
function describe(moment) {
  const days = (Date.parse(clock.isoDate(moment)) - Date.parse(clock.isoDate(Date.now()))) / 864e5;
  const day = { "-1": "Yesterday", 0: "Today", 1: "Tomorrow" }[days] ?? clock.formatDate(moment);
  return `${day} at ${clock.formatTime(moment)}`;
}

/**
 * Has the person settle a doubtful time in a form, and puts their choice in its field.
 * @param {HTMLFormElement} form
 * @returns {Promise<import("./page.js").Values | undefined> | undefined} Nothing if there is no
 *   doubt. Otherwise the field's new values, or undefined if they went back to typing.
 */
export function settle(form) {
  find(".doubt", form)?.dispatchEvent(new Event("close"));
  const field = find("[data-doubts]", form)?.closest(".field");
  if (!(field instanceof HTMLElement)) return;
  const [[time, day], was, moment] = [controls(field), startingValues(form), momentIn(field)];
  const unchanged = [time, day].every((each) => each.value === (was[each.name] ?? ""));
  const doubt = unchanged || !moment ? "" : doubtAbout(moment, Boolean(day.value));
  if (!doubt) return;
  const now = Date.now();
  const readings = [moment, clock.parse(clock.formatTime(moment), clock.isoDate(now), now)];
  const choices = [...new Set(readings)].map((at) => ({ at, label: describe(at) }));
  choices.push({ at: 0, label: `Now, ${clock.formatTime(now)}` });
  const buttons = createElement("div", { class: "buttons" });
  const question = createElement("b", {}, "Did you mean…");
  const box = createElement("div", { class: "note warn doubt", role: "alert", tabindex: "-1" });
  box.append(`${doubt} `, question, buttons);
  form.prepend(box);
  box.focus();
  return new Promise((resolve) => {
    const giveUp = () => resolve(void box.remove());
    box.addEventListener("close", giveUp);
    for (const type of ["input", "fieldapp:filled"])
      form.addEventListener(type, giveUp, { once: true });
    for (const { at, label } of choices) {
      const button = createElement("button", { type: "button", class: "plain" }, label);
      button.addEventListener("click", () => {
        // The time is written out even for "Now", since a correction keeps its old time otherwise.
        [time.value, day.value] = [clock.formatTime(at || now), clock.isoDate(at || now)];
        updateForm(form);
        box.remove();
        resolve({ [time.name]: time.value, [day.name]: day.value });
      });
      buttons.append(button);
    }
  });
}
