"""The cached cards are frozen, have only the columns that they declare, and match the rows."""

import json
from dataclasses import FrozenInstanceError, fields

import pytest

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import card_cache
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import actions
from tests.support.cast import Cast

pytestmark = pytest.mark.repeats_sql


def cached(camp):
    return card_cache.cards_by_id(Incident.get_by_id(camp.id))


def test_a_cached_card_cannot_be_changed_and_has_no_other_columns(camp):
    crew = camp.member("Ames", kind="crew", identifier="Crew 7", home_unit="Sample Forest")
    card = cached(camp)[crew.resource]
    assert card.label == "Crew 7"
    with pytest.raises(FrozenInstanceError):
        card.name = "Crew 8"
    with pytest.raises(AttributeError):
        _ = card.home_unit


def test_each_cached_column_says_what_its_row_does(new_camp):
    cast = Cast(new_camp(), new_camp())
    cards = cached(cast.camp)
    assert list(cards) == [each.id for each in Resource.cards(cast.camp.id)]
    for card in cards.values():
        row = Resource.get_by_id(card.id)
        assert hash(card) == hash(cached(cast.camp)[card.id])
        for name in (each.name for each in fields(card)):
            value = getattr(card, name)
            as_stored = json.loads(json.dumps(value)) if isinstance(value, tuple) else value
            assert as_stored == getattr(row, name), name


def test_the_board_offers_to_move_just_the_cards_that_each_reader_may_move(new_camp):
    cast = Cast(new_camp(), new_camp())
    arrived = [card for card in cached(cast.camp).values() if not card.expected]
    some_but_not_all = set()
    for member in Member.select().where(Member.incident == cast.camp.id):
        actor = Actor.for_member(member)
        offered = {card.id for card in filter(actions.may_move_on_board(actor), arrived)}
        rows = (Resource.get_by_id(card.id) for card in arrived)
        assert offered == {row.id for row in rows if actions.may_move(actor, row)}, member.name
        if 0 < len(offered) < len(arrived):
            some_but_not_all.add(member.id)
    assert cast.people["leader"].id in some_but_not_all
