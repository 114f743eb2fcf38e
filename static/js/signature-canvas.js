// Lets a person draw a signature or a sketch, on the few pages that have such a field. The strokes
// are stored as the SVG path that fieldapp/forms/signature.py reads.

import SignaturePad from "../vendor/signature_pad.js";
import { find, findAll, renderSignature, setText } from "./shared.js";

const WIDTH = 600;
const FULL = "There is no room for more lines. Undo some, or attach a picture.";

const attached = new WeakSet();

/** @param {HTMLCanvasElement} canvas */
function attach(canvas) {
  if (attached.has(canvas)) return;
  attached.add(canvas);
  const field = /** @type {HTMLElement} */ (canvas.closest(".field"));
  const strokes = /** @type {HTMLInputElement} */ (find("[data-strokes]", field));
  const [height, minDistance] = find(".sketch", field) ? [450, 9] : [200, 3];
  const signaturePad = new SignaturePad(canvas, { minWidth: 1.2, maxWidth: 1.2, minDistance });
  new ResizeObserver(() => {
    [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight];
    signaturePad.penColor = getComputedStyle(canvas).color;
  }).observe(canvas);

  signaturePad.addEventListener("endStroke", () => {
    const scale = (/** @type {number} */ at, /** @type {number} */ most) =>
      Math.round(Math.max(0, Math.min(most, (at * WIDTH) / canvas.clientWidth)));
    const drawn = signaturePad.toData().flatMap((group) => group.points);
    const points = drawn.map(({ x, y }) => `${scale(x, WIDTH)} ${scale(y, height)}`);
    // The first point is repeated so that a single dot is still a line, from that point to itself.
    const path = `${strokes.value}M${[points[0], ...points].join(" ")}`;
    if (path.length > Number(strokes.form?.dataset.limit)) setText(find(".help", field), FULL);
    else if (points.length) strokes.value = path;
    signaturePad.clear();
    renderSignature(field, false);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

export function start() {
  for (const canvas of /** @type {HTMLCanvasElement[]} */ (findAll(".pad canvas"))) attach(canvas);
}
