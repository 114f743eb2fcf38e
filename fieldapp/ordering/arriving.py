"""An expected card meets whoever arrives for it."""

from collections import defaultdict
from datetime import datetime

from peewee import ModelSelect

from fieldapp.checkin import records
from fieldapp.incidents.models import Incident, Station
from fieldapp.journal import Context
from fieldapp.resources import family, naming, standing
from fieldapp.resources.models import Resource


def expected(incident: Incident) -> "ModelSelect[Resource]":
    return Resource.cards(incident).where(Resource.status == "expected")


def matches(
    incident: Incident, arrivals: list[Resource], *, by_name: bool = True
) -> dict[str, Resource]:
    """The card that each arrival would take over: by request number or, failing that, by name."""
    numbers = [each.order_number for each in arrivals if each.order_number]
    keys = [key for each in arrivals for key in (each.name_key, each.leader_key) if key]
    numbered, named, found = {}, defaultdict(list), {}
    for card in expected(incident).where(
        (Resource.order_number << numbers) | (Resource.name_key << keys)
    ):
        if not card.on_the_road:
            numbered[card.order_number] = card
            named[card.name_key].append(card)
    for arrival in (each for each in arrivals if not (each.imported or each.unordered)):
        namesakes = named[arrival.name_key] if arrival.name_key else []
        if arrival.order_number and (ordered := numbered.get(arrival.order_number)):
            found[arrival.id] = _member_meant(arrival, ordered, namesakes) or ordered
        elif (
            by_name
            and len(namesakes) == 1
            and not (arrival.order_number and namesakes[0].order_number)
        ):
            found[arrival.id] = namesakes[0]
    return found


def mark_here(context: Context, card: Resource, at: datetime, station: Station) -> None:
    card.status, card.station, card.checked_in_at = "available", station, at
    card.confirmed_at, card.confirmed_by = context.entry.made_at, context.actor.member.shown_name
    card.seq, card.version, card.late = context.entry.seq, context.entry.id, context.entry.late


def arrive(context: Context, card: Resource, at: datetime, station: Station) -> None:
    """It alone arrives. The caller saves it, and recounts it and the team that it was under."""
    mark_here(context, card, at, station)
    _place(card, card.parent)
    _gather(context, card)


def check_in(context: Context, card: Resource, at: datetime, station: Station) -> None:
    """It arrives, with all that was ordered under it."""
    parts, team = family.descendants([card], expected=True), card.parent
    arrive(context, card, at, station)
    card.save()
    _bring(context, card, parts)
    records.changed(context, card)
    _recount(team)


def take_over(context: Context, arrival: Resource, card: Resource) -> None:
    """The arrival's own answers stand, and the order fills in the rest."""
    manifest, team = family.descendants([card], expected=True), card.parent
    listed = family.descendants([arrival])
    for part in listed:
        if ordered := _same_part(part, manifest):
            manifest.remove(ordered)
            _fold(context, Resource.get_by_id(ordered.id), part)
    said = arrival.personnel if arrival.kind != "person" else None
    whole = not listed and (said is None or said >= card.headcount)
    arrival = _fold(context, card, arrival)
    if not arrival.parent_id:
        _place(arrival, team)
    arrival.leader_listed = whole and card.leader_listed
    arrival.save()
    leader = (
        p
        for p in manifest
        if p.parent_id == card.id and p.kind == "person" and p.name_key == arrival.leader_key
    )
    _bring(context, arrival, manifest if whole else list(leader)[:1])
    _gather(context, arrival)
    records.changed(context, arrival)
    records.name_holder(arrival)
    standing.remark(context, arrival, f"Took over the expected card {card.label}")
    _recount(team)


def _member_meant(arrival: Resource, card: Resource, namesakes: list[Resource]) -> Resource | None:
    """A member who gives the crew's number means their own card, unless they lead it."""
    if arrival.kind != "person" or arrival.name_key == card.leader_key:
        return None
    return next((each for each in namesakes if card in family.ancestors(each)), None)


def _same_part(part: Resource, manifest: list[Resource]) -> Resource | None:
    numbered = (
        each for each in manifest if part.order_number and each.order_number == part.order_number
    )
    named = (each for each in manifest if part.name_key and each.name_key == part.name_key)
    return next(numbered, None) or next(named, None)


def _fold(context: Context, card: Resource, arrival: Resource) -> Resource:
    records.repoint(card, arrival)
    arrival = Resource.get_by_id(arrival.id)
    if card.kind != "person" and (arrival.kind == "person" or arrival.leader in {"", arrival.name}):
        # They gave one name, which is the unit's or their own.
        own = naming.name_key(arrival.name) != card.name_key
        arrival.leader = arrival.name if own and arrival.parent_id is None else ""
        arrival.kind, arrival.name = card.kind, card.name
    records.fill_blanks(arrival, card)
    arrival.order_number = card.order_number or arrival.order_number
    arrival.agency, arrival.supervisor = (
        arrival.agency or card.agency,
        arrival.supervisor or card.supervisor,
    )
    arrival.save()
    records.retire(context, card, arrival)
    family.recount(arrival)
    return arrival


def _place(card: Resource, team: Resource | None) -> None:
    """A part that is here before its team stands alone until the team comes."""
    here = team is not None and not (team.expected or team.gone)
    card.parent, card.ordered_under = (
        team if here else None,
        team if team and team.expected else None,
    )


def _bring(context: Context, team: Resource, parts: list[Resource]) -> None:
    station = team.station or context.incident.stations()[0]
    # Read afresh, because their parent may have been taken over.
    fresh = [Resource.get_by_id(part.id) for part in parts]
    for part in fresh:
        mark_here(context, part, team.checked_in_at, station)
        part.timed = team.timed
        part.save()
        standing.join(context, part, team)
    for part in reversed(fresh):
        _gather(context, part)
        if part.kind != "person":
            family.recount(part)


def _gather(context: Context, team: Resource) -> None:
    early = [] if team.kind == "person" else Resource.select().where(Resource.ordered_under == team)
    alone = (each for each in early if not (each.parent_id or each.team_id or each.merged_into_id))
    if found := [each for each in alone if not each.gone]:
        records.change_all(context, found, parent=team, ordered_under=None)


def _recount(team: Resource | None) -> None:
    if team:
        family.recount(Resource.get_by_id(team.id))
