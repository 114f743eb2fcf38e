"""The rules for a release in one step, with no sign-offs, and for taking one back.

It is how people sign themselves out of a small incident, and how a chief who works alone releases
someone. Each resource still gets a 221, with no units on it.
"""

from datetime import datetime

from fieldapp.core.access.actor import SIGNING_OUT, Actor, confirmed
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import actions_release, forms, progress
from fieldapp.field.demob.actions import demobilizes, knew_last_outcome
from fieldapp.field.demob.inspections import holds
from fieldapp.field.demob.models import Checkout
from fieldapp.forms import SignatureMark
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind, signatures
from fieldapp.journal.context import server_time
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, hierarchy, lookup
from fieldapp.resources.models import Resource

_KIND = "demob.release_now"
_RECALL = "demob.recall"


def own_sign_out(actor: Actor) -> Checkout | None:
    """Return the check-out by which the actor signed themselves out, if they can take it back.

    They cannot if someone else has released them as well.
    """
    card = actor_cards.main_card(actor)
    checkout = progress.latest_checkout(card) if card and card.released_at else None
    if not (checkout and checkout.direct):
        return None
    releases = _standing_releases(checkout, _entries_since(actor.incident, [checkout]))
    is_only = [each.id for each in releases] == [checkout.start]
    return checkout if is_only and actor.is_(releases[0].author_id) else None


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
    _wait_for_earlier_entries(context, list(cards.values()))
    hindrances = {key: _hindrance(context, card) for key, card in cards.items()}
    going = {key: card for key, card in cards.items() if not hindrances[key]}
    # A part that is named along with its team leaves on the team's check-out.
    outermost = [
        c for c in going.values() if not any(t.id in going for t in hierarchy.ancestors(c))
    ]
    free = context.recall("free", [lookup.meant_check_in_id(context, each) for each in outermost])
    if not free:
        raise Premature("resource", next(iter(hindrances.values())))
    leaving = {
        key: (Resource.with_key(key) or context.missing("resource", key, "a resource")).kept
        for key in free
    }
    earlier = [(key, found.id) for key, card in leaving.items() if (found := _released_by(card))]
    joined = dict(context.recall_if("joined", earlier))
    for key, card in leaving.items():
        at = actions_release.time_of_release(context, card, form.at.data)
        if key not in joined:
            _release(context, key, card, at)
        elif (checkout := Checkout.with_key(joined[key])) and checkout.released_at:
            actions_release.release_again(context, checkout, at)


@kind(_RECALL, forms.Recall, write=confirmed, read=STAFF)
def recall(context: Context, form: forms.Recall) -> None:
    """Take back a `demob.release_now`, so that its resources are on the incident again and their
    shifts run on. One that another entry also released stays released, at that entry's time, unless
    Demob names it knowing that. Demob may send this, and so may whoever signed themselves out of a
    small incident.
    """
    actor = context.actor
    release = Entry.get_or_none(
        Entry.id == form.release.data, Entry.incident == context.incident, Entry.kind == _KIND
    ) or context.missing("release", form.release.data, "a release with no sign-offs")
    is_own = actor.is_(release.author_id) and _may_sign_out(actor)
    context.require(demobilizes(actor) or is_own, "release", "Only Demob can take that back")
    repeated = (Checkout.id << _joined_ids(release)) & (
        Checkout.direct | Checkout.released_at.is_null(False)
    )
    of_release = (Checkout.start == release.id) | repeated
    found = Checkout.load_cards(Checkout.select().where(of_release).order_by(Checkout.id))
    if form.resource.data:
        card = lookup.resolve_checked_in_card(context, form.resource.data)
        found = [each for each in found if each.card == card]
        context.require(found, "resource", f"That entry did not release {card.name}")
    later = _entries_since(context.incident, found)
    shares = [each.id for each in later if _concerns(each, found)]
    context.after(Entry.id << [*shares, *(each.last_word for each in found)])
    # Those who were brought back one by one do not stop the rest from following.
    found = [each for each in found if each.released_at] or found
    others = {c.id: [e for e in _standing_releases(c, later) if e != release] for c in found}
    overrules = bool(form.resource.data) and demobilizes(actor)
    still_released = [
        key
        for key, entries in others.items()
        if entries and not (overrules and all(context.knew_of(each.seq) for each in entries))
    ]
    kept = context.recall_if("kept", still_released)
    for checkout in found:
        lookup.set_subject(context, checkout.card, checkout.resource_id)
        context.mark_late(context.incident.closed_at is not None)
        if checkout.id in kept:
            _fall_back_on(context, checkout, others[checkout.id])
        elif actions_release.undo_checkout(context, checkout, form.reason.data):
            card = Resource.get_by_id(checkout.resource_id).kept
            actions_release.undo_card_release(context, card, form.reason.data)


