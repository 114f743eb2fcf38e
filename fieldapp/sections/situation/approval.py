"""Bringing a signed 209 to those who may approve it."""

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.models import Document

AWAITS = "Awaits approval"


def awaiting(actor: Actor) -> Document | None:
    """The latest report, if it is signed and is theirs to approve."""
    if not actor.holds(*CHIEFS):
        return None
    reports = Document.select(Document.sheet, Document.state).where(
        Document.incident == actor.incident, Document.number == "209", Document.discarded == ""
    )
    latest: Document | None = reports.order_by(Document.serial.desc()).first()
    return latest if latest and latest.state == AWAITS else None


def approvers(incident: Incident) -> list[str]:
    return positions.holders(incident, *CHIEFS)
