"""A stamp is the server's signed statement that it applied an entry, and on what basis.

The phone stores the stamp with its copy of the entry. A server restored from an older backup can
then apply the entry as it did the first time, even if the author has since lost a position or been
cut off. A stamp is signed but not encrypted.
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

# A stamp's contents are compressed only if they are longer than this many bytes.
_COMPRESS_OVER_BYTES = 250
_compact_json = json.JSONEncoder(separators=(",", ":")).encode
_sorted_json = json.JSONEncoder(sort_keys=True).encode


@dataclass(frozen=True)
class Stamp:
    """What a valid stamp says. Each field is copied to the `Entry` column of the same name."""

    author_id: str
    received_at: datetime
    clock_ahead: int
    late: bool
    basis: dict[str, Any]


def facts(entry: Entry) -> list[Any]:
    """Return the contents of an entry's stamp as JSON values, in the order of `Stamp`'s fields."""
    received = clock.iso(entry.received_at)
    return [entry.author_id, received, entry.clock_ahead, entry.late, entry.basis]


def issue(entry: Entry) -> str:
    """Return the stamp for an applied entry."""
    return _sign(entry, entry.device_id, facts(entry))


def reissue(envelope: Envelope, device_id: str, contents: list[Any]) -> Envelope:
    """Return the envelope with a stamp made from `contents`, and marked as resent.

    This is for a carried entry, whose `facts` come back in its carrier's stamp.
    """
    return replace(envelope, stamp=_sign(envelope, device_id, contents), resent=True)


def read(envelope: Envelope, device_id: str) -> Stamp | None:
    """Return the envelope's stamp, if this server issued it for this very entry and device."""
    if not envelope.stamp:
        return None
    salt, method = _salt(envelope, device_id), {"digest_method": hashlib.sha256}
    signer = URLSafeSerializer(db.secret(), salt, signer_kwargs=method)
    try:
        author, received, ahead, late, basis = signer.loads(envelope.stamp)
    except BadData:
        return None
    return Stamp(author, datetime.fromisoformat(received), ahead, late, basis)


def _sign(entry: Entry | Envelope, device_id: str, contents: list[Any]) -> str:
    """Sign in the format that the serializer in `read` loads.

    The serializer itself is not used, because it spends time trying to compress even a few bytes.
    """
    payload = _compact_json(contents).encode()
    packed = (
        b"." + base64_encode(zlib.compress(payload))
        if len(payload) > _COMPRESS_OVER_BYTES
        else None
    )
    signer = Signer(db.secret(), _salt(entry, device_id), digest_method=hashlib.sha256)
    return signer.sign(packed or base64_encode(payload)).decode()


def _salt(entry: Entry | Envelope, device_id: str) -> str:
    """Return the salt that ties a signature to one entry's id, device and content."""
    content = ["stamp", entry.id, device_id, entry.kind, entry.fields, clock.iso(entry.made_at)]
    return _sorted_json(content)
