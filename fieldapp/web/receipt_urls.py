"""The signed URL that a phone posts to, to say that it has stored or shown some records."""

from collections.abc import Iterable

from flask import url_for

from fieldapp.core import codes
from fieldapp.core.access.guards import current


def delivery_url(records: Iterable[str]) -> str:
    """Return the URL that reports these records as delivered, or "" if there are none."""
    if not (joined_ids := ".".join(sorted(records))):
        return ""
    return url_for("deliveries.note", records=joined_ids, proof=delivery_proof(joined_ids))


def delivery_proof(joined_ids: str) -> str:
    """Return the signature that shows that the server offered these records to this member."""
    return codes.derive("received", current().member.id, joined_ids)
