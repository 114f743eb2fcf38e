"""Records a decision about a card, and refuses it if the replay finds that it is blocked."""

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
    """Store a decision about the check-in `card`. `DecisionKind` explains `other` and `detail`.

    It has no effect until the cards are settled, by `enforce` or `settling.settle`.
    """
    label = f"{what} {card} {other or ''}"
    at = context.recall(
        f"decided {label}", _decision_time(context, [card, other or card]).isoformat()
    )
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
    """Settle a decision's cards, and refuse the entry on `field` if the decision is blocked.

    If a card has left, the entry is only `Premature`, because the release may yet be undone. Two
    kinds of blocked decision are accepted, and show as conflicts while they stay blocked. One is a
    recorder's merge with their own card, which someone else must agree to. The other has a stamp:
    it took effect before a restore, and what it depends on may not have been resent yet.
    """
    outcome = settling.settle(context, [decision.card_id])
    problem = outcome.replay.blocked.get(decision.id, "")
    if problem and problem != replay.OWN_CARD and not context.proven:
        raise (Premature if problem == replay.LEFT else Refused)(field, problem)
    return outcome


def author_trust(context: Context) -> int:
    """Return the `Trust` of a link between two members that this entry's author makes."""
    return Trust.CHIEF if context.actor.can(Can.MANAGE) else Trust.RECORDER


def _decision_time(context: Context, ids: list[str]) -> datetime:
    """Return a new decision's time in the replay, which is normally when it was saved.

    It is moved after every decision about these cards that its author knew of. Otherwise an unmerge
    from a phone with a slow clock could be played before the merge that it undoes.
    """
    cards = Resource.select(Resource.id, Resource.linked).where(Resource.id << ids)
    check_in_ids = [key for card in cards for key in card.ids]
    at = context.server_time
    about = (Decision.card << check_in_ids) | (Decision.other << check_in_ids)
    for later in Decision.select().where(about, Decision.at >= at).order_by(Decision.at):
        if not context.resent and context.knew_of(later.seq):
            at = later.at + _TICK
    return at
