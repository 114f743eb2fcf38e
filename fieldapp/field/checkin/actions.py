"""The rules for checking in, and for finishing or correcting a check-in."""

from datetime import datetime, timedelta

from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.permissions import KIOSK, Can
from fieldapp.core.incidents.models import PosterCode, Station
from fieldapp.field.checkin import forms, leadership, records, team_codes
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind, lost_rights
from fieldapp.resources import (
    actor_cards,
    current_status,
    decisions,
    duplicates,
    lookup,
    signals,
    spelling,
)
from fieldapp.resources.models import DETAIL_COLUMNS, DecisionKind, Resource

# Block 16 shows this in place of a name when no recorder confirmed the check-in.
AUTOMATIC = "Auto"
# A crew may give the time at which it will arrive. A time further ahead than this is a typing
# error.
_FURTHEST_AHEAD = timedelta(days=1)
_TOO_FAR_AHEAD = "Enter a time that has passed. Check the date"


@kind("checkin", forms.CheckIn, write=anyone, read=STAFF, admits=True, news=News.STAFF)
def check_in(context: Context, form: forms.CheckIn) -> None:
    """Check a person, crew, machine or team in (ICS 211), with any units and people that it lists.
    Any device that has joined the incident may send this, for its own holder or for someone else.
    The check-in is confirmed at once if a recorder sends it or staff check themselves in, or if the
    incident confirms automatically and the poster's code is current. With a station's code for the
    road, the resource shows as en route until it arrives.
    """
    actor = context.actor
    own_card = actor_cards.main_card(context.actor)
    is_holder = form.holder.data == "yes" if form.holder.data else own_card is None
    is_holder = context.recall("self", is_holder)
    if not is_holder:
        _hold_if_no_longer_a_recorder(context)
    team, current_code = (
        team_codes.resolve_team_code(context, form.team.data) if form.team.data else (None, True)
    )
    if team and not form.station.data:
        station = team_codes.station_of(team)
        en_route = context.recall("with its team", team.expected)
    else:
        station, current_code, en_route = resolve_station_code(context, form.station.data)
    en_route = _set_arrival_time(context, form, own_card, ahead=en_route)
    incoming = Resource(**_identity(form))
    repeated = _find_repeated_check_in(context, incoming) if is_holder else None
    # If this repeats a check-in that is still on the road, it waits to arrive with that one.
    on_the_road = bool(repeated and repeated.kept.on_the_road and not repeated.gone)
    arrives_with_first = bool(repeated) and context.recall("follows", on_the_road)
    resource = records.create(
        context,
        context.entry.id,
        station=station,
        holder=actor.member if is_holder else None,
        kept_by=None if is_holder or _enters_for_others(context) else actor.member,
        checked_in_at=context.entry.happened_at,
        status="expected" if en_route or arrives_with_first else "available",
        **_identity(form),
        **{name: form[name].data for name in DETAIL_COLUMNS},
    )
    listed = ([], []) if incoming.kind == "person" else (form.unit.data, form.person.data)
    added = records.add_parts(context, resource, *listed) if any(listed) else []
    if repeated:
        decisions.record(context, DecisionKind.AGAIN, resource.id, repeated.id)
    if team and current_code and not team.formed and team_codes.may_join(resource, team):
        team_codes.join(context, resource, team, extra=form.extra.data)
    if is_holder:
        _name_member_from_check_in(context, resource)
    _confirm_if_trusted(context, resource, is_holder=is_holder, current_code=current_code)
    card = records.settle_card(context, resource.id)
    records.find_duplicates([resource.id, *added])
    context.entry.subject = context.meant[card.id] = resource.id
    if card.expected and not en_route:
        signals.scanned_in.send(context, resource=card, station=station, trusted=current_code)
    elif actor.can(Can.RECORD) and not card.expected:
        signals.confirmed.send(context, resource=card, card="")
    if team and current_code and team.formed:
        signals.joining.send(context, resource=card, team=team)
    if is_holder:
        signals.claimed.send(context, resource=resource)


