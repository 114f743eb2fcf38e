"""A stamp is the server's signed word that it applied an entry, and on what basis.

The phone keeps it. A server restored from an older backup can then apply the entry as it was
applied the first time, though its author may since have lost a position or been cut off.
"""

import hashlib
import json
import zlib
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from itsdangerous import BadData, Signer, URLSafeSerializer, base64_encode

from fieldapp.core import clock, db
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.models import Entry

_SHORT = 250
_compact = json.JSONEncoder(separators=(",", ":")).encode
_sorted = json.JSONEncoder(sort_keys=True).encode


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
    return _sign(entry, entry.device_id, facts(entry))


def reissue(envelope: Envelope, device_id: str, kept: list[Any]) -> Envelope:
    """Stamp it from `facts` that came back some other way than from its own phone."""
    return replace(envelope, stamp=_sign(envelope, device_id, kept), resent=True)


def read(envelope: Envelope, device_id: str) -> Stamp | None:
    """Its stamp, if this server issued it for this very entry from this device."""
    if not envelope.stamp:
        return None
    salt, method = _salt(envelope, device_id), {"digest_method": hashlib.sha256}
    signer = URLSafeSerializer(db.secret(), salt, signer_kwargs=method)
    try:
        author, received, ahead, late, basis = signer.loads(envelope.stamp)
    except BadData:
        return None
    return Stamp(author, datetime.fromisoformat(received), ahead, late, basis)


def _sign(entry: Entry | Envelope, device_id: str, kept: list[Any]) -> str:
    """As the serializer in `read` would, without its cost of trying to compress a few words."""
    words = _compact(kept).encode()
    packed = b"." + base64_encode(zlib.compress(words)) if len(words) > _SHORT else None
    signer = Signer(db.secret(), _salt(entry, device_id), digest_method=hashlib.sha256)
    return signer.sign(packed or base64_encode(words)).decode()


def _salt(entry: Entry | Envelope, device_id: str) -> str:
    content = ["stamp", entry.id, device_id, entry.kind, entry.fields, clock.iso(entry.made_at)]
    return _sorted(content)
