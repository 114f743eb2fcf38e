"""Stores the stamps of carried entries inside the stamp of the entry that carried them.

The author's phone may never have heard from the server, so after a restore the carrier may have the
only copy. The contents are encrypted, because the carrier and staff can read the carrying entry's
`basis`.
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

_BASIS_KEY = "carried"


def record(context: Context, bundle: Bundle) -> None:
    """Record, in the carrying entry's `basis`, the stamp of each carried entry that was applied."""
    ids = [each.id for each in bundle.envelopes]
    entries = Entry.select().where(Entry.id << ids, Entry.device_id == bundle.claim.device_id)
    applied = {entry.id: entry for entry in entries}
    facts = [
        stamps.facts(entry)
        if (entry := applied.get(each.id)) and _has_same_content(entry, each)
        else None
        for each in bundle.envelopes
    ]
    context.recall(
        _BASIS_KEY, _cipher().encrypt(zlib.compress(json.dumps(facts).encode())).decode()
    )


def with_stamps(bundle: Bundle, carrier_stamp: Stamp | None) -> list[Envelope]:
    """Return the bundle's envelopes, with the stamps that the carrier's stamp holds for them."""
    if carrier_stamp is None:
        return bundle.envelopes
    recorded = json.loads(zlib.decompress(_cipher().decrypt(carrier_stamp.basis[_BASIS_KEY])))
    return [
        stamps.reissue(each, bundle.claim.device_id, facts) if facts else each
        for each, facts in zip(bundle.envelopes, recorded, strict=True)
    ]


def _has_same_content(entry: Entry, envelope: Envelope) -> bool:
    return (entry.kind, entry.fields) == (envelope.kind, envelope.fields)


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(codes.key(_BASIS_KEY)))
