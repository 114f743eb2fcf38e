from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.hours import forms
from fieldapp.journal import STAFF, Context, News, Refused, edits, kind
from fieldapp.journal.models import Entry
from fieldapp.resources import current_status, hierarchy, limits, lookup
from fieldapp.resources.models import EVERY_PART, Resource, ShiftMark
from fieldapp.resources.vocabulary import UNFIT

sets_limits = able(Can.MANAGE, Can.KEEP_TIME)


def may_time(actor: Actor, resource: Resource) -> bool:
    return able(Can.KEEP_TIME, Can.RECORD)(actor) or lookup.reports_for(actor, resource)


@kind("shift.start", forms.Start, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def start(context: Context, form: forms.Start) -> None:
    _mark(context, form, starts=True)


@kind("shift.end", forms.End, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def end(context: Context, form: forms.End) -> None:
    _mark(context, form, starts=False)


@kind("shift.strike", forms.Strike, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def strike(context: Context, form: forms.Strike) -> None:
    named = form.mark.data
    mine = ShiftMark.select().join(Resource).where(Resource.incident == context.incident)
    found = mine.where(
        (ShiftMark.id == named) | ((ShiftMark.entry_id == named) & ~ShiftMark.with_team)
    )
    mark = found.first() or context.missing("mark", named, "the start or end of a shift")
    resource = _timed(context, mark.resource_id)
    now = hierarchy.with_linked((resource, *hierarchy.followers(resource)))
    cards = context.recall("cards", sorted({*now, *_went_with(mark, resource)}))
    same = (
        (ShiftMark.at == mark.at) & (ShiftMark.starts == mark.starts) & (ShiftMark.struck_by == "")
    )
    # Each of two merged check-ins may have the same time on it, and the page shows that once.
    twice = (ShiftMark.resource << resource.ids) & (ShiftMark.resource != mark.resource_id)
    copies = ShiftMark.with_team & (ShiftMark.resource << cards)
    theirs = (ShiftMark.id == mark.id) | twice | copies
    struck = ShiftMark.update(
        struck_by=context.actor.member.shown_name, struck_for=form.reason.data
    )
    struck.where(same, theirs).execute()
    current_status.settle(cards)


@kind("limits.set", forms.SetLimits, write=sets_limits, read=STAFF)
def set_limits(context: Context, form: forms.SetLimits) -> None:
    stored = limits.Limits.select().where(limits.Limits.incident == context.incident).exists()
    record = limits.load_limits(context.incident)
    edits.merge(context, form, record, f"limits:{context.incident.id}")
    record.save(force_insert=not stored)


def _went_with(mark: ShiftMark, team: Resource) -> list[str]:
    """Those that a team's mark was also saved for. Some may have left it since."""
    basis = Entry.get_by_id(mark.entry_id).basis
    return [key for name in team.ids for key in basis.get(f"with {name}", ())]


def _timed(context: Context, resource_id: str) -> Resource:
    resource = lookup.at_work(context, resource_id)
    allowed = may_time(context.actor, resource)
    context.require(allowed, "resource", "Only its leader, supervisor or the desk keeps its time")
    return resource


def _mark(context: Context, form: forms.Start, *, starts: bool) -> None:
    at, marks = context.happened(form.at.data), {}
    if at > context.entry.made_at + clock.GRACE:
        raise Refused("at", "Enter a time that has passed. A shift is recorded as it is worked")
    for resource in [_timed(context, each) for each in form.resource.data or [""]]:
        crew = [] if form.alone.data or resource.kind == "person" else hierarchy.followers(resource)
        # Whoever is out of service by themselves does not go to work with the crew.
        unfit = [each.id for each in crew if starts and each.apart and each.status in UNFIT]
        meant = lookup.meant(context, resource)
        given = {r.id: r.personnel for r in crew if r.personnel and not starts}
        given |= {meant: resource.personnel} if resource.personnel and not starts else {}
        counts = context.recall(f"counts {meant}", given)
        going = context.recall(f"with {meant}", [each.id for each in crew if each.id not in unfit])
        left_out = [EVERY_PART] if form.alone.data else context.recall_if(f"without {meant}", unfit)
        for each in (*going, meant):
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
    current_status.settle({mark.resource_id for mark in marks.values()})
