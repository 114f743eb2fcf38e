"""Caches every card of an incident, for the pages and forms that go through them all."""

from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Any

from fieldapp.core import db
from fieldapp.core.db.queries import plain_type
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.card_properties import CardProperties
from fieldapp.resources.models import Resource


@dataclass(frozen=True, slots=True)
class CachedCard(CardProperties):
    """The columns of a `Resource` that whole-incident pages need. That model explains each one.

    Every thread shares these, so they are frozen. Reading any other column is an error: add it
    here, or load the `Resource`.
    """

    id: str
    parent_id: str | None
    team_id: str | None
    led_by_id: str | None
    station_id: str | None
    holder_id: str | None
    kind: str
    kind_detail: str
    resource_type: str
    name: str
    leader: str
    position: str
    agency: str
    order_number: str
    contact: str
    status: str
    place: str
    returns_at: datetime | None
    apart: bool
    colour: str
    team_number: int | None
    ordered_at: datetime | None
    eta: datetime | None
    checked_in_at: datetime
    confirmed_at: datetime | None
    released_at: datetime | None
    turned_away_at: datetime | None
    first_day: date | None
    days: int | None
    aboard: int
    total: int
    linked: str
    off_shift: bool
    timed: bool
    settled: str
    placed_at: datetime
    copied_until: datetime | None
    inherits: tuple[tuple[str, str, str], ...]
    arrivals: tuple[str, ...]


# For a function that only reads columns which both types have.
AnyCard = Resource | CachedCard

_COLUMNS = [getattr(Resource, each.name.removesuffix("_id")) for each in fields(CachedCard)]
# The database driver gives text and whole numbers as they are. Other types have to be decoded.
_DECODERS = [
    (n, column.python_value) for n, column in enumerate(_COLUMNS) if not plain_type(column)
]


@cached_until_board_changes
def cards_by_id(incident: Incident) -> dict[str, CachedCard]:
    """Return the cards in order of request number, with expected ones and teams formed here."""
    # Most cards have their agency, kind, status and place in common. This stores each text once.
    intern = dict[str, str]().setdefault
    cards = {}
    for row in db.streamed(Resource.cards(incident), *_COLUMNS):
        values: list[Any] = [intern(value, value) if type(value) is str else value for value in row]
        for index, decode in _DECODERS:
            if values[index] is not None:
                values[index] = _frozen(decode(values[index]))
        card = CachedCard(*values)
        cards[card.id] = card
    return cards


def _frozen(value: object) -> object:
    """Turn the lists of a JSON column into tuples."""
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def listed(incident: Incident) -> list[CachedCard]:
    """Return the cards that are lines of the 211, as `Resource.listed` does."""
    return [card for card in cards_by_id(incident).values() if not (card.expected or card.formed)]


def present(incident: Incident) -> list[CachedCard]:
    """Return the listed cards that have not been released."""
    return [card for card in listed(incident) if not card.released_at]
