"""Who is acting, and the checks that routes and kinds of entry are guarded with."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from fieldapp.core import db
from fieldapp.core.access import permissions, stays
from fieldapp.core.access import positions as granted
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.access.stays import Stays
from fieldapp.core.cache import memoized
from fieldapp.core.incidents.models import Incident

T = TypeVar("T")

# Among `Actor.lapsed`, their stay on the incident and all that went with it.
STAY = "stay"

_grants = db.prepared(lambda member: Grant.select().where(Grant.member == member))


@dataclass
class Actor:
    incident: Incident
    member: Member
    device_id: str
    positions: frozenset[str]
    memo: dict[object, Any] = field(default_factory=dict)
    # Who brought their entries to the server, if their own phone did not.
    carried_by: tuple[str, ...] = ()
    # Their device was cut off, as of when they were loaded from it.
    revoked: bool = False
    # The poster that their device joined by.
    poster_code: str = ""
    # For judging an entry that was saved earlier: positions, ids of cards, or `STAY`, which they
    # had then and have lost since. See `journal.lapses`.
    lapsed: frozenset[str] = frozenset()

    @classmethod
    def for_member(cls, member: Member, device_id: str = "") -> "Actor":
        actor = cls(member.incident, member, device_id, frozenset())
        actor.positions = _positions_in_force(actor)
        return actor

    @classmethod
    def on(cls, device: Device) -> "Actor":
        actor = cls.for_member(device.member, device.id)
        actor.revoked, actor.poster_code = device.revoked_at is not None, device.poster_code
        return actor

    def reloaded(self) -> "Actor":
        if self.device_id:
            again = Actor.on(Device.get_by_id(self.device_id))
        else:
            again = Actor.for_member(Member.get_by_id(self.member.id))
        again.carried_by = self.carried_by
        return again

    def with_back(self, lapsed: frozenset[str]) -> "Actor":
        """As they were before they lost these rights."""
        ended = {each.position for each in _grants_of(self.member)} if STAY in lapsed else set()
        then = self.positions | ended | (lapsed & permissions.POSITIONS.keys())
        return replace(self, positions=then, lapsed=lapsed, memo={})

    def is_(self, member_id: str | None) -> bool:
        """Whether that member is this person, on this phone or on another."""
        return member_id == self.member.id or member_id in self.member.linked.split()

    @property
    def stays(self) -> Stays:
        return Stays(stays.source.of_actor(self))

    def holds(self, *positions: str) -> bool:
        return not self.positions.isdisjoint(positions)

    def can(self, ability: Can) -> bool:
        return permissions.allows(self.positions, ability)

    @property
    def reader(self) -> str:
        """Whose pages these are. A phone keeps one reader's pages for each incident."""
        return f"{self.incident.id}.{self.device_id}.{self.member.id}"

    @property
    def title(self) -> str:
        """What stands beside their name. Only a granted position shows as one."""
        said = permissions.self_reported(self.member.title)
        return next(iter(permissions.titles(self.positions)), said)


def _grants_of(member: Member) -> list[Grant]:
    return [each for key in member.ids for each in _grants(key) if granted.reaches(each, member)]


def _positions_in_force(actor: Actor) -> frozenset[str]:
    grants = _grants_of(actor.member)
    ended = [each for each in grants if granted.ended(each, actor.stays)]
    if any(each.position in permissions.CHIEFS for each in ended):
        kept = granted.in_force(actor.incident, *permissions.CHIEFS)
        ended = [each for each in ended if each not in kept]
    return frozenset(each.position for each in grants if each not in ended)


Check = Callable[[Actor], bool]


def anyone(_actor: Actor) -> bool:
    """Any device that has joined this incident, confirmed or not."""
    return True


def confirmed(actor: Actor) -> bool:
    """A member. Someone who has been released still is, until they check in again."""
    return staff(actor) or actor.stays.confirmed or STAY in actor.lapsed


def present(actor: Actor) -> bool:
    """A member who has not left."""
    return staff(actor) or actor.stays.present


def ever_confirmed(actor: Actor) -> bool:
    """For a person's own forms, which they keep however their stay ended."""
    return confirmed(actor) or any(card.vouched_for for card in actor.stays.cards)


def confirmed_or_released(actor: Actor) -> bool:
    """For their check-outs. An earlier stay's stays open to them while the next is unconfirmed."""
    return confirmed(actor) or any(card.was_released for card in actor.stays.cards)


def staff(actor: Actor) -> bool:
    return bool(actor.positions)


def able(*abilities: Can) -> Check:
    return lambda actor: any(actor.can(ability) for ability in abilities)


def holding(*positions: str) -> Check:
    return lambda actor: actor.holds(*positions)


manages = able(Can.MANAGE)


def per_actor(work_out: Callable[[Actor], T]) -> Callable[[Actor], T]:
    """Remember a fact about an actor for as long as that actor stays loaded."""
    return memoized(work_out)
