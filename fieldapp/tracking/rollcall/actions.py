"""The rules for starting, answering and ending a roll call."""

from fieldapp.core import db
from fieldapp.core.access.actor import anyone, staff
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind
from fieldapp.resources import actor_cards, lookup, signals
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import moves
from fieldapp.tracking.rollcall import calls, forms
from fieldapp.tracking.rollcall.models import Asked, RollCall


@kind("roll.start", forms.Start, write=staff, read=STAFF)
def start(context: Context, form: forms.Start) -> None:
    """Call the roll. Every resource that the board shows at one place, or on the whole incident, is
    asked for a head count. The entry's id becomes the roll call's id. Anyone with a granted
    position may send it.
    """
    place = moves.find_place(context, form.place.data).id if form.place.data else ""
    asked = context.recall("asked", calls.headcounts_to_ask(context.incident, place))
    if not asked:
        raise Premature("place", "The board shows nobody there. Choose another place")
    # After a restore, wait until every card that was first asked is back.
    for key in asked if context.proven else ():
        lookup.resolve_card(context, key)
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
            Asked(id=context.part_id(card_id), call=call, resource=card_id, should_have=headcount)
            for card_id, headcount in asked.items()
        ]
    )
    if context.proven:
        _mark_spare_rows(None, list(asked))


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
    """Answer a roll call with the number of a resource's people who are accounted for. The answer
    that was saved last counts, and one that arrives after the roll call has ended is marked late.
    The resource itself, its leader, its supervisor, or anyone with a granted position may send it.
    """
    actor = context.actor
    call = _find_call(context, form.call.data)
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    allowed = staff(actor) or actor_cards.reports_for(actor, resource)
    context.require(allowed, "resource", "Only its leader or staff can answer for it")
    its_rows = (Asked.call == call) & (Asked.resource << resource.ids)
    if not Asked.select().where(its_rows).exists():
        raise Refused("resource", "That resource was not asked in this roll call")
    context.mark_late(context.entry.late or call.closed_at is not None)
    if context.prevails(f"roll:{call.id}:{resource.id}"):
        values = {"counted": form.count.data, "note": form.note.data, "late": context.entry.late}
        answered = Asked.update(**values, by=actor.member.shown_name, at=context.entry.made_at)
        answered.where(its_rows, ~Asked.spare).execute()


@kind("roll.close", forms.Close, write=staff, read=STAFF)
def close(context: Context, form: forms.Close) -> None:
    """End a roll call, so that phones stop asking for an answer. Anyone with a granted position may
    send it.
    """
    call = _find_call(context, form.call.data)
    call.closed_at = min(call.closed_at or context.entry.made_at, context.entry.made_at)
    call.save()


@signals.relinked.connect
def _mark_spare_rows(_sender: None, ids: list[str]) -> None:
    """Mark all but one of a merged card's rows in each roll call as `spare`.

    If two check-ins of one card were both asked, the row with the bigger head count is used or, if
    they are equal, one that has an answer.
    """
    check_ins = Resource.select(Resource.id).where(
        (Resource.id << ids) | (Resource.merged_into << ids)
    )
    rows = Asked.select(Asked, Resource).join(Resource).where(Asked.resource << check_ins)
    in_order = sorted(rows, key=lambda each: (each.should_have, each.counted is not None, each.id))
    chosen = {(each.call_id, each.resource.kept_id): each for each in in_order}
    for each in in_order:
        each.spare = chosen[each.call_id, each.resource.kept_id] is not each
        each.save()


def _find_call(context: Context, call_id: str) -> RollCall:
    found = RollCall.get_or_none(RollCall.id == call_id, RollCall.incident == context.incident)
    return found or context.missing("call", call_id, "a roll call")
