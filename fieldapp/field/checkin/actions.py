"""Checking in, and finishing or correcting a check-in."""

from datetime import datetime, timedelta

from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.permissions import KIOSK, Can
from fieldapp.core.incidents.models import PosterCode, Station
from fieldapp.field.checkin import forms, leadership, records, team_codes
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind, lost_rights
from fieldapp.resources import current_status, decisions, duplicates, lookup, signals, spelling
from fieldapp.resources.models import DETAILS, DecisionKind, Resource

AUTOMATIC = "Auto"
# A crew may give the time at which it will arrive. Past this, a time is a slip of the thumb.
_FURTHEST_AHEAD = timedelta(days=1)
_TOO_FAR_AHEAD = "Enter a time that has passed. Check the date"


@kind("checkin", forms.CheckIn, write=anyone, read=STAFF, admits=True, news=News.STAFF)
def check_in(context: Context, form: forms.CheckIn) -> None:
    actor, earlier = context.actor, lookup.own(context.actor)
    is_holder = form.holder.data == "yes" if form.holder.data else earlier is None
    is_holder = context.recall("self", is_holder)
    if not is_holder:
        _hold_if_no_longer_a_recorder(context)
    team, current_code = (
        team_codes.team_named(context, form.team.data) if form.team.data else (None, True)
    )
    if team and not form.station.data:
        station, ahead = team_codes.station_of(team), context.recall("with its team", team.expected)
    else:
        station, current_code, ahead = station_for(context, form.station.data)
    ahead = _arrival(context, form, earlier, ahead=ahead)
    said = Resource(**_identity(form))
    again = _first_check_in(context, said) if is_holder else None
    # A second check-in arrives with the first, if that is still on the road.
    on_the_road = bool(again and again.kept.on_the_road and not again.gone)
    follows = bool(again) and context.recall("follows", on_the_road)
    resource = records.create(
        context,
        context.entry.id,
        station=station,
        holder=actor.member if is_holder else None,
        kept_by=None if is_holder or _enters_for_others(context) else actor.member,
        checked_in_at=context.entry.happened_at,
        status="expected" if ahead or follows else "available",
        **_identity(form),
        **{name: form[name].data for name in DETAILS},
    )
    listed = ([], []) if said.kind == "person" else (form.unit.data, form.person.data)
    added = records.add_parts(context, resource, *listed) if any(listed) else []
    if again:
        decisions.record(context, DecisionKind.AGAIN, resource.id, again.id)
    if team and current_code and not team.formed and team_codes.fits(resource, team):
        team_codes.join(context, resource, team, extra=form.extra.data)
    if is_holder:
        _name_holder(context, resource)
    _confirm_if_trusted(context, resource, is_holder=is_holder, current_code=current_code)
    card = records.settled(context, resource.id)
    records.offer_twins([resource.id, *added])
    context.entry.subject = context.meant[card.id] = resource.id
    if card.expected and not ahead:
        signals.scanned_in.send(context, resource=card, station=station, trusted=current_code)
    elif actor.can(Can.RECORD) and not card.expected:
        signals.confirmed.send(context, resource=card, card="")
    if team and current_code and team.formed:
        signals.joining.send(context, resource=card, team=team)
    if is_holder:
        signals.claimed.send(context, resource=resource)


