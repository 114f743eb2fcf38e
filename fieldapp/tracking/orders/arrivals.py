"""Matches arrivals to expected cards, and checks expected cards in."""

from collections import defaultdict
from datetime import datetime

from peewee import ModelSelect

from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import records
from fieldapp.journal import Context
from fieldapp.resources import current_status, decisions, hierarchy, lookup, similarity
from fieldapp.resources.models import DecisionKind, Resource
from fieldapp.resources.similarity import Identity


def select_expected(incident: Incident) -> "ModelSelect[Resource]":
    """Select the cards that have not arrived: orders, and crews that checked in on the road."""
    return Resource.cards(incident).where(Resource.status == "expected")


def match_orders(
    incident: Incident, arrivals: list[Resource], *, by_name: bool = True
) -> dict[str, Resource]:
    """Return the expected card that each arrival would take over, by the arrival's id.

    A card is matched by request number or, failing that and if `by_name`, by name. A unit's name
    may be typed another way, so its unit number and leader together also count as its name.
    """
    numbers = [each.order_number for each in arrivals if each.order_number]
    keys = [key for each in arrivals for key in (each.name_key, each.leader_key) if key]
    units = [each.unit_key for each in arrivals if each.unit_key and by_name]
    numbered = {}
    named = defaultdict(list)
    by_unit = defaultdict(list)
    found = {}
    for card in select_expected(incident).where(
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
            leader = Identity.from_card(arrival).person
            namesakes = [
                c for c in by_unit[arrival.unit_key] if similarity.compare_names(c.leader, leader)
            ]
        if arrival.order_number and (ordered := numbered.get(arrival.order_number)):
            found[arrival.id] = _find_member_card(arrival, ordered, namesakes) or ordered
        elif (
            by_name
            and len(namesakes) == 1
            and not (arrival.order_number and namesakes[0].order_number)
        ):
            found[arrival.id] = namesakes[0]
    return found


def arrival_columns(context: Context, at: datetime, station: Station) -> dict[str, object]:
    """Return the column values that turn an expected card into one that has arrived."""
    return {
        "status": "available",
        "station": station,
        "checked_in_at": at,
        "late": context.entry.late,
    }


def check_in(context: Context, card: Resource, at: datetime, station: Station) -> Resource:
    """Check in an expected card with everything ordered under it, and return the card.

    The parts start no shifts of their own: they are on whatever shift the card is on.
    """
    came = context.server_time.isoformat(timespec="microseconds")
    for each in (card, *hierarchy.descendants([card], expected=True)):
        for row in map(Resource.get_by_id, each.ids):
            if row.id == each.id or not row.imported:
                columns = arrival_columns(context, at, station) | {
                    "edited": row.edited | {"status": came}
                }
                records.write(context, row.id, **columns, timed=each is card)
    return records.settle_card(context, card.id)


def take_over(context: Context, arrival: Resource, card: Resource) -> None:
    """Merge an expected card into the arrival that came for it.

    The arrival's own answers win, and the order fills in the rest. The order's people come too,
    unless the arrival listed its own or gave a smaller head count: see `Replay._take_over`.
    """
    personnel = arrival.personnel if arrival.kind != "person" else None
    enough = context.recall("enough", personnel is None or personnel >= card.headcount)
    meant = lookup.meant_check_in_id(context, arrival)
    meant = arrival.id if Resource.get_by_id(meant).expected else meant
    detail = {"enough": enough, "trust": decisions.author_trust(context)}
    decisions.record(context, DecisionKind.TAKE_OVER, card.id, meant, **detail)
    merged = records.settle_card(context, meant)
    context.meant[merged.id] = meant
    if card.id in merged.ids:
        records.copy_position_to_title(merged)
        current_status.add_remark(context, merged, f"Took over the expected card {card.label}")


def _find_member_card(
    arrival: Resource, card: Resource, namesakes: list[Resource]
) -> Resource | None:
    """Return the card of a crew member who checked in with the crew's request number.

    Such a person means their own card in the crew, and not the crew's, unless they lead it.
    """
    if arrival.kind != "person" or arrival.name_key == card.leader_key:
        return None
    return next((each for each in namesakes if card in hierarchy.ancestors(each)), None)
