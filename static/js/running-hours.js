// Shows someone's hours on a small incident as they run, counting the entries that are still on
// this phone. The server gives the hours of the ended shifts, and the start of the running one.

import { eventTime, findAll, outbox, pendingEntries, setText, syncState } from "./shared.js";

const HOUR = 3_600_000;

function render() {
  for (const element of findAll("[data-hours]")) {
    const { hours, since, resource, starts = "", ends = "" } = element.dataset;
    let [total, start] = [Number(hours) * HOUR, Number(since)];
    for (const entry of pendingEntries()) {
      const { kind, fields } = entry;
      if (fields.self === "no" || ![resource, ""].includes(`${fields.resource ?? ""}`)) continue;
      if (starts.split(" ").includes(kind)) start ||= eventTime(entry);
      if (ends.split(" ").includes(kind) && start)
        [total, start] = [total + eventTime(entry) - start, 0];
    }
    total += start ? Date.now() - start : 0;
    setText(element, `${(Math.max(0, total) / HOUR).toFixed(1)} hours`);
  }
}

export function start() {
  outbox.addEventListener("change", render);
  syncState.addEventListener("round", render);
  addEventListener("fieldapp:redrawn", render);
  render();
}
