"""A crew that checked in on the road, until and as it arrives."""

from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import records
from fieldapp.journal import Context
from fieldapp.journal.models import Entry
from fieldapp.resources import current_status, duplicates, hierarchy, lookup
from fieldapp.resources.models import Resource, ShiftMark
from fieldapp.tracking.orders import arrivals

_ARRIVALS = ("checkin", "checkin.arrive", "checkin.confirm", "pass.accept")


def travelling(incident: Incident) -> list[Resource]:
    return list(
        arrivals.expected(incident).where(Resource.imported == {}, Resource.parent.is_null())
    )


def orders_met(incident: Incident) -> dict[str, Resource]:
    """The order that each crew on the road would take over. The desk sees the two as one."""
    found = arrivals.matches(incident, travelling(incident), by_name=False)
    return {crew: order for crew, order in found.items() if order.parent_id is None}


def arrive(context: Context, crew: Resource, station: Station) -> None:
    """Whoever it checked in for having no phone comes too, for a recorder to confirm."""
    lookup.keep_order_of_arrival(context, crew)
    context.after(Entry.subject << crew.ids, Entry.kind == "checkin.add")
    along = (
        each.id
        for each in travelling(context.incident)
        if each.kept_by_id and each.kept_by_id == crew.holder_id and each != crew
    )
    _bring_in(context, crew, station)
    for each in context.recall("along", list(along)):
        other = lookup.by_id(context.actor, each) or context.missing("resource", each, "a resource")
        if other.on_the_road:
            _bring_in(context, other, station)


def seen_earlier(context: Context, crew: Resource) -> None:
    """Of a recorder's scan and the crew's own tap, the earlier stands, whichever is sent first."""
    at, was = context.entry.made_at, crew.checked_in_at
    # Unless someone has since typed a time.
    taken_from = Entry.select().where(
        Entry.subject << crew.ids, Entry.kind << _ARRIVALS, Entry.made_at == was
    )
    if at < was and lookup.came_by_road(crew) and taken_from.exists():
        everyone = [
            each for each in (crew, *hierarchy.descendants([crew])) if each.checked_in_at == was
        ]
        ids = list(hierarchy.with_linked(everyone))
        for each in Resource.select().where(Resource.id << ids, Resource.checked_in_at == was):
            records.write(context, each.id, checked_in_at=at)
        # Before schema 0006, the crew's first start was copied onto its parts.
        first = (ShiftMark.resource << ids) & ShiftMark.starts & ShiftMark.with_team
        ShiftMark.update(at=at, ranked_at=at).where(first, ShiftMark.at == was).execute()
        records.settled(context, crew.id)
        current_status.settle(ids)


def _bring_in(context: Context, crew: Resource, station: Station) -> None:
    crew = arrivals.check_in(context, crew, context.entry.made_at, station)
    current_status.settle([crew.id])
    # Some of them may have checked in at the poster as well.
    for each in (crew, *hierarchy.descendants([crew])):
        duplicates.look_for(each.id, later_too=True)
