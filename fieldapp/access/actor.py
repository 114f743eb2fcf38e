"""Who is acting, and the checks that routes and kinds of entry are guarded with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fieldapp import db
from fieldapp.access import permissions
from fieldapp.access.models import Device, Grant, Member
from fieldapp.access.permissions import Can
from fieldapp.incidents.models import Incident
from fieldapp.memo import memoized

T = TypeVar("T")

_grants = db.prepared(lambda member: Grant.select(Grant.position).where(Grant.member == member))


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

    @classmethod
    def of(cls, member: Member, device_id: str = "") -> "Actor":
        grants = _grants(member.id)
        return cls(member.incident, member, device_id, frozenset(g.position for g in grants))

    @classmethod
    def on(cls, device: Device) -> "Actor":
        actor = cls.of(device.member, device.id)
        actor.revoked, actor.poster_code = device.revoked_at is not None, device.poster_code
        return actor

    def reloaded(self) -> "Actor":
        if self.device_id:
            again = Actor.on(Device.get_by_id(self.device_id))
        else:
            again = Actor.of(Member.get_by_id(self.member.id))
        again.carried_by = self.carried_by
        return again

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
        return next(iter(permissions.titles(self.positions)), self.member.title)


Check = Callable[[Actor], bool]


def anyone(_actor: Actor) -> bool:
    """Any device that has joined this incident, confirmed or not."""
    return True


def confirmed(actor: Actor) -> bool:
    return actor.member.confirmed or staff(actor)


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
