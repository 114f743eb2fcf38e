"""The rules for positions, invitations, people's names, and cutting off or signing out a phone."""

from datetime import timedelta

from fieldapp.core import codes
from fieldapp.core.access import devices, positions
from fieldapp.core.access.actor import anyone, confirmed, manages, staff
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.journal import Context, Premature, Refused, conflicts, kind, lost_rights, readers
from fieldapp.journal.members import find_member
from fieldapp.resources import actor_cards, people
from fieldapp.setup.staffing import appointees, forms
from fieldapp.setup.staffing.models import Invitation

INVITATION_LIFETIME = timedelta(hours=24)
_MANAGERS = readers(manages)
_LAST_CHIEF = (
    "Nobody else could run the incident. First grant Incident Commander or Planning Section Chief "
    "to someone with a phone"
)


@kind("position.grant", forms.GrantPosition, write=manages, read=readers(staff))
def grant(context: Context, form: forms.GrantPosition) -> None:
    """Grant an ICS position to a person, who needs no phone and no card. The Planning Section Chief
    and the Incident Commander may send it.
    """
    member_id = form.member.data
    member = (
        appointees.find_by_id(context, member_id)
        if member_id
        else appointees.find_or_create_by_name(context, form.name.data)
    )
    _set_position(context, member, form.position.data, granted=True, rank=form.rank.data)


@kind("position.withdraw", forms.WithdrawPosition, write=manages, read=readers(staff))
def withdraw(context: Context, form: forms.WithdrawPosition) -> None:
    """Withdraw a position from a person. It is refused if that would leave no Incident Commander or
    Planning Section Chief with a phone. Those two may send it.
    """
    member = appointees.find_by_id(context, form.member.data)
    position = form.position.data
    chiefs = positions.chiefs_with_a_phone(context.incident) if position in CHIEFS else []
    others = [
        each for each in chiefs if each.position != position or each.member_id not in member.ids
    ]
    if chiefs and not (others or context.proven):
        raise Refused("position", _LAST_CHIEF)
    for key in context.recall("members", member.ids) if member.linked else [member.id]:
        _set_position(
            context, devices.get_or_create_member(context.incident, key), position, granted=False
        )


@kind("position.decline", forms.DeclinePosition, write=manages, read=readers(staff))
def decline(context: Context, form: forms.DeclinePosition) -> None:
    """Choose not to grant the position that someone typed at check-in, so that the chiefs are not
    asked about it again. It can still be granted later. The Planning Section Chief and the Incident
    Commander may send it.
    """
    for member in Member.select().where(
        Member.id << appointees.find_by_id(context, form.member.data).ids
    ):
        member.declined = " ".join(sorted({*member.declined.split(), form.position.data}))
        member.save()


@kind("person.rename", forms.Rename, write=anyone, read=readers(staff))
def rename(context: Context, form: forms.Rename) -> None:
    """Correct a person's name. What they have already written or signed keeps the name that it had.
    Anyone who has given a name may correct their own, and the Planning Section Chief and the
    Incident Commander may correct anyone's. Someone with a card but no phone is renamed on their
    card instead.
    """
    actor = context.actor
    member = appointees.find_by_id(context, form.member.data) if form.member.data else actor.member
    allowed = (actor.is_(member.id) and member.name) or manages(actor)
    context.require(allowed, "member", "Only they, the Planning chief or the commander can do that")
    if actor_cards.find_main_card_of(member) and not people.has_phone(member.person_id):
        raise Refused("name", "They go by the name on their card. Correct that")
    for key in member.ids:
        if context.prevails(f"name:{key}"):
            Member.update(name=form.name.data).where(Member.id == key).execute()


@kind("invitation", forms.Invite, write=manages, read=_MANAGERS)
def invite(context: Context, form: forms.Invite) -> None:
    """Create an invitation to a position: a link that works once, within 24 hours. The invitation's
    id is this entry's id. The Planning Section Chief and the Incident Commander may send it.
    """
    _open_invitation(context, position=form.position.data)


@kind("invitation.move", forms.Move, write=confirmed, read=_MANAGERS)
def move(context: Context, form: forms.Move) -> None:
    """Create a link that moves a person to a new phone. It works once, within 24 hours, and its id
    is this entry's id. A confirmed member may send it for themselves, and the Planning Section
    Chief and the Incident Commander may send it for anyone.
    """
    if not (context.actor.is_(form.member.data) or manages(context.actor)):
        raise Premature("member", "Only the Planning chief or commander moves other people")
    member = find_member(context, form.member.data, needs_phone=False)
    _open_invitation(context, member=member, keep_old=form.keep_old.data)


@kind("invitation.cancel", forms.CancelInvitation, write=confirmed, read=_MANAGERS)
def cancel(context: Context, form: forms.CancelInvitation) -> None:
    """Cancel an unused invitation or move. The phone that made it may send it, as may the Planning
    Section Chief and the Incident Commander.
    """
    invitation = _find_invitation(context, form.invitation.data)
    allowed = invitation.made_on == context.actor.device_id or manages(context.actor)
    context.require(allowed, "invitation", "Only the Planning chief or commander cancels this")
    invitation.ended_at = invitation.ended_at or context.entry.received_at
    invitation.save()


