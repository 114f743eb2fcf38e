from fieldapp import db
from fieldapp.access.actor import anyone, staff
from fieldapp.board import moving
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind
from fieldapp.resources import events, lookup
from fieldapp.resources.models import Resource
from fieldapp.rollcall import calls, forms
from fieldapp.rollcall.models import Asked, RollCall


@kind("roll.start", forms.Start, write=staff, read=STAFF)
def start(context: Context, form: forms.Start) -> None:
    place = moving.find_place(context, form.place.data).id if form.place.data else ""
    asked = context.recall("asked", calls.to_ask(context.incident, place))
    if not asked:
        raise Premature("place", "The board shows nobody there. Choose another place")
    cards = {key: lookup.card(context, key).id if context.proven else key for key in asked}
    context.entry.subject = ""
    call = RollCall.create(
        id=context.entry.id,
        incident=context.incident,
        place=place,
        message=form.message.data,
        by=context.actor.member.shown_name,
        at=context.entry.made_at,
    )
    # After a restore, two that were asked may be one by now. The bigger stays, as in a merge.
    lines = {
        cards[key]: Asked(id=context.part_id(key), call=call, resource=cards[key], should_have=due)
        for key, due in sorted(asked.items(), key=lambda each: each[1])
    }
    db.insert_all(list(lines.values()))


@kind(
    "roll.answer",
    forms.Answer,
    write=anyone,
    read=STAFF,
    routine=True,
    news=News.CIRCLE,
    paperwork=True,
)
def answer(context: Context, form: forms.Answer) -> None:
    actor, call = context.actor, _find(context, form.call.data)
    resource = lookup.named(context, form.resource.data)
    allowed = staff(actor) or lookup.reports_for(actor, resource)
    context.require(allowed, "resource", "Only its leader or staff can answer for it")
    theirs = Asked.select().where(Asked.call == call, Asked.resource == resource)
    if not theirs.exists():
        raise Refused("resource", "That resource was not asked in this roll call")
    context.mark_late(context.entry.late or call.closed_at is not None)
    if context.prevails(f"roll:{call.id}:{resource.id}"):
        said = {"counted": form.count.data, "note": form.note.data, "late": context.entry.late}
        answered = Asked.update(**said, by=actor.member.shown_name, at=context.entry.made_at)
        answered.where(Asked.call == call, Asked.resource == resource).execute()


@kind("roll.close", forms.Close, write=staff, read=STAFF)
def close(context: Context, form: forms.Close) -> None:
    call = _find(context, form.call.data)
    call.closed_at = min(call.closed_at or context.entry.made_at, context.entry.made_at)
    call.save()


@events.merging.connect
def _ask_once(_context: Context, duplicate: Resource, kept: Resource) -> None:
    """Where both were asked, one line stays: the bigger unit's, and of equals one that answered."""
    lines = Asked.select().where(Asked.resource << [duplicate, kept])
    in_order = sorted(lines, key=lambda each: (each.should_have, each.counted is not None, each.id))
    stay = {each.call_id: each for each in in_order}
    for each in in_order:
        if stay[each.call_id] is not each:
            each.delete_instance()


def _find(context: Context, call_id: str) -> RollCall:
    found = RollCall.get_or_none(RollCall.id == call_id, RollCall.incident == context.incident)
    return found or context.missing("call", call_id, "a roll call")
