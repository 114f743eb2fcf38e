"""Brings a signed ICS 209 to the attention of the chiefs who may approve it."""

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.models import Document

# The `Document.state` of a 209 that is signed and not yet approved.
AWAITS_APPROVAL = "Awaits approval"


def report_awaiting_approval(actor: Actor) -> Document | None:
    """Return the latest 209 if it is waiting for an approval that the actor may give."""
    if not actor.holds(*CHIEFS):
        return None
    reports = Document.select(Document.sheet, Document.state).where(
        Document.incident == actor.incident, Document.number == "209", Document.discarded == ""
    )
    latest: Document | None = reports.order_by(Document.serial.desc()).first()
    return latest if latest and latest.state == AWAITS_APPROVAL else None


def approvers(incident: Incident) -> list[str]:
    """Return the ids of the members whose pages show that a 209 is waiting for approval."""
    return positions.holders(incident, *CHIEFS)
