"""The rules for merging duplicate check-ins, unmerging them, and marking them as distinct.

A merge only links two check-ins. Both stay as they came, so it can be undone.
"""

from typing import NamedTuple

from fieldapp.core.access.actor import manages
from fieldapp.field.checkin import forms, records
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.journal import STAFF, Context, Premature, Refused, kind
from fieldapp.resources import (
    actor_cards,
    decisions,
    duplicates,
    lookup,
    settling,
    signals,
    spelling,
)
from fieldapp.resources.models import MERGE_KINDS, Decision, DecisionKind, Resource

TOO_OLD = (
    "An earlier version of fieldapp made this merge, and moved the records across, so it cannot "
    "be undone. If they are two, block the second phone and check that one in afresh"
)


class Merged(NamedTuple):
    """A check-in, as it came, that has been merged with a card."""

    check_in: Resource
    # False for a merge by an earlier release of fieldapp, which moved the records across.
    can_be_undone: bool


def merged_check_ins(card: Resource) -> list[Merged]:
    """Return the check-ins that have been merged with a card, for its Unmerge buttons.

    They include a name on another team's list that was merged as this card's leader, although in
    that case both cards stay.
    """
    involves_card = (Decision.card << card.ids) | (Decision.other << card.ids)
    decisions = list(
        Decision.select().where(
            involves_card, Decision.what << (*MERGE_KINDS, DecisionKind.UNMERGE)
        )
    )
    if not (card.linked or decisions):
        return []
    replay = settling.replay_of([card.id])
    irreversible = {each.card_id for each in decisions if each.detail.get("old")}
    riders = [
        cause.card_id for *both, cause in replay.riders if card.id in map(replay.tree.root, both)
    ]
    keys = [each for each in (*card.ids[1:], *riders) if each not in replay.idle]
    return [Merged(replay.cards[key], key not in irreversible) for key in keys]


@kind("checkin.merge", forms.Merge, write=may_record_arrivals, read=STAFF)
def merge(context: Context, form: forms.Merge) -> None:
    """Merge a duplicate check-in into another, so that the two count as one card with the records
    of both. Both check-ins are kept, and `checkin.unmerge` undoes it. A recorder may send this.
    """
    duplicate = lookup.resolve_checked_in_card(context, form.resource.data)
    target = lookup.resolve_checked_in_card(context, form.into.data, "into")
    if form.resource.data == form.into.data:
        return
    if duplicate != target:
        signals.merging.send(context, duplicate=duplicate, kept=target)
    detail = {"trust": decisions.author_trust(context)}
    if context.recall("own card", _takes_anothers_place(context, duplicate, target)):
        detail["own card"] = True
    decision = decisions.record(
        context, DecisionKind.MERGE, form.resource.data, form.into.data, **detail
    )
    decisions.enforce(context, decision, "into")
    _stop_offering_merge(duplicate, target)
    duplicates.flag_duplicate(target.id)


@kind("checkin.unmerge", forms.Unmerge, write=may_record_arrivals, read=STAFF)
def unmerge(context: Context, form: forms.Unmerge) -> None:
    """Undo a merge, so that the check-in has its own card and records again. A recorder may send
    this.

    Two recorders may each have merged the check-in, naming different cards. All such links are
    undone.
    """
    named = form.resource.data
    lookup.resolve_card(context, named)
    pairs = context.recall("unmerges", _links_to_undo(context, named))
    if not pairs:
        involves_card = (Decision.card == named) | (Decision.other == named)
        undone = Decision.select().where(involves_card, Decision.what == DecisionKind.UNMERGE)
        if not undone.exists():
            raise Premature("resource", "That check-in is not merged with another")
        last = undone.order_by(Decision.at.desc()).get()
        pairs = [(last.card_id, last.other_id or "")]
    for card_id, other_id in pairs:
        cards = [
            Resource.with_key(key) or context.missing("resource", key, "a resource")
            for key in (card_id, other_id)
        ]
        decisions.record(context, DecisionKind.UNMERGE, card_id, other_id)
        _stop_offering_merge(*cards)
        if cards[0].expected and cards[0].imported:
            records.write(context, other_id, unordered=True)
    settling.settle(context, [named])


@kind("checkin.distinct", forms.Distinct, write=may_record_arrivals, read=STAFF)
def mark_distinct(context: Context, form: forms.Distinct) -> None:
    """Record that two check-ins which look alike are different resources, so that they are no
    longer offered for merging. A recorder may send this.
    """
    named = form.resource.data
    lookup.resolve_checked_in_card(context, named)
    card = Resource.get_by_id(named)
    other = context.recall("other", form.other.data or card.merged_into_id or card.twin_id)
    Resource.update(twin=None).where(Resource.id == named).execute()
    if other and lookup.find_card(context.actor, other):
        decisions.record(context, DecisionKind.DISTINCT, named, other)
        settling.settle(context, [named])
        duplicates.flag_duplicate(named)


def _links_to_undo(context: Context, named: str) -> list[tuple[str, str]]:
    """Return the pairs of ids to unlink so that a check-in is no longer merged away.

    Check-ins that were merged into it stay with it.
    """
    replay = settling.replay_of([named])
    # Each link is (the id merged away, the id kept, the decision that caused it or None).
    links = [each for each in (*replay.links, *replay.riders) if named in each[:2]]
    # The author means a merge that they had seen, if there is one.
    links = [each for each in links if not each[2] or context.knew_of(each[2].seq)] or links
    to_undo = [each for each in links if each[0] == named]
    # If a person's card was named as the one to keep, the unit's card was kept instead.
    to_undo = to_undo or [each for each in links if each[1] == named and _is_a_merge(each[2])][-1:]
    to_undo = (
        to_undo
        or [each for each in links if each[1] == named and replay.tree.root(named) != named][-1:]
    )
    if any(
        cause and cause.detail.get("old") and cause.card_id == card_id
        for card_id, _, cause in to_undo
    ):
        raise Refused("resource", TOO_OLD)
    root = replay.tree.root(named)
    group = set(replay.tree.members(root) if root != named else ())
    staying = (each[:2] for each in replay.links if each not in to_undo)
    group -= _still_linked_to(named, [each for each in staying if each[0] in group])
    merges = (d for d in replay.decisions if d.card_id == named and d.what == DecisionKind.MERGE)
    parallel = [
        (named, d.other_id) for d in merges if to_undo and d.other_id and d.other_id in group
    ]
    return sorted({*((card_id, other_id) for card_id, other_id, _ in to_undo), *parallel})


def _still_linked_to(named: str, links: list[tuple[str, str]]) -> set[str]:
    """Return the ids of the check-ins that these links join to `named`, and `named` itself."""
    found = {named}
    for _ in links:
        found.update(*(each for each in links if not found.isdisjoint(each)))
    return found


def _is_a_merge(cause: Decision | None) -> bool:
    return cause is not None and cause.what == DecisionKind.MERGE


def _takes_anothers_place(context: Context, first: Resource, second: Resource) -> bool:
    """Return whether the author is merging their own card with what may be another person's.

    A merge makes two people one, so a recorder could use it to read someone else's ratings. Those
    who manage the incident are exempt.
    """
    actor = context.actor
    own = actor_cards.is_own(actor, first) != actor_cards.is_own(actor, second)
    return own and not (
        manages(actor) or spelling.could_be_same_person(first.person, second.person)
    )


def _stop_offering_merge(first: Resource, second: Resource) -> None:
    """Stop showing two cards to the recorder as possible duplicates of each other."""
    both = [*first.ids, *second.ids]
    Resource.update(twin=None).where(Resource.id << both, Resource.twin << both).execute()
