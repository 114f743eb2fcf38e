"""Says when a release can do without sign-offs, and lists the releases that did."""

from fieldapp.core.access import positions
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import progress
from fieldapp.field.demob.models import Checkout
from fieldapp.resources.models import Resource

_LATEST_LIMIT = 20


def needs_no_sign_offs(incident: Incident) -> bool:
    """Return whether the incident is small, or nobody holds a position that usually signs a 221."""
    if incident.small:
        return True
    usual = progress.load_defaults(incident)
    signers = [*usual.ticked, *(row["position"] for row in usual.extras)]
    return not positions.holders(incident, *filter(None, signers))


def latest_releases(incident: Incident) -> list[Checkout]:
    """Return the last few direct releases that stand, so that a slip can be undone offline."""
    found = progress.checkouts(incident).where(Checkout.direct, Checkout.released_at.is_null(False))
    latest = found.order_by(Checkout.seq.desc(), *Resource.request_number_order())
    return Checkout.load_cards(latest.limit(_LATEST_LIMIT))
