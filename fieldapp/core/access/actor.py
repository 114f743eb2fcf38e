"""The person who is acting, and the checks that guard routes and kinds of entry."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from fieldapp.core import db
from fieldapp.core.access import permissions, stays
from fieldapp.core.access import positions as granted
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.access.stays import Stays
from fieldapp.core.incidents.models import Incident

T = TypeVar("T")

# In `Actor.former_rights`, this stands for the person's stay on the incident and every right that
# came with it.
STAY = "stay"
# This stands there for the right to sign oneself out, which ends when a small incident grows.
SIGNING_OUT = "signing out"

_grants = db.prepared(lambda member: Grant.select().where(Grant.member == member))


@dataclass
class Actor:
    """A member who is making a request or an entry, with the positions that they hold now."""

    incident: Incident
    member: Member
    device_id: str
    positions: frozenset[str]
    memo: dict[object, Any] = field(default_factory=dict)
    # The names of those who carried the entries to the server in a bundle, in order. Empty if the
    # author's own phone sent them.
    carried_by: tuple[str, ...] = ()
    # Whether the device had been cut off when this actor was loaded.
    revoked: bool = False
    # The code of the poster through which the device joined.
    poster_code: str = ""
    # Rights that the actor had when they saved an entry and has lost since: positions, ids of
    # cards, or `STAY`. It is set only to judge that entry. See `journal.lost_rights`.
    former_rights: frozenset[str] = frozenset()

    @classmethod
    def for_member(cls, member: Member, device_id: str = "") -> "Actor":
        actor = cls(member.incident, member, device_id, frozenset())
        actor.positions = _positions_in_force(actor)
        return actor

    @classmethod
    def for_device(cls, device: Device) -> "Actor":
        """Load the actor who is using `device`."""
        actor = cls.for_member(device.member, device.id)
        actor.revoked, actor.poster_code = device.revoked_at is not None, device.poster_code
        return actor

    def reloaded(self) -> "Actor":
        """Load this actor afresh from the database."""
        if self.device_id:
            fresh = Actor.for_device(Device.get_by_id(self.device_id))
        else:
            fresh = Actor.for_member(Member.get_by_id(self.member.id))
        fresh.carried_by = self.carried_by
        return fresh

    def with_former_rights(self, former_rights: frozenset[str]) -> "Actor":
        """Return a copy of this actor as they were before they lost these rights."""
        ended = (
            {each.position for each in _grants_of(self.member)} if STAY in former_rights else set()
        )
        former_positions = self.positions | ended | (former_rights & permissions.POSITIONS.keys())
        return replace(self, positions=former_positions, former_rights=former_rights, memo={})

    def is_(self, member_id: str | None) -> bool:
        """Return whether that member is this same person, on this phone or on another."""
        return member_id == self.member.id or member_id in self.member.linked.split()

    @property
    def stays(self) -> Stays:
        return Stays(stays.source.load_actor_cards(self))

    def holds(self, *positions: str) -> bool:
        """Return whether the actor holds any of these positions."""
        return not self.positions.isdisjoint(positions)

    def can(self, ability: Can) -> bool:
        return permissions.allows(self.positions, ability)

    @property
    def reader(self) -> str:
        """The key under which a phone stores this actor's offline pages.

        A phone stores one reader's pages for each incident.
        """
        return f"{self.incident.id}.{self.device_id}.{self.member.id}"

    @property
    def title(self) -> str:
        """The title to show beside the actor's name.

        It is a granted position if they hold one, and otherwise the job that they typed at
        check-in, marked as self-reported.
        """
        self_reported_title = permissions.self_reported(self.member.title)
        return next(iter(permissions.titles(self.positions)), self_reported_title)


def _grants_of(member: Member) -> list[Grant]:
    return [
        each
        for key in member.ids
        for each in _grants(key)
        if granted.applies_to_member(each, member)
    ]


def _positions_in_force(actor: Actor) -> frozenset[str]:
    grants = _grants_of(actor.member)
    ended = [each for each in grants if granted.grant_ended_at(each, actor.stays)]
    if any(each.position in permissions.CHIEFS for each in ended):
        # The last chief to leave keeps the position, which only the whole list of grants shows.
        still_in_force = granted.in_force(actor.incident, *permissions.CHIEFS)
        ended = [each for each in ended if each not in still_in_force]
    return frozenset(each.position for each in grants if each not in ended)


Check = Callable[[Actor], bool]


def anyone(_actor: Actor) -> bool:
    """Allow any device that has joined this incident, confirmed or not."""
    return True


def confirmed(actor: Actor) -> bool:
    """Allow staff, and anyone whose check-in is confirmed.

    Someone who has been released still counts, until they check in again.
    """
    return staff(actor) or actor.stays.confirmed or STAY in actor.former_rights


def present(actor: Actor) -> bool:
    """Allow staff, and anyone whose check-in is confirmed and who has not left."""
    return staff(actor) or actor.stays.present


def ever_confirmed(actor: Actor) -> bool:
    """Allow anyone who was ever confirmed: people keep their own forms however their stay ended."""
    return confirmed(actor) or any(card.vouched_for for card in actor.stays.cards)


def confirmed_or_released(actor: Actor) -> bool:
    """Allow anyone who is confirmed or was once released.

    The check-out of an earlier stay remains open to a person whose next stay is unconfirmed.
    """
    return confirmed(actor) or any(card.was_released for card in actor.stays.cards)


def staff(actor: Actor) -> bool:
    """Allow anyone who holds a position."""
    return bool(actor.positions)


def able(*abilities: Can) -> Check:
    """Return a check that allows anyone who has one of these abilities."""
    return lambda actor: any(actor.can(ability) for ability in abilities)


def holding(*positions: str) -> Check:
    """Return a check that allows anyone who holds one of these positions."""
    return lambda actor: actor.holds(*positions)


manages = able(Can.MANAGE)
