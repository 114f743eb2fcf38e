"""Crews that checked in on the road: their expected cards, and their arrival at a station."""

from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import records
from fieldapp.journal import Context
from fieldapp.journal.models import Entry
from fieldapp.resources import current_status, duplicates, hierarchy, lookup
from fieldapp.resources.models import Resource, ShiftMark
from fieldapp.tracking.orders import arrivals

# The kinds of entry that can set the time at which a crew checked in.
_ARRIVAL_KINDS = ("checkin", "checkin.arrive", "checkin.confirm", "pass.accept")


def travelling(incident: Incident) -> list[Resource]:
    """Return the resources that checked in on the road and have not arrived, less their parts."""
    return list(
        arrivals.select_expected(incident).where(Resource.imported == {}, Resource.parent.is_null())
    )


def orders_by_crew(incident: Incident) -> dict[str, Resource]:
    """Return the order that each crew on the road would take over, by the crew's id.

    Staff are shown the crew and its order as one card.
    """
    found = arrivals.match_orders(incident, travelling(incident), by_name=False)
    return {crew: order for crew, order in found.items() if order.parent_id is None}


def arrive(context: Context, crew: Resource, station: Station) -> None:
    """Check in a crew that was on the road, at the station where it has arrived.

    Anyone without a phone whom the crew's leader checked in on the road arrives too, for a recorder
    to confirm.
    """
    lookup.wait_for_arrival_after_restore(context, crew)
    context.after(Entry.subject << crew.ids, Entry.kind == "checkin.add")
    along = (
        each.id
        for each in travelling(context.incident)
        if each.kept_by_id and each.kept_by_id == crew.holder_id and each != crew
    )
    _check_in_from_road(context, crew, station)
    for each in context.recall("along", list(along)):
        other = lookup.find_card(context.actor, each) or context.missing(
            "resource", each, "a resource"
        )
        if other.on_the_road:
            _check_in_from_road(context, other, station)


def backdate_arrival(context: Context, crew: Resource) -> None:
    """Move a crew's time of arrival back to this entry's, if this entry was saved earlier.

    A recorder's scan of the pass and the crew's own scan of the poster both record the arrival. The
    earlier one counts, whichever reaches the server first.
    """
    at = context.entry.made_at
    current_time = crew.checked_in_at
    # If no arrival entry has the current time, someone has typed it since, and it is left alone.
    source_entries = Entry.select().where(
        Entry.subject << crew.ids, Entry.kind << _ARRIVAL_KINDS, Entry.made_at == current_time
    )
    if at < current_time and lookup.has_checked_in_ahead(crew) and source_entries.exists():
        everyone = [
            each
            for each in (crew, *hierarchy.descendants([crew]))
            if each.checked_in_at == current_time
        ]
        ids = list(hierarchy.card_ids_by_check_in(everyone))
        for each in Resource.select().where(
            Resource.id << ids, Resource.checked_in_at == current_time
        ):
            records.write(context, each.id, checked_in_at=at)
        # Before schema 0006, the crew's first start was copied onto its parts.
        first = (ShiftMark.resource << ids) & ShiftMark.starts & ShiftMark.with_team
        ShiftMark.update(at=at, ranked_at=at).where(first, ShiftMark.at == current_time).execute()
        records.settle_card(context, crew.id)
        current_status.update_statuses(ids)


def _check_in_from_road(context: Context, crew: Resource, station: Station) -> None:
    """Check in one card from the road, and look for duplicates of it and of its parts."""
    crew = arrivals.check_in(context, crew, context.entry.made_at, station)
    current_status.update_statuses([crew.id])
    # Some of the crew may also have checked in by themselves at the poster.
    for each in (crew, *hierarchy.descendants([crew])):
        duplicates.flag_duplicate(each.id, later_too=True)
