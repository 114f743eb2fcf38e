"""The rules by which staff form, change and disband strike teams and task forces."""

from peewee import fn

from fieldapp.core import clock
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, Premature, Refused, kind, lost_rights
from fieldapp.journal.models import Entry
from fieldapp.resources import current_status, decisions, lookup, settling
from fieldapp.resources.models import DecisionKind, Resource
from fieldapp.resources.vocabulary import OUT_OF_SERVICE, REPORTED, TEAMS
from fieldapp.tracking.board import moves
from fieldapp.tracking.board.actions import may_track
from fieldapp.tracking.teams import forms, roster
from fieldapp.tracking.teams.models import Membership

_TEAM_ENTRY_KINDS = tuple(
    f"team.{each}" for each in ("form", "add", "remove", "relieve", "rename", "disband")
)


@kind("team.form", forms.FormTeam, write=may_track, read=STAFF)
def form_team(context: Context, form: forms.FormTeam) -> None:
    """Form a strike team or task force from resources that have checked in. It takes the incident's
    next team number and a name made from it, and its resources then move together. The entry's id
    becomes the team's id. Staff who run the board, such as the Resources Unit Leader, may send it.
    """
    _check_time_and_order(context, form)
    incident = context.incident
    leader = lookup.resolve_checked_in_card(context, form.leader.data, "leader")
    units = require_free_resources(context, form.resource.data)
    numbers = Resource.select(fn.MAX(Resource.team_number)).where(Resource.incident == incident)
    team = Resource(
        kind=form.kind.data, team_number=context.recall("number", (numbers.scalar() or 0) + 1)
    )
    if team.kind == "strike_team":
        alike = [unit for unit in units if unit != leader or unit.kind != "person"] or units
        team.kind_detail = roster.kind_of(alike[0])
        _require_same_kind(context, team, alike)
        types = {roster.type_of(unit) for unit in alike}
        team.resource_type = types.pop() if len(types) == 1 else ""
    columns = {
        "kind": team.kind,
        "kind_detail": team.kind_detail,
        "resource_type": team.resource_type,
        "team_number": team.team_number,
        "name": roster.team_name(incident, team),
        "agency": incident.name,
    }
    columns = context.recall("team", columns)
    status, place = context.recall("where", (units[0].status, units[0].place_id))
    where = moves.find_place(context, form.place.data or place)
    at = context.entry.happened_at
    team = records.create(
        context, context.entry.id, checked_in_at=at, confirmed_at=at, timed=False, **columns
    )
    context.entry.subject = team.id
    current_status.add_remark(context, team, "Formed")
    _add_members(context, team, units)
    _put_in_charge(context, team, leader)
    stays_assigned = status == "assigned" and not form.place.data
    moves.move(context, [team], "assigned" if stays_assigned else "", where, form.note.data)


@kind("team.add", forms.Add, write=may_track, read=STAFF)
def add(context: Context, form: forms.Add) -> None:
    """Add resources to a team that was formed on the incident. They take the team's place and
    status, unless they are out of service. Staff who run the board, such as the Resources Unit
    Leader, may send it.
    """
    _check_time_and_order(context, form)
    units = require_free_resources(context, form.resource.data)
    add_to_team(context, _require_formed_team(context, form.team.data), units, form.note.data)


def add_to_team(context: Context, team: Resource, units: list[Resource], note: str = "") -> None:
    """Add resources to an existing formed team, and move those in service to where it is."""
    if team.kind == "strike_team":
        _require_same_kind(context, team, units)
    _add_members(context, team, units)
    status = team.status if team.status in REPORTED else "available"
    status, place = context.recall("where", (status, team.place_id))
    fit = [unit for unit in units if unit.status not in OUT_OF_SERVICE]
    moves.move(context, fit, status, moves.find_place(context, place))
    names = ", ".join(unit.name for unit in units)
    current_status.add_remark(context, team, _with_note(f"Joined by {names}", note))


