"""Describes for staff the conflicts that a replay has found, each with a way to settle it."""

from collections.abc import Iterator

from fieldapp.journal.conflicts import remedy
from fieldapp.journal.models import Conflict
from fieldapp.resources import replay
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.replay_outcome import Outcome

# What the author of a blocked decision tried to do. A kind that is not here raises no conflict.
_ATTEMPTS = {
    DecisionKind.MERGE: "merged {card} into {other}",
    DecisionKind.TAKE_OVER: "gave the expected card {card} to {other}",
    DecisionKind.ATTACH: "moved {card} into or out of a team",
    DecisionKind.JOIN: "joined {other}",
    DecisionKind.TURN_AWAY: "turned {card} away",
    DecisionKind.HAND_OVER: "handed {card} over to {other}",
}
# For each reason that blocks a decision, the words that explain it afterwards.
_EXPLANATIONS = {
    replay.LEFT: "one of them had left the incident by then",
    replay.RELEASED: "it had been released by then",
    replay.TAKEN: "another arrival had taken that card first",
    replay.NOT_A_TEAM: "that is not a crew or a team",
    replay.OWN_CARD: "one is their own and the names differ, so someone else has to agree",
}


def topic(card_id: str) -> str:
    """Return the `Conflict.topic` under which conflicts about a check-in's decisions are stored."""
    return f"decisions:{card_id}"


def find_conflicts(outcome: Outcome) -> Iterator[Conflict]:
    """Yield an unsaved conflict for each decision that did not turn out as its author meant.

    The decision was blocked, or it called two check-ins different after they had been merged, or it
    turned away a resource that is still here by another check-in or that was also released.
    """
    played = outcome.replay
    for decision in played.decisions:
        card = outcome.resolved[played.tree.root(decision.card_id)]
        if decision.id in played.blocked and decision.what in _ATTEMPTS:
            yield from _blocked_conflict(outcome, decision, card)
        elif decision.what == DecisionKind.DISTINCT and _merged_before(outcome, decision):
            text = (
                f"{decision.by} said that two check-ins of {card.label} are different, but someone "
                "had already merged them. They stay merged."
            )
            apart = remedy("Unmerge them", "checkin.unmerge", resource=decision.card_id)
            yield _build_conflict(decision, card, text, apart)
        elif played.turned_away.get(decision.card_id) is decision and not card.turned_away_at:
            text = (
                f"{decision.by} turned away one check-in of {card.label} "
                f"({decision.detail['reason']}), and another is still here. It stays on the list."
            )
            away = {"resource": card.id, "reason": decision.detail["reason"]}
            yield _build_conflict(
                decision, card, text, remedy("Turn it away", "checkin.turn_away", **away)
            )
        elif played.turned_away.get(decision.card_id) is decision and card.released_at:
            text = (
                f"{decision.by} turned {card.label} away, but it was released. It is off the 211."
            )
            back = remedy("Put it back on the 211", "checkin.confirm", resource=card.id)
            yield _build_conflict(decision, card, text, back)


def _merged_before(outcome: Outcome, decision: Decision) -> bool:
    """Return whether the two check-ins of a DISTINCT decision were merged before it was saved."""
    played = outcome.replay
    pair = {decision.card_id, decision.other_id}
    causes = (cause for *named, cause in played.links if cause and set(named) == pair)
    return any(cause.at < decision.at for cause in causes)


def _blocked_conflict(outcome: Outcome, decision: Decision, card: Resource) -> Iterator[Conflict]:
    """Yield the conflict for a blocked decision, unless its two check-ins ended as one card."""
    played = outcome.replay
    problem = played.blocked[decision.id]
    other = outcome.resolved[played.tree.root(decision.other_id)] if decision.other_id else None
    if other is card:
        return
    wanted = _ATTEMPTS[DecisionKind(decision.what)].format(
        card=card.label, other=other and other.label
    )
    because = _EXPLANATIONS.get(
        problem, "that would put a team inside itself, or nest it too deeply"
    )
    text = f"{decision.by} {wanted}, but {because}. Nothing was changed."
    released = next((each for each in (card, other) if each and each.was_released), None)
    other_way: dict[str, object] = {}
    if problem == replay.OWN_CARD and other:
        other_way = remedy("Merge them", "checkin.merge", resource=card.id, into=other.id)
    elif released and problem in {replay.LEFT, replay.RELEASED}:
        other_way = remedy(
            f"Undo the release of {released.name}", "demob.undo", resource=released.id
        )
    yield _build_conflict(decision, card, text, other_way)


def _build_conflict(
    decision: Decision, card: Resource, text: str, other_way: dict[str, object]
) -> Conflict:
    return Conflict(
        id=decision.id,
        incident=card.incident_id,
        subject=card.id,
        topic=topic(decision.card_id),
        text=text,
        at=decision.at,
        remedy=other_way,
    )
