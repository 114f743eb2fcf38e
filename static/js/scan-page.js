// The scan page. It works out whether a code or file is a pass, a team's code, a check-out or a
// bundle, and offers the one-tap entries that apply.

import * as camera from "./camera.js";
import { SequenceReader } from "./qr-codes.js";
import { readLabel } from "./seal.js";
import {
  address,
  createElement,
  find,
  findAll,
  go,
  on,
  outbox,
  reader,
  serverReason,
  setHash,
  setText,
  stateLabel,
} from "./shared.js";

// The server's limit on one field, and its limit on a request less room for the rest of the entry.
const FIELD_CHARS = 10_000;
const LARGEST_FILE_BYTES = 2_000_000;
// How long to ignore the code that was just handled, which is still in front of the camera.
const IGNORE_REPEAT_MS = 3000;
const LISTED = 10;
const CARD_LINK = /\/i\/([\w-]+)\/(scan|demob|check-out)#(.+)$/;
const ERRORS = {
  unknown: "That code is not one of fieldapp’s.",
  wifi: "That code joins a Wi-Fi network. Scan it with your phone’s own camera app.",
  foreign: "That is from another incident, so it cannot go in here.",
  own: "That is from this phone. Have someone else scan it.",
  damaged: "Those codes did not add up. Scan them again.",
  photo: "No code could be read in that photo. Hold the phone square on, and fill the frame.",
  large: "That file is over 2 MB, so it is not a bundle.",
};

const sequenceReader = new SequenceReader();
const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (find(`#scan ${name}`));
let cameraOn = false;
let last = { code: "", until: 0 };

/** @param {string} text */
function showError(text) {
  setText(part("[data-problem]"), text);
  part("[data-problem]").hidden = !text;
}

/**
 * @param {string} what
 * @param {string} about
 * @param {Record<string, string>} values
 */
function offerActions(what, about, values) {
  camera.stop();
  showError("");
  for (const each of findAll("#scan [data-for]")) each.hidden = each.dataset.for !== what;
  for (const form of findAll("#scan form")) {
    form.dataset.about = about;
    for (const [name, value] of Object.entries({ label: about, ...values })) {
      find(`[name=${name}]`, form)?.setAttribute("value", value);
    }
  }
  find("[data-check-out]")?.setAttribute("href", `demob#scan-${values.resource}`);
  [part("[data-looking]").hidden, part("[data-found]").hidden] = [true, false];
  setText(part("h2"), about);
  part("h2").focus();
}

const peopleSuffix = (/** @type {unknown} */ n) => (Number(n) > 1 ? ` · ${Number(n)} people` : "");

/** @param {string} text */
function readBundle(text) {
  const label = readLabel(text);
  if (!label) return showError(ERRORS.unknown);
  if (label.incident !== reader?.incident) return showError(ERRORS.foreign);
  if (label.device === reader.device) return showError(ERRORS.own);
  const what = label.check_in && find("[data-for=pass]") ? "pass" : "bundle";
  const pieces = text.match(new RegExp(`.{1,${FIELD_CHARS}}`, "g")) ?? [];
  for (const old of findAll("#scan [name=sealed]")) old.remove();
  part(`[data-for=${what}] form`).append(
    ...pieces.map((value) => createElement("input", { type: "hidden", name: "sealed", value })),
  );
  const [name, count] = [`${label.name || "someone"}`.slice(0, 80), Number(label.count)];
  const bundle = `${count} ${count === 1 ? "entry" : "entries"} from ${name}`;
  offerActions(what, label.check_in ? name + peopleSuffix(label.people) : bundle, {});
}

/**
 * Handles the address in a pass, on a check-out or in a signer's code. The address is only parsed,
 * and never opened.
 * @param {string} text
 */
function readCardLink(text) {
  const [, incident, page, hash] = CARD_LINK.exec(text) ?? [];
  if (page === "check-out" && incident === reader?.incident) return go(`check-out#${hash}`);
  const said = new URLSearchParams(hash);
  const resource = page === "demob" ? hash.replace(/^scan-/, "") : (said.get("pass") ?? "");
  if (!/^[\w-]{1,64}$/.test(resource)) return showError(ERRORS.unknown);
  if (incident !== reader?.incident) return showError(ERRORS.foreign);
  if (page === "demob" && find("[data-check-out]")) return go(`demob#scan-${resource}`);
  offerActions("card", `${said.get("name") ?? "A check-out"}${peopleSuffix(said.get("people"))}`, {
    resource,
  });
}

