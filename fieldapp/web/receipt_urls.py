"""The signed address that a phone posts to once it has stored or shown some records."""

from collections.abc import Iterable

from flask import url_for

from fieldapp.core import codes
from fieldapp.core.access.guards import current


def address(records: Iterable[str]) -> str:
    if not (named := ".".join(sorted(records))):
        return ""
    return url_for("deliveries.note", records=named, proof=proof(named))


def proof(named: str) -> str:
    return codes.derive("received", current().member.id, named)
