// Reads QR codes from the live camera or from a photo.

import QrScanner from "../vendor/qr-scanner.js";

// On Android, BarcodeDetector finds nothing and gives no error until the phone has downloaded a
// module for it, which never happens at a camp. So the library's own decoder is always used. It has
// no public option for that.
Object.assign(QrScanner, { _disableBarcodeDetector: true });

// The decoder's usual 400 pixels are too few for a code that holds a whole check-in.
const PIXELS = 800;
const PHOTO_PIXELS = [1600, 800];

/** @type {QrScanner | undefined} */
let scanner;

/**
 * Scans the whole square of video that the page shows.
 * @param {HTMLVideoElement} video
 */
function calculateScanRegion({ videoWidth, videoHeight }) {
  const side = Math.min(videoWidth, videoHeight);
  const [x, y] = [videoWidth, videoHeight].map((length) => Math.round((length - side) / 2));
  const scaled = Math.min(side, PIXELS);
  return { x, y, width: side, height: side, downScaledWidth: scaled, downScaledHeight: scaled };
}

/**
 * @param {HTMLVideoElement} video
 * @param {(text: string) => void} onCode
 */
export function start(video, onCode) {
  const options = { calculateScanRegion, maxScansPerSecond: 15, onDecodeError() {} };
  video.hidden = false;
  // The page may have been given a new video element since the last scan.
  if (scanner && scanner.$video !== video) scanner = void scanner.destroy();
  scanner ??= new QrScanner(video, ({ data }) => onCode(data), options);
  return scanner.start();
}

export const stop = () => scanner?.stop();

/**
 * Reads a QR code in a photo. A photo of a screen has moiré patterns that vanish at some sizes and
 * not at others, so more than one size is tried.
 * @param {File} photo
 */
export async function readPhoto(photo) {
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
