"""Merging a duplicate links two check-ins. Both stay as they came, so it can be undone."""

from typing import NamedTuple

from fieldapp.core.access.actor import manages
from fieldapp.field.checkin import forms, records
from fieldapp.field.checkin.actions_recorder import records_arrivals
from fieldapp.journal import STAFF, Context, Premature, Refused, kind
from fieldapp.resources import decisions, duplicates, lookup, settling, signals, spelling
from fieldapp.resources.models import LINKS, Decision, DecisionKind, Resource

TOO_OLD = (
    "An earlier version of fieldapp made this merge, and moved the records across, so it cannot "
    "be undone. If they are two, cut off the second phone and check that one in afresh"
)


class Merged(NamedTuple):
    """A check-in, as it came, that counts as one with a card."""

    check_in: Resource
    # Otherwise an earlier version made the merge.
    can_be_undone: bool


def merged_with(card: Resource) -> list[Merged]:
    """Also a name on another list that is this card's leader, where both cards have stayed."""
    mine = (Decision.card << card.ids) | (Decision.other << card.ids)
    decisions = list(Decision.select().where(mine, Decision.what << (*LINKS, DecisionKind.UNMERGE)))
    if not (card.linked or decisions):
        return []
    played = settling.replay_of([card.id])
    old = {each.card_id for each in decisions if each.detail.get("old")}
    riders = [
        cause.card_id for *both, cause in played.riders if card.id in map(played.tree.root, both)
    ]
    keys = [each for each in (*card.ids[1:], *riders) if each not in played.idle]
    return [Merged(played.cards[key], key not in old) for key in keys]


@kind("checkin.merge", forms.Merge, write=records_arrivals, read=STAFF)
def merge(context: Context, form: forms.Merge) -> None:
    duplicate = lookup.named(context, form.resource.data)
    kept = lookup.named(context, form.into.data, "into")
    if form.resource.data == form.into.data:
        return
    if duplicate != kept:
        signals.merging.send(context, duplicate=duplicate, kept=kept)
    detail = {"trust": decisions.trust_in(context)}
    if context.recall("own card", _takes_anothers_place(context, duplicate, kept)):
        detail["own card"] = True
    decision = decisions.record(
        context, DecisionKind.MERGE, form.resource.data, form.into.data, **detail
    )
    decisions.enforce(context, decision, "into")
    _stop_offering(duplicate, kept)
    duplicates.look_for(kept.id)


@kind("checkin.unmerge", forms.Unmerge, write=records_arrivals, read=STAFF)
def unmerge(context: Context, form: forms.Unmerge) -> None:
    """Two recorders may each have merged it, by different names. All such links are taken back."""
    named = form.resource.data
    lookup.card(context, named)
    pairs = context.recall("unmerges", _links_of(context, named))
    if not pairs:
        mine = (Decision.card == named) | (Decision.other == named)
        undone = Decision.select().where(mine, Decision.what == DecisionKind.UNMERGE)
        if not undone.exists():
            raise Premature("resource", "That check-in is not merged with another")
        last = undone.order_by(Decision.at.desc()).get()
        pairs = [(last.card_id, last.other_id or "")]
    for one, other in pairs:
        cards = [
            Resource.with_key(key) or context.missing("resource", key, "a resource")
            for key in (one, other)
        ]
        decisions.record(context, DecisionKind.UNMERGE, one, other)
        _stop_offering(*cards)
        if cards[0].expected and cards[0].imported:
            records.write(context, other, unordered=True)
    settling.settle(context, [named])


@kind("checkin.distinct", forms.Distinct, write=records_arrivals, read=STAFF)
def mark_distinct(context: Context, form: forms.Distinct) -> None:
    named = form.resource.data
    lookup.named(context, named)
    card = Resource.get_by_id(named)
    other = context.recall("other", form.other.data or card.merged_into_id or card.twin_id)
    Resource.update(twin=None).where(Resource.id == named).execute()
    if other and lookup.by_id(context.actor, other):
        decisions.record(context, DecisionKind.DISTINCT, named, other)
        settling.settle(context, [named])
        duplicates.look_for(named)


def _links_of(context: Context, named: str) -> list[tuple[str, str]]:
    """The links by which a check-in is merged away. Those merged into it go with it."""
    replay = settling.replay_of([named])
    links = [each for each in (*replay.links, *replay.riders) if named in each[:2]]
    # The author means a merge that they had seen, if there is one.
    links = [each for each in links if not each[2] or context.knew_of(each[2].seq)] or links
    mine = [each for each in links if each[0] == named]
    # Where a person's card was named as the one to keep, the unit's was kept instead.
    mine = mine or [each for each in links if each[1] == named and _is_a_merge(each[2])][-1:]
    mine = (
        mine
        or [each for each in links if each[1] == named and replay.tree.root(named) != named][-1:]
    )
    if any(cause and cause.detail.get("old") and cause.card_id == one for one, _, cause in mine):
        raise Refused("resource", TOO_OLD)
    root = replay.tree.root(named)
    group = set(replay.tree.members(root) if root != named else ())
    staying = (each[:2] for each in replay.links if each not in mine)
    group -= _going_with(named, [each for each in staying if each[0] in group])
    again = (d for d in replay.decisions if d.card_id == named and d.what == DecisionKind.MERGE)
    parallel = [(named, d.other_id) for d in again if mine and d.other_id and d.other_id in group]
    return sorted({*((one, other) for one, other, _ in mine), *parallel})


def _going_with(named: str, links: list[tuple[str, str]]) -> set[str]:
    """The check-ins that these links still join to it."""
    found = {named}
    for _ in links:
        found.update(*(each for each in links if not found.isdisjoint(each)))
    return found


def _is_a_merge(cause: Decision | None) -> bool:
    return cause is not None and cause.what == DecisionKind.MERGE


def _takes_anothers_place(context: Context, one: Resource, other: Resource) -> bool:
    """A merge makes two people one, so a recorder could use it to read someone else's ratings."""
    actor = context.actor
    own = lookup.is_own(actor, one) != lookup.is_own(actor, other)
    return own and not (manages(actor) or spelling.could_be_one(one.person, other.person))


def _stop_offering(one: Resource, other: Resource) -> None:
    both = [*one.ids, *other.ids]
    Resource.update(twin=None).where(Resource.id << both, Resource.twin << both).execute()
