"""What a T-card says: its colour, its front, and its history."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fieldapp.resources import hierarchy, inheritance
from fieldapp.resources.card_cache import AnyCard
from fieldapp.resources.models import Remark, Resource
from fieldapp.resources.vocabulary import STATUSES


@dataclass(frozen=True)
class Colour:
    number: str
    title: str
    colour: str


HEADER = Colour("219-1", "Header card", "Gray")
COLOURS = {
    "crew": Colour("219-2", "Crew/Team", "Green"),
    "engine": Colour("219-3", "Engine", "Rose"),
    "helicopter": Colour("219-4", "Helicopter", "Blue"),
    "person": Colour("219-5", "Personnel", "White"),
    "fixed_wing": Colour("219-6", "Fixed-wing", "Orange"),
    "equipment": Colour("219-7", "Equipment", "Yellow"),
    "misc": Colour("219-8", "Miscellaneous equipment/Task force", "Tan"),
    "generic": Colour("219-10", "Generic", "Light purple"),
}
_BY_KIND = {"person": "person", "crew": "crew", "engine": "engine", "task_force": "misc"}
_EARTH_MOVERS = r"dozer|excavator|masticator|skidgine|backhoe|loader"
_HELICOPTERS = r"heli|helo|rotor|copter|\bbell\b|huey|sikorsky|chinook|hawk\b|k-?max|\b[uc]h-?\d"
# For the other kinds: words in its description that decide its card, and its card with none.
_BY_WORDS = {
    "aircraft": ({"helicopter": _HELICOPTERS}, "fixed_wing"),
    "equipment": ({"misc": r"tender|transport", "equipment": _EARTH_MOVERS}, "misc"),
    "strike_team": (
        {"engine": r"engine", "crew": r"crew", "misc": r"tender", "equipment": _EARTH_MOVERS},
        "generic",
    ),
}


@dataclass(frozen=True)
class Line:
    """One block on the back of a card."""

    at: datetime
    place: str
    status: str = ""
    returns_at: datetime | None = None
    note: str = ""
    by: str = ""
    with_team: bool = False
    late: bool = False

    @property
    def status_label(self) -> str:
        return STATUSES.get(self.status, "")


def colour(resource: AnyCard, part_kinds: Iterable[str] = ()) -> str:
    """A strike team has the card of what it is made of."""
    if chosen := resource.colour or _BY_KIND.get(resource.kind):
        return chosen
    patterns, otherwise = _BY_WORDS[resource.kind]
    for words in (resource.kind_detail, resource.name, " ".join(part_kinds)):
        for key, pattern in patterns.items():
            if re.search(pattern, words, re.IGNORECASE):
                return key
    return otherwise


def histories(cards: list[Resource], places: dict[str, str]) -> dict[str, list[Line]]:
    """Each card's changes, oldest first, and then its release."""
    found: dict[str, list[Line]] = {card.id: [] for card in cards}
    where = {card.id: card.station_id or "" for card in cards}
    for key, changes in inheritance.changes(cards).items():
        for c in changes:
            where[key] = c.place or where[key]
            said = (c.status, c.returns_at, c.note, c.by, c.with_team, c.late)
            found[key].append(Line(c.at, places.get(where[key], ""), *said))
    for card in cards:
        if card.released_at:
            ended = f"{card.kind_label} disbanded" if card.formed else "Released"
            last = Line(card.released_at, ended, note=card.ended_for)
            lines = found[card.id]
            lines.insert(sum(not line.late or line.at <= last.at for line in lines), last)
    return found


def remarks(cards: list[Resource]) -> dict[str, list[Remark]]:
    found, kept = defaultdict(list), hierarchy.with_linked(cards)
    for each in Remark.select().where(Remark.resource << list(kept)).order_by(*Remark.in_order()):
        found[kept[each.resource_id]].append(each)
    return found
