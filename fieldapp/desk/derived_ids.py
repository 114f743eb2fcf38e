"""Ids that follow from facts, so that every server and phone comes to the same one."""

import hashlib
import json
import uuid

_IDS = uuid.UUID("0c5b7a52-52f3-4d0e-8f0a-7c1f3e9d6b24")
_canonical = json.JSONEncoder(sort_keys=True).encode


def name_for(*facts: str) -> str:
    return str(uuid.uuid5(_IDS, " ".join(facts)))


def digest(value: object) -> str:
    return hashlib.sha256(_canonical(value).encode()).hexdigest()[:16]
