// What on-demand modules may use from the modules that are built into main.js. They import it
// from this file, which the build points at main.js, so that a page has one copy of each module.

export * as clock from "./clock.js";
export * as drafts from "./drafts.js";
export * as storage from "./local-storage.js";
export { go, setHash } from "./navigation.js";
export {
  address,
  asList,
  createElement,
  find,
  findAll,
  lastHolder,
  on,
  PAD_PATH,
  padTarget,
  reader,
  setText,
  submit,
} from "./page.js";
export * as pageStore from "./page-store.js";
export { eventTime, isPending, pendingEntries, serverReason, stateLabel } from "./pending.js";
export { renderSignature } from "./signature.js";
export { CLOCK_TOLERANCE_SECONDS } from "./status-line.js";
export * as store from "./store.js";
export { outbox } from "./store.js";
export { poll, sendNow, syncState } from "./sync.js";
