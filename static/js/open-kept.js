// The first script of /pad. Over plain HTTP the pad is the only page that a browser will open with
// the server gone, so it stands in for the others: /pad#/i/ID/log becomes the kept copy of
// /i/ID/log. If there is no such copy, the plain log pad starts instead.
//
// This imports nothing up front. main.js reads the page as it loads, so it has to load afterwards,
// and the kept page may name another release's.

const KEPT_PATH = /^#(\/[ic]\/[^#?]*)/;
// Safari has been known never to answer a request to open a database.
const OPEN_TIMEOUT_MS = 3000;

/**
 * Reads a page from the database of page-store.js.
 * @param {string} key
 * @returns {Promise<string | undefined>}
 */
const readPage = (key) =>
  new Promise((resolve, reject) => {
    setTimeout(reject, OPEN_TIMEOUT_MS);
    const opening = indexedDB.open("fieldapp-pages");
    opening.onupgradeneeded = () => opening.transaction?.abort();
    opening.onerror = reject;
    opening.onsuccess = () => {
      const reading = opening.result.transaction("pages").objectStore("pages").get(key);
      reading.onsuccess = () => resolve(reading.result?.html);
      reading.onerror = reject;
      opening.result.close();
    };
  });

async function findKeptPage() {
  /** @type {import("./page.js").Reader | null} */
  const holder = JSON.parse(localStorage.getItem("holder") ?? "null");
  if (!holder || isSecureContext) return;
  const home = `/i/${holder.incident}/`;
  const asked = KEPT_PATH.exec(location.hash)?.[1];
  // A bookmark outlasts its incident, and must open the one that the phone is on now.
  const elsewhere = asked?.startsWith("/i/") && !asked.startsWith(home);
  const path = elsewhere ? home : (asked ?? `${home}log`);
  const key = `${holder.name} ${path}`;
  // navigation.js leaves the page here when a link is tapped, and removes it once it has opened.
  const next = JSON.parse(sessionStorage.getItem("next page") ?? "null");
  const html = next?.key === key ? next.html : await readPage(key);
  if (html && path !== asked) history.replaceState(null, "", `#${path}`);
  return html;
}

findKeptPage()
  .catch(() => undefined)
  .then((html) => {
    if (!html) {
      document.body.classList.remove("opening");
      return void import("./shared.js");
    }
    document.open();
    // Unlike the other ways to insert HTML, this parses it as a page load does, scripts included.
    document.write(html);
    document.close();
  });

export {};
