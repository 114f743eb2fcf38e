from peewee import fn

from fieldapp.core import clock
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, Premature, Refused, kind, lost_rights
from fieldapp.journal.models import Entry
from fieldapp.resources import current_status, decisions, lookup, settling
from fieldapp.resources.models import DecisionKind, Resource
from fieldapp.resources.vocabulary import OUT_OF_SERVICE, REPORTED, TEAMS
from fieldapp.tracking.board import moves
from fieldapp.tracking.board.actions import tracks
from fieldapp.tracking.teams import forms, roster
from fieldapp.tracking.teams.models import Membership

_KINDS = tuple(f"team.{each}" for each in ("form", "add", "remove", "relieve", "rename", "disband"))


@kind("team.form", forms.FormTeam, write=tracks, read=STAFF)
def form_team(context: Context, form: forms.FormTeam) -> None:
    _in_turn(context, form)
    incident, leader = context.incident, lookup.named(context, form.leader.data, "leader")
    units = free(context, form.resource.data)
    numbers = Resource.select(fn.MAX(Resource.team_number)).where(Resource.incident == incident)
    team = Resource(
        kind=form.kind.data, team_number=context.recall("number", (numbers.scalar() or 0) + 1)
    )
    if team.kind == "strike_team":
        alike = [unit for unit in units if unit != leader or unit.kind != "person"] or units
        team.kind_detail = roster.kind_of(alike[0])
        _check_alike(context, team, alike)
        types = {roster.type_of(unit) for unit in alike}
        team.resource_type = types.pop() if len(types) == 1 else ""
    named = {
        **{
            name: getattr(team, name)
            for name in ("kind", "kind_detail", "resource_type", "team_number")
        },
        **{"name": roster.name(incident, team), "agency": incident.name},
    }
    named = context.recall("team", named)
    status, place = context.recall("where", (units[0].status, units[0].place_id))
    where = moves.find_place(context, form.place.data or place)
    at = context.entry.happened_at
    team = records.create(
        context, context.entry.id, checked_in_at=at, confirmed_at=at, timed=False, **named
    )
    context.entry.subject = team.id
    current_status.remark(context, team, "Formed")
    _take_in(context, team, units)
    _put_in_charge(context, team, leader)
    stays_assigned = status == "assigned" and not form.place.data
    moves.move(context, [team], "assigned" if stays_assigned else "", where, form.note.data)


@kind("team.add", forms.Add, write=tracks, read=STAFF)
def add(context: Context, form: forms.Add) -> None:
    _in_turn(context, form)
    units = free(context, form.resource.data)
    take_in_later(context, _formed(context, form.team.data), units, form.note.data)


def take_in_later(context: Context, team: Resource, units: list[Resource], note: str = "") -> None:
    if team.kind == "strike_team":
        _check_alike(context, team, units)
    _take_in(context, team, units)
    status = team.status if team.status in REPORTED else "available"
    status, place = context.recall("where", (status, team.place_id))
    fit = [unit for unit in units if unit.status not in OUT_OF_SERVICE]
    moves.move(context, fit, status, moves.find_place(context, place))
    names = ", ".join(unit.name for unit in units)
    current_status.remark(context, team, _noted(f"Joined by {names}", note))


@kind("team.remove", forms.Remove, write=tracks, read=STAFF)
def remove(context: Context, form: forms.Remove) -> None:
    _in_turn(context, form)
    unit, team = lookup.named(context, form.resource.data), _formed(context, form.team.data)
    if unit.id == team.led_by_id:
        raise Refused("resource", "Relieve the leader first")
    if unit.team_id == team.id:
        _let_go(context, team, unit, f"Left {team.name}")
        current_status.remark(context, team, _noted(f"Left by {unit.name}", form.note.data))


@kind("team.relieve", forms.Relieve, write=tracks, read=STAFF)
def relieve(context: Context, form: forms.Relieve) -> None:
    _in_turn(context, form)
    leader, team = lookup.named(context, form.leader.data, "leader"), _team(context, form.team.data)
    change_leader(context, team, leader, form.note.data)


def change_leader(context: Context, team: Resource, leader: Resource, note: str = "") -> None:
    if leader.id == (team.led_by_id or team.id):
        raise Refused("leader", f"{leader.person} leads it already. Choose someone else")
    old, relieved = team.led_by, context.recall("relieved", (team.led_by or team).person)
    words = f"{leader.position} {leader.person} relieved {relieved}".strip()
    current_status.remark(context, team, _noted(words, note))
    lost_rights.note(context, [old and old.holder_id], [team.id])
    if old and old.kind == "person" and old.team_id == team.id:
        _let_go(context, team, old, f"Relieved as leader of {team.name}")
    _put_in_charge(context, team, leader)


