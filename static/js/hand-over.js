// Handing this phone's entries to a carrier, and its check-in to a recorder as a pass.

import * as codes from "./codes.js";
import { seal } from "./seal.js";
import { isAhead, listOf, make, on, one, reader, store, write } from "./shared.js";

/** @typedef {import("./store.js").Entry} Entry */

// Well inside what the server takes in one request, even if nothing compresses.
const MOST = { entries: 1000, bytes: 1_200_000 };

/** @type {Entry[]} */
let offered = [];
let passFor = "";

const mine = () => store.outbox.entries.filter((entry) => entry.device === reader?.device);
const waiting = () => mine().filter((entry) => entry.state === "waiting");
const sizeOf = (/** @type {Entry} */ { fields, stamp }) =>
  new Blob([JSON.stringify([fields, stamp])]).size + 200;

/** All that waits, since an earlier carrier may never arrive. If that is too much, the rest first. */
function choose() {
  const fitting = (/** @type {Entry[]} */ entries) => {
    let bytes = 0;
    return entries.slice(0, MOST.entries).filter((entry, n) => {
      bytes += sizeOf(entry);
      return !n || bytes <= MOST.bytes;
    });
  };
  const [every, fresh] = [waiting(), waiting().filter((entry) => !entry.handed_at)];
  const whole = fitting(every);
  return whole.length === every.length || !fresh.length ? whole : fitting(fresh);
}

/** The server may not have their name yet. */
function name() {
  const checkIn = mine().findLast((each) => each.kind === "checkin" && each.fields.self === "yes");
  return reader?.person || `${checkIn?.fields.name ?? ""}`.slice(0, 80);
}

/** @param {string} how */
async function handOver(how) {
  offered = choose();
  if (!reader || !offered.length) return;
  const text = await seal(reader, offered, { name: name() });
  if (how === "codes") {
    /** @type {HTMLDialogElement} */ (one("#handing")).showModal();
    await codes.show(/** @type {Element} */ (one("#handing [data-codes]")), text);
    return;
  }
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  make("a", { href, download: `fieldapp-entries-${stamp}.txt` }).click();
  await handed("The file is in your downloads. Pass it to the carrier, or to the command post.");
}

/** @param {string} words */
async function handed(words) {
  const now = new Date().toISOString();
  await store.change(offered, () => ({ handed_at: now }));
  const left = waiting().filter((entry) => !entry.handed_at).length;
  write(one("[data-handed]"), left ? `${words} ${left} did not fit: hand over again.` : words);
  one("[data-handed]")?.removeAttribute("hidden");
}

/** @param {import("./page.js").Values} fields What the recorder sees. The server counts afresh. */
function headCount(fields) {
  const listed = (/** @type {string} */ column) => listOf(fields[column]).filter(Boolean);
  const inUnits = listed("unit_personnel").reduce((sum, people) => sum + Number(people), 0);
  const leaders = [fields.name, ...listed("unit_leader")];
  const loose = listOf(fields.person_name).filter(
    (who, n) => who && !leaders.includes(who) && !listOf(fields.person_unit)[n],
  );
  const leadsAUnit = listed("unit_leader").includes(`${fields.name}`);
  return Math.max(Number(fields.personnel) || 0, inUnits + loose.length + (leadsAUnit ? 0 : 1));
}

/** Once a recorder has confirmed the check-in, the server's smaller code will do. */
async function paintPass() {
  const figure = one("[data-sealed-pass]");
  const kept = mine().filter((entry) => entry.state === "waiting" || entry.state === "sent");
  const from = kept.findLastIndex((each) => each.kind === "checkin" && each.fields.self === "yes");
  const later = kept.slice(from + 1).filter((each) => /^checkin\.(edit|add)$/.test(each.kind));
  const done = from < 0 || (!isAhead(kept[from]) && one("p.unsealed, [data-confirmed]"));
  const entries = done ? [] : [kept[from], ...later];
  const ids = entries.map((entry) => entry.id).join();
  if (!figure || !reader || ids === passFor) return;
  passFor = ids;
  const box = /** @type {Element} */ (one("[data-codes]", figure));
  if (entries.length) {
    const { id, fields } = entries[0];
    const people = headCount(fields);
    const who = [fields.identifier, fields.name].filter(Boolean).join(", ").slice(0, 80);
    await codes.show(box, await seal(reader, entries, { name: who, people, check_in: id }));
    write(one("b", figure), `${who} · ${people} ${people === 1 ? "person" : "people"}`);
  } else {
    codes.clear(box);
  }
  figure.hidden = !entries.length;
}

export function start() {
  const paint = () => {
    one("#hand-over")?.toggleAttribute("hidden", !waiting().length);
    paintPass();
  };
  store.outbox.addEventListener("change", paint);
  addEventListener("fieldapp:redrawn", paint);
  on("click", "[data-hand]", (button) => handOver(button.dataset.hand ?? ""));
  on("click", "[data-taken]", async (button) => {
    await handed("Handed over. They show as sent once this phone itself hears from the server.");
    button.closest("dialog")?.close();
  });
  one("#handing")?.addEventListener("close", () =>
    codes.clear(/** @type {Element} */ (one("#handing [data-codes]"))),
  );
  // Fetched now, because the pass may be wanted after the signal has gone.
  import("../vendor/uqr.js").catch(console.info);
  paint();
}
