"""The people on cards. A person is one member, or several members that merges have linked."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from peewee import ModelSelect

from fieldapp.core.access.models import Device, Member, Trust
from fieldapp.resources.models import Resource

# The UUID namespace of `former_leader_id`. Stored ids depend on it.
_FORMER_LEADER_NAMESPACE = uuid.UUID("3b0f6c1e-52d7-4a86-9d0c-7e4a1b95c2f8")
# The suffix of the id of a member who was created from a card, and not by a phone that joined.
NO_PHONE_SUFFIX = "-person"


def id_without_phone(card_id: str) -> str:
    """Return the member id for the person on a check-in that was not made on their own phone."""
    return card_id + NO_PHONE_SUFFIX


def phone_member_id(card: Resource) -> str | None:
    """Return the id of the member who made a check-in for themselves on their phone, or None.

    `card` must have the check-in's own values, as from `cluster.with_own_values`.
    """
    holder = card.holder_id
    return None if holder is None or holder.endswith(NO_PHONE_SUFFIX) else holder


def former_leader_id(unit_id: str) -> str:
    """Return the id of the card that a unit's first leader gets once they no longer lead it.

    It is derived from the id of the unit's check-in, so that every replay gives the same one.
    """
    return str(uuid.uuid5(_FORMER_LEADER_NAMESPACE, unit_id))


def is_former_leader(card: Resource) -> bool:
    """Return whether `settling` created this card for someone who no longer leads their unit."""
    unit = card.listed_under_id
    return unit is not None and card.kind == "person" and card.id == former_leader_id(unit)


def select_members_with_phones() -> "ModelSelect[Device]":
    """Return a subquery for the ids of the members who have a phone, or once had one."""
    return Device.select(Device.member)


def select_phones_of(member: object) -> "ModelSelect[Device]":
    """Return a query for a member's phones, including any that were cut off.

    `member` is an id, or a column of an outer query.
    """
    return Device.select(Device.id).where(Device.member == member)


def has_phone(member_id: str | None) -> bool:
    return member_id is not None and select_phones_of(member_id).exists()


@dataclass
class Person:
    """The ids of the members who are one human."""

    members: set[str]
    # The lowest `Trust` among the links between the members.
    trust: int = Trust.CHIEF
    # When the latest of those links was made.
    linked_at: datetime | None = None

    @property
    def id(self) -> str:
        """The member id that stands for the person. A member who joined by phone is preferred."""
        return min(self.members, key=lambda each: (each.endswith(NO_PHONE_SUFFIX), each))


@dataclass
class People:
    """Groups members into people, as the links between them are found."""

    by_member: dict[str, Person] = field(default_factory=dict)

    def person(self, member_id: str) -> Person:
        """Return the person that a member is, who has only that member until others are linked."""
        return self.by_member.setdefault(member_id, Person({member_id}))

    def link(self, ids: Iterable[str | None], trust: int, at: datetime | None) -> None:
        """Make these members one person, by a link with this trust and time. A None is ignored."""
        first, *rest = [self.person(each) for each in ids if each] or [Person(set())]
        for other in (each for each in rest if not each.members <= first.members):
            first.members |= other.members
            first.trust = min(first.trust, other.trust, trust)
            first.linked_at = max(
                filter(None, (first.linked_at, other.linked_at, at)), default=None
            )
            self.by_member |= dict.fromkeys(other.members, first)

    def member_columns(self, member: Member) -> dict[str, object]:
        """Return the values to store on a member, which say who else is the same person."""
        person = self.person(member.id)
        return {
            "same_as": "" if person.id == member.id else person.id,
            "linked": " ".join(sorted(person.members - {member.id})),
            "trust": person.trust,
            "linked_at": person.linked_at,
        }
