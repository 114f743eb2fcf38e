"""A stamp is the server's signed word that it applied an entry, and on what basis.

The phone keeps it. A server restored from an older backup can then apply the entry as it was
applied the first time, though its author may since have lost a position or been cut off.
"""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from itsdangerous import BadData, URLSafeSerializer

from fieldapp import clock, db
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.models import Entry


@dataclass(frozen=True)
class Stamp:
    author_id: str
    received_at: datetime
    clock_ahead: int
    late: bool
    basis: dict[str, Any]


def facts(entry: Entry) -> list[Any]:
    received = clock.iso(entry.received_at)
    return [entry.author_id, received, entry.clock_ahead, entry.late, entry.basis]


def issue(entry: Entry) -> str:
    return _signer(entry, entry.device_id).dumps(facts(entry))


def reissue(envelope: Envelope, device_id: str, kept: list[Any]) -> Envelope:
    """Stamp it from `facts` that came back some other way than from its own phone."""
    return replace(envelope, stamp=_signer(envelope, device_id).dumps(kept), resent=True)


def read(envelope: Envelope, device_id: str) -> Stamp | None:
    """Its stamp, if this server issued it for this very entry from this device."""
    if not envelope.stamp:
        return None
    try:
        author, received, ahead, late, basis = _signer(envelope, device_id).loads(envelope.stamp)
    except BadData:
        return None
    return Stamp(author, datetime.fromisoformat(received), ahead, late, basis)


def _signer(entry: Entry | Envelope, device_id: str) -> URLSafeSerializer:
    content = ["stamp", entry.id, device_id, entry.kind, entry.fields, clock.iso(entry.made_at)]
    salt = json.dumps(content, sort_keys=True)
    return URLSafeSerializer(db.secret(), salt, signer_kwargs={"digest_method": hashlib.sha256})
