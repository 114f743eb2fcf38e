"""Scores how likely two check-ins are to be the same person or unit, from what was typed."""

from typing import NamedTuple

from fieldapp.resources import spelling
from fieldapp.resources.models import Resource

# The scores: surely the same, possibly the same, and different. Only `UNLIKE` is false.
EXACT = 2
LOOSE = 1
UNLIKE = 0


class Identity(NamedTuple):
    """The answers by which a check-in says who or what it is."""

    kind: str
    name: str
    leader: str
    agency: str
    order_number: str

    @classmethod
    def from_card(cls, card: Resource) -> "Identity":
        return cls(card.kind, card.name, card.leader, card.agency, card.order_number)

    @property
    def is_person(self) -> bool:
        return self.kind == "person"

    @property
    def person(self) -> str:
        """The name of the person, or of the unit's leader, or "" if no leader is known.

        A leader's name that repeats a numbered unit's, like "Engine 52", is not a person's name.
        """
        if self.is_person:
            return self.name
        return "" if self.leader == self.name and spelling.unit_number(self.name) else self.leader

    @property
    def keys(self) -> set[str]:
        """The keys to index the check-in under. Two that could be alike share at least one."""
        surname = spelling.name_words(self.person)[-1:]
        number = spelling.unit_number(self.name)
        names = (spelling.name_key(self.name), spelling.name_key(self.person))
        return {*names, *surname, "" if self.is_person else number, self.order_number} - {""}


def compare_names(first: str, second: str) -> int:
    """Score two names. "John Smith" is `EXACT` with "Smith, John", and `LOOSE` with "J. Smith"."""
    if not spelling.could_be_same_person(first, second):
        return UNLIKE
    return EXACT if spelling.name_key(first) == spelling.name_key(second) else LOOSE


def compare_units(first: Identity, second: Identity) -> int:
    """Score two units that are in the same team.

    If both have request numbers, those decide. Otherwise the same name is not enough by itself,
    because two towns may each send an Engine 1, with different captains.
    """
    if first.order_number and second.order_number:
        return EXACT if first.order_number == second.order_number else UNLIKE
    leaders = compare_names(first.person, second.person)
    one_name = spelling.name_key(first.name) == spelling.name_key(second.name)
    one_agency = spelling.text_key(first.agency) == spelling.text_key(second.agency)
    if (leaders and (one_name or _have_same_number(first, second))) or (one_name and one_agency):
        return EXACT
    leader_unknown = not (first.person and second.person)
    one_kind = first.kind == second.kind
    if one_kind and have_same_number_and_captain(first, second):
        return LOOSE
    if leader_unknown and (one_name or (one_kind and _have_same_number(first, second))):
        return LOOSE
    return LOOSE if leaders == EXACT and one_kind else UNLIKE


def have_same_number_and_captain(first: Identity, second: Identity) -> bool:
    """Return whether two units have the same unit number and leader, whatever they were called.

    A name that is only much alike counts if the units are also of one kind, because Engine 1 and
    Crew 1 may each be led by a Smith.
    """
    if not (_have_same_number(first, second) and first.person and second.person):
        return False
    exactly = compare_names(first.person, second.person) == EXACT
    return exactly or (
        first.kind == second.kind and spelling.are_much_alike(first.person, second.person)
    )


def _have_same_number(first: Identity, second: Identity) -> bool:
    """Return whether two names have the same unit number, as "E-52" and "Engine 52" do."""
    number = spelling.unit_number(first.name)
    return bool(number) and number == spelling.unit_number(second.name)