@kind("checkin.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    card = _editable(context, lookup.card(context, form.resource.data))
    if card.formed:
        raise Refused("resource", "That team was formed on the incident. Change it on its T-card")
    changes = records.edits_in(context, form, card, f"resource:{card.id}")
    now = {name: value for name, (value, _) in changes.items()}
    _check_edit(context, form, card, now)
    new_leader = _take_out_new_leader(context, card, changes)
    records.edit(context, card, changes)
    records.write(context, card.id)
    after = records.settled(context, card.id)
    context.meant[after.id] = lookup.meant(context, card)
    if new_leader:
        leadership.hand_over(
            context, after, leadership.card_called(context, after, new_leader), "leader"
        )
    if old := context.recall("renamed", card.name if card.name != after.name else ""):
        current_status.remark(context, after, f"Renamed from {old}")
    if any(
        getattr(card, name) != getattr(after, name) for name in ("name", "leader", "order_number")
    ):
        duplicates.look_for(after.id)
    if "position" in changes:
        records.note_title(after)


@kind("checkin.add", forms.AddParts, write=anyone, read=STAFF, news=News.STAFF)
def add_parts(context: Context, form: forms.AddParts) -> None:
    team = _editable(context, lookup.named(context, form.resource.data))
    if team.kind == "person":
        raise Premature("resource", "Change this check-in to a crew or team first")
    left = team.released_at and team.left_at and team.left_at < context.server_time
    context.require(
        not left, "resource", "This one has left the incident. Check the others in afresh"
    )
    if not (form.unit.data or form.person.data):
        raise Refused("person", "List at least one person or unit")
    lookup.keep_order_of_arrival(context, team)
    if not team.expected and lookup.came_by_road(team):
        since = context.recall("arrived", team.checked_in_at.isoformat())
        context.happened(max(context.entry.made_at, datetime.fromisoformat(since)))
    added = records.add_parts(context, team, form.unit.data, form.person.data)
    records.write(context, team.id)
    records.settled(context, team.id)
    records.offer_twins(added)


def _editable(context: Context, resource: Resource) -> Resource:
    allowed = context.actor.can(Can.RECORD) or lookup.answers_for(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or a recorder can change that check-in")
    return resource


def _check_edit(context: Context, form: forms.Edit, card: Resource, now: dict[str, object]) -> None:
    for name in ("name", "agency", "kind", "checked_in_at"):
        # A roster need not give an agency.
        if not now.get(name, getattr(card, name)) and not (name == "agency" and card.imported):
            raise Refused(name, f"Fill in “{form[name].label.text}”")
    if now.get("kind") == "person" != card.kind and card.parts():
        raise Refused("kind", "Take its people and units off the list first")
    at = (
        form.checked_in_at.data
        if now.get("checked_in_at", card.checked_in_at) != card.checked_in_at
        else None
    )
    if at and at > context.entry.made_at + _FURTHEST_AHEAD and not context.proven:
        raise Refused("checked_in_at", _TOO_FAR_AHEAD)


def _take_out_new_leader(
    context: Context, card: Resource, changes: dict[str, tuple[object, datetime]]
) -> str:
    """Another name under Leader is a hand-over. The check-in goes on naming who made it."""
    if changes.get("kind", (card.kind,))[0] == "person":
        changes.pop("leader", None)
        changes |= {"leader": ("", changes["kind"][1])} if card.kind != "person" else {}
        return ""
    name, at = changes.get("leader", (card.leader, context.server_time))
    if name == card.leader:
        changes.pop("leader", None)
        return ""
    if context.recall("someone else", leadership.is_someone_else(card, str(name))):
        del changes["leader"]
        changes |= {"leader": (card.name, at)} if card.kind == "person" else {}
        return str(name)
    if card.handed_to:
        del changes["leader"]
        theirs = Resource.get_by_id(card.handed_to)
        column = "name" if theirs.kind == "person" else "leader"
        records.edit(context, theirs, {column: (name, at)} if name else {})
    return ""


def _hold_if_no_longer_a_recorder(context: Context) -> None:
    """Anyone may check in a companion, but a recorder's walk-up counts as confirmed."""
    actor = context.actor
    if not (actor.can(Can.RECORD) or actor.lapsed or context.proven):
        was = actor.with_back(lost_rights.unknown_to(actor, context.entry, context.known))
        context.require(not was.can(Can.RECORD), "station", "You no longer record arrivals")


def _enters_for_others(context: Context) -> bool:
    """A recorder or a kiosk has no right to a card just for having entered it."""
    return context.actor.can(Can.RECORD) or context.actor.member.title == KIOSK


def _arrival(
    context: Context, form: forms.CheckIn, earlier: Resource | None, *, ahead: bool
) -> bool:
    """Set when it happened, and say whether they are still on the road."""
    at = context.happened(form.at.data)
    if at > context.entry.made_at + _FURTHEST_AHEAD and not (ahead or context.proven):
        raise Refused("at", _TOO_FAR_AHEAD)
    if not ahead:
        return False
    # The link is the only code that a crew's phone has, also once it has arrived by its pass.
    since = earlier.checked_in_at if earlier and not (earlier.expected or earlier.gone) else None
    arrived = context.recall("arrived", since.isoformat() if since else "")
    context.happened(max(at, datetime.fromisoformat(arrived)) if arrived else at)
    return context.recall("ahead", not arrived)


def _name_holder(context: Context, resource: Resource) -> None:
    """What they have already written and signed keeps the name that it had."""
    member = context.actor.member
    member.name = (
        member.name
        if spelling.name_key(member.name) == spelling.name_key(resource.person) != ""
        else resource.person
    )
    member.title = resource.position or (member.title if member.title != KIOSK else "")
    member.save()


def _confirm_if_trusted(
    context: Context, resource: Resource, *, is_holder: bool, current_code: bool
) -> None:
    actor = context.actor
    if resource.expected:
        return
    trusted = context.incident.auto_confirm or (is_holder and staff(actor))
    if actor.can(Can.RECORD):
        records.confirm(context, resource.id, actor.member.name or resource.person)
    elif context.recall("confirmed", current_code and trusted):
        records.confirm(context, resource.id, AUTOMATIC)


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


def _first_check_in(context: Context, again: Resource) -> Resource | None:
    """Their own card that this check-in repeats. The replay knows whether it had left by then."""
    actor, basis = context.actor, context.entry.basis
    same = [each for each in lookup.cards_of(actor) if _is_the_same(each, again)]
    # Their card may have been merged into one that has another name.
    alone = (each for each in lookup.merged_away(actor) if each.kind == again.kind == "person")
    same = same or [each.kept for each in alone if _is_the_same(each, again)]
    first = lookup.foremost(same)
    key = lookup.own_check_in(context, first) if first else ""
    # An earlier version noted only whether it was a second tap.
    key = context.recall("repeats", key if basis.get("again", True) else "")
    return (Resource.with_key(key) or context.missing("name", key, "a check-in")) if key else None


def _is_the_same(earlier: Resource, again: Resource) -> bool:
    """A leader who first checked in alone is still one person when they check in their unit."""
    if not spelling.could_be_one(earlier.person, again.person):
        return False
    if earlier.kind == "person":
        return again.kind == "person" or not earlier.parent_id
    same_unit = (earlier.kind, earlier.name_key) == (again.kind, spelling.name_key(again.name))
    return again.kind == "person" or same_unit
