"""Whether two check-ins are the same person or unit, going by what was typed."""

from typing import NamedTuple

from fieldapp.resources import spelling
from fieldapp.resources.models import Resource

EXACT, LOOSE, UNLIKE = 2, 1, 0


class Said(NamedTuple):
    """What a check-in says that it is."""

    kind: str
    name: str
    leader: str
    agency: str
    order_number: str

    @classmethod
    def on(cls, card: Resource) -> "Said":
        return cls(card.kind, card.name, card.leader, card.agency, card.order_number)

    @property
    def is_person(self) -> bool:
        return self.kind == "person"

    @property
    def person(self) -> str:
        """Its person's or leader's name. A name with a number in it is taken to be the unit's."""
        if self.is_person:
            return self.name
        return "" if self.leader == self.name and spelling.unit_number(self.name) else self.leader

    @property
    def keys(self) -> set[str]:
        """Two that could be alike have one of these in common."""
        surname, number = spelling.name_words(self.person)[-1:], spelling.unit_number(self.name)
        names = (spelling.name_key(self.name), spelling.name_key(self.person))
        return {*names, *surname, "" if self.is_person else number, self.order_number} - {""}


def of_people(one: str, other: str) -> int:
    if not spelling.could_be_one(one, other):
        return UNLIKE
    return EXACT if spelling.name_key(one) == spelling.name_key(other) else LOOSE


def of_units(one: Said, other: Said) -> int:
    """For two units in one team. Two towns may each send an Engine 1, with different captains."""
    if one.order_number and other.order_number:
        return EXACT if one.order_number == other.order_number else UNLIKE
    leaders = of_people(one.person, other.person)
    one_name = spelling.name_key(one.name) == spelling.name_key(other.name)
    one_agency = spelling.letters(one.agency) == spelling.letters(other.agency)
    if (leaders and (one_name or same_number(one, other))) or (one_name and one_agency):
        return EXACT
    unknown, one_kind = not (one.person and other.person), one.kind == other.kind
    if one_kind and under_one_captain(one, other):
        return LOOSE
    if unknown and (one_name or (one_kind and same_number(one, other))):
        return LOOSE
    return LOOSE if leaders == EXACT and one_kind else UNLIKE


def under_one_captain(one: Said, other: Said) -> bool:
    """Plainly one unit, whatever it was called. "Smith" alone may lead Engine 1 or Crew 1."""
    if not (same_number(one, other) and one.person and other.person):
        return False
    exactly = of_people(one.person, other.person) == EXACT
    return exactly or (one.kind == other.kind and spelling.much_alike(one.person, other.person))


def same_number(one: Said, other: Said) -> bool:
    number = spelling.unit_number(one.name)
    return bool(number) and number == spelling.unit_number(other.name)
