"""Finds the card that an entry or a page names."""

from collections.abc import Iterable
from datetime import datetime

from flask import abort

from fieldapp.core.access.actor import Actor, staff
from fieldapp.journal import Context, Premature, Refused, Waiting
from fieldapp.journal.models import Entry
from fieldapp.resources import hierarchy, people
from fieldapp.resources.actor_cards import (
    answers_for,
    cards_of,
    check_ins_of,
    is_own,
    main_card,
    reports_for,
)
from fieldapp.resources.models import Decision, DecisionKind, Resource

# The kinds of entry that can be refused, or come out differently, once their resource has left.
KINDS_BEFORE_LEAVING = (
    "checkin.add",
    "checkin.merge",
    "checkin.attach",
    "checkin.turn_away",
    "demob.change",
    "demob.sign",
    "demob.hold",
    "demob.release",
    "inspection",
    "inspection.repair",
)


def find_card(actor: Actor, resource_id: str) -> Resource | None:
    """Return the card with this id on the actor's incident, or None.

    The id of a check-in that has been merged away gives its kept card.
    """
    found = Resource.with_key(resource_id)
    return found.kept if found and found.incident_id == actor.incident.id else None


def card_or_404(actor: Actor, resource_id: str) -> Resource:
    """Return the card with this id on the actor's incident, or answer 404."""
    return find_card(actor, resource_id) or abort(404)


def readable_card_or_404(actor: Actor, resource_id: str) -> Resource:
    """Return the card with this id, or answer 404 unless the actor is staff or reports for it."""
    resource = card_or_404(actor, resource_id)
    return resource if staff(actor) or reports_for(actor, resource) else abort(404)


def resolve_checked_in_card(
    context: Context, resource_id: str, field: str = "resource"
) -> Resource:
    """Return the checked-in resource that an entry names, and make it the entry's subject.

    An empty id means the author's own card. A formed team is refused, and so is an expected card,
    unless it checked in on the road and the author answers for it.
    """
    resource = resolve_arrived_card(context, resource_id, field)
    if resource.formed:
        raise Refused(field, "That team was formed on the incident. Name the resources in it")
    return resource


