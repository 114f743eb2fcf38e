"""What the recorder does with arrivals: confirm, turn away, merge, and sign the list."""

from fieldapp.access.actor import able, anyone
from fieldapp.access.permissions import Can
from fieldapp.checkin import forms, records, sheet
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind, signatures
from fieldapp.resources import events, family, lookup
from fieldapp.resources.models import Resource
from fieldapp.settings.actions import find_station

records_arrivals = able(Can.RECORD)


@kind("checkin.confirm", forms.Confirm, write=records_arrivals, read=STAFF, news=News.STAFF)
def confirm(context: Context, form: forms.Confirm) -> None:
    accept(context, form.resource.data, form.station.data, form.card.data)


def accept(
    context: Context, resource_id: str, station_id: str, card: str = "", *, in_person: bool = False
) -> None:
    """An order that was cancelled is only put back, unless the crew is there `in_person`."""
    resource = _line_or_order(context, resource_id)
    cancelled = resource.turned_away_at
    if context.prevails(f"listed:{resource.id}") and cancelled:
        _put_back(context, resource)
    if not resource.expected:
        records.confirm(context, resource, context.actor.member.shown_name)
        events.confirmed.send(context, resource=resource, card=card)
    elif not cancelled or (in_person and not resource.turned_away_at):
        usual = resource.station or context.incident.stations()[0]
        station = find_station(context, station_id) if station_id else usual
        events.arriving.send(context, resource=resource, station=station)


@kind("checkin.turn_away", forms.TurnAway, write=anyone, read=STAFF)
def turn_away(context: Context, form: forms.TurnAway) -> None:
    actor, resource = context.actor, _line_or_order(context, form.resource.data)
    leads_it = any(lookup.is_own(actor, team) for team in family.ancestors(resource))
    allowed = records_arrivals(actor) or leads_it
    context.require(allowed, "resource", "Only a recorder, or the leader of its team, can do that")
    if not context.prevails(f"listed:{resource.id}"):
        return
    if resource.released_at:
        raise Refused("resource", "This one has already been released")
    leaving = lookup.leaving(context, resource)
    if resource.turned_away_at is None:
        why = {"turned_away_at": context.entry.made_at, "turned_away_for": form.reason.data}
        records.change_all(context, leaving, **why)
        records.changed(context, Resource.get_by_id(resource.id))


@kind("checkin.merge", forms.Merge, write=records_arrivals, read=STAFF)
def merge(context: Context, form: forms.Merge) -> None:
    duplicate = lookup.named(context, form.resource.data)
    kept = lookup.named(context, form.into.data, "into")
    if duplicate == kept:
        return
    if kept.kind == "person" and duplicate.kind != "person":
        # A leader who first checked in alone: the record with the unit in it has to survive.
        duplicate, kept = kept, duplicate
        context.entry.subject = kept.id
    _check_can_join(duplicate, kept)
    events.merging.send(context, duplicate=duplicate, kept=kept)
    old_team = duplicate.parent_id
    records.repoint(duplicate, kept)
    kept = Resource.get_by_id(kept.id)
    _take_over(kept, duplicate)
    records.retire(context, duplicate, kept)
    records.changed(context, kept)
    if kept.confirmed_at:
        records.confirm(context, kept, kept.confirmed_by)
    _recount(context, old_team)


@kind("checkin.attach", forms.Attach, write=records_arrivals, read=STAFF)
def attach(context: Context, form: forms.Attach) -> None:
    team = lookup.named(context, form.into.data, "into") if form.into.data else None
    resource = lookup.named(context, form.resource.data)
    if not context.prevails(f"team:{resource.id}"):
        return
    if team:
        if team.kind == "person" or team == resource:
            raise Refused("into", "Choose a crew, unit or team")
        _check_can_join(resource, team)
        if len(list(family.ancestors(team))) >= family.DEEPEST:
            raise Refused("into", "Choose a team higher up: these are nested too deeply")
    old_team, resource.parent, resource.twin = resource.parent_id, team, None
    resource.ordered_under = None
    if team:
        resource.team = None
    records.changed(context, resource)
    if team and team.confirmed_at:
        records.confirm(context, resource, context.actor.member.shown_name)
    _recount(context, old_team)


@kind("checkin.distinct", forms.Distinct, write=records_arrivals, read=STAFF)
def mark_distinct(context: Context, form: forms.Distinct) -> None:
    resource = lookup.named(context, form.resource.data)
    resource.twin = None
    resource.save()


@kind("checkin.sign", forms.SignList, write=records_arrivals, read=STAFF)
def sign_list(context: Context, form: forms.SignList) -> None:
    station, seen = find_station(context, form.station.data), context.seen(form.version.data)
    content = context.recall("content", sheet.as_signed(station, seen))
    signatures.sign(context, form.signature.data, sheet.key(station), seen=seen, content=content)


def _line_or_order(context: Context, resource_id: str) -> Resource:
    found = lookup.card(context, resource_id)
    return found if found.expected else lookup.named(context, resource_id)


def _put_back(context: Context, resource: Resource) -> None:
    """Undo a turning away, for it and for the parts that went with it."""
    if any(team.turned_away_at for team in family.ancestors(resource)):
        raise Refused("resource", "Its team was turned away. Put the team back")
    with_it, level = [], [resource]
    while level:
        same_moment = Resource.turned_away_at == resource.turned_away_at
        level = list(Resource.select().where(Resource.parent << level, same_moment))
        with_it += level
    records.change_all(context, with_it, turned_away_at=None, turned_away_for="")
    resource.turned_away_at, resource.turned_away_for = None, ""
    # They may have scanned the poster again in the meantime.
    records.look_for_twin(resource, later_too=True)
    records.changed(context, resource)


def _check_can_join(resource: Resource, other: Resource) -> None:
    if resource.gone or other.gone:
        raise Premature("into", "One of these has left the incident. Choose two that are here")
    if resource in list(family.ancestors(other)):
        raise Refused("into", "That is one of its own parts. Choose another record")


def _take_over(kept: Resource, duplicate: Resource) -> None:
    records.fill_blanks(kept, duplicate)
    if duplicate.checked_in_at < kept.checked_in_at:
        # The later one stays with the duplicate, where it can still start a shift.
        kept.checked_in_at, duplicate.checked_in_at = duplicate.checked_in_at, kept.checked_in_at
        kept.timed, duplicate.timed = duplicate.timed, kept.timed
    kept.holder = kept.holder or duplicate.holder
    kept.supervisor = kept.supervisor or duplicate.supervisor
    kept.team = kept.team or duplicate.team
    if kept.twin_id == kept.id:
        kept.twin = None
    if not kept.confirmed_at:
        kept.confirmed_at, kept.confirmed_by = duplicate.confirmed_at, duplicate.confirmed_by
    if not kept.parent_id and kept not in list(family.ancestors(duplicate)):
        kept.parent = duplicate.parent_id


def _recount(context: Context, team_id: str | None) -> None:
    if team_id:
        records.changed(context, Resource.get_by_id(team_id))
