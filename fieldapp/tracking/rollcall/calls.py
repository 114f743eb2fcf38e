"""Who is asked, and what they owe."""

from collections import Counter
from dataclasses import dataclass

from peewee import Case, ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, per_actor
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, lookup, people
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST
from fieldapp.tracking.board import rack
from fieldapp.tracking.rollcall.models import Asked, RollCall


def to_ask(incident: Incident, place: str) -> dict[str, int]:
    """Each card there, with its head count. In a team formed here, each resource has its own."""
    found = Counter[str]()
    for card in rack.load_cards(incident):
        if card.resource.expected or place not in {"", card.resource.place_id}:
            continue
        # One that looks like a duplicate is asked too, in case it is not.
        there = {each.id: each for each in (card.resource, *card.behind)}
        for each in there.values():
            top = each
            for _ in range(DEEPEST):
                top = there.get(top.parent_id or "", top)
            found[top.id] += each.aboard
    return {key: count for key, count in found.items() if count}


def lines() -> "ModelSelect[Asked]":
    both = Asked.select(Asked, RollCall, Resource).join(RollCall).join_from(Asked, Resource)
    return both.where(~Asked.spare).order_by(RollCall.at, *Resource.by_number())


@dataclass(frozen=True)
class Figures:
    silent: int
    short: int
    counted: int
    should_have: int


def figures(call: RollCall) -> Figures:
    theirs = Asked.select().where(Asked.call == call, ~Asked.spare)
    rows = db.stored(theirs, Asked.counted, Asked.should_have)
    answered = [(counted, due) for counted, due in rows if counted is not None]
    return Figures(
        silent=len(rows) - len(answered),
        short=sum(counted < due for counted, due in answered),
        counted=sum(counted for counted, _ in answered),
        should_have=sum(due for _, due in rows),
    )


def most_worrying_first(call: RollCall) -> "ModelSelect[Asked]":
    worry = Case(None, [(Asked.counted < Asked.should_have, 0), (Asked.counted.is_null(), 1)], 2)
    theirs = Asked.select().join(Resource).where(Asked.call == call, ~Asked.spare)
    return theirs.order_by(worry, *Resource.by_number())


@db.prepared
def _going(incident_id: str) -> "ModelSelect[RollCall]":
    return RollCall.select().where(RollCall.incident == incident_id, RollCall.closed_at.is_null())


@per_actor
def asked_of(actor: Actor) -> list[Asked]:
    """What open roll calls ask of them, and of those with no phone whom they lead."""
    going = {call.id: call for call in _going(actor.incident.id)}
    mine = lookup.own(actor) if going else None
    if mine is None:
        return []
    teams = [*lookup.current_cards(actor), *lookup.led(actor)]
    in_them = Resource.select(Resource.id, Resource.linked).where(
        (Resource.parent << teams) | (Resource.team << teams),
        Resource.holder.is_null() | Resource.holder.not_in(people.with_phones()),
    )
    every = Asked.select().where(Asked.resource << list(hierarchy.with_linked([*teams, *in_them])))
    every = every.where(~Asked.spare)
    asked = db.load_related([each for each in every if each.call_id in going], Asked.resource)
    for each in asked:
        each.call = going[each.call_id]
    return sorted(asked, key=lambda a: (a.call.at, a.resource.order_key, a.resource.name_key, a.id))