@kind("team.remove", forms.Remove, write=may_track, read=STAFF)
def remove(context: Context, form: forms.Remove) -> None:
    """Take a resource out of a team that was formed on the incident. The team's leader has to be
    relieved before being taken out. Staff who run the board, such as the Resources Unit Leader, may
    send it.
    """
    _check_time_and_order(context, form)
    unit = lookup.resolve_checked_in_card(context, form.resource.data)
    team = _require_formed_team(context, form.team.data)
    if unit.id == team.led_by_id:
        raise Refused("resource", "Relieve the leader first")
    if unit.team_id == team.id:
        _remove_member(context, team, unit, f"Left {team.name}")
        current_status.add_remark(context, team, _with_note(f"Left by {unit.name}", form.note.data))


@kind("team.relieve", forms.Relieve, write=may_track, read=STAFF)
def relieve(context: Context, form: forms.Relieve) -> None:
    """Relieve the leader of a strike team or task force, whether it was formed on the incident or
    sent by an agency. The team keeps its name and number. Staff who run the board, such as the
    Resources Unit Leader, may send it.
    """
    _check_time_and_order(context, form)
    leader = lookup.resolve_checked_in_card(context, form.leader.data, "leader")
    team = _require_team(context, form.team.data)
    change_leader(context, team, leader, form.note.data)


def change_leader(context: Context, team: Resource, leader: Resource, note: str = "") -> None:
    """Put a new leader in charge. An old leader who was in the team as one person leaves it."""
    if leader.id == (team.led_by_id or team.id):
        raise Refused("leader", f"{leader.person} leads it already. Choose someone else")
    old = team.led_by
    relieved = context.recall("relieved", (team.led_by or team).person)
    words = f"{leader.position} {leader.person} relieved {relieved}".strip()
    current_status.add_remark(context, team, _with_note(words, note))
    lost_rights.record_loss(context, [old and old.holder_id], [team.id])
    if old and old.kind == "person" and old.team_id == team.id:
        _remove_member(context, team, old, f"Relieved as leader of {team.name}")
    _put_in_charge(context, team, leader)


@kind("team.rename", forms.Rename, write=may_track, read=STAFF)
def rename(context: Context, form: forms.Rename) -> None:
    """Rename a team that was formed on the incident. It keeps its number and its history. Staff who
    run the board, such as the Resources Unit Leader, may send it.
    """
    _check_time_and_order(context, form)
    team = _require_formed_team(context, form.team.data)
    current_status.add_remark(context, team, f"Renamed from {team.name}")
    team.name = form.name.data
    team.save()


@kind("team.disband", forms.Disband, write=may_track, read=STAFF)
def disband(context: Context, form: forms.Disband) -> None:
    """Disband a strike team or task force, so that its resources go back to their own cards. A team
    that an agency sent is broken up into the units listed on its check-in, and its card stays as
    its leader's. This cannot be undone. Staff who run the board, such as the Resources Unit Leader,
    may send it.
    """
    _check_time_and_order(context, form)
    team = _require_team(context, form.team.data)
    if not team.formed:
        _break_up(context, team, form)
        return
    for unit in Resource.select().where(
        Resource.team == team, Resource.not_merged_or_turned_away()
    ):
        Membership.create(id=context.part_id(unit.id), team=team, resource=unit)
        _remove_member(context, team, unit, f"{team.name} disbanded")
    team.status = "released"
    team.ended_for = form.note.data
    team.released_at = context.entry.happened_at
    team.left_at = context.server_time
    team.save()


def _check_time_and_order(context: Context, form: forms.Timed | forms.Rename) -> None:
    """Set the time of a change to a team, refuse one in the future, and keep changes in order.

    Each change builds on those before it, so after a restore it waits for the previous one.
    """
    at = context.happened(form.at.data if isinstance(form, forms.Timed) else None)
    if at > context.entry.made_at + clock.GRACE and not context.proven:
        raise Refused("at", "Enter a time that has passed. Check the date")
    earlier = Entry.select(Entry.id).where(
        Entry.incident == context.incident, Entry.kind << _TEAM_ENTRY_KINDS
    )
    context.after(Entry.id << earlier.order_by(Entry.seq.desc()).limit(1))


def _require_team(context: Context, team_id: str) -> Resource:
    """Return a strike team or task force that is still here, or refuse the entry."""
    team = lookup.resolve_arrived_card(context, team_id, "team")
    if team.kind not in TEAMS:
        raise Refused("team", "That is not a strike team or task force")
    context.require(not team.gone, "team", "That team has been disbanded, or has left")
    return team


