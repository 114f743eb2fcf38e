// Drawing a signature. Strokes are kept as the path that fieldapp/forms/signature.py reads.

import SignaturePad from "../vendor/signature_pad.js";
import { all, one, paintSignature, write } from "./shared.js";

const WIDTH = 600;
const FULL = "There is no room for more lines. Undo some, or attach a picture.";

/** @param {HTMLCanvasElement} canvas */
function attach(canvas) {
  const field = /** @type {HTMLElement} */ (canvas.closest(".field"));
  const strokes = /** @type {HTMLInputElement} */ (one("[data-strokes]", field));
  const [height, minDistance] = one(".sketch", field) ? [450, 9] : [200, 3];
  const pad = new SignaturePad(canvas, { minWidth: 1.2, maxWidth: 1.2, minDistance });
  new ResizeObserver(() => {
    [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight];
    pad.penColor = getComputedStyle(canvas).color;
  }).observe(canvas);

  pad.addEventListener("endStroke", () => {
    const scale = (/** @type {number} */ at, /** @type {number} */ most) =>
      Math.round(Math.max(0, Math.min(most, (at * WIDTH) / canvas.clientWidth)));
    const drawn = pad.toData().flatMap((group) => group.points);
    const points = drawn.map(({ x, y }) => `${scale(x, WIDTH)} ${scale(y, height)}`);
    // A dot is a stroke from a point to itself.
    const path = `${strokes.value}M${[points[0], ...points].join(" ")}`;
    if (path.length > Number(strokes.form?.dataset.limit)) write(one(".help", field), FULL);
    else if (points.length) strokes.value = path;
    pad.clear();
    paintSignature(field, false);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

export function start() {
  for (const canvas of /** @type {HTMLCanvasElement[]} */ (all(".pad canvas"))) attach(canvas);
}
