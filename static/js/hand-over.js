// Hands this phone's waiting entries to a carrier, as QR codes or a file. It also shows the phone's
// own check-in as a pass for a recorder to scan.

import * as qrCodes from "./qr-codes.js";
import { seal } from "./seal.js";
import { asList, createElement, find, isPending, on, reader, setText, store } from "./shared.js";

/** @typedef {import("./store.js").Entry} Entry */

// A bundle stays well inside what the server takes in one request, even if nothing compresses.
const BUNDLE_LIMIT = { entries: 1000, bytes: 1_200_000 };

/** @type {Entry[]} */
let offered = [];
let passEntryIds = "";

const ownEntries = () => store.outbox.entries.filter((entry) => entry.device === reader?.device);
const waiting = () => ownEntries().filter((entry) => entry.state === "waiting");
const isOwnCheckIn = (/** @type {Entry} */ { kind, fields }) =>
  kind === "checkin" && fields.self === "yes";
const sizeOf = (/** @type {Entry} */ { fields, stamp }) =>
  new Blob([JSON.stringify([fields, stamp])]).size + 200;

/**
 * Chooses every waiting entry, even those handed over before, since an earlier carrier may never
 * arrive. If they do not all fit, it chooses those that have not been handed over yet.
 */
function chooseEntries() {
  const fitting = (/** @type {Entry[]} */ entries) => {
    let bytes = 0;
    return entries.slice(0, BUNDLE_LIMIT.entries).filter((entry, n) => {
      bytes += sizeOf(entry);
      return !n || bytes <= BUNDLE_LIMIT.bytes;
    });
  };
  const [every, fresh] = [waiting(), waiting().filter((entry) => !entry.handed_at)];
  const whole = fitting(every);
  return whole.length === every.length || !fresh.length ? whole : fitting(fresh);
}

/** The reader's name, taken from their own check-in if the server does not have that yet. */
function name() {
  const checkIn = ownEntries().filter(isOwnCheckIn).pop();
  return reader?.person || `${checkIn?.fields.name ?? ""}`.slice(0, 80);
}

/** @param {string} how */
async function handOver(how) {
  offered = chooseEntries();
  if (!reader || !offered.length) return;
  const text = await seal(reader, offered, { name: name() });
  if (how === "codes") {
    /** @type {HTMLDialogElement} */ (find("#handing")).showModal();
    await qrCodes.show(/** @type {Element} */ (find("#handing [data-codes]")), text);
    return;
  }
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  createElement("a", { href, download: `fieldapp-entries-${stamp}.txt` }).click();
  await markHandedOver(
    "The file is in your downloads. Pass it to the carrier, or to the command post.",
  );
}

/** @param {string} words */
async function markHandedOver(words) {
  const now = new Date().toISOString();
  await store.update(offered, () => ({ handed_at: now }));
  const left = waiting().filter((entry) => !entry.handed_at).length;
  setText(find("[data-handed]"), left ? `${words} ${left} did not fit: hand over again.` : words);
  find("[data-handed]")?.removeAttribute("hidden");
}

/**
 * The number of people in a check-in, for the recorder to see on the pass. The server makes its own
 * count.
 * @param {import("./page.js").Values} fields
 */
function headCount(fields) {
  const listed = (/** @type {string} */ column) => asList(fields[column]).filter(Boolean);
  const inUnits = listed("unit_personnel").reduce((sum, people) => sum + Number(people), 0);
  const leaders = [fields.name, ...listed("unit_leader")];
  const loose = asList(fields.person_name).filter(
    (who, n) => who && !leaders.includes(who) && !asList(fields.person_unit)[n],
  );
  const leadsAUnit = listed("unit_leader").includes(`${fields.name}`);
  return Math.max(Number(fields.personnel) || 0, inUnits + loose.length + (leadsAUnit ? 0 : 1));
}

/**
 * Shows the check-in, sealed, as a pass. Once a recorder has confirmed the check-in, the smaller
 * code that the server renders is enough, and this one is hidden.
 */
async function renderPass() {
  const figure = find("[data-sealed-pass]");
  const usable = ownEntries().filter(
    (entry) => entry.state === "waiting" || entry.state === "sent",
  );
  const from = usable.map(isOwnCheckIn).lastIndexOf(true);
  const later = usable.slice(from + 1).filter((each) => /^checkin\.(edit|add)$/.test(each.kind));
  const done = from < 0 || (!isPending(usable[from]) && find("p.unsealed, [data-confirmed]"));
  const entries = done ? [] : [usable[from], ...later];
  const ids = entries.map((entry) => entry.id).join();
  if (!figure || !reader || ids === passEntryIds) return;
  passEntryIds = ids;
  const box = /** @type {Element} */ (find("[data-codes]", figure));
  if (entries.length) {
    const { id, fields } = entries[0];
    const people = headCount(fields);
    const who = [fields.identifier, fields.name].filter(Boolean).join(", ").slice(0, 80);
    await qrCodes.show(box, await seal(reader, entries, { name: who, people, check_in: id }));
    setText(find("b", figure), `${who} · ${people} ${people === 1 ? "person" : "people"}`);
  } else {
    qrCodes.clear(box);
  }
  figure.hidden = !entries.length;
  document.body.classList.toggle("sealed", !figure.hidden);
}

export function start() {
  const render = () => {
    find("#hand-over")?.toggleAttribute("hidden", !waiting().length);
    renderPass();
  };
  store.outbox.addEventListener("change", render);
  addEventListener("fieldapp:redrawn", render);
  on("click", "[data-hand]", (button) => handOver(button.dataset.hand ?? ""));
  on("click", "[data-taken]", async (button) => {
    await markHandedOver(
      "Handed over. They show as sent once this phone itself hears from the server.",
    );
    button.closest("dialog")?.close();
  });
  find("#handing")?.addEventListener("close", () =>
    qrCodes.clear(/** @type {Element} */ (find("#handing [data-codes]"))),
  );
  // The QR encoder is fetched now, because the pass may be wanted after the signal has gone.
  import("../vendor/uqr.js").catch(console.info);
  render();
}