@kind("team.rename", forms.Rename, write=tracks, read=STAFF)
def rename(context: Context, form: forms.Rename) -> None:
    _in_turn(context, form)
    team = _formed(context, form.team.data)
    current_status.remark(context, team, f"Renamed from {team.name}")
    team.name = form.name.data
    team.save()


@kind("team.disband", forms.Disband, write=tracks, read=STAFF)
def disband(context: Context, form: forms.Disband) -> None:
    _in_turn(context, form)
    team = _team(context, form.team.data)
    if not team.formed:
        _break_up(context, team, form)
        return
    for unit in Resource.select().where(Resource.team == team, Resource.stands()):
        Membership.create(id=context.part_id(unit.id), team=team, resource=unit)
        _let_go(context, team, unit, f"{team.name} disbanded")
    team.status, team.ended_for = "released", form.note.data
    team.released_at, team.left_at = context.entry.happened_at, context.server_time
    team.save()


def _in_turn(context: Context, form: forms.Timed | forms.Rename) -> None:
    """Each change to a team builds on those before it, so after a restore it waits for them."""
    at = context.happened(form.at.data if isinstance(form, forms.Timed) else None)
    if at > context.entry.made_at + clock.GRACE and not context.proven:
        raise Refused("at", "Enter a time that has passed. Check the date")
    earlier = Entry.select(Entry.id).where(Entry.incident == context.incident, Entry.kind << _KINDS)
    context.after(Entry.id << earlier.order_by(Entry.seq.desc()).limit(1))


def _team(context: Context, team_id: str) -> Resource:
    team = lookup.here(context, team_id, "team")
    if team.kind not in TEAMS:
        raise Refused("team", "That is not a strike team or task force")
    context.require(not team.gone, "team", "That team has been disbanded, or has left")
    return team


def _formed(context: Context, team_id: str) -> Resource:
    team = _team(context, team_id)
    if not team.formed:
        raise Refused("team", "That team came from its agency. Change it on its check-in")
    return team


def free(context: Context, ids: list[str]) -> list[Resource]:
    units = list({r.id: r for r in (lookup.named(context, each) for each in ids)}.values())
    for unit in units:
        context.require(not unit.gone, "resource", f"{unit.name} has left the incident")
        if unit.team_id or (unit.parent_id and not context.proven):
            raise Premature(
                "resource", f"{unit.name} is in another team. Take it out of that first"
            )
    return units


def _check_alike(context: Context, team: Resource, units: list[Resource]) -> None:
    for unit in units:
        problem = f"{unit.name} is of another kind than the rest. Form a task force instead"
        context.require(roster.kind_of(unit) == team.kind_detail, "resource", problem)


def _take_in(context: Context, team: Resource, units: list[Resource]) -> None:
    for unit in units:
        _set_team(context, unit, team)
        current_status.remark(context, unit, f"Joined {team.name}")


def _set_team(context: Context, unit: Resource, team: Resource | None) -> None:
    """On the check-in that the entry means, so that it stays with that one if they are unmerged."""
    meant = lookup.meant(context, unit) if team else ""
    for card in Resource.select().where(Resource.id << unit.ids):
        card.team = team if card.id == meant else None
        card.save()
    if unit.linked:
        settling.settle(context, [unit.id])


def _let_go(context: Context, team: Resource, unit: Resource, words: str) -> None:
    if unit.team_id == team.id:
        lost_rights.note(context, settling.overseers(unit), unit.ids)
        _set_team(context, unit, None)
    current_status.remark(context, unit, words)


def _put_in_charge(context: Context, team: Resource, leader: Resource) -> None:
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
    team.led_by = None if leader == team else lookup.meant(context, leader)
    team.save()
    if leader.linked:
        settling.settle(context, [team.id])
    current_status.remark(context, leader, f"Leader of {team.name}", "leads")


def _break_up(context: Context, team: Resource, form: forms.Disband) -> None:
    """An agency's team: each unit gets its own card, and the team's stays as its leader's."""
    ids = context.recall("units", [p.id for p in team.parts() if p.kind != "person" and not p.gone])
    if not ids:
        raise Premature(
            "team", "List its units on its check-in first, so that each can have a card"
        )
    for unit in (lookup.named(context, each) for each in ids):
        records.keep_confirmation(context, unit)
        taken = {"supervisor": unit.supervisor_id or team.supervisor_id, "team": team.team_id}
        records.write(context, unit.id, **taken)
        decisions.record(context, DecisionKind.ATTACH, lookup.meant(context, unit))
        current_status.remark(context, unit, f"Came in {team.name}, led by {team.person}")
    lookup.about(context, team)
    current_status.remark(context, team, _noted("Broken up into single resources", form.note.data))
    records.settled(context, team.id)


def _noted(words: str, note: str) -> str:
    return f"{words} ({note})" if note else words
