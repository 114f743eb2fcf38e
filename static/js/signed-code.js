// Shows a signer's sign-off as a QR code, for a crew whose phone cannot hear of it from the server.
// The code opens the crew's own check-out, which then stops sending them to that unit.

import * as qrCodes from "./qr-codes.js";
import { find, on, setText } from "./shared.js";

export function start() {
  on("click", "[data-signed-code]", async (button) => {
    const dialog = /** @type {HTMLDialogElement} */ (find("#signed-code"));
    const url = `${button.dataset.signedCode}&at=${new Date().toISOString()}`;
    setText(find(".about", dialog), button.dataset.about ?? "");
    await qrCodes.show(/** @type {Element} */ (find("[data-codes]", dialog)), url);
    dialog.showModal();
  });
}