@kind("invitation.accept", forms.Accept, write=anyone, read=_MANAGERS, admits=True)
def accept(context: Context, form: forms.Accept) -> None:
    """Accept an invitation. The sender gets its position or, for a move, this phone becomes that
    person's. Any phone that has opened the invitation's link may send it.
    """
    actor = context.actor
    invitation = _find_or_restore_invitation(context, form.invitation.data)
    if not codes.is_same_code(form.ticket.data, invitation.ticket(actor.device_id)):
        raise Refused("ticket", "Open the invitation’s link on this phone")
    if not (invitation.usable or context.proven):
        raise Refused("invitation", "This invitation is used up or has expired. Ask for a new one")
    invitation.ended_at = context.entry.received_at
    invitation.save()
    if invitation.member:
        _move_to_this_device(context, invitation.member, keep_old=invitation.keep_old)
    else:
        actor.member.name = form.name.data
        actor.member.save()
        _set_position(context, actor.member, invitation.position, granted=True)


@kind("device.revoke", forms.Revoke, write=manages, read=_MANAGERS)
def revoke(context: Context, form: forms.Revoke) -> None:
    """Cut off a lost phone. It reads nothing more, what it sends is held for review, and its unused
    invitations end. The Planning Section Chief and the Incident Commander may send it, for any
    phone but the one in their hand.
    """
    device = Device.get_or_none(Device.id == form.device.data)
    if context.proven:
        device = _find_or_restore_device(context, form.device.data)
    if device is None:
        context.missing("device", form.device.data, "a phone")
    if device.member.incident_id != context.incident.id:
        raise Refused("device", "That is not a phone on this incident")
    if device.id == context.actor.device_id:
        raise Refused("device", "That is the phone in your hand. Sign out instead")
    _cut_off(context, device)


@kind("device.sign_out", forms.SignOut, write=anyone, read=_MANAGERS)
def sign_out(context: Context, _form: forms.SignOut) -> None:
    """Sign out the phone that sends it. Its unsent entries still go in under their author's name.
    Anyone may send it.
    """
    mine = Device.id == context.actor.device_id
    Device.update(signed_out_at=context.entry.received_at).where(mine).execute()
    context.mark_late(False)


def _set_position(
    context: Context, member: Member, position: str, *, granted: bool, rank: str = ""
) -> None:
    if not granted:
        conflicts.end_conflicts(f"position:{member.id}:{position}")
        former = " ".join(sorted({*Member.get_by_id(member.id).former.split(), position}))
        Member.update(former=former).where(Member.id == member.id).execute()
    if context.prevails(
        f"position:{member.id}:{position}",
        informed=not granted and _saw_grant(context, member, position),
    ):
        had = Grant.delete().where(Grant.member == member, Grant.position == position).execute()
        if granted:
            Grant.create(
                member=member,
                position=position,
                rank=rank,
                granted_at=context.server_time,
                seq=context.entry.seq,
            )
        elif had:
            lost_rights.record_loss(context, member.ids, [position])


def _saw_grant(context: Context, member: Member, position: str) -> bool:
    """Return whether the author of a withdrawal had seen the grant.

    If so, the withdrawal wins even if a slow clock makes it look older than the grant.
    """
    found = Grant.get_or_none(Grant.member == member, Grant.position == position)
    return found is None or context.known is None or context.knew_of(found.seq)


def _open_invitation(context: Context, invitation_id: str = "", **offer: object) -> None:
    invitation_id = invitation_id or context.entry.id
    made_on = context.actor.device_id
    # After a restore, the invitation's acceptance may have recreated it already, or the phone that
    # made it may already have been cut off.
    Invitation.insert(
        id=invitation_id,
        incident=context.incident,
        code=codes.derive("invitation", invitation_id),
        made_on=made_on,
        expires_at=context.entry.received_at + INVITATION_LIFETIME,
        ended_at=Device.select(Device.revoked_at).where(Device.id == made_on),
        **offer,
    ).on_conflict_ignore().execute()


def _find_or_restore_invitation(context: Context, invitation_id: str) -> Invitation:
    """Return the invitation that is being accepted, recreating it after a restore.

    No phone holds an administrator's invitation to resend, so the acceptance records what it
    offered.
    """
    if context.proven:
        position, member_id, keep_old = context.entry.basis["offer"]
        member = member_id and devices.get_or_create_member(context.incident, member_id)
        _open_invitation(
            context, invitation_id, position=position, member=member, keep_old=keep_old
        )
    found = _find_invitation(context, invitation_id)
    context.recall("offer", [found.position, found.member and found.member.id, found.keep_old])
    return found


def _find_or_restore_device(context: Context, device_id: str) -> Device | None:
    """Return a device, recreating it if a restore has lost it.

    A lost phone may never return to the restored server, but must be cut off if it does.
    """
    return devices.find(devices.Claim(devices.Use.SEND, context.incident.id, device_id))


def _find_invitation(context: Context, invitation_id: str) -> Invitation:
    found = Invitation.get_or_none(
        Invitation.id == invitation_id, Invitation.incident == context.incident
    )
    return found or context.missing("invitation", invitation_id, "an invitation")


def _move_to_this_device(context: Context, member: Member, *, keep_old: bool) -> None:
    here = context.actor.device_id
    if not keep_old:
        old = Device.select().where(Device.member << member.ids, Device.id != here)
        for device_id in context.recall("old phones", [device.id for device in old]):
            if device := _find_or_restore_device(context, device_id):
                _cut_off(context, device)
    Device.update(member=member).where(Device.id == here).execute()


def _cut_off(context: Context, device: Device) -> None:
    now = context.entry.received_at
    device.revoked_at = device.revoked_at or now
    device.save()
    # Whoever found the phone may have made an invitation on it, as a way back in.
    unused = (Invitation.made_on == device.id) & Invitation.ended_at.is_null()
    Invitation.update(ended_at=now).where(unused).execute()