def resolve_arrived_card(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """Return the checked-in resource or formed team that an entry names, and make it the subject.

    An empty id means the author's own card. An expected card is refused, unless it checked in on
    the road and the author answers for it.
    """
    return _require_arrived(context, resolve_card(context, resource_id, field), field)


def _require_arrived(context: Context, resource: Resource, field: str) -> Resource:
    """Return `resource`, refusing an expected one unless it is the author's crew on the road."""
    if resource.expected and not (resource.on_the_road and answers_for(context.actor, resource)):
        raise Premature(field, "That resource has not checked in yet")
    return resource


def resolve_working_card(context: Context, resource_id: str) -> Resource:
    """Return the card that a shift or status entry names, and make it the entry's subject.

    A crew that is on the road is accepted from any author, because the scan that brought it in may
    still be on another phone.
    """
    resource = resolve_card(context, resource_id)
    if resource.released_at and is_own(context.actor, resource):
        # The author was released and may have checked in again, while their page still showed the
        # old card because the release had not reached the server. Then they mean the new card.
        mine = main_card(context.actor)
        at = context.entry.happened_at
        has_returned = (
            mine and not mine.gone and mine.kind == resource.kind and mine.checked_in_at <= at
        )
        if has_returned and mine:
            context.subjects.discard(context.meant[resource.id])
            context.mark_late(context.incident.closed_at is not None)
            resource = resolve_card(context, mine.id)
    wait_for_arrival_after_restore(context, resource)
    return resource if resource.on_the_road else _require_arrived(context, resource, "resource")


def wait_for_arrival_after_restore(context: Context, resource: Resource) -> None:
    """Make an entry wait, after a restore, for a crew's arrival if it first came after that.

    An entry that is applied while the crew is on the road records the fact, and need not wait.
    """
    if resource.on_the_road:
        if context.proven and "on the road" not in context.entry.basis:
            raise Waiting("The crew’s arrival is not back from its phone yet.")
        context.recall("on the road", True)


def has_checked_in_ahead(resource: Resource) -> bool:
    """Return whether a resource checked in ahead from the road, even if it has since arrived."""
    made_by = Entry.get_or_none(Entry.id == resource.id)
    return bool(made_by and made_by.basis.get("ahead"))


def resolve_card(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """Return the card that an entry names, and make it the entry's subject.

    Any card will do: checked in, expected, or a formed team. An empty id means the author's own. A
    refusal is shown on `field`, and the entry waits if the card's check-in may yet arrive.
    """
    if resource_id:
        resource_id = _id_allowing_for_unmerge(context, resource_id)
        found = find_card(context.actor, resource_id)
        resource = found or context.missing(field, resource_id, "a resource")
    elif mine := main_card(context.actor):
        resource = mine
    else:
        raise Premature(field, "Check in first")
    set_subject(context, resource, resource_id)
    return resource


def _id_allowing_for_unmerge(context: Context, named_id: str) -> str:
    """Return the id that the author means, allowing for an unmerge that they had not seen.

    While Ana's check-in was merged into Ben's, her page carried the id of his card. An entry from
    that page is about her own card, even if the two were unmerged before it arrived.
    """
    for own_candidate in (
        each for each in cards_of(context.actor) if each.merged_seq and each.id != named_id
    ):
        pair = (Decision.card << (own_candidate.id, named_id)) & (
            Decision.other << (own_candidate.id, named_id)
        )
        unmerges = Decision.select().where(pair, Decision.what == DecisionKind.UNMERGE)
        unseen = any(not context.knew_of(each.seq) for each in unmerges)
        if unseen and _could_be_meant(context, own_candidate, Resource.get_by_id(named_id)):
            return own_candidate.id
    return named_id


def set_subject(context: Context, resource: Resource, named_id: str = "") -> None:
    """Make a card the entry's subject, and mark the entry late if the card has been released.

    This also decides which of the card's check-ins the entry's records will point to, which
    `meant_check_in_id` then returns. `named_id` is the id that the entry gave, if any.
    """
    named_id = named_id or resource.id
    resource = resource.kept
    meant_id = _choose_check_in(
        context, resource, named_id if named_id in resource.ids else resource.id
    )
    context.entry.subject = context.meant[resource.id] = meant_id
    context.subjects.add(meant_id)
    context.mark_late(context.entry.late or resource.released_at is not None)


def meant_check_in_id(context: Context, resource: Resource) -> str:
    """Return the id of the check-in that an entry's records about a card should point to.

    If the card is later unmerged, the records go with that check-in.
    """
    return context.meant.get(resource.id, resource.id)


def own_check_in_id(context: Context, resource: Resource) -> str:
    """Return the id of the author's own check-in among a card's, or else the card's id."""
    return _choose_check_in(context, resource, resource.id)


def _choose_check_in(context: Context, resource: Resource, named_id: str) -> str:
    """Return the id of the check-in that an entry means, out of those merged into a card.

    That is normally the one that it named. But pages carry the id of the kept card, so an author
    who names that and made one of the check-ins means their own latest one.
    """
    if not resource.linked:
        return resource.id
    made = (each for each in check_ins_of(context.actor) if each.id in resource.ids)
    candidates = [each for each in made if _could_be_meant(context, each, resource)]
    return (
        max(candidates, key=_original_placed_at).id
        if candidates and named_id == resource.id
        else named_id
    )


def _could_be_meant(context: Context, check_in: Resource, kept_card: Resource) -> bool:
    """Return whether the author could have meant `check_in` when they named `kept_card`.

    They must have made it for themselves before saving this entry, and the two must both be people
    or both be units.
    """
    same_sort = (check_in.kind == "person") == (kept_card.kind == "person")
    made_by_author = _original_holder_id(check_in) == context.actor.member.id
    return same_sort and made_by_author and _original_placed_at(check_in) <= context.server_time


def _original_holder_id(card: Resource) -> str | None:
    """Return the id of a check-in's own holder, before any merge or hand-over.

    A former leader's card gives None, because nobody checked it in.
    """
    holder: str | None = card.own.get("holder", card.holder_id)
    return None if people.is_former_leader(card) else holder


def _original_placed_at(card: Resource) -> datetime:
    """Return a check-in's own `placed_at`, which a merge may have replaced on the card."""
    stored = card.own.get("placed_at")
    moment: datetime = Resource.placed_at.python_value(stored) if stored else card.placed_at
    return moment


def cards_leaving_with(
    context: Context, resource: Resource, follows: Iterable[str] = ()
) -> list[Resource]:
    """Return a card and the parts that leave the incident with it.

    Some kinds of entry are refused once a resource has left. So after a restore, this makes the
    entry wait for those that first came before it, and for the entries whose ids are in `follows`.
    """
    cards = [resource, *hierarchy.descendants([resource], expected=resource.expected)]
    ids = context.recall("leaving", list(hierarchy.card_ids_by_check_in(cards)))
    before_leaving = (Entry.subject << ids) & (Entry.kind << KINDS_BEFORE_LEAVING)
    context.after(before_leaving | (Entry.id << list(follows)))
    return cards
