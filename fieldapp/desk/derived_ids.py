"""Ids and digests computed from facts, so that the same facts give the same id on any server."""

import hashlib
import json
import uuid

_NAMESPACE = uuid.UUID("0c5b7a52-52f3-4d0e-8f0a-7c1f3e9d6b24")
_canonical_json = json.JSONEncoder(sort_keys=True).encode


def derive_id(*facts: str) -> str:
    """Return the UUID that these facts always give."""
    return str(uuid.uuid5(_NAMESPACE, " ".join(facts)))


def digest(value: object) -> str:
    """Return a short hash of a value that JSON can hold."""
    return hashlib.sha256(_canonical_json(value).encode()).hexdigest()[:16]
