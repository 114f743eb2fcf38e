"""The rules for starting, ending and striking shifts, and for setting the limits that warn."""

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.hours import forms
from fieldapp.journal import STAFF, Context, News, Refused, edits, kind
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, current_status, hierarchy, limits, lookup
from fieldapp.resources.models import EVERY_PART, Resource, ShiftMark
from fieldapp.resources.vocabulary import UNFIT

may_set_limits = able(Can.MANAGE, Can.KEEP_TIME)


def may_record_shifts(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may record or strike this resource's shifts."""
    return able(Can.KEEP_TIME, Can.RECORD)(actor) or actor_cards.reports_for(actor, resource)


@kind("shift.start", forms.Start, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def start(context: Context, form: forms.Start) -> None:
    """Start a shift for one or more resources, and for the people and units in them. A part that is
    itself out of service for mechanical or personnel reasons does not start with its crew. The
    resource itself, its leader, its supervisor, or staff who keep time or run check-in may send it.
    """
    _record_marks(context, form, starts=True)


@kind("shift.end", forms.End, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def end(context: Context, form: forms.End) -> None:
    """End a shift for one or more resources, and for the people and units in them. This is not a
    release: they stay on the incident. The resource itself, its leader, its supervisor, or staff
    who keep time or run check-in may send it.
    """
    _record_marks(context, form, starts=False)


@kind("shift.strike", forms.Strike, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def strike(context: Context, form: forms.Strike) -> None:
    """Strike out a wrong start or end of a shift, for the resource and for every part that it was
    saved for. The time stays in the record, struck through. Whoever may start or end that
    resource's shifts may send it.
    """
    mark_id = form.mark.data
    incident_marks = ShiftMark.select().join(Resource).where(Resource.incident == context.incident)
    found = incident_marks.where(
        (ShiftMark.id == mark_id) | ((ShiftMark.entry_id == mark_id) & ~ShiftMark.with_team)
    )
    mark = found.first() or context.missing("mark", mark_id, "the start or end of a shift")
    resource = _require_resource(context, mark.resource_id)
    current_ids = hierarchy.card_ids_by_check_in(
        (resource, *hierarchy.present_members_and_parts(resource))
    )
    card_ids = context.recall("cards", sorted({*current_ids, *_parts_marked_with(mark, resource)}))
    same_time = (
        (ShiftMark.at == mark.at) & (ShiftMark.starts == mark.starts) & (ShiftMark.struck_by == "")
    )
    # Two merged check-ins may each have a mark at this time. The page shows them as one, so strike
    # both.
    on_merged_check_in = (ShiftMark.resource << resource.ids) & (
        ShiftMark.resource != mark.resource_id
    )
    on_parts = ShiftMark.with_team & (ShiftMark.resource << card_ids)
    affected = (ShiftMark.id == mark.id) | on_merged_check_in | on_parts
    struck = ShiftMark.update(
        struck_by=context.actor.member.shown_name, struck_for=form.reason.data
    )
    struck.where(same_time, affected).execute()
    current_status.update_statuses(card_ids)


@kind("limits.set", forms.SetLimits, write=may_set_limits, read=STAFF)
def set_limits(context: Context, form: forms.SetLimits) -> None:
    """Change the limits behind the warnings about rest, shift length, late travel, last work days
    and span of control. Only the fields that are sent change. Staff who keep time, such as the Time
    Unit Leader, or who manage the incident may send it.
    """
    stored = limits.Limits.select().where(limits.Limits.incident == context.incident).exists()
    record = limits.load_limits(context.incident)
    edits.merge(context, form, record, f"limits:{context.incident.id}")
    record.save(force_insert=not stored)


def _parts_marked_with(mark: ShiftMark, team: Resource) -> list[str]:
    """Return the ids of the parts that a team's mark was also saved for.

    Some of them may have left the team since.
    """
    basis = Entry.get_by_id(mark.entry_id).basis
    return [key for name in team.ids for key in basis.get(f"with {name}", ())]


def _require_resource(context: Context, resource_id: str) -> Resource:
    """Return the resource, or refuse the entry if its author may not record its shifts."""
    resource = lookup.resolve_working_card(context, resource_id)
    allowed = may_record_shifts(context.actor, resource)
    context.require(allowed, "resource", "Only its leader, supervisor or the desk keeps its time")
    return resource


def _record_marks(context: Context, form: forms.Start, *, starts: bool) -> None:
    """Save a start or an end of a shift for each resource named, and for its parts."""
    at = context.happened(form.at.data)
    marks = {}
    if at > context.entry.made_at + clock.GRACE:
        raise Refused("at", "Enter a time that has passed. A shift is recorded as it is worked")
    for resource in [_require_resource(context, each) for each in form.resource.data or [""]]:
        crew = (
            []
            if form.alone.data or resource.kind == "person"
            else hierarchy.present_members_and_parts(resource)
        )
        # A part with its own mechanical or personnel problem does not start work with the crew.
        unfit = [each.id for each in crew if starts and each.apart and each.status in UNFIT]
        meant = lookup.meant_check_in_id(context, resource)
        personnel = {r.id: r.personnel for r in crew if r.personnel and not starts}
        personnel |= {meant: resource.personnel} if resource.personnel and not starts else {}
        counts = context.recall(f"counts {meant}", personnel)
        part_ids = context.recall(
            f"with {meant}", [each.id for each in crew if each.id not in unfit]
        )
        left_out = [EVERY_PART] if form.alone.data else context.recall_if(f"without {meant}", unfit)
        for each in (*part_ids, meant):
            marks[each] = ShiftMark(
                **current_status.event_fields(context, each, at, "shift"),
                starts=starts,
                personnel=counts.get(each),
                operator=form.operator.data if each == meant else "",
                with_team=each != meant,
                left_out=" ".join(left_out),
            )
    current_status.wait_for_cards(context, marks.values())
    db.insert_all(list(marks.values()))
    current_status.update_statuses({mark.resource_id for mark in marks.values()})