/**
 * Handles the code that a team's leader shows to people who are joining.
 * @param {string[]} parts The parts of the address in the code.
 */
function readTeamLink([path, , team, hash]) {
  if (navigator.onLine) find("[data-join]")?.setAttribute("href", path);
  offerActions("team", new URLSearchParams(hash).get("name") ?? "A team", { team });
}

/**
 * Hands a poster, an invitation or any other link to our own server, which opens it if it is one of
 * its own. The app never goes to the address itself.
 * @param {string} link
 */
function openOtherLink(link) {
  go(`/c?${new URLSearchParams({ code: link })}`);
}

/** @param {string} code */
function readCode(code) {
  if (!part("[data-found]").hidden) return;
  const { have, of, whole, damaged } = sequenceReader.add(code);
  part("[data-progress]").hidden = whole !== undefined;
  Object.assign(part("progress"), { max: of, value: have });
  setText(part("[data-progress] p"), `${have} of ${of} codes read`);
  const team = /\/i\/([\w-]+)\/team\/([\w.-]+)#?(.*)$/.exec(whole ?? "");
  if (team && team[1] === reader?.incident) readTeamLink(team);
  else if (whole === undefined) showError(damaged ? ERRORS.damaged : "");
  else if (whole.startsWith("FIELDAPP")) readBundle(whole);
  else if (CARD_LINK.test(whole)) readCardLink(whole);
  else if (/^https?:\/\//i.test(whole)) openOtherLink(whole);
  else showError(whole.startsWith("WIFI:") ? ERRORS.wifi : ERRORS.unknown);
}

/** @param {string} code */
function onCameraCode(code) {
  if (code === last.code && performance.now() < last.until) return;
  last = { code, until: 0 };
  readCode(code);
}

async function resumeScanning() {
  last.until = performance.now() + IGNORE_REPEAT_MS;
  [part("[data-looking]").hidden, part("[data-found]").hidden] = [false, true];
  if (!cameraOn) return;
  part("[data-camera]").hidden = true;
  await camera
    .start(/** @type {HTMLVideoElement} */ (part("video")), onCameraCode)
    .catch(showNoCamera);
}

function showNoCamera() {
  cameraOn = false;
  [part("video").hidden, part("[data-no-camera]").hidden] = [true, false];
  part("[data-camera]").hidden = !navigator.mediaDevices;
}

/** @param {HTMLInputElement} input */
async function openFiles(input) {
  for (const file of [...(input.files ?? [])]) {
    if (file.type.startsWith("image/")) {
      const code = await camera.readPhoto(file);
      if (code) readCode(code);
      else showError(ERRORS.photo);
    } else if (file.size > LARGEST_FILE_BYTES) {
      showError(ERRORS.large);
    } else {
      // Whatever a mail program or an editor has added is not in the bundle's alphabet.
      readBundle((await file.text()).replace(/[^\w.-]/g, ""));
    }
  }
  input.value = "";
}

/**
 * Lists the entries saved from this page, with the server's reason for any that it did not apply.
 */
function renderSaved() {
  const here = outbox.entries.filter(
    (entry) => entry.device === reader?.device && entry.page === address().pathname,
  );
  const rows = here.slice(-LISTED).map((entry) => {
    const [words, tone] = stateLabel(entry);
    const why = serverReason(entry);
    const tag = createElement("span", { class: `tag ${tone}` }, words);
    const notes = [
      createElement("p", { class: "hint" }, entry.title),
      createElement("p", { class: "error" }, why),
    ];
    return createElement("li", {}, createElement("b", {}, entry.about), " ", tag, ...notes);
  });
  find("#scan [data-done]")?.replaceChildren(...rows.reverse());
}

/**
 * Handles a pass that was scanned with the phone's own camera app, which opens this page with the
 * pass in the hash.
 */
function followHash() {
  if (!address().hash.includes("pass=")) return;
  readCardLink(address().href);
  setHash("");
}

function prepare() {
  if (!navigator.mediaDevices) showNoCamera();
  renderSaved();
  part("[data-camera]").removeAttribute("disabled");
}

export function start() {
  on("click", "[data-camera]", () => {
    cameraOn = true;
    resumeScanning();
  });
  on("click", "[data-again]", resumeScanning);
  on("fieldapp:saved", "#scan form", resumeScanning);
  on("change", "#chosen-file", (input) => openFiles(/** @type {HTMLInputElement} */ (input)));
  addEventListener("hashchange", followHash);
  outbox.addEventListener("change", renderSaved);
  on("fieldapp:added", "#scan", prepare);
  prepare();
  followHash();
}
