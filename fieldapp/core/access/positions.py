"""Which granted positions are in force. A release or a turning away ends those granted before."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fieldapp.core.access import permissions, stays
from fieldapp.core.access.models import Device, Grant, Member, Trust
from fieldapp.core.access.stays import Stays
from fieldapp.core.incidents.models import Incident


@dataclass(frozen=True)
class Held:
    grant: Grant
    # When the stay that it was granted in ended, if it has.
    ended_at: datetime | None

    @property
    def member(self) -> Member:
        member: Member = self.grant.member
        return member


def ended(grant: Grant, theirs: Stays) -> datetime | None:
    left = theirs.ended_at
    return left if left and grant.granted_at <= left else None


def reaches(grant: Grant, member: Member) -> bool:
    """Whether a position granted to one of a person's members also works on this one's phone.

    Otherwise a recorder could check in under the commander's name, and merge the two cards.
    """
    if grant.member_id == member.id or (member.linked_at and grant.granted_at > member.linked_at):
        return True
    needed = Trust.CHIEF if grant.position in permissions.CHIEFS else Trust.RECORDER
    return bool(member.trust >= needed)


def every(incident: Incident) -> list[Held]:
    """Every grant that has not been withdrawn, by the holder's name."""
    granted = Grant.select(Grant, Member).join(Member).where(Member.incident == incident)
    grants = list(granted.order_by(Member.name, Member.id, Grant.position))
    cards = defaultdict(list)
    for card in stays.source.of_members([key for each in grants for key in each.member.ids]):
        cards[card.holder_id].append(card)
    found = [
        Held(each, ended(each, Stays([card for key in each.member.ids for card in cards[key]])))
        for each in grants
    ]
    kept = _last_chief(found)
    return [Held(each.grant, None) if each in kept else each for each in found]


def in_force(incident: Incident, *positions: str) -> list[Grant]:
    """With no `positions` named, all of them."""
    found = (each.grant for each in every(incident) if not each.ended_at)
    return [each for each in found if not positions or each.position in positions]


def once_each(grants: Iterable[Grant]) -> list[Grant]:
    """Someone with two phones may have been granted a position on both."""
    return list({(each.member.person_id, each.position): each for each in grants}.values())


def holders(incident: Incident, *positions: str) -> list[str]:
    """The ids of the members who hold any of these, with all that are the same people."""
    grants = in_force(incident, *positions) if positions else []
    return sorted({key for each in grants for key in each.member.ids})


def chiefs_with_a_phone(incident: Incident) -> list[Grant]:
    """The grants by which someone can run the incident right now."""
    grants = in_force(incident, *permissions.CHIEFS)
    ids = [key for each in grants for key in each.member.ids]
    phones = Device.select(Device, Member).join(Member).where(Device.member << ids)
    members = [each.member for each in phones if each.may_read]
    return [g for g in grants if any(g.member_id in m.ids and reaches(g, m) for m in members)]


def _last_chief(found: list[Held]) -> list[Held]:
    """The last chief to leave goes on holding the position, so that someone can close up."""
    chiefs = [each for each in found if each.grant.position in permissions.CHIEFS]
    if not any(each.ended_at for each in chiefs):
        return []
    ids = [key for each in chiefs for key in each.member.ids]
    phoned = {each.member_id for each in Device.select(Device.member).where(Device.member << ids)}
    chiefs = [each for each in chiefs if phoned.intersection(each.member.ids)]
    ends = [each.ended_at for each in chiefs]
    last = max(filter(None, ends)) if ends and all(ends) else None
    return [each for each in chiefs if last and each.ended_at == last]
