"""Decides who may read or write in an activity log, and whose log an entry means."""

from typing import NamedTuple

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.field.activity.models import LogLine, Roster, SignedLog
from fieldapp.journal import Context
from fieldapp.journal.models import EntryBase
from fieldapp.resources import actor_cards, holders, lookup, people
from fieldapp.resources.models import Resource


class LogTarget(NamedTuple):
    """The log that an entry writes in: a person, with their card and their check-in."""

    person: Member
    # The card that the person has now.
    card: Resource
    # The id of their own check-in. A card has several check-ins after a merge.
    check_in: str


def collects_logs(actor: Actor) -> bool:
    """Return whether other people hand logs in to the actor, as Documentation or a supervisor."""
    return actor.can(Can.DOCUMENT) or actor_cards.is_supervisor(actor)


def may_read(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may read the log of the person on this card."""
    return (
        actor.can(Can.DOCUMENT)
        or actor_cards.supervises(actor, resource)
        or may_write(actor, resource)
    )


def may_write(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may write in this card's log without holding Documentation.

    People write in their own log, and in that of someone with no phone whom they checked in or
    lead.
    """
    if actor_cards.is_own(actor, resource):
        return True
    return actor_cards.answers_for(actor, resource) and not people.has_phone(resource.holder_id)


def earlier_terms(actor: Actor, unit: Resource) -> list[holders.Term]:
    """Return the terms of a unit's earlier leaders, for those whose logs the actor may read."""
    others = (each for each in holders.terms_of_unit(unit) if each.leader.id != unit.handed_to)
    return [each for each in others if may_read(actor, each.leader)]


def may_read_entry(actor: Actor, entry: EntryBase) -> bool:
    """Return whether the actor may read the log that a journal entry belongs to."""
    if actor.can(Can.DOCUMENT):
        return True
    resource = (
        lookup.find_card(actor, entry.subject)
        if entry.subject
        else actor_cards.find_main_card_of(entry.author)
    )
    if resource and (resource.handed_to or resource.linked):
        # After a hand-over or a merge, the card may no longer be that of the log's owner.
        person = _find_entry_owner(entry)
        resource = holders.card_for_person(person, resource)
    return resource is not None and may_read(actor, resource)


def _find_entry_owner(entry: EntryBase) -> Member:
    """Return the person whose log an entry changed, or its author if it changed none."""
    row_ids = [entry.id, str(entry.fields.get("line", ""))]
    rows = (
        row
        for model in (LogLine, Roster, SignedLog)
        for row in model.select().where(model.id << row_ids)
    )
    person: Member = next((row.keeper for row in rows), entry.author)
    return person


def find_target(context: Context, resource_id: str) -> LogTarget:
    """Return the log that an entry means, and refuse an author who may not write in it.

    With no `resource_id`, it is the author's own. Otherwise it is the log of the person who was on
    that card as far as the author knew, even if the card has been handed over since.
    """
    actor = context.actor
    card = lookup.resolve_checked_in_card(context, resource_id)
    if not resource_id:
        return LogTarget(actor.member, card, lookup.meant_check_in_id(context, card))
    check_in = holders.resolve_holder_check_in(context, card)
    person = holders.get_or_create_holder(context, check_in)
    return require_write_access(
        context, actor.member if actor.is_(person.id) else person, card, "resource"
    )


def require_write_access(
    context: Context, person: Member, named: Resource, field: str
) -> LogTarget:
    """Refuse unless the author may write in this person's log, and return it as the target.

    If the person no longer has the card that the entry `named`, their own card becomes the entry's
    subject. `field` is the form field that a refusal is shown on.
    """
    actor = context.actor
    card = holders.card_for_person(person, named)
    if card != named:
        lookup.set_subject(context, card)
    allowed = (
        actor.is_(person.id) or actor.can(Can.DOCUMENT) or _writes_on_behalf(context, person, card)
    )
    context.require(allowed, field, "That is someone else’s log")
    return LogTarget(person, card, lookup.meant_check_in_id(context, card))


def _writes_on_behalf(context: Context, person: Member, card: Resource) -> bool:
    """Return whether the author answers for this person, who has no phone to write with.

    A merge can join the person to a check-in that has a phone. The author may still write if they
    did not know of that merge.
    """
    if people.has_phone(person.id) or not actor_cards.answers_for(context.actor, card):
        return False
    merged = Resource.select().where(Resource.merged_into == card.id)
    unseen_merges = (each for each in merged if not context.knew_of(each.merged_seq))
    return not people.has_phone(card.holder_id) or any(unseen_merges)
