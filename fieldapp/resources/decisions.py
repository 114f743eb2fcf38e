"""Recording a decision about a card, and refusing it if the replay says that it cannot stand."""

from datetime import datetime, timedelta

from fieldapp.core.access.models import Trust
from fieldapp.core.access.permissions import Can
from fieldapp.journal import Context, Premature, Refused
from fieldapp.resources import replay, settling
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.replay_outcome import Outcome

_TICK = timedelta(microseconds=1)


def record(
    context: Context, what: DecisionKind, card: str, other: str | None = None, **detail: object
) -> Decision:
    """It is not in force until its cards are settled."""
    label = f"{what} {card} {other or ''}"
    at = context.recall(f"decided {label}", _time(context, [card, other or card]).isoformat())
    return Decision.create(
        id=context.part_id(label),
        what=what,
        card=card,
        other=other,
        at=datetime.fromisoformat(at),
        by=context.entry.basis["name"] or context.actor.member.shown_name,
        seq=context.entry.seq,
        detail=detail,
    )


def enforce(context: Context, decision: Decision, field: str) -> Outcome:
    """One that could stand when it first came is kept after a restore, whatever else is back."""
    outcome = settling.settle(context, [decision.card_id])
    problem = outcome.replay.blocked.get(decision.id, "")
    if problem and problem != replay.OWN_CARD and not context.proven:
        raise (Premature if problem == replay.LEFT else Refused)(field, problem)
    return outcome


def trust_in(context: Context) -> int:
    return Trust.CHIEF if context.actor.can(Can.MANAGE) else Trust.RECORDER


def _time(context: Context, ids: list[str]) -> datetime:
    """When it was saved, but after all that its author knew of, in case their clock is slow."""
    cards = Resource.select(Resource.id, Resource.linked).where(Resource.id << ids)
    every = [key for card in cards for key in card.ids]
    at = context.server_time
    about = (Decision.card << every) | (Decision.other << every)
    for later in Decision.select().where(about, Decision.at >= at).order_by(Decision.at):
        if not context.resent and context.knew_of(later.seq):
            at = later.at + _TICK
    return at
