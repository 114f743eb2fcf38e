// The scan page: what a code turns out to be, and the one-tap entries that follow from it.

import * as camera from "./camera.js";
import { Reading } from "./codes.js";
import { labelOf } from "./seal.js";
import { all, make, on, one, outbox, reader, stateOf, whyOf, write } from "./shared.js";

// The server's limits on a field, and on a request less the rest of the entry.
const PIECE = 10_000;
const LARGEST = 2_000_000;
// The pass that has just been dealt with is still in front of the camera.
const MOVING_ON_MS = 3000;
const LISTED = 10;
const PROBLEMS = {
  unknown: "That is not a pass, a team’s code or a bundle from fieldapp.",
  foreign: "That is from another incident, so it cannot go in here.",
  own: "That is from this phone. Have someone else scan it.",
  damaged: "Those codes did not add up. Scan them again.",
  photo: "No code could be read in that photo. Hold the phone square on, and fill the frame.",
  large: "That file is over 2 MB, so it is not a bundle.",
};

const reading = new Reading();
const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (one(`#scan ${name}`));
let filming = false;
let last = { code: "", until: 0 };

/** @param {string} text */
function complain(text) {
  write(part("[data-problem]"), text);
  part("[data-problem]").hidden = !text;
}

/**
 * @param {string} what
 * @param {string} about
 * @param {Record<string, string>} values
 */
function offer(what, about, values) {
  camera.stop();
  complain("");
  for (const each of all("#scan [data-for]")) each.hidden = each.dataset.for !== what;
  for (const form of all("#scan form")) {
    form.dataset.about = about;
    for (const [name, value] of Object.entries({ label: about, ...values })) {
      one(`[name=${name}]`, form)?.setAttribute("value", value);
    }
  }
  one("[data-check-out]")?.setAttribute("href", `demob#scan-${values.resource}`);
  [part("[data-looking]").hidden, part("[data-found]").hidden] = [true, false];
  write(part("h2"), about);
  part("h2").focus();
}

const people = (/** @type {unknown} */ n) => (Number(n) > 1 ? ` · ${Number(n)} people` : "");

/** @param {string} text */
function sealed(text) {
  const label = labelOf(text);
  if (!label) return complain(PROBLEMS.unknown);
  if (label.incident !== reader?.incident) return complain(PROBLEMS.foreign);
  if (label.device === reader.device) return complain(PROBLEMS.own);
  const what = label.check_in && one("[data-for=pass]") ? "pass" : "bundle";
  const pieces = text.match(new RegExp(`.{1,${PIECE}}`, "g")) ?? [];
  for (const old of all("#scan [name=sealed]")) old.remove();
  part(`[data-for=${what}] form`).append(
    ...pieces.map((value) => make("input", { type: "hidden", name: "sealed", value })),
  );
  const [name, count] = [`${label.name || "someone"}`.slice(0, 80), Number(label.count)];
  const bundle = `${count} ${count === 1 ? "entry" : "entries"} from ${name}`;
  offer(what, label.check_in ? name + people(label.people) : bundle, {});
}

/** @param {string} text The address in a pass or on a check-out. It is read, and never followed. */
function pointed(text) {
  const [, incident, page, hash] = /\/i\/([\w-]+)\/(scan|demob)#(.+)$/.exec(text) ?? [];
  const said = new URLSearchParams(hash);
  const resource = page === "demob" ? hash.replace(/^scan-/, "") : (said.get("pass") ?? "");
  if (!/^[\w-]{1,64}$/.test(resource)) return complain(PROBLEMS.unknown);
  if (incident !== reader?.incident) return complain(PROBLEMS.foreign);
  if (page === "demob" && one("[data-check-out]")) return location.assign(`demob#scan-${resource}`);
  offer("card", `${said.get("name") ?? "A check-out"}${people(said.get("people"))}`, { resource });
}

/** @param {string[]} parts Of the address in a leader's code. */
function toJoin([path, incident, team, hash]) {
  if (incident !== reader?.incident) return complain(PROBLEMS.foreign);
  if (navigator.onLine) one("[data-join]")?.setAttribute("href", path);
  offer("team", new URLSearchParams(hash).get("name") ?? "A team", { team });
}

/** @param {string} code */
function read(code) {
  if (!part("[data-found]").hidden) return;
  const { have, of, whole, damaged } = reading.add(code);
  part("[data-progress]").hidden = whole !== undefined;
  Object.assign(part("progress"), { max: of, value: have });
  write(part("[data-progress] p"), `${have} of ${of} codes read`);
  const team = /\/i\/([\w-]+)\/team\/([\w.-]+)#?(.*)$/.exec(whole ?? "");
  if (team) toJoin(team);
  else if (whole === undefined) complain(damaged ? PROBLEMS.damaged : "");
  else if (whole.startsWith("FIELDAPP")) sealed(whole);
  else pointed(whole);
}

/** @param {string} code */
function filmed(code) {
  if (code === last.code && performance.now() < last.until) return;
  last = { code, until: 0 };
  read(code);
}

async function look() {
  last.until = performance.now() + MOVING_ON_MS;
  [part("[data-looking]").hidden, part("[data-found]").hidden] = [false, true];
  if (!filming) return;
  part("[data-camera]").hidden = true;
  await camera.start(/** @type {HTMLVideoElement} */ (part("video")), filmed).catch(noCamera);
}

function noCamera() {
  filming = false;
  [part("video").hidden, part("[data-no-camera]").hidden] = [true, false];
  part("[data-camera]").hidden = !navigator.mediaDevices;
}

/** @param {HTMLInputElement} input */
async function openFiles(input) {
  for (const file of [...(input.files ?? [])]) {
    if (file.type.startsWith("image/")) {
      const code = await camera.inPhoto(file);
      if (code) read(code);
      else complain(PROBLEMS.photo);
    } else if (file.size > LARGEST) {
      complain(PROBLEMS.large);
    } else {
      // Whatever a mail program or an editor has added is not in the bundle's alphabet.
      sealed((await file.text()).replace(/[^\w.-]/g, ""));
    }
  }
  input.value = "";
}

/** What was saved here, with the server's reason for any that it would not take. */
function paintDone() {
  const here = outbox.entries.filter(
    (entry) => entry.device === reader?.device && entry.page === location.pathname,
  );
  const rows = here.slice(-LISTED).map((entry) => {
    const [words, tone] = stateOf(entry);
    const why = whyOf(entry);
    const tag = make("span", { class: `tag ${tone}` }, words);
    const notes = [make("p", { class: "hint" }, entry.title), make("p", { class: "error" }, why)];
    return make("li", {}, make("b", {}, entry.about), " ", tag, ...notes);
  });
  part("[data-done]").replaceChildren(...rows.reverse());
}

/** A phone's own camera app opens a pass at this page. */
function followHash() {
  if (!location.hash.includes("pass=")) return;
  pointed(location.href);
  history.replaceState(null, "", location.pathname);
}

export function start() {
  on("click", "[data-camera]", () => {
    filming = true;
    look();
  });
  on("click", "[data-again]", look);
  on("fieldapp:saved", "#scan form", look);
  on("change", "#chosen-file", (input) => openFiles(/** @type {HTMLInputElement} */ (input)));
  addEventListener("hashchange", followHash);
  outbox.addEventListener("change", paintDone);
  if (!navigator.mediaDevices) noCamera();
  paintDone();
  followHash();
  part("[data-camera]").removeAttribute("disabled");
}
