// Asks the server about the incidents that this phone has joined and is not showing. One of them may
// have been closed or deleted, or had a line redacted, and the phone's copies have to follow.

import { keptReaders } from "./kept-incidents.js";
import { lastHolder, outbox, poll, reader } from "./shared.js";

export async function check() {
  const current = reader ?? lastHolder();
  const kept = await keptReaders();
  const copies = outbox.entries.filter((entry) => entry.state !== "waiting" && !entry.orphaned);
  const senders = [...kept, ...copies, ...(current ? [current] : [])];
  for (const [token, incident] of new Map(senders.map((each) => [each.token, each.incident]))) {
    if (token !== reader?.token) await poll(token, incident);
  }
  for (const { name, incident } of await keptReaders()) {
    if (name === reader?.name) continue;
    const message = { reader: name, list: `/i/${incident}/offline.json`, inBackground: true };
    navigator.serviceWorker.controller?.postMessage(message, [new MessageChannel().port2]);
  }
}
