// What on-demand modules may use from the modules that are built into main.js. They import it
// from this file, which the build points at main.js, so that a page has one copy of each module.

export * as clock from "./clock.js";
export * as drafts from "./drafts.js";
export * as notes from "./notes.js";
export { all, listOf, make, on, one, reader, write } from "./page.js";
export { isAhead, stateOf, whyOf } from "./pending.js";
export { paintSignature } from "./signature.js";
export { CLOCK_TOLERANCE_SECONDS } from "./status.js";
export * as store from "./store.js";
export { outbox } from "./store.js";
export { link, sendNow } from "./sync.js";
