"""Where a resource that is checking out goes next."""

from typing import NamedTuple

from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import progress, units
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.web.switches import Switch, moment, until

# The crew's phone learns of a sign-off by scanning the signer's code. One person may also be both.
SIGNED = ("heard.demob.sign", "demob.sign")


class Stop(NamedTuple):
    title: str
    # Where to find it, or why it holds the check-out.
    detail: str
    # It is behind the crew once any of these is off.
    when: tuple[Switch, ...] = ()


def stops_of(incident: Incident, found: progress.Progress) -> list[Stop]:
    """Return the stops in order: units that have not answered, those with a hold, then Demob."""
    places = progress.load_defaults(incident).places
    stops = [
        Stop(
            row.unit.title,
            f"On hold: {row.unsafe or row.hold.remarks[:200]}"
            if row.hold
            else place_of(row, found.checkout.card, places),
            () if row.unsafe else (until(SIGNED, **signature_fields(found, row)),),
        )
        for row in sorted(found.outstanding, key=lambda row: row.state == "held")
    ]
    return [*stops, Stop("Demobilization Leader", places.get("demob", ""))]


def signature_fields(found: progress.Progress, row: progress.Row) -> dict[str, str]:
    """Return what a sign-off of this row has to match. One from before its hold does not count."""
    checkout = found.checkout
    fields = {"resource": checkout.card.id, "checkout": checkout.start, "unit": row.unit.key}
    return fields | ({"_since": moment(row.hold.at)} if row.hold else {})


def place_of(row: progress.Row, card: Resource, places: dict[str, str]) -> str:
    """Return where to find a unit or, for the supervisor's row, who that is."""
    if row.unit.key != units.SUPERVISOR.key:
        return row.unit.where or places.get(row.unit.key, "")
    team = card.parent if card.parent_id else card.team
    if team and team.in_charge and team.holder_id != card.holder_id:
        return str(team.in_charge)
    above = (each.supervisor for each in (card, *hierarchy.ancestors(card)) if each.supervisor_id)
    return next((each.shown_name for each in above if each), "You have none, so Demob signs for it")