def _joined_ids(release: Entry) -> list[str]:
    """Return the ids of the check-outs that had already released some of an entry's resources."""
    return [checkout_id for _, checkout_id in release.basis.get("joined", ())]


def _entries_since(incident: Incident, found: list[Checkout]) -> list[Entry]:
    """Return the direct releases and recalls that came after the first of these check-outs."""
    first = min((each.seq for each in found), default=incident.journal_length)
    later = Entry.select().where(Entry.incident == incident, Entry.seq > first)
    return list(later.where(Entry.kind << (_KIND, _RECALL)).order_by(Entry.seq))


def _concerns(entry: Entry, found: list[Checkout]) -> bool:
    """Return whether an entry repeated one of these releases, or took back a share in one."""
    ids = {*_joined_ids(entry), *entry.basis.get("kept", ())}
    return any(each.id in ids for each in found)


def _standing_releases(checkout: Checkout, later: list[Entry]) -> list[Entry]:
    """Return the entries that released a check-out and have not been taken back.

    There are several if phones released it without knowing of each other.
    """
    if not checkout.released_at:
        return []
    first = checkout.release.entry_id if checkout.release and not checkout.direct else ""
    signed = Entry.get_by_id(first or checkout.start)
    repeats = (e for e in later if e.seq > signed.seq and checkout.id in _joined_ids(e))
    recalls = (e for e in later if checkout.id in e.basis.get("kept", ()))
    taken_back = {actions_release.sent_value(each, "release") for each in recalls}
    return [each for each in (signed, *repeats) if each.id not in taken_back]


def _fall_back_on(context: Context, checkout: Checkout, releases: list[Entry]) -> None:
    """Give a check-out the time of the first of these releases to have been saved."""
    if first := min(releases, key=server_time, default=None):
        checkout.released_at = first.happened_at
        checkout.save()
        actions_release.release_card(context, checkout, server_time(first))


def _may_sign_out(actor: Actor) -> bool:
    return actor.incident.small or SIGNING_OUT in actor.former_rights


def _require_right(context: Context, resource_id: str) -> Resource:
    actor, card = context.actor, lookup.resolve_checked_in_card(context, resource_id)
    # A release vouches for a card, so nobody releases their own until it is confirmed.
    is_theirs = actor_cards.answers_for(actor, card) and card.vouched_for
    allowed = demobilizes(actor) or (is_theirs and _may_sign_out(actor))
    context.require(allowed, "resource", "Demob releases people here. Ask for release instead")
    return card


def _wait_for_earlier_entries(context: Context, cards: list[Resource]) -> None:
    """Make the entry wait, after a restore, for those that have to come before it.

    They ended or undid these cards' check-outs, or would be refused once the cards have left.
    """
    ids = list(hierarchy.card_ids_by_check_in((*cards, *hierarchy.descendants(cards))))
    last_words = Checkout.select(Checkout.last_word).where(Checkout.resource << ids)
    before_leaving = (Entry.subject << ids) & (Entry.kind << lookup.KINDS_BEFORE_LEAVING)
    context.after((Entry.id << last_words) | before_leaving)


def _released_by(card: Resource) -> Checkout | None:
    """Return the card's own check-out, if it has left on one."""
    checkout = progress.latest_checkout(card) if card.gone else None
    return checkout if checkout and checkout.released_at else None


def _hindrance(context: Context, card: Resource) -> str:
    """Return why a card cannot be released at once, or an empty string if it can."""
    if card.gone:
        # Someone who did not know of the first release may have the truer time for it.
        earlier = progress.find_departure_checkout(card)
        unknown = earlier and earlier.released_at and not knew_last_outcome(context, earlier)
        return "" if unknown else f"{card.name} has already left the incident"
    leaving = progress.leaving_ids(context.incident)
    if leaving and not leaving.isdisjoint(e.id for e in (card, *hierarchy.descendants([card]))):
        return f"{card.name} is checking out. Finish or cancel that under Sign-offs"
    unsafe = holds.hold_reasons([card]).get(card.id)
    return f"{unsafe}. It has to be repaired first" if unsafe else ""


def _release(context: Context, check_in_id: str, card: Resource, at: datetime) -> None:
    checkout_id = context.part_id(check_in_id)
    content = context.recall(
        f"content {check_in_id}", progress.content_to_sign(card, context.incident)
    )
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
