// Offers a PDF or another file to share or save, in an iPhone's installed app. That has no toolbar,
// so a file that it opened would leave no way back and no way to share it.

import { createElement, find, on } from "./shared.js";

const FILE_PATH = /\.(pdf|csv|xlsx|zip)$|\/files\/[^/]+$/;

/**
 * Fetches a file, or fails with words for the person who asked for it.
 * @param {string} url
 * @param {AbortSignal} signal
 */
async function fetchFile(url, signal) {
  const unreachable = () => Promise.reject(new Error("This file needs signal."));
  const response = await fetch(url, { signal }).catch(unreachable);
  if (!response.headers.has("Fieldapp-Version")) return unreachable();
  if (!response.ok) {
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    throw new Error(find("h1 + p", page)?.textContent ?? "The server could not make that file.");
  }
  const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  const blob = await response.blob().catch(unreachable);
  return new File([blob], name ?? "file", { type: blob.type });
}

/**
 * The ways to keep a file. Each needs a tap of its own, because the first tap's leave to open the
 * share sheet has run out by the time that the file has come.
 * @param {File} file
 * @param {string} href
 */
function choices(file, href) {
  const share = createElement("button", { type: "button" }, "Share, print or save");
  share.addEventListener("click", () => navigator.share({ files: [file] }).catch(console.info));
  const save = createElement("a", { class: "button plain", href, download: file.name }, "Download");
  const canShare = navigator.canShare?.({ files: [file] });
  return createElement("div", { class: "buttons" }, canShare ? share : save);
}

/** @param {string} url */
async function offer(url) {
  const note = createElement("p", { role: "status" }, "Getting the file…");
  const close = createElement(
    "button",
    { type: "button", class: "link", "data-close": "" },
    "Close",
  );
  const head = createElement("div", { class: "head" }, createElement("h2", {}, "File"), close);
  const dialog = /** @type {HTMLDialogElement} */ (
    createElement("dialog", { "aria-label": "File" }, head, note)
  );
  const controller = new AbortController();
  let href = "";
  dialog.addEventListener("close", () => {
    controller.abort();
    URL.revokeObjectURL(href);
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  try {
    const file = await fetchFile(url, controller.signal);
    href = URL.createObjectURL(file);
    note.textContent = file.name;
    dialog.append(choices(file, href));
  } catch (error) {
    note.textContent = /** @type {Error} */ (error).message;
  }
}

export function start() {
  on("click", "a[href]:not([download])", (element, event) => {
    const link = /** @type {HTMLAnchorElement} */ (element);
    if (link.origin !== location.origin || !FILE_PATH.test(link.pathname)) return;
    event.preventDefault();
    offer(link.href);
  });
}
