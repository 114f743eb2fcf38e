"""Decrypts and parses a bundle. static/js/seal.js makes them, and docs/api.md has the format."""

import base64
import hmac
import json
import re
import zlib
from dataclasses import dataclass, field, replace
from typing import Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from fieldapp.core import codes, db
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.incidents.models import Incident
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import Refused, envelope
from fieldapp.journal.envelope import BATCH_BYTES, Envelope

MAX_ENTRIES = 1000
_MAX_UNPACKED_BYTES = 2 * BATCH_BYTES
_NONCE_BYTES = 12
_START = re.compile(r"\s*FIELDAPP(\d{1,4})\.")
_WHOLE = re.compile(r"(FIELDAPP1\.([\w-]+))\.([\w-]+)", re.ASCII)
_DAMAGED = "The bundle is damaged or cut short. Have its author hand it over again"
_ALTERED = (
    "The bundle’s seal is broken: it was altered, cut short, or made for another server. "
    "Have its author hand it over again"
)


class BrokenBundle(Exception):
    """The bundle cannot be used at all. The message tells its carrier why."""


@dataclass(frozen=True)
class Bundle:
    """An opened bundle. `claim` names the device that sealed it."""

    claim: Claim
    envelopes: list[Envelope]
    # If the bundle is a pass, the id of the check-in entry inside it.
    check_in: str
    # The JSON that each of `envelopes` was parsed from.
    raw_entries: list[dict[str, Any]] = field(default_factory=list)


def is_bundle(data: bytes) -> bool:
    return bool(_START.match(as_text(data[:200])))


def as_text(data: bytes) -> str:
    """Decode a bundle's file, undoing what editors and mail programs do to text.

    They add byte order marks, wrap lines, and save as UTF-16.
    """
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return "".join(data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace").split())


def unseal(text: str, incident: Incident) -> Bundle:
    """Decrypt and parse a bundle for this incident, or raise `BrokenBundle`."""
    if len(text) > BATCH_BYTES:
        raise BrokenBundle("The bundle is over 2 MB")
    if (start := _START.match(text)) and start[1] != "1":
        raise BrokenBundle("The bundle is from a newer release of fieldapp. Upgrade this server")
    try:
        return _decrypt_and_parse(text, incident)
    except InvalidTag:
        raise BrokenBundle(_ALTERED) from None
    except (ValueError, TypeError, KeyError, RecursionError, zlib.error, Refused):
        raise BrokenBundle(_DAMAGED) from None


def reseal(text: str, claim: Claim, entries: list[dict[str, Any]]) -> str:
    """Return the bundle `text`, which `claim` sealed, with these entries in place of its own.

    The nonce is a keyed hash of the content, so the same bundle always comes out the same, and can
    be recognized as a repeat. Versions of zlib compress differently, so only a big one is packed.
    """
    head = text.rpartition(".")[0]
    packed = json.dumps(entries, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    if len(packed) > BATCH_BYTES // 2:
        packed = zlib.compress(packed, 9)
    nonce = hmac.digest(codes.key("reseal", head), packed, "sha256")[:_NONCE_BYTES]
    sealed = nonce + AESGCM(claim.sealing_key).encrypt(nonce, packed, head.encode())
    return f"{head}.{base64.urlsafe_b64encode(sealed).decode().rstrip('=')}"


def _decrypt_and_parse(text: str, incident: Incident) -> Bundle:
    parts = _WHOLE.fullmatch(text)
    if parts is None:
        raise BrokenBundle(_DAMAGED)
    label = json.loads(_decode_base64(parts[2]))
    sealed = _decode_base64(parts[3])
    if label["incident"] != incident.id:
        raise BrokenBundle("The bundle is from another incident")
    if not ID_PATTERN.fullmatch(label["device"]):
        raise BrokenBundle(_DAMAGED)
    claim = Claim(Use.SEND, incident.id, label["device"])
    nonce, ciphertext = sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:]
    entries = _unpack_entries(
        AESGCM(claim.sealing_key).decrypt(nonce, ciphertext, parts[1].encode())
    )
    if len(entries) > MAX_ENTRIES:
        raise BrokenBundle(f"The bundle has over {MAX_ENTRIES:,} entries")
    parsed = [envelope.read(raw, incident.id) for raw in entries]
    epoch = db.epoch()
    # An entry saved before a restore may depend on one that is not back yet, so it counts as
    # resent.
    envelopes = [
        replace(each, resent=each.resent or (raw.get("epoch") or epoch) != epoch)
        for each, raw in zip(parsed, entries, strict=True)
    ]
    return Bundle(claim, envelopes, str(label.get("check_in", "")), entries)


def _unpack_entries(packed: bytes) -> list[Any]:
    if not packed.startswith(b"["):
        inflater = zlib.decompressobj()
        packed = inflater.decompress(packed, _MAX_UNPACKED_BYTES)
        if inflater.unconsumed_tail:
            raise BrokenBundle("The bundle is over 4 MB unpacked")
    return list(json.loads(packed))


def _decode_base64(text: str) -> bytes:
    found = base64.urlsafe_b64decode(text + "==")
    # The last character has spare bits, which could otherwise be changed unnoticed.
    if base64.urlsafe_b64encode(found).decode().rstrip("=") != text:
        raise BrokenBundle(_DAMAGED)
    return found
