// The server sends this in place of any on-demand module to a page from another release, whose
// main.js may not fit today's modules. It reloads the page, and drafts keep what was typed.

const navigation = /** @type {PerformanceNavigationTiming | undefined} */ (
  performance.getEntriesByType("navigation")[0]
);
// A page that is still outdated after a reload must not go on reloading.
if (navigation?.type !== "reload") location.reload();

// Outdated pages import or call these names, and would throw an error if one were missing.
const doNothing = () => {};

export { doNothing as labelOf, doNothing as renew, doNothing as seal, doNothing as start };
