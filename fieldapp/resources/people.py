"""The people on cards. A person is one member, or several that merges have linked."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from peewee import ModelSelect

from fieldapp.core.access.models import Device, Member, Trust
from fieldapp.resources.models import Resource

_FORMER_LEADERS = uuid.UUID("3b0f6c1e-52d7-4a86-9d0c-7e4a1b95c2f8")
# The end of the id of a member who did not come by phone.
NO_PHONE = "-person"


def id_without_phone(card_id: str) -> str:
    """The id that the person on a check-in gets if they did not make it on their own phone."""
    return card_id + NO_PHONE


def by_phone(card: Resource) -> str | None:
    """The member who made this check-in as themselves, given a card as it came."""
    holder = card.holder_id
    return None if holder is None or holder.endswith(NO_PHONE) else holder


def former_leader_id(unit_id: str) -> str:
    """The id of the card that whoever checked a unit in gets when they no longer lead it."""
    return str(uuid.uuid5(_FORMER_LEADERS, unit_id))


def is_former_leader(card: Resource) -> bool:
    unit = card.listed_under_id
    return unit is not None and card.kind == "person" and card.id == former_leader_id(unit)


def with_phones() -> "ModelSelect[Device]":
    """For a query: the members who have a phone, or had one."""
    return Device.select(Device.member)


def phones_of(member: object) -> "ModelSelect[Device]":
    """Given an id or a column. Those that were cut off are among them."""
    return Device.select(Device.id).where(Device.member == member)


def has_phone(member_id: str | None) -> bool:
    return member_id is not None and phones_of(member_id).exists()


@dataclass
class Person:
    members: set[str]
    # The least trusted of the links between its members, and the time of the latest.
    trust: int = Trust.CHIEF
    linked_at: datetime | None = None

    @property
    def id(self) -> str:
        """One who came by phone stands for the person."""
        return min(self.members, key=lambda each: (each.endswith(NO_PHONE), each))


@dataclass
class People:
    """Members, gathered into people."""

    by_member: dict[str, Person] = field(default_factory=dict)

    def person(self, member_id: str) -> Person:
        return self.by_member.setdefault(member_id, Person({member_id}))

    def link(self, ids: Iterable[str | None], trust: int, at: datetime | None) -> None:
        first, *rest = [self.person(each) for each in ids if each] or [Person(set())]
        for other in (each for each in rest if not each.members <= first.members):
            first.members |= other.members
            first.trust = min(first.trust, other.trust, trust)
            first.linked_at = max(
                filter(None, (first.linked_at, other.linked_at, at)), default=None
            )
            self.by_member |= dict.fromkeys(other.members, first)

    def columns(self, member: Member) -> dict[str, object]:
        person = self.person(member.id)
        return {
            "same_as": "" if person.id == member.id else person.id,
            "linked": " ".join(sorted(person.members - {member.id})),
            "trust": person.trust,
            "linked_at": person.linked_at,
        }
