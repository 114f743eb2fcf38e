from fieldapp.core import db
from fieldapp.core.access.actor import anyone, staff
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind
from fieldapp.resources import lookup, signals
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import moves
from fieldapp.tracking.rollcall import calls, forms
from fieldapp.tracking.rollcall.models import Asked, RollCall


@kind("roll.start", forms.Start, write=staff, read=STAFF)
def start(context: Context, form: forms.Start) -> None:
    place = moves.find_place(context, form.place.data).id if form.place.data else ""
    asked = context.recall("asked", calls.to_ask(context.incident, place))
    if not asked:
        raise Premature("place", "The board shows nobody there. Choose another place")
    for key in asked if context.proven else ():
        lookup.card(context, key)
    context.entry.subject = ""
    call = RollCall.create(
        id=context.entry.id,
        incident=context.incident,
        place=place,
        message=form.message.data,
        by=context.actor.member.shown_name,
        at=context.entry.made_at,
    )
    db.insert_all(
        [
            Asked(id=context.part_id(k), call=call, resource=k, should_have=n)
            for k, n in asked.items()
        ]
    )
    if context.proven:
        _ask_once(None, list(asked))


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
    theirs = (Asked.call == call) & (Asked.resource << resource.ids)
    if not Asked.select().where(theirs).exists():
        raise Refused("resource", "That resource was not asked in this roll call")
    context.mark_late(context.entry.late or call.closed_at is not None)
    if context.prevails(f"roll:{call.id}:{resource.id}"):
        said = {"counted": form.count.data, "note": form.note.data, "late": context.entry.late}
        answered = Asked.update(**said, by=actor.member.shown_name, at=context.entry.made_at)
        answered.where(theirs, ~Asked.spare).execute()


@kind("roll.close", forms.Close, write=staff, read=STAFF)
def close(context: Context, form: forms.Close) -> None:
    call = _find(context, form.call.data)
    call.closed_at = min(call.closed_at or context.entry.made_at, context.entry.made_at)
    call.save()


@signals.relinked.connect
def _ask_once(_sender: None, ids: list[str]) -> None:
    """Of two check-ins of a card that were asked, the bigger stands, or one that answered."""
    named = Resource.select(Resource.id).where((Resource.id << ids) | (Resource.merged_into << ids))
    lines = Asked.select(Asked, Resource).join(Resource).where(Asked.resource << named)
    in_order = sorted(lines, key=lambda each: (each.should_have, each.counted is not None, each.id))
    stand = {(each.call_id, each.resource.kept_id): each for each in in_order}
    for each in in_order:
        each.spare = stand[each.call_id, each.resource.kept_id] is not each
        each.save()


def _find(context: Context, call_id: str) -> RollCall:
    found = RollCall.get_or_none(RollCall.id == call_id, RollCall.incident == context.incident)
    return found or context.missing("call", call_id, "a roll call")
