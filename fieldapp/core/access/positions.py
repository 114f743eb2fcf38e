"""Computes which granted positions are in force.

Being released or turned away ends the positions that the person was granted before then.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fieldapp.core.access import permissions, stays
from fieldapp.core.access.models import Device, Grant, Member, Trust
from fieldapp.core.access.stays import Stays
from fieldapp.core.incidents.models import Incident


@dataclass(frozen=True)
class GrantStatus:
    """A grant that has not been withdrawn, and whether it has ended."""

    grant: Grant
    # When the stay in which it was granted ended, or None if the grant is in force.
    ended_at: datetime | None

    @property
    def member(self) -> Member:
        member: Member = self.grant.member
        return member


def grant_ended_at(grant: Grant, holder_stays: Stays) -> datetime | None:
    """Return when the grant ended because its holder left, or None if it has not."""
    left = holder_stays.ended_at
    return left if left and grant.granted_at <= left else None


def applies_to_member(grant: Grant, member: Member) -> bool:
    """Return whether a grant to one of a person's members also applies to `member`.

    A grant made before the members were linked is shared only if whoever linked them is trusted
    enough. Otherwise a recorder could check in under the commander's name, merge the two cards, and
    become commander.
    """
    if grant.member_id == member.id or (member.linked_at and grant.granted_at > member.linked_at):
        return True
    needed = Trust.CHIEF if grant.position in permissions.CHIEFS else Trust.RECORDER
    return bool(member.trust >= needed)


def list_grants(incident: Incident) -> list[GrantStatus]:
    """Return every grant that has not been withdrawn, in order of its holder's name."""
    granted = Grant.select(Grant, Member).join(Member).where(Member.incident == incident)
    grants = list(granted.order_by(Member.name, Member.id, Grant.position))
    cards = defaultdict(list)
    for card in stays.source.load_member_cards([key for each in grants for key in each.member.ids]):
        cards[card.holder_id].append(card)
    found = [
        GrantStatus(
            each,
            grant_ended_at(each, Stays([card for key in each.member.ids for card in cards[key]])),
        )
        for each in grants
    ]
    extended = _last_chiefs_grants(found)
    return [GrantStatus(each.grant, None) if each in extended else each for each in found]


def in_force(incident: Incident, *positions: str) -> list[Grant]:
    """Return the grants in force for these positions, or for all positions if none is named."""
    found = (each.grant for each in list_grants(incident) if not each.ended_at)
    return [each for each in found if not positions or each.position in positions]


def without_repeats(grants: Iterable[Grant]) -> list[Grant]:
    """Drop repeats: someone with two phones may have been granted a position on both."""
    return list({(each.member.person_id, each.position): each for each in grants}.values())


def holders(incident: Incident, *positions: str) -> list[str]:
    """Return the ids of all the members of each person who holds any of these positions."""
    grants = in_force(incident, *positions) if positions else []
    return sorted({key for each in grants for key in each.member.ids})


def chiefs_with_a_phone(incident: Incident) -> list[Grant]:
    """Return the chiefs' grants that a working phone can use to run the incident right now."""
    grants = in_force(incident, *permissions.CHIEFS)
    ids = [key for each in grants for key in each.member.ids]
    phones = Device.select(Device, Member).join(Member).where(Device.member << ids)
    members = [each.member for each in phones if each.may_read]
    return [
        g for g in grants if any(g.member_id in m.ids and applies_to_member(g, m) for m in members)
    ]


def _last_chiefs_grants(found: list[GrantStatus]) -> list[GrantStatus]:
    """Return the grants of the last chief to leave, if every chief with a phone has left.

    That chief keeps the position, so that someone can still close the incident.
    """
    chiefs = [each for each in found if each.grant.position in permissions.CHIEFS]
    if not any(each.ended_at for each in chiefs):
        return []
    ids = [key for each in chiefs for key in each.member.ids]
    with_phones = {
        each.member_id for each in Device.select(Device.member).where(Device.member << ids)
    }
    chiefs = [each for each in chiefs if with_phones.intersection(each.member.ids)]
    ends = [each.ended_at for each in chiefs]
    last = max(filter(None, ends)) if ends and all(ends) else None
    return [each for each in chiefs if last and each.ended_at == last]
