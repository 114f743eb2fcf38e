"""Fills blocks 3 to 6 of a 214 from check-in, so that nobody is asked for them twice."""

from functools import cached_property

from fieldapp.core.access.models import Grant
from fieldapp.core.access.permissions import names_a_position
from fieldapp.core.incidents.periods import Period
from fieldapp.forms.rows import Row
from fieldapp.resources import hierarchy, holders, people
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import Resource


class Heading:
    """Blocks 3 to 6 for the person on a card.

    Units change hands, so the heading depends on the period. It is that of the unit which the
    person led in the period, if they led one.
    """

    def __init__(self, card: Resource) -> None:
        self.card = card
        self._parts: dict[str, list[Resource]] = {}

    def header(self, period: Period) -> dict[str, str]:
        """Return blocks 3 to 5: the name, ICS position and home agency."""
        card, leader = self._card_and_leader(period)
        return {
            "name": card.name,
            "position": ", ".join(filter(None, (leader, self.position(period)))),
            "agency": _home_agency(card),
        }

    def position(self, period: Period) -> str:
        """Return the ICS position, marked "self-reported" if it was typed but never granted."""
        card, _ = self._card_and_leader(period)
        if names_a_position(card.position) and self._never_granted:
            return f"{card.position} (self-reported)"
        if card.position or card.kind == "person":
            return card.position
        return f"{card.kind_label} leader"

    def roster(self, period: Period) -> list[Row]:
        """Return block 6: the other parts of their team that had not left before the period."""
        card, _ = self._card_and_leader(period)
        if card.id not in self._parts:
            self._parts[card.id] = hierarchy.parts_in_order(card)
        own = self.card.handed_to or self.card.id
        return [
            {
                "name": ", ".join(filter(None, (part.name, part.leader))),
                "position": part.position or ("" if part.kind == "person" else part.kind_label),
                "agency": _home_agency(part),
            }
            for part in self._parts[card.id]
            if (part.released_at is None or part.released_at > period.start)
            and not (part.id == own and part.kind == "person")
        ]

    def _card_and_leader(self, period: Period) -> tuple[Resource, str]:
        """Return the card that heads the period's log, and the name of that card's leader then."""
        if term := next((t for t in self._terms if t.overlaps(period.start, period.end)), None):
            first = with_own_values(term.unit).leader if term.since is None else ""
            return term.unit, first or term.leader.person
        card = self._terms[0].leader if self._terms else self.card
        return card, card.leader

    @cached_property
    def _never_granted(self) -> bool:
        """Whether the person typed their job on their own phone, and has never held a position."""
        member = self.card.holder if people.has_phone(self.card.holder_id) else None
        if member is None or member.former or self.card.imported.get("position"):
            return False
        return not Grant.select().where(Grant.member << member.ids).exists()

    @cached_property
    def _terms(self) -> list[holders.Term]:
        """The person's terms as leader of units that have changed hands, latest first."""
        return sorted(holders.terms_of_person(self.card), key=lambda each: each.until, reverse=True)


def _home_agency(resource: Resource) -> str:
    return f"{resource.agency} ({resource.home_unit})" if resource.home_unit else resource.agency
