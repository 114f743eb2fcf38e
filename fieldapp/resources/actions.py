from fieldapp.access.actor import able, staff
from fieldapp.access.models import Grant, Member
from fieldapp.access.permissions import Can
from fieldapp.journal import Context, Refused, kind, readers
from fieldapp.journal.members import find_member
from fieldapp.resources import forms, lookup
from fieldapp.resources.models import Resource


@kind("supervisor.assign", forms.Assign, write=able(Can.RECORD), read=readers(staff))
def assign(context: Context, form: forms.Assign) -> None:
    resource, chosen = lookup.named(context, form.resource.data), form.supervisor.data
    supervisor = find_member(context, chosen, "supervisor") if chosen else None
    if supervisor and supervisor.id == resource.holder_id:
        raise Refused("supervisor", "Choose someone else: nobody supervises themselves")
    suitable = supervisor is None or _has_position(supervisor.id)
    context.require(suitable, "supervisor", "Choose someone who has been granted a position")
    _put_under(context, resource, supervisor)


@kind("supervisor.take_on", forms.TakeOn, write=able(Can.SUPERVISE), read=readers(staff))
def take_on(context: Context, form: forms.TakeOn) -> None:
    me = context.actor.member
    for resource_id in form.resource.data:
        resource = lookup.named(context, resource_id)
        taken = resource.supervisor_id not in {None, me.id} or resource.parent_id
        free = not (taken or _has_position(resource.holder_id))
        context.require(free, "resource", f"Ask the Resources Unit to move {resource.name} to you")
        _put_under(context, resource, me)


def _put_under(context: Context, resource: Resource, supervisor: Member | None) -> None:
    if context.prevails(f"supervisor:{resource.id}", informed=resource.supervisor_id is None):
        resource.supervisor = supervisor
        resource.save()


def _has_position(member_id: str | None) -> bool:
    return bool(Grant.select().where(Grant.member == member_id).exists())
