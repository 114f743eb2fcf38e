"""Who is asked, and what they owe."""

from peewee import ModelSelect

from fieldapp.access.actor import Actor, per_actor
from fieldapp.board import rack
from fieldapp.incidents.models import Incident
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.rollcall.models import Asked, RollCall


def to_ask(incident: Incident, place: str) -> dict[str, int]:
    """Each card there, with its head count. In a team formed here, each resource has its own."""
    found = {}
    for card in rack.standing(incident):
        r = card.resource
        if r.expected or place not in {"", r.place_id}:
            continue
        if not r.formed:
            found[r.id] = card.people
            continue
        behind = {each.id: each for each in card.behind}
        for member in (each for each in card.behind if each.team_id == r.id):
            away = Resource.select().where(Resource.parent == member, Resource.counts())
            found[member.id] = member.headcount - sum(
                p.headcount for p in away if p.id not in behind
            )
    return {key: people for key, people in found.items() if people}


def lines() -> "ModelSelect[Asked]":
    both = Asked.select(Asked, RollCall, Resource).join(RollCall).join_from(Asked, Resource)
    return both.order_by(RollCall.at, *Resource.by_number())


@per_actor
def asked_of(actor: Actor) -> list[Asked]:
    """What open roll calls ask of them, and of those with no phone whom they lead."""
    going = RollCall.select().where(
        RollCall.incident == actor.incident, RollCall.closed_at.is_null()
    )
    mine = lookup.own(actor) if going.exists() else None
    if mine is None:
        return []
    teams = [mine, *lookup.led(actor)]
    led = Resource.holder.is_null() & ((Resource.parent << teams) | (Resource.team << teams))
    return list(lines().where(Asked.call << going, (Asked.resource << teams) | led))
