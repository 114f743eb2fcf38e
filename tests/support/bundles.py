"""Sealing as docs/api.md describes it, with no code shared with the product."""

import base64
import json
import os
import re
import zlib

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from tests.support.people import entry


def text_of(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def key_of(person):
    return bytes.fromhex(re.search(r'"key": "(\w+)"', person.html("outbox"))[1])


def seal(person, entries, key=None, pack=zlib.compress, **says):
    label = {"incident": person.incident, "device": person.id, "count": len(entries), **says}
    head, nonce = f"FIELDAPP1.{text_of(json.dumps(label).encode())}", os.urandom(12)
    cipher = AESGCM(key or key_of(person))
    sealed = cipher.encrypt(nonce, pack(json.dumps(entries).encode()), head.encode())
    return f"{head}.{text_of(nonce + sealed)}"


def pieces(text):
    return re.findall(".{1,10000}", text)


def sealed_check_in(cast):
    """The fields of an entry that carries another phone's check-in."""
    fields = {"station": cast.camp.station, "self": "no", "name": "Sam", "agency": "Sample"}
    arriving = entry("checkin", fields)
    return {"sealed": seal(cast.spare, [arriving], check_in=arriving["id"])}