def _require_formed_team(context: Context, team_id: str) -> Resource:
    """Return a team that was formed on the incident and is still here, or refuse the entry."""
    team = _require_team(context, team_id)
    if not team.formed:
        raise Refused("team", "That team came from its agency. Change it on its check-in")
    return team


def require_free_resources(context: Context, ids: list[str]) -> list[Resource]:
    """Return the resources with these ids. Refuse any that has left, or is in a team already."""
    units = list(
        {r.id: r for r in (lookup.resolve_checked_in_card(context, each) for each in ids)}.values()
    )
    for unit in units:
        context.require(not unit.gone, "resource", f"{unit.name} has left the incident")
        if unit.team_id or (unit.parent_id and not context.proven):
            raise Premature(
                "resource", f"{unit.name} is in another team. Take it out of that first"
            )
    return units


def _require_same_kind(context: Context, team: Resource, units: list[Resource]) -> None:
    """Refuse any unit that is not of the strike team's kind."""
    for unit in units:
        problem = f"{unit.name} is of another kind than the rest. Form a task force instead"
        context.require(roster.kind_of(unit) == team.kind_detail, "resource", problem)


def _add_members(context: Context, team: Resource, units: list[Resource]) -> None:
    for unit in units:
        _set_team(context, unit, team)
        current_status.add_remark(context, unit, f"Joined {team.name}")


def _set_team(context: Context, unit: Resource, team: Resource | None) -> None:
    """Put a unit in a formed team, or in none.

    The team is stored only on the check-in that the entry names, so that it stays with that
    check-in if a merge is undone.
    """
    meant = lookup.meant_check_in_id(context, unit) if team else ""
    for card in Resource.select().where(Resource.id << unit.ids):
        card.team = team if card.id == meant else None
        card.save()
    if unit.linked:
        settling.settle(context, [unit.id])


def _remove_member(context: Context, team: Resource, unit: Resource, remark: str) -> None:
    """Take a unit out of a formed team if it is in it, and add `remark` to the unit's card."""
    if unit.team_id == team.id:
        lost_rights.record_loss(context, settling.members_with_rights_over(unit), unit.ids)
        _set_team(context, unit, None)
    current_status.add_remark(context, unit, remark)


def _put_in_charge(context: Context, team: Resource, leader: Resource) -> None:
    """Make a resource the team's leader. The leader of a formed team also joins it."""
    leader = Resource.get_by_id(leader.id)
    context.require(not leader.gone, "leader", f"{leader.person} has left the incident")
    if leader.team_id not in {None, team.id} or (team.formed and leader.parent_id):
        raise Premature("leader", f"{leader.person} is in another team. Choose someone else")
    if team.formed:
        _set_team(context, leader, team)
        team.leader = context.recall(
            "leader", " - ".join(filter(None, (leader.person, leader.agency)))
        )
        team.contact = context.recall("contact", leader.contact)
    team.led_by = None if leader == team else lookup.meant_check_in_id(context, leader)
    team.save()
    if leader.linked:
        settling.settle(context, [team.id])
    current_status.add_remark(context, leader, f"Leader of {team.name}", "leads")


def _break_up(context: Context, team: Resource, form: forms.Disband) -> None:
    """Disband a team that an agency sent.

    Each unit gets a card of its own, and the team's card stays as its leader's.
    """
    ids = context.recall("units", [p.id for p in team.parts() if p.kind != "person" and not p.gone])
    if not ids:
        raise Premature(
            "team", "List its units on its check-in first, so that each can have a card"
        )
    for unit in (lookup.resolve_checked_in_card(context, each) for each in ids):
        records.keep_confirmation(context, unit)
        inherited = {"supervisor": unit.supervisor_id or team.supervisor_id, "team": team.team_id}
        records.write(context, unit.id, **inherited)
        decisions.record(context, DecisionKind.ATTACH, lookup.meant_check_in_id(context, unit))
        current_status.add_remark(context, unit, f"Came in {team.name}, led by {team.person}")
    lookup.set_subject(context, team)
    current_status.add_remark(
        context, team, _with_note("Broken up into single resources", form.note.data)
    )
    records.settle_card(context, team.id)


def _with_note(words: str, note: str) -> str:
    return f"{words} ({note})" if note else words
