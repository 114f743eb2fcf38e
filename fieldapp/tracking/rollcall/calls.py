"""Whom a roll call asks, its totals, and which answers a person still has to give."""

from collections import Counter
from dataclasses import dataclass

from peewee import Case, ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import actor_cards, hierarchy, people
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST
from fieldapp.tracking.board import rack
from fieldapp.tracking.rollcall.models import Asked, RollCall


def headcounts_to_ask(incident: Incident, place: str) -> dict[str, int]:
    """Return the head count of each resource to ask at a place, or everywhere if `place` is "".

    The result is by card id. In a team formed on the incident, each resource is asked separately.
    """
    found = Counter[str]()
    for card in rack.load_cards(incident):
        if card.resource.expected or place not in {"", card.resource.place_id}:
            continue
        # A card that looks like a duplicate is asked too, in case it is not one.
        there = {each.id: each for each in (card.resource, *card.behind)}
        for each in there.values():
            top = each
            for _ in range(DEEPEST):
                top = there.get(top.parent_id or "", top)
            found[top.id] += each.aboard
    return {key: count for key, count in found.items() if count}


def select_rows() -> "ModelSelect[Asked]":
    """Select the rows of all roll calls, with their calls and resources, oldest call first."""
    both = Asked.select(Asked, RollCall, Resource).join(RollCall).join_from(Asked, Resource)
    return both.where(~Asked.spare).order_by(RollCall.at, *Resource.request_number_order())


@dataclass(frozen=True)
class Totals:
    """A roll call's totals. `unanswered` and `short` count resources, and the others people."""

    unanswered: int
    short: int
    counted: int
    should_have: int


def compute_totals(call: RollCall) -> Totals:
    query = Asked.select().where(Asked.call == call, ~Asked.spare)
    rows = db.stored(query, Asked.counted, Asked.should_have)
    answered = [(counted, due) for counted, due in rows if counted is not None]
    return Totals(
        unanswered=len(rows) - len(answered),
        short=sum(counted < due for counted, due in answered),
        counted=sum(counted for counted, _ in answered),
        should_have=sum(due for _, due in rows),
    )


def select_by_urgency(call: RollCall) -> "ModelSelect[Asked]":
    """Select a roll call's rows: those short of people, then unanswered ones, then the rest."""
    urgency = Case(None, [(Asked.counted < Asked.should_have, 0), (Asked.counted.is_null(), 1)], 2)
    query = Asked.select().join(Resource).where(Asked.call == call, ~Asked.spare)
    return query.order_by(urgency, *Resource.request_number_order())


@db.prepared
def _open_calls(incident_id: str) -> "ModelSelect[RollCall]":
    return RollCall.select().where(RollCall.incident == incident_id, RollCall.closed_at.is_null())


@memoized
def roll_call_rows_for(actor: Actor) -> list[Asked]:
    """Return the rows of open roll calls that the actor should answer.

    These are for the actor's own cards, the teams that they lead, and any resource directly in
    those whose holder has no phone.
    """
    open_calls = {call.id: call for call in _open_calls(actor.incident.id)}
    mine = actor_cards.main_card(actor) if open_calls else None
    if mine is None:
        return []
    teams = [*actor_cards.current_cards(actor), *actor_cards.teams_led_by(actor)]
    without_phones = Resource.select(Resource.id, Resource.linked).where(
        (Resource.parent << teams) | (Resource.team << teams),
        Resource.holder.is_null() | Resource.holder.not_in(people.select_members_with_phones()),
    )
    check_in_ids = list(hierarchy.card_ids_by_check_in([*teams, *without_phones]))
    with_resources = Asked.select(Asked, Resource).join(Resource, on=Asked.resource)
    asked = list(
        with_resources.where(
            Asked.resource << check_in_ids, Asked.call << list(open_calls), ~Asked.spare
        )
    )
    for each in asked:
        each.call = open_calls[each.call_id]
    return sorted(asked, key=lambda a: (a.call.at, a.resource.order_key, a.resource.name_key, a.id))