@kind("checkin.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    """Correct or complete a check-in. Only the fields that are sent change. A recorder may send
    this for any resource, and others for their own card, its parts, and anyone with no phone whom
    they checked in. It is refused for a team that was formed on the incident.
    """
    card = _require_edit_access(context, lookup.resolve_card(context, form.resource.data))
    if card.formed:
        raise Refused("resource", "That team was formed on the incident. Change it on its T-card")
    changes = records.prevailing_edits(context, form, card, f"resource:{card.id}")
    new_values = {name: value for name, (value, _) in changes.items()}
    _validate_edit(context, form, card, new_values)
    new_leader = _extract_new_leader(context, card, changes)
    records.edit(context, card, changes)
    records.write(context, card.id)
    edited = records.settle_card(context, card.id)
    context.meant[edited.id] = lookup.meant_check_in_id(context, card)
    if new_leader:
        leadership.hand_over(
            context, edited, leadership.find_or_list_leader(context, edited, new_leader), "leader"
        )
    if old_name := context.recall("renamed", card.name if card.name != edited.name else ""):
        current_status.add_remark(context, edited, f"Renamed from {old_name}")
    if any(
        getattr(card, name) != getattr(edited, name) for name in ("name", "leader", "order_number")
    ):
        duplicates.flag_duplicate(edited.id)
    if "position" in changes:
        records.copy_position_to_title(edited)


@kind("checkin.add", forms.AddParts, write=anyone, read=STAFF, news=News.STAFF)
def add_parts(context: Context, form: forms.AddParts) -> None:
    """List more people or units in a crew or team that has checked in. Those already listed are
    skipped. Its leader or a recorder may send this, until the crew or team has left the incident.
    """
    team = _require_edit_access(
        context, lookup.resolve_checked_in_card(context, form.resource.data)
    )
    if team.kind == "person":
        raise Premature("resource", "Change this check-in to a crew or team first")
    left = team.released_at and team.left_at and team.left_at < context.server_time
    context.require(
        not left, "resource", "This one has left the incident. Check the others in afresh"
    )
    if not (form.unit.data or form.person.data):
        raise Refused("person", "List at least one person or unit")
    lookup.wait_for_arrival_after_restore(context, team)
    if not team.expected and lookup.has_checked_in_ahead(team):
        # Parts that were listed while the team was on the road arrive no earlier than the team.
        since = context.recall("arrived", team.checked_in_at.isoformat())
        context.happened(max(context.entry.made_at, datetime.fromisoformat(since)))
    added = records.add_parts(context, team, form.unit.data, form.person.data)
    records.write(context, team.id)
    records.settle_card(context, team.id)
    records.find_duplicates(added)


def _require_edit_access(context: Context, resource: Resource) -> Resource:
    """Refuse unless the author is a recorder or answers for the resource, and return it."""
    allowed = context.actor.can(Can.RECORD) or actor_cards.answers_for(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or a recorder can change that check-in")
    return resource


def _validate_edit(
    context: Context, form: forms.Edit, card: Resource, new_values: dict[str, object]
) -> None:
    """Refuse an edit that empties a required field or makes the check-in impossible."""
    for name in ("name", "agency", "kind", "checked_in_at"):
        # A card that was imported from a roster may have come with no agency.
        if not new_values.get(name, getattr(card, name)) and not (
            name == "agency" and card.imported
        ):
            raise Refused(name, f"Fill in “{form[name].label.text}”")
    if new_values.get("kind") == "person" != card.kind and card.parts():
        raise Refused("kind", "Remove its people and units from the list first")
    at = (
        form.checked_in_at.data
        if new_values.get("checked_in_at", card.checked_in_at) != card.checked_in_at
        else None
    )
    if at and at > context.entry.made_at + _FURTHEST_AHEAD and not context.proven:
        raise Refused("checked_in_at", _TOO_FAR_AHEAD)


def _extract_new_leader(
    context: Context, card: Resource, changes: dict[str, tuple[object, datetime]]
) -> str:
    """Return the new leader's name if the edit hands the unit over, or else an empty string.

    Another person's name under Leader is a hand-over, so it is removed from `changes`: the check-in
    goes on naming whoever made it. If the unit has been handed over already, a new spelling of its
    leader's name is written on that leader's own card.
    """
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
        leader_card = Resource.get_by_id(card.handed_to)
        column = "name" if leader_card.kind == "person" else "leader"
        records.edit(context, leader_card, {column: (name, at)} if name else {})
    return ""


def _hold_if_no_longer_a_recorder(context: Context) -> None:
    """Hold a check-in for review if its author had not heard that they are no longer a recorder.

    Anyone may check in a companion, so the entry would otherwise be applied unconfirmed, although
    its author entered it as a recorder, whose walk-ups count as confirmed.
    """
    actor = context.actor
    if not (actor.can(Can.RECORD) or actor.former_rights or context.proven):
        actor_when_saved = actor.with_former_rights(
            lost_rights.lost_unknowingly(actor, context.entry, context.known)
        )
        context.require(
            not actor_when_saved.can(Can.RECORD), "station", "You no longer record arrivals"
        )


def _enters_for_others(context: Context) -> bool:
    """Return whether the author is a recorder or a kiosk.

    Unlike a companion, they do not answer for a card just because they entered it.
    """
    return context.actor.can(Can.RECORD) or context.actor.member.title == KIOSK


def _set_arrival_time(
    context: Context, form: forms.CheckIn, earlier: Resource | None, *, ahead: bool
) -> bool:
    """Set the time of the check-in, and return whether the resource is still on the road.

    `ahead` says whether the entry was sent with a code for the road, and `earlier` is the author's
    own card.
    """
    at = context.happened(form.at.data)
    if at > context.entry.made_at + _FURTHEST_AHEAD and not (ahead or context.proven):
        raise Refused("at", _TOO_FAR_AHEAD)
    if not ahead:
        return False
    # A crew that checked in from the road has only that code on its phone, even after it has
    # arrived by showing its pass. Anyone whom it checks in after its arrival has arrived too.
    since = earlier.checked_in_at if earlier and not (earlier.expected or earlier.gone) else None
    arrived = context.recall("arrived", since.isoformat() if since else "")
    context.happened(max(at, datetime.fromisoformat(arrived)) if arrived else at)
    return context.recall("ahead", not arrived)


def _name_member_from_check_in(context: Context, resource: Resource) -> None:
    """Give the author the name and job on their own check-in.

    What they have already written and signed keeps the name that it had.
    """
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
    """Confirm a check-in that a recorder entered, or that needs no recorder's confirmation."""
    actor = context.actor
    if resource.expected:
        return
    trusted = context.incident.auto_confirm or (is_holder and staff(actor))
    if actor.can(Can.RECORD):
        records.confirm(context, resource.id, actor.member.name or resource.person)
    elif context.recall("confirmed", current_code and trusted):
        records.confirm(context, resource.id, AUTOMATIC)


def resolve_station_code(context: Context, given: str) -> tuple[Station, bool, bool]:
    """Return a code's station, whether the code is current, and whether it is for the road.

    Staff may give the station's id in place of a code.
    """
    poster = PosterCode.find(given)
    if poster and poster.station.incident_id == context.incident.id:
        return poster.station, not poster.replaced, poster.for_the_road
    named = Station.get_or_none(Station.id == given, Station.incident == context.incident)
    if named and staff(context.actor):
        return named, True, False
    raise Premature("station", "That is not a station on this incident. Scan its poster again")


def _identity(form: forms.CheckIn) -> dict[str, object]:
    """Return the columns that say what is checking in.

    When the unit has an ID of its own, the form's `name` is its leader's.
    """
    several = (form.personnel.data or 1) > 1 or form.unit.data or form.person.data
    kind_ = form.kind.data or ("crew" if several else "person")
    name, unit_id = form.name.data, form.identifier.data
    identity: dict[str, object] = {"kind": kind_, "name": name, "agency": form.agency.data}
    if kind_ != "person":
        leader = name if unit_id or form.kind.data else ""
        identity |= {"name": unit_id or name, "leader": leader, "personnel": form.personnel.data}
    return identity


def _find_repeated_check_in(context: Context, incoming: Resource) -> Resource | None:
    """Return the author's own earlier check-in that this one repeats, if there is one.

    It may be one that has left. `fieldapp.resources.replay` decides whether it had left by then.
    """
    actor, basis = context.actor, context.entry.basis
    same = [each for each in actor_cards.cards_of(actor) if _is_same_resource(each, incoming)]
    # Their card may have been merged into one that has another name.
    alone = (
        each
        for each in actor_cards.merged_check_ins_of(actor)
        if each.kind == incoming.kind == "person"
    )
    same = same or [each.kept for each in alone if _is_same_resource(each, incoming)]
    first = actor_cards.choose_main_card(same)
    key = lookup.own_check_in_id(context, first) if first else ""
    # Stamps from earlier releases have only "again", which says whether the entry was a repeat.
    key = context.recall("repeats", key if basis.get("again", True) else "")
    return (Resource.with_key(key) or context.missing("name", key, "a check-in")) if key else None


def _is_same_resource(earlier: Resource, incoming: Resource) -> bool:
    """Return whether two check-ins by one author are of the same resource.

    A leader who first checked in alone is still one person when they check in their unit.
    """
    if not spelling.could_be_same_person(earlier.person, incoming.person):
        return False
    if earlier.kind == "person":
        return incoming.kind == "person" or not earlier.parent_id
    same_unit = (earlier.kind, earlier.name_key) == (
        incoming.kind,
        spelling.name_key(incoming.name),
    )
    return incoming.kind == "person" or same_unit
