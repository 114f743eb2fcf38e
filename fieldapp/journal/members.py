"""Looks up the member that an entry names."""

from fieldapp.core.access import devices
from fieldapp.core.access.models import Device, Member
from fieldapp.journal.context import Context
from fieldapp.journal.outcomes import Refused


def find_member(
    context: Context, member_id: str, field: str = "member", *, needs_phone: bool = True
) -> Member:
    """Return the member with this id, or raise `Waiting` or `Refused` about `field`.

    For an entry with a stamp, a member that the restore has lost is created again.
    """
    if context.proven:
        return devices.get_or_create_member(context.incident, member_id)
    member = Member.get_or_none(Member.id == member_id)
    if member is None:
        context.missing(field, member_id, "a member")
    if member.incident_id != context.incident.id:
        raise Refused(field, "That is not a member of this incident")
    if needs_phone and not Device.select().where(Device.member << member.ids).exists():
        raise Refused(field, "That is not a member with a phone")
    return member
