"""The conflicts that a replay brings to light, in words for the desk."""

from collections.abc import Iterator

from fieldapp.journal.conflicts import remedy
from fieldapp.journal.models import Conflict
from fieldapp.resources import replay
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.replay_outcome import Outcome

_WANTED = {
    DecisionKind.MERGE: "merged {card} into {other}",
    DecisionKind.TAKE_OVER: "gave the expected card {card} to {other}",
    DecisionKind.ATTACH: "moved {card} into or out of a team",
    DecisionKind.JOIN: "joined {other}",
    DecisionKind.TURN_AWAY: "turned {card} away",
    DecisionKind.HAND_OVER: "handed {card} over to {other}",
}
_BECAUSE = {
    replay.LEFT: "one of them had left the incident by then",
    replay.RELEASED: "it had been released by then",
    replay.TAKEN: "another arrival had taken that card first",
    replay.NOT_A_TEAM: "that is not a crew or a team",
    replay.OWN_CARD: "one is their own and the names differ, so someone else has to agree",
}


def topic(card_id: str) -> str:
    return f"decisions:{card_id}"


def find_conflicts(outcome: Outcome) -> Iterator[Conflict]:
    played = outcome.replay
    for decision in played.decisions:
        card = outcome.shown[played.tree.root(decision.card_id)]
        if decision.id in played.blocked and decision.what in _WANTED:
            yield from _blocked(outcome, decision, card)
        elif decision.what == DecisionKind.DISTINCT and _merged_before(outcome, decision):
            text = (
                f"{decision.by} said that two check-ins of {card.label} are different, but someone "
                "had already merged them. They stay merged."
            )
            apart = remedy("Unmerge them", "checkin.unmerge", resource=decision.card_id)
            yield _conflict(decision, card, text, apart)
        elif played.away.get(decision.card_id) is decision and not card.turned_away_at:
            text = (
                f"{decision.by} turned away one check-in of {card.label} "
                f"({decision.detail['reason']}), and another is still here. It stays on the list."
            )
            away = {"resource": card.id, "reason": decision.detail["reason"]}
            yield _conflict(
                decision, card, text, remedy("Turn it away", "checkin.turn_away", **away)
            )
        elif played.away.get(decision.card_id) is decision and card.released_at:
            text = (
                f"{decision.by} turned {card.label} away, but it was released. It is off the 211."
            )
            back = remedy("Put it back on the 211", "checkin.confirm", resource=card.id)
            yield _conflict(decision, card, text, back)


def _merged_before(outcome: Outcome, decision: Decision) -> bool:
    played, pair = outcome.replay, {decision.card_id, decision.other_id}
    causes = (cause for *named, cause in played.links if cause and set(named) == pair)
    return any(cause.at < decision.at for cause in causes)


def _blocked(outcome: Outcome, decision: Decision, card: Resource) -> Iterator[Conflict]:
    played, problem = outcome.replay, outcome.replay.blocked[decision.id]
    other = outcome.shown[played.tree.root(decision.other_id)] if decision.other_id else None
    if other is card:
        return
    wanted = _WANTED[DecisionKind(decision.what)].format(
        card=card.label, other=other and other.label
    )
    because = _BECAUSE.get(problem, "that would put a team inside itself, or nest it too deeply")
    text = f"{decision.by} {wanted}, but {because}. Nothing was changed."
    released = next((each for each in (card, other) if each and each.was_released), None)
    other_way: dict[str, object] = {}
    if problem == replay.OWN_CARD and other:
        other_way = remedy("Merge them", "checkin.merge", resource=card.id, into=other.id)
    elif released and problem in {replay.LEFT, replay.RELEASED}:
        other_way = remedy(
            f"Undo the release of {released.name}", "demob.undo", resource=released.id
        )
    yield _conflict(decision, card, text, other_way)


def _conflict(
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
