"""The rules for setting who supervises a resource."""

from fieldapp.core.access.actor import able, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.journal import Context, Refused, kind, lost_rights, readers
from fieldapp.journal.members import find_member
from fieldapp.journal.models import Latest
from fieldapp.resources import lookup, settling, unsupervised
from fieldapp.resources.models import Resource
from fieldapp.tracking.teams.supervision import forms


@kind("supervisor.assign", forms.Assign, write=able(Can.RECORD), read=readers(staff))
def assign(context: Context, form: forms.Assign) -> None:
    """Set or clear the supervisor of a resource. A supervisor reads its activity log and rates it.
    Staff who run check-in, such as the Resources Unit Leader, may send it.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    chosen = form.supervisor.data
    supervisor = find_member(context, chosen, "supervisor", needs_phone=False) if chosen else None
    if supervisor and resource.holder_id in supervisor.ids:
        raise Refused("supervisor", "Choose someone else: nobody supervises themselves")
    suitable = supervisor is None or unsupervised.has_position(supervisor)
    context.require(suitable, "supervisor", "Choose someone who has been granted a position")
    _set_supervisor(context, resource, supervisor)


@kind("supervisor.take_on", forms.TakeOn, write=able(Can.SUPERVISE), read=readers(staff))
def take_on(context: Context, form: forms.TakeOn) -> None:
    """Make the sender the supervisor of resources that have none. Anyone with a supervisory
    position, such as a Division Supervisor or a section chief, may send it.
    """
    actor = context.actor
    for resource_id in form.resource.data:
        resource = lookup.resolve_checked_in_card(context, resource_id)
        free = unsupervised.is_free(actor, resource)
        context.require(free, "resource", f"Ask the Resources Unit to move {resource.name} to you")
        _set_supervisor(context, resource, actor.member)


def _set_supervisor(context: Context, resource: Resource, supervisor: Member | None) -> None:
    """Set a resource's supervisor, unless an entry that was saved later has already done so."""
    key = f"supervisor:{resource.id}"
    if context.prevails(key, informed=resource.supervisor_id is None):
        lost_rights.record_loss(context, [resource.supervisor_id], resource.ids)
        card = Resource.get_by_id(lookup.meant_check_in_id(context, resource))
        at = Latest.get_by_id(key).at
        card.supervisor = supervisor
        card.edited = card.edited | {"supervisor": at.isoformat(timespec="microseconds")}
        card.save()
        if resource.linked:
            settling.settle(context, [card.id])
