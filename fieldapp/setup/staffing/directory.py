"""Everyone on the incident as a person, with their positions and phones."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from peewee import ModelSelect, fn

from fieldapp.core.access import positions
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import ADMINISTRATOR
from fieldapp.core.access.positions import Held
from fieldapp.core.access.stays import Stays
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import lookup, people
from fieldapp.resources.models import Resource


@dataclass(frozen=True)
class Person:
    member: Member
    held: list[Held]
    phones: list[Device]
    confirmed: bool

    @property
    def shown(self) -> list[Held]:
        """Each once, though it may have been granted on two phones."""
        in_force_last = sorted(self.held, key=lambda each: not each.ended_at)
        return list({each.grant.position: each for each in in_force_last}.values())

    def misses_a_phone(self, grant: Grant) -> bool:
        """A merge made them one person, but not one trusted enough to share this position."""
        same = [each.grant for each in self.held if each.grant.position == grant.position]
        members = (each.member for each in self.phones if each.may_read)
        return any(not any(positions.reaches(g, member) for g in same) for member in members)


def members(incident: Incident, typed: str) -> "ModelSelect[Member]":
    """One for each person who has a phone or a position. Those with a position come first."""
    granted = Grant.select(Grant.member).where(Grant.position != ADMINISTRATOR)
    linked = Member.alias()
    by_another = linked.select(linked.same_as).where(linked.id << granted)
    has_position = (Member.id << granted) | (Member.id << by_another)
    found = Member.select().where(
        Member.incident == incident,
        Member.name != "",
        Member.name.contains(typed),
        Member.same_as == "",
        has_position | fn.EXISTS(people.phones_of(Member.id)),
    )
    return found.order_by(has_position.desc(), Member.name, Member.id)


def described(incident: Incident, found: Iterable[Member]) -> list[Person]:
    found = list(found)
    held, phones, cards = defaultdict(list), defaultdict(list), defaultdict(list)
    for each in positions.every(incident):
        held[each.member.person_id].append(each)
    theirs = Device.select(Device, Member).join(Member)
    for device in theirs.where(Device.member << [key for each in found for key in each.ids]):
        phones[device.member.person_id].append(device)
    for card in lookup.cards_of_members([each.id for each in found]):
        cards[card.holder_id].append(card)
    return [Person(m, held[m.id], phones[m.id], Stays(cards[m.id]).confirmed) for m in found]


def without_a_phone(incident: Incident, typed: str) -> "ModelSelect[Resource]":
    """The cards that a search finds, of people who have neither a phone nor a position."""
    listed = Resource.holder << members(incident, "").select(Member.id).order_by()
    named = (Resource.kind == "person") | (Resource.leader != "")
    return Resource.present(incident).where(
        Resource.matching(typed), named, Resource.holder.is_null() | ~listed
    )
