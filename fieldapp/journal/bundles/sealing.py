"""Opening a bundle. static/js/seal.js makes them, and docs/api.md gives the format."""

import base64
import json
import re
import zlib
from dataclasses import dataclass, replace
from typing import Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from fieldapp.core import db
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.incidents.models import Incident
from fieldapp.forms.fields import ID
from fieldapp.journal import Refused, envelope
from fieldapp.journal.envelope import BATCH_BYTES, Envelope

MOST_ENTRIES = 1000
_UNPACKED_BYTES = 2 * BATCH_BYTES
_NONCE_BYTES = 12
_START = re.compile(r"\s*FIELDAPP(\d{1,4})\.")
_WHOLE = re.compile(r"(FIELDAPP1\.([\w-]+))\.([\w-]+)", re.ASCII)
_DAMAGED = "The bundle is damaged or cut short. Have its author hand it over again"
_ALTERED = (
    "The bundle’s seal is broken: it was altered, cut short, or made for another server. "
    "Have its author hand it over again"
)


class Broken(Exception):
    """Nothing in the bundle can be used, for this reason."""


@dataclass(frozen=True)
class Bundle:
    claim: Claim
    envelopes: list[Envelope]
    # In a pass, the id of the check-in.
    check_in: str


def is_bundle(data: bytes) -> bool:
    return bool(_START.match(as_text(data[:200])))


def as_text(data: bytes) -> str:
    """Editors and mail programs add marks, wrap lines, and save as UTF-16."""
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return "".join(data.decode("utf-16" if wide else "utf-8-sig", errors="replace").split())


def unseal(text: str, incident: Incident) -> Bundle:
    if len(text) > BATCH_BYTES:
        raise Broken("The bundle is over 2 MB")
    if (start := _START.match(text)) and start[1] != "1":
        raise Broken("The bundle is from a newer release of fieldapp. Upgrade this server")
    try:
        return _opened(text, incident)
    except InvalidTag:
        raise Broken(_ALTERED) from None
    except (ValueError, TypeError, KeyError, RecursionError, zlib.error, Refused):
        raise Broken(_DAMAGED) from None


def _opened(text: str, incident: Incident) -> Bundle:
    parts = _WHOLE.fullmatch(text)
    if parts is None:
        raise Broken(_DAMAGED)
    label, sealed = json.loads(_bytes(parts[2])), _bytes(parts[3])
    if label["incident"] != incident.id:
        raise Broken("The bundle is from another incident")
    if not ID.fullmatch(label["device"]):
        raise Broken(_DAMAGED)
    claim = Claim(Use.SEND, incident.id, label["device"])
    nonce, rest = sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:]
    entries = _unpacked(AESGCM(claim.sealing_key).decrypt(nonce, rest, parts[1].encode()))
    if len(entries) > MOST_ENTRIES:
        raise Broken(f"The bundle has over {MOST_ENTRIES:,} entries")
    read, epoch = [envelope.read(raw, incident.id) for raw in entries], db.epoch()
    # What was saved before a restore may build on something that is not back yet.
    envelopes = [
        replace(each, resent=each.resent or (raw.get("epoch") or epoch) != epoch)
        for each, raw in zip(read, entries, strict=True)
    ]
    return Bundle(claim, envelopes, str(label.get("check_in", "")))


def _unpacked(packed: bytes) -> list[Any]:
    if not packed.startswith(b"["):
        inflater = zlib.decompressobj()
        packed = inflater.decompress(packed, _UNPACKED_BYTES)
        if inflater.unconsumed_tail:
            raise Broken("The bundle is over 4 MB unpacked")
    return list(json.loads(packed))


def _bytes(text: str) -> bytes:
    found = base64.urlsafe_b64decode(text + "==")
    # The last character has spare bits, which could otherwise be changed unnoticed.
    if base64.urlsafe_b64encode(found).decode().rstrip("=") != text:
        raise Broken(_DAMAGED)
    return found
