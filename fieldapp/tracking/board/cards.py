"""A T-card's colour, the history on its back, and its remarks."""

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
    """One of the official T-cards: its form number, its title and the colour of its paper."""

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
# For each kind that is not in `_BY_KIND`: the patterns that choose a colour from the resource's
# description, and the colour to use if none matches.
_BY_WORDS = {
    "aircraft": ({"helicopter": _HELICOPTERS}, "fixed_wing"),
    "equipment": ({"misc": r"tender|transport", "equipment": _EARTH_MOVERS}, "misc"),
    "strike_team": (
        {"engine": r"engine", "crew": r"crew", "misc": r"tender", "equipment": _EARTH_MOVERS},
        "generic",
    ),
}


@dataclass(frozen=True)
class HistoryLine:
    """One block on the back of a T-card: a change of status or place, or the release."""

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
    """Return the key in `COLOURS` of a resource's T-card.

    A colour that someone chose wins. Otherwise it follows from the kind and the description, and a
    strike team takes the colour of the resources that it is made of.
    """
    if chosen := resource.colour or _BY_KIND.get(resource.kind):
        return chosen
    patterns, otherwise = _BY_WORDS[resource.kind]
    for words in (resource.kind_detail, resource.name, " ".join(part_kinds)):
        for key, pattern in patterns.items():
            if re.search(pattern, words, re.IGNORECASE):
                return key
    return otherwise


def load_histories(
    cards: list[Resource], place_names: dict[str, str]
) -> dict[str, list[HistoryLine]]:
    """Return each card's changes, oldest first, followed by its release.

    A late change that happened after the release comes after it. `place_names` has each place's
    name by its id.
    """
    found: dict[str, list[HistoryLine]] = {card.id: [] for card in cards}
    place_ids = {card.id: card.station_id or "" for card in cards}
    for key, changes in inheritance.load_status_changes(cards).items():
        for change in changes:
            place_ids[key] = change.place or place_ids[key]
            found[key].append(
                HistoryLine(
                    change.at,
                    place_names.get(place_ids[key], ""),
                    change.status,
                    change.returns_at,
                    change.note,
                    change.by,
                    change.with_team,
                    change.late,
                )
            )
    for card in cards:
        if card.released_at:
            ended = f"{card.kind_label} disbanded" if card.formed else "Released"
            last = HistoryLine(card.released_at, ended, note=card.ended_for)
            lines = found[card.id]
            lines.insert(sum(not line.late or line.at <= last.at for line in lines), last)
    return found


def load_remarks(cards: list[Resource]) -> dict[str, list[Remark]]:
    """Return each card's remarks, oldest first, with those of check-ins merged into it."""
    found = defaultdict(list)
    card_ids = hierarchy.card_ids_by_check_in(cards)
    for each in (
        Remark.select().where(Remark.resource << list(card_ids)).order_by(*Remark.in_order())
    ):
        found[card_ids[each.resource_id]].append(each)
    return found
