// Reading QR codes, from the camera or from a photo.

import QrScanner from "../vendor/qr-scanner.js";

// The decoder's usual 400 pixels are too few for a code that holds a whole check-in.
const PIXELS = 800;
const PHOTO_PIXELS = [1600, 800];

/** @type {QrScanner | undefined} */
let scanner;

/** @param {HTMLVideoElement} video The whole square that the page shows. */
function calculateScanRegion({ videoWidth, videoHeight }) {
  const side = Math.min(videoWidth, videoHeight);
  const [x, y] = [videoWidth, videoHeight].map((length) => Math.round((length - side) / 2));
  const scaled = Math.min(side, PIXELS);
  return { x, y, width: side, height: side, downScaledWidth: scaled, downScaledHeight: scaled };
}

/**
 * @param {HTMLVideoElement} video
 * @param {(text: string) => void} read
 */
export function start(video, read) {
  const options = { calculateScanRegion, maxScansPerSecond: 15, onDecodeError() {} };
  video.hidden = false;
  scanner ??= new QrScanner(video, ({ data }) => read(data), options);
  return scanner.start();
}

export const stop = () => scanner?.stop();

/**
 * A photo of a screen has patterns in it that go at one size or another.
 * @param {File} photo
 */
export async function inPhoto(photo) {
  const picture = await createImageBitmap(photo).catch(() => undefined);
  for (const most of picture ? PHOTO_PIXELS : []) {
    const canvas = document.createElement("canvas");
    const { width, height } = /** @type {ImageBitmap} */ (picture);
    const scale = Math.min(1, most / Math.max(width, height));
    [canvas.width, canvas.height] = [width * scale, height * scale];
    canvas
      .getContext("2d")
      ?.drawImage(/** @type {ImageBitmap} */ (picture), 0, 0, canvas.width, canvas.height);
    const options = /** @type {const} */ ({ returnDetailedScanResult: true });
    const found = await QrScanner.scanImage(canvas, options).catch(() => undefined);
    if (found) return found.data;
  }
}
