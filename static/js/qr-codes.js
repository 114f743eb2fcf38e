// A long text as a run of QR codes, which can be read back in any order.

import { make } from "./shared.js";

// Characters in each code of a run, and in a code that stands alone and so can be held still.
const IN_A_RUN = 360;
const ALONE = 850;
const SHOWN_MS = 400;
const PIECE = /^FA1:([0-9a-z]{1,7}):(\d{1,5})\/(\d{1,5}):(.+)$/;
const SVG = "http://www.w3.org/2000/svg";

/** @param {string} text FNV-1a. It tells runs apart, and shows a misread while both phones are here. */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (const letter of text) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** @param {string} text */
function split(text) {
  if (text.length <= ALONE) return [text];
  const [count, sum] = [Math.ceil(text.length / IN_A_RUN), checksum(text)];
  const size = Math.ceil(text.length / count);
  const piece = (/** @type {number} */ n) => text.slice(n * size, (n + 1) * size);
  return Array.from({ length: count }, (_, n) => `FA1:${sum}:${n + 1}/${count}:${piece(n)}`);
}

/** @param {boolean[][]} rows */
function drawn(rows) {
  const [svg, back, path] = ["svg", "rect", "path"].map((tag) =>
    document.createElementNS(SVG, tag),
  );
  const dots = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}.5h1` : "")));
  const frame = { class: "qr big", viewBox: `0 0 ${rows.length} ${rows.length}`, role: "img" };
  for (const [name, value] of Object.entries({ ...frame, "aria-label": "QR code" })) {
    svg.setAttribute(name, value);
  }
  for (const side of ["width", "height"]) back.setAttribute(side, "100%");
  path.setAttribute("d", dots.join(""));
  svg.append(back, path);
  return svg;
}

/** @type {WeakMap<Element, number>} */
const timers = new WeakMap();

/** @param {Element} box */
export function clear(box) {
  clearInterval(timers.get(box));
  box.replaceChildren();
}

/**
 * Shows each code in turn. They can also be stepped through, for a camera that takes photos.
 * @param {Element} box
 * @param {string} text
 */
export async function show(box, text) {
  const [{ encode }, pieces] = [await import("../vendor/uqr.js"), split(text)];
  const [picture, place] = [make("div", {}), make("span", { "data-place": "" })];
  const [pause, next] = ["Pause", "Next"].map((words) =>
    make("button", { type: "button", class: "link" }, words),
  );
  let [n, paused] = [-1, false];
  const step = () => {
    n = (n + 1) % pieces.length;
    picture.replaceChildren(drawn(encode(pieces[n], { ecc: "L", boostEcc: true, border: 4 }).data));
    place.textContent = `Code ${n + 1} of ${pieces.length}`;
  };
  pause.addEventListener("click", () => {
    paused = !paused;
    [pause.textContent, next.hidden] = [paused ? "Play" : "Pause", !paused];
  });
  next.addEventListener("click", step);
  next.hidden = true;
  clear(box);
  step();
  box.append(picture);
  if (pieces.length === 1) return;
  box.append(make("div", { class: "split" }, place, next, pause));
  timers.set(
    box,
    setInterval(() => paused || step(), SHOWN_MS),
  );
}

export class Reading {
  /** @type {Map<string, Map<number, string>>} Two people's runs may be in view at once. */
  runs = new Map();

  /**
   * @param {string} code
   * @returns {{have: number, of: number, whole?: string, damaged?: boolean}}
   */
  add(code) {
    const [, sum, n, count, piece] = PIECE.exec(code) ?? [];
    if (!sum) return { have: 1, of: 1, whole: code };
    const [run, of] = [this.runs.get(sum) ?? new Map(), Number(count)];
    this.runs.set(sum, run.set(Number(n), piece));
    if (run.size < of) return { have: run.size, of };
    this.runs.delete(sum);
    const whole = Array.from({ length: of }, (_, at) => run.get(at + 1)).join("");
    return checksum(whole) === sum ? { have: of, of, whole } : { have: 0, of, damaged: true };
  }
}
