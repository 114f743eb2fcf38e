// The server sends this in place of any on-demand module to a page from another release, whose
// main.js may not fit today's modules. It reloads the page, and drafts keep what was typed.

const navigation = /** @type {PerformanceNavigationTiming | undefined} */ (
  performance.getEntriesByType("navigation")[0]
);
// Reloading the pad would open the same kept page again, so that goes to its own address.
if (location.pathname === "/pad" && /^#\/[ic]\//.test(location.hash))
  location.replace(location.hash.slice(1));
// A page that is still outdated after a reload must not go on reloading.
else if (navigation?.type !== "reload") location.reload();

// These are the names that outdated pages, of any release, import from an on-demand module or call
// as they start. If an imported name were missing, the browser would not run this script at all.
const doNothing = () => {};

export {
  doNothing as keepPad,
  doNothing as labelOf,
  doNothing as readLabel,
  doNothing as refresh,
  doNothing as refreshCache,
  doNothing as SequenceReader,
  doNothing as renew,
  doNothing as seal,
  doNothing as start,
  doNothing as updatePage,
};
