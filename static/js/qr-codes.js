// Shows a long text as a sequence of QR codes, and puts the text together again from codes that are
// scanned in any order.

import { createElement } from "./shared.js";

// The most characters in one code. A single code can be denser, because it stays on the screen.
const SEQUENCE_CODE_CHARS = 360;
const SINGLE_CODE_CHARS = 850;
const SHOWN_MS = 400;
const PIECE = /^FA1:([0-9a-z]{1,7}):(\d{1,5})\/(\d{1,5}):(.+)$/;
const SVG = "http://www.w3.org/2000/svg";

/**
 * An FNV-1a hash. It tells sequences apart, and reveals a misread while both phones are still there
 * to try again.
 * @param {string} text
 */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (const letter of text) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** @param {string} text */
function split(text) {
  if (text.length <= SINGLE_CODE_CHARS) return [text];
  const [count, sum] = [Math.ceil(text.length / SEQUENCE_CODE_CHARS), checksum(text)];
  const size = Math.ceil(text.length / count);
  const piece = (/** @type {number} */ n) => text.slice(n * size, (n + 1) * size);
  return Array.from({ length: count }, (_, n) => `FA1:${sum}:${n + 1}/${count}:${piece(n)}`);
}

/** @param {boolean[][]} rows */
function toSvg(rows) {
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
 * Shows each code in turn. The codes can also be paused and stepped through, for a phone that can
 * only take photos of them.
 * @param {Element} box
 * @param {string} text
 */
export async function show(box, text) {
  const [{ encode }, pieces] = [await import("../vendor/uqr.js"), split(text)];
  const [picture, counter] = [
    createElement("div", {}),
    createElement("span", { "data-place": "" }),
  ];
  const [pause, next] = ["Pause", "Next"].map((words) =>
    createElement("button", { type: "button", class: "link" }, words),
  );
  let [n, paused] = [-1, false];
  const step = () => {
    n = (n + 1) % pieces.length;
    picture.replaceChildren(toSvg(encode(pieces[n], { ecc: "L", boostEcc: true, border: 4 }).data));
    counter.textContent = `Code ${n + 1} of ${pieces.length}`;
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
  box.append(createElement("div", { class: "split" }, counter, next, pause));
  timers.set(
    box,
    setInterval(() => paused || step(), SHOWN_MS),
  );
}

export class SequenceReader {
  /**
   * The pieces read so far, by checksum, because two people's sequences may be in view at once.
   * @type {Map<string, Map<number, string>>}
   */
  sequences = new Map();

  /**
   * @param {string} code
   * @returns {{have: number, of: number, whole?: string, damaged?: boolean}}
   */
  add(code) {
    const [, sum, n, count, piece] = PIECE.exec(code) ?? [];
    if (!sum) return { have: 1, of: 1, whole: code };
    const [sequence, of] = [this.sequences.get(sum) ?? new Map(), Number(count)];
    this.sequences.set(sum, sequence.set(Number(n), piece));
    if (sequence.size < of) return { have: sequence.size, of };
    this.sequences.delete(sum);
    const whole = Array.from({ length: of }, (_, at) => sequence.get(at + 1)).join("");
    return checksum(whole) === sum ? { have: of, of, whole } : { have: 0, of, damaged: true };
  }
}
