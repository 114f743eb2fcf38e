"""Checking in, and finishing or correcting a check-in."""

from datetime import datetime

from fieldapp.access.actor import anyone, staff
from fieldapp.access.permissions import Can
from fieldapp.checkin import forms, records
from fieldapp.incidents.models import PosterCode, Station
from fieldapp.journal import STAFF, Context, News, Premature, Refused, edits, kind
from fieldapp.resources import events, lookup, naming, standing
from fieldapp.resources.models import Resource

AUTOMATIC = "Auto"


@kind("checkin", forms.CheckIn, write=anyone, read=STAFF, admits=True, news=News.STAFF)
def check_in(context: Context, form: forms.CheckIn) -> None:
    actor, earlier = context.actor, lookup.own(context.actor)
    station, current_code, ahead = station_for(context, form.station.data)
    at = context.happened(form.at.data)
    if ahead:
        # The link is the only code that a crew's phone has, also once it has arrived by its pass.
        since = (
            earlier.checked_in_at if earlier and not (earlier.expected or earlier.gone) else None
        )
        arrived = context.recall("arrived", since.isoformat() if since else "")
        ahead = context.recall("ahead", not arrived)
        at = max(at, datetime.fromisoformat(arrived)) if arrived else at
    is_holder = form.holder.data == "yes" if form.holder.data else earlier is None
    is_holder = context.recall("self", is_holder)
    resource = records.create(
        context,
        context.entry.id,
        station=station,
        holder=actor.member if is_holder else None,
        checked_in_at=context.happened(at),
        status="expected" if ahead else "available",
        **_identity(form),
        **{name: form[name].data for name in forms.DETAILS},
    )
    again = context.recall("again", bool(earlier and _is_second_tap(earlier, resource)))
    if is_holder and earlier and again:
        resource = _fold_in(resource, earlier)
    else:
        records.look_for_twin(resource)
    context.entry.subject = resource.id
    if resource.kind != "person":
        records.add_parts(context, resource, form.unit.data, form.person.data)
    records.changed(context, resource)
    trusted = context.incident.auto_confirm or (is_holder and staff(actor))
    if resource.expected:
        if not ahead:
            events.scanned_in.send(
                context, resource=resource, station=station, trusted=current_code
            )
    elif actor.can(Can.RECORD):
        records.confirm(context, resource, actor.member.name or resource.person)
        events.confirmed.send(context, resource=resource, card="")
        resource = Resource.get_by_id(resource.id)
    elif context.recall("confirmed", current_code and trusted):
        records.confirm(context, resource, AUTOMATIC)
    if is_holder:
        records.name_holder(resource)
        events.claimed.send(context, resource=resource)


@kind("checkin.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    resource = _editable(context, lookup.card(context, form.resource.data))
    if resource.formed:
        raise Refused("resource", "That team was formed on the incident. Change it on its T-card")
    identity = (resource.name, resource.leader, resource.order_number)
    edits.merge(context, form, resource, f"resource:{resource.id}")
    for name in ("name", "agency", "kind", "checked_in_at"):
        # A roster need not give an agency.
        if not getattr(resource, name) and not (name == "agency" and resource.imported):
            raise Refused(name, f"Fill in “{form[name].label.text}”")
    if resource.kind == "person":
        if resource.parts():
            raise Refused("kind", "Take its people and units off the list first")
        resource.leader = ""
    resource.save()
    if old := context.recall("renamed", identity[0] if identity[0] != resource.name else ""):
        standing.remark(context, resource, f"Renamed from {old}")
    if identity != (resource.name, resource.leader, resource.order_number):
        records.look_for_twin(resource)
    records.changed(context, resource)
    records.name_holder(resource)


@kind("checkin.add", forms.AddParts, write=anyone, read=STAFF, news=News.STAFF)
def add_parts(context: Context, form: forms.AddParts) -> None:
    team = _editable(context, lookup.named(context, form.resource.data))
    if team.kind == "person":
        raise Premature("resource", "Change this check-in to a crew or team first")
    if team.gone:
        raise Premature("resource", "This one has left the incident. Check the others in afresh")
    if not (form.unit.data or form.person.data):
        raise Refused("person", "List at least one person or unit")
    lookup.keep_order_of_arrival(context, team)
    if not team.expected and lookup.came_by_road(team):
        since = context.recall("arrived", team.checked_in_at.isoformat())
        context.happened(max(context.entry.made_at, datetime.fromisoformat(since)))
    records.add_parts(context, team, form.unit.data, form.person.data)
    records.changed(context, team)


def _editable(context: Context, resource: Resource) -> Resource:
    allowed = context.actor.can(Can.RECORD) or lookup.answers_for(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or a recorder can change that check-in")
    return resource


def station_for(context: Context, given: str) -> tuple[Station, bool, bool]:
    """The station, whether its code is current, and whether for the road. Staff may give its id."""
    poster = PosterCode.find(given)
    if poster and poster.station.incident_id == context.incident.id:
        return poster.station, not poster.replaced, poster.for_the_road
    named = Station.get_or_none(Station.id == given, Station.incident == context.incident)
    if named and staff(context.actor):
        return named, True, False
    raise Premature("station", "That is not a station on this incident. Scan its poster again")


def _identity(form: forms.CheckIn) -> dict[str, object]:
    """What is checking in. `name` is the leader's when the unit has an ID of its own."""
    several = (form.personnel.data or 1) > 1 or form.unit.data or form.person.data
    kind_ = form.kind.data or ("crew" if several else "person")
    name, unit_id = form.name.data, form.identifier.data
    identity: dict[str, object] = {"kind": kind_, "name": name, "agency": form.agency.data}
    if kind_ != "person":
        leader = name if unit_id or form.kind.data else ""
        identity |= {"name": unit_id or name, "leader": leader, "personnel": form.personnel.data}
    return identity


def _is_second_tap(earlier: Resource, again: Resource) -> bool:
    same_person = naming.name_key(earlier.person) == naming.name_key(again.person)
    same_unit = (earlier.kind, earlier.name_key) == (again.kind, again.name_key)
    return same_person and same_unit and not earlier.gone


def _fold_in(again: Resource, earlier: Resource) -> Resource:
    """The second entry's id stays, as another name for the first record."""
    records.fill_blanks(earlier, again)
    again.merged_into = earlier
    again.save()
    # It may start a shift.
    standing.settle([earlier.id])
    return earlier
