"""What a carried entry's own stamp would say, kept in the stamp of the entry that carried it.

Its author's phone may never have heard from the server, so after a restore the carrier's is the
only copy. It is encrypted, because a carrier and the desk can read what an entry rested on.
"""

import base64
import json
import zlib

from cryptography.fernet import Fernet

from fieldapp.core import codes
from fieldapp.journal import Context, stamps
from fieldapp.journal.bundles.sealing import Bundle
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.models import Entry
from fieldapp.journal.stamps import Stamp

_NAME = "carried"


def keep(context: Context, bundle: Bundle) -> None:
    ids = [each.id for each in bundle.envelopes]
    theirs = Entry.select().where(Entry.id << ids, Entry.device_id == bundle.claim.device_id)
    applied = {entry.id: entry for entry in theirs}
    facts = [
        stamps.facts(entry) if (entry := applied.get(each.id)) and _same(entry, each) else None
        for each in bundle.envelopes
    ]
    context.recall(_NAME, _cipher().encrypt(zlib.compress(json.dumps(facts).encode())).decode())


def stamped(bundle: Bundle, carriers: Stamp | None) -> list[Envelope]:
    if carriers is None:
        return bundle.envelopes
    kept = json.loads(zlib.decompress(_cipher().decrypt(carriers.basis[_NAME])))
    return [
        stamps.reissue(each, bundle.claim.device_id, facts) if facts else each
        for each, facts in zip(bundle.envelopes, kept, strict=True)
    ]


def _same(entry: Entry, envelope: Envelope) -> bool:
    return (entry.kind, entry.fields) == (envelope.kind, envelope.fields)


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(codes.key(_NAME)))
