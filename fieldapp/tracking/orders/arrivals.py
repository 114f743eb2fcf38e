"""An expected card meets whoever arrives for it."""

from collections import defaultdict
from datetime import datetime

from peewee import ModelSelect

from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import records
from fieldapp.journal import Context
from fieldapp.resources import current_status, decisions, hierarchy, lookup, similarity
from fieldapp.resources.models import DecisionKind, Resource
from fieldapp.resources.similarity import Said


def expected(incident: Incident) -> "ModelSelect[Resource]":
    return Resource.cards(incident).where(Resource.status == "expected")


def matches(
    incident: Incident, arrivals: list[Resource], *, by_name: bool = True
) -> dict[str, Resource]:
    """The card that each arrival would take over: by request number or, failing that, by name.

    A unit's name may be typed another way, so its leader and unit number serve too.
    """
    numbers = [each.order_number for each in arrivals if each.order_number]
    keys = [key for each in arrivals for key in (each.name_key, each.leader_key) if key]
    units = [each.unit_key for each in arrivals if each.unit_key and by_name]
    numbered, named, by_unit, found = {}, defaultdict(list), defaultdict(list), {}
    for card in expected(incident).where(
        (Resource.order_number << numbers)
        | (Resource.name_key << keys)
        | (Resource.unit_key << units)
    ):
        if not card.on_the_road:
            numbered[card.order_number] = card
            named[card.name_key].append(card)
            by_unit[card.unit_key].append(card)
    for arrival in (each for each in arrivals if not (each.imported or each.unordered)):
        namesakes = named[arrival.name_key] if arrival.name_key else []
        if arrival.unit_key and not namesakes:
            leader = Said.on(arrival).person
            namesakes = [
                c for c in by_unit[arrival.unit_key] if similarity.of_people(c.leader, leader)
            ]
        if arrival.order_number and (ordered := numbered.get(arrival.order_number)):
            found[arrival.id] = _member_meant(arrival, ordered, namesakes) or ordered
        elif (
            by_name
            and len(namesakes) == 1
            and not (arrival.order_number and namesakes[0].order_number)
        ):
            found[arrival.id] = namesakes[0]
    return found


def as_arrived(context: Context, at: datetime, station: Station) -> dict[str, object]:
    """The columns of a card that was expected, and has come."""
    return {
        "status": "available",
        "station": station,
        "checked_in_at": at,
        "late": context.entry.late,
    }


def check_in(context: Context, card: Resource, at: datetime, station: Station) -> Resource:
    """It arrives, with all that was ordered under it. Those are on whatever shift it is on."""
    came = context.server_time.isoformat(timespec="microseconds")
    for each in (card, *hierarchy.descendants([card], expected=True)):
        for row in map(Resource.get_by_id, each.ids):
            if row.id == each.id or not row.imported:
                columns = as_arrived(context, at, station) | {
                    "edited": row.edited | {"status": came}
                }
                records.write(context, row.id, **columns, timed=each is card)
    return records.settled(context, card.id)


def take_over(context: Context, arrival: Resource, card: Resource) -> None:
    """The arrival's own answers stand, and the order fills in the rest. See `Replay._take_over`."""
    said = arrival.personnel if arrival.kind != "person" else None
    enough = context.recall("enough", said is None or said >= card.headcount)
    meant = lookup.meant(context, arrival)
    meant = arrival.id if Resource.get_by_id(meant).expected else meant
    detail = {"enough": enough, "trust": decisions.trust_in(context)}
    decisions.record(context, DecisionKind.TAKE_OVER, card.id, meant, **detail)
    now = records.settled(context, meant)
    context.meant[now.id] = meant
    if card.id in now.ids:
        records.note_title(now)
        current_status.remark(context, now, f"Took over the expected card {card.label}")


def _member_meant(arrival: Resource, card: Resource, namesakes: list[Resource]) -> Resource | None:
    """A member who gives the crew's number means their own card, unless they lead it."""
    if arrival.kind != "person" or arrival.name_key == card.leader_key:
        return None
    return next((each for each in namesakes if card in hierarchy.ancestors(each)), None)
