"""Everyone on the incident as a person, with their positions and phones."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from peewee import ModelSelect, fn

from fieldapp.core.access import positions
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import ADMINISTRATOR
from fieldapp.core.access.positions import GrantStatus
from fieldapp.core.access.stays import Stays
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import actor_cards, people
from fieldapp.resources.models import Resource


@dataclass(frozen=True)
class Person:
    """A row of the directory. `held` has their grants, including those that have ended."""

    member: Member
    held: list[GrantStatus]
    phones: list[Device]
    confirmed: bool

    @property
    def shown(self) -> list[GrantStatus]:
        """Each of their positions once, even if granted twice. A grant in force is preferred."""
        in_force_last = sorted(self.held, key=lambda each: not each.ended_at)
        return list({each.grant.position: each for each in in_force_last}.values())

    def fails_on_a_phone(self, grant: Grant) -> bool:
        """Return whether one of their phones cannot use this position.

        A merge can make two members one person without trusting both phones with the position.
        """
        same = [each.grant for each in self.held if each.grant.position == grant.position]
        members = (each.member for each in self.phones if each.may_read)
        return any(
            not any(positions.applies_to_member(g, member) for g in same) for member in members
        )


def members(incident: Incident, search: str) -> "ModelSelect[Member]":
    """Return a query with one member for each person who has a phone or a position.

    Only names that contain `search` are included, and people with a position come first.
    """
    granted = Grant.select(Grant.member).where(Grant.position != ADMINISTRATOR)
    linked = Member.alias()
    by_another = linked.select(linked.same_as).where(linked.id << granted)
    has_position = (Member.id << granted) | (Member.id << by_another)
    found = Member.select().where(
        Member.incident == incident,
        Member.name != "",
        Member.name.contains(search),
        Member.same_as == "",
        has_position | fn.EXISTS(people.select_phones_of(Member.id)),
    )
    return found.order_by(has_position.desc(), Member.name, Member.id)


def load_people(incident: Incident, found: Iterable[Member]) -> list[Person]:
    """Load the positions, phones and confirmation of each of these members."""
    found = list(found)
    held, phones, cards = defaultdict(list), defaultdict(list), defaultdict(list)
    for each in positions.list_grants(incident):
        held[each.member.person_id].append(each)
    all_phones = Device.select(Device, Member).join(Member)
    for device in all_phones.where(Device.member << [key for each in found for key in each.ids]):
        phones[device.member.person_id].append(device)
    for card in actor_cards.cards_of_members([each.id for each in found]):
        cards[card.holder_id].append(card)
    return [Person(m, held[m.id], phones[m.id], Stays(cards[m.id]).confirmed) for m in found]


def cards_without_phone(incident: Incident, search: str) -> "ModelSelect[Resource]":
    """Return a query for the matching cards of people with neither a phone nor a position."""
    listed = Resource.holder << members(incident, "").select(Member.id).order_by()
    named = (Resource.kind == "person") | (Resource.leader != "")
    return Resource.present(incident).where(
        Resource.matching(search), named, Resource.holder.is_null() | ~listed
    )
