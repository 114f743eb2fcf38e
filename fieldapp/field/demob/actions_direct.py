"""The rules for a release in one step, with no sign-offs, and for taking one back.

It is how people sign themselves out of a small incident, and how a chief who works alone releases
someone. Each resource still gets a 221, with no units on it.
"""

from datetime import datetime

from fieldapp.core.access.actor import SIGNING_OUT, Actor, confirmed
from fieldapp.field.demob import actions_release, forms, progress
from fieldapp.field.demob.actions import demobilizes, knew_last_outcome
from fieldapp.field.demob.inspections import holds
from fieldapp.field.demob.models import Checkout
from fieldapp.forms import SignatureMark
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind, signatures
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, hierarchy, lookup
from fieldapp.resources.models import Resource

_KIND = "demob.release_now"


def own_sign_out(actor: Actor) -> Checkout | None:
    """Return the check-out by which the actor signed themselves out, if that is how they left."""
    card = actor_cards.main_card(actor)
    checkout = progress.latest_checkout(card) if card and card.released_at else None
    made = Entry.with_key(checkout.start) if checkout and checkout.direct else None
    return checkout if made and actor.is_(made.author_id) else None


@kind(_KIND, forms.ReleaseNow, write=confirmed, read=STAFF, news=News.STAFF)
def release_now(context: Context, form: forms.ReleaseNow) -> None:
    """Release one or more resources and their parts at once, with no sign-offs, which ends their
    shifts. Any that is checking out or has a vehicle held for repairs is skipped, and the entry is
    refused if that leaves none. Demob may send this. On a small incident, so may a confirmed member
    for their own card, its parts, and anyone with no phone whom they checked in.
    """
    named = form.resource.data if "resource" in form.given else [""]
    if not 0 < len(named) <= form.MOST_AT_ONCE:
        raise Refused("resource", f"Tick who is leaving: {form.MOST_AT_ONCE} at most at a time")
    cards = {each.id: each for each in (_require_right(context, key) for key in named)}
    context.mark_late(context.incident.closed_at is not None)
    _wait_for_earlier_outcomes(context, list(cards.values()))
    hindrances = {key: _hindrance(context, card) for key, card in cards.items()}
    free = [lookup.meant_check_in_id(context, cards[key]) for key in cards if not hindrances[key]]
    if not context.recall("free", free):
        raise Premature("resource", next(iter(hindrances.values())))
    for key in context.recall("free", free):
        card = Resource.get_by_id(key).kept
        at = actions_release.time_of_release(context, card, form.at.data)
        earlier = progress.latest_checkout(card) if card.gone else None
        if earlier and earlier.released_at:
            actions_release.release_again(context, earlier, at)
        else:
            _release(context, key, card, at)


@kind("demob.recall", forms.Recall, write=confirmed, read=STAFF)
def recall(context: Context, form: forms.Recall) -> None:
    """Take back a `demob.release_now`, so that its resources are on the incident again and their
    shifts run on. One that had also left by another entry, at an earlier time, stays released.
    Demob may send this, and so may whoever signed themselves out of a small incident.
    """
    actor = context.actor
    release = Entry.get_or_none(
        Entry.id == form.release.data, Entry.incident == context.incident, Entry.kind == _KIND
    ) or context.missing("release", form.release.data, "a release with no sign-offs")
    is_own = actor.is_(release.author_id) and _may_sign_out(actor)
    context.require(demobilizes(actor) or is_own, "release", "Only Demob can take that back")
    found = Checkout.load_cards(
        Checkout.select().where(Checkout.start == release.id).order_by(Checkout.id)
    )
    if form.resource.data:
        card = lookup.resolve_checked_in_card(context, form.resource.data)
        found = [each for each in found if each.card == card]
    else:
        found = [each for each in found if each.released_at in {None, release.happened_at}]
    for checkout in found:
        lookup.set_subject(context, checkout.card, checkout.resource_id)
        if actions_release.undo_checkout(context, checkout, form.reason.data):
            card = Resource.get_by_id(checkout.resource_id).kept
            actions_release.undo_card_release(context, card, form.reason.data)
    context.mark_late(context.incident.closed_at is not None)


def _may_sign_out(actor: Actor) -> bool:
    return actor.incident.small or SIGNING_OUT in actor.former_rights


def _require_right(context: Context, resource_id: str) -> Resource:
    actor, card = context.actor, lookup.resolve_checked_in_card(context, resource_id)
    # A release vouches for a card, so nobody releases their own until it is confirmed.
    is_theirs = actor_cards.answers_for(actor, card) and card.vouched_for
    allowed = demobilizes(actor) or (is_theirs and _may_sign_out(actor))
    context.require(allowed, "resource", "Demob releases people here. Ask for release instead")
    return card


def _wait_for_earlier_outcomes(context: Context, cards: list[Resource]) -> None:
    """Make the entry wait, after a restore, for those that had ended or undone these check-outs."""
    ids = list(hierarchy.card_ids_by_check_in(cards))
    last_words = Checkout.select(Checkout.last_word).where(Checkout.resource << ids)
    context.after(Entry.id << last_words)


def _hindrance(context: Context, card: Resource) -> str:
    """Return why a card cannot be released at once, or an empty string if it can."""
    if card.gone:
        # Someone who did not know of the first release may have the truer time for it.
        earlier = progress.latest_checkout(card)
        unknown = earlier and earlier.released_at and not knew_last_outcome(context, earlier)
        return "" if unknown else f"{card.name} has already left the incident"
    leaving = progress.leaving_ids(context.incident)
    if leaving and not leaving.isdisjoint(e.id for e in (card, *hierarchy.descendants([card]))):
        return f"{card.name} is checking out. Finish or cancel that under Sign-offs"
    unsafe = holds.hold_reasons([card]).get(card.id)
    return f"{unsafe}. It has to be repaired first" if unsafe else ""


def _release(context: Context, check_in_id: str, card: Resource, at: datetime) -> None:
    checkout_id = context.part_id(check_in_id)
    content = progress.content_to_sign(card, context.incident)
    signature = signatures.sign(context, SignatureMark(), f"221:{checkout_id}", content=content)
    by_demob = demobilizes(context.actor)
    checkout = Checkout.create(
        id=checkout_id,
        incident=context.incident,
        resource=check_in_id,
        start=context.entry.id,
        direct=True,
        remarks="Released with no sign-offs." if by_demob else "Signed out on their own phone.",
        prepared=signature,
        release=signature,
        released_at=at,
        seq=context.entry.seq,
    )
    actions_release.claim_outcome(context, checkout)
    actions_release.release_card(context, checkout)
