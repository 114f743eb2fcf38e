"""Decides who may rate whom, and who may see a rating.

Ratings are confidential, so every page, list and export must select them through this module.
"""

from collections import defaultdict
from collections.abc import Sequence

from peewee import Expression, ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.cache import memoized
from fieldapp.field.ratings.models import Rating
from fieldapp.journal import news
from fieldapp.journal.models import EntryBase
from fieldapp.resources import actor_cards, lookup, people, spelling, summaries, unsupervised
from fieldapp.resources.models import Resource
from fieldapp.resources.summaries import ResourceSummary


def reads_all(actor: Actor) -> bool:
    return actor.can(Can.READ_RATINGS)


def visible_ratings(actor: Actor) -> "ModelSelect[Rating]":
    """Select the ratings that the actor may see.

    A rating is seen by its rater, by the rated person once it is shared, and by the Planning
    Section Chief and the Incident Commander. Even those two cannot see their own until it is
    shared.
    """
    about_me = Rating.id << _ratings_of(actor).select(Rating.id)
    seen = rated_by(actor) | (about_me & Rating.shared_at.is_null(False))
    if actor.can(Can.READ_RATINGS):
        seen |= ~about_me
    return Rating.select().where(Rating.incident == actor.incident, seen)


def rated_by(actor: Actor) -> Expression:
    """Return the query condition for ratings that the actor signed as rater."""
    return Rating.rater << actor.member.ids


def shared_with(actor: Actor) -> "ModelSelect[Rating]":
    """Select the ratings of the actor that their raters have shared."""
    return _ratings_of(actor).where(Rating.shared_at.is_null(False))


ratings_by_member = db.prepared(
    lambda rater: Rating.select(Rating.resource).where(Rating.rater == rater)
)


@news.register_subjects
def _rated_check_in_ids(actor: Actor) -> list[str]:
    """Return the ids of the check-ins that the actor has rated, so that their entries are news.

    Someone may sign their rating after they have stopped reporting to its rater. Staff get all such
    news anyway.
    """
    rated = (each for key in actor.member.ids for each in ratings_by_member(key))
    return [] if staff(actor) else [each.resource_id for each in rated]


def rated_ids(resources: list[Resource]) -> set[str]:
    """Return the ids of those resources that have any rating.

    This needs no reader: the 221 warns that a rating is missing, and reveals nothing more.
    """
    led = {each.id: each.listed_under_id for each in resources if people.is_former_leader(each)}
    cards = {r.id: {*r.ids, r.handed_to, led.get(r.id) or ""} - {""} for r in resources}
    by_check_in = defaultdict(list)
    found = Rating.select(Rating.resource, Rating.rated, Rating.form)
    for each in found.where(Rating.resource << sorted(set().union(*cards.values()))):
        by_check_in[each.resource_id].append(each)

    def is_theirs(rating: Rating, card: Resource) -> bool:
        """Return whether a rating counts for a card. A leader's 225 does not pass to the next."""
        if card.handed_to or card.id in led:
            return rating.rated_id == card.holder_id or (
                rating.form == "224" and card.id not in led
            )
        return True

    return {
        r.id
        for r in resources
        if any(is_theirs(e, r) for key in cards[r.id] for e in by_check_in[key])
    }


def cards_rated_in(ratings: "ModelSelect[Rating]") -> set[str]:
    """Return the ids of the cards that the people in these ratings have now."""
    rated = Member.select().where(Member.id << ratings.select(Rating.rated))
    return {each.id for each in actor_cards.cards_of_members([each.person_id for each in rated])}


def may_read_entry(actor: Actor, entry: EntryBase) -> bool:
    """Return whether the actor may read a journal entry that makes or concerns a rating."""
    rating_id = (
        entry.id if entry.kind in {"rating", "rating.crew"} else str(entry.fields.get("rating"))
    )
    if Rating.select().where(Rating.id == rating_id).exists():
        return bool(visible_ratings(actor).where(Rating.id == rating_id).exists())
    # No such rating exists, so the entry was refused or held and has never been shared.
    resource = lookup.find_card(actor, str(entry.fields.get("resource")))
    return actor.can(Can.READ_RATINGS) and not (resource and is_self(actor, resource))


def may_rate(actor: Actor, resource: Resource) -> bool:
    return actor.can(Can.READ_RATINGS) or actor_cards.supervises(actor, resource)


def is_self(actor: Actor, resource: Resource | ResourceSummary) -> bool:
    """Return whether a card is the actor's own, or is listed under their name in their own team."""
    if resource.id in actor_cards.card_ids_of(actor):
        return True
    mine = actor_cards.main_card(actor)
    in_my_team = mine is not None and resource.parent_id == mine.id
    return in_my_team and spelling.name_key(resource.person) == spelling.name_key(actor.member.name)


@memoized
def ratable(actor: Actor) -> Sequence[Resource | ResourceSummary]:
    """Return the cards of those whom the actor may rate."""
    candidates = (
        summaries.summarize(Resource.listed(actor.incident))
        if reads_all(actor)
        else _supervised_or_free(actor)
    )
    return _without_self(actor, candidates)


def ratable_crews(actor: Actor, limit: int | None = None) -> Sequence[Resource | ResourceSummary]:
    """Return the crews and other units that the actor may rate.

    For someone who may rate anyone, `limit` bounds how many are loaded.
    """
    if not reads_all(actor):
        return [each for each in ratable(actor) if each.kind != "person"]
    return _without_self(actor, summaries.summarize(_crews(actor).limit(limit)))


@memoized
def rates_crews(actor: Actor) -> bool:
    """Return whether the actor has a crew to rate, or may take one on.

    For a chief, loading the first few is enough, unless they are all the chief's own.
    """
    if reads_all(actor):
        return bool(ratable_crews(actor, 5) or ratable_crews(actor))
    supervised = actor_cards.supervised_cards(actor).values()
    return actor.can(Can.SUPERVISE) or any(each.kind != "person" for each in supervised)


def _crews(actor: Actor) -> "ModelSelect[Resource]":
    return Resource.listed(actor.incident).where(Resource.kind != "person")


def _supervised_or_free(actor: Actor) -> list[Resource | ResourceSummary]:
    """Return the actor's own people, and then those whom they may take on."""
    free = unsupervised.free_cards(actor) if actor.can(Can.SUPERVISE) else []
    return [*actor_cards.supervised_cards(actor).values(), *free]


def _without_self(
    actor: Actor, found: Sequence[Resource | ResourceSummary]
) -> list[Resource | ResourceSummary]:
    mine = actor_cards.main_card(actor)
    own_ids = actor_cards.card_ids_of(actor)
    team = mine.id if mine else ""
    return [
        each
        for each in found
        if each.id not in own_ids and not (each.parent_id == team and is_self(actor, each))
    ]


def _ratings_of(actor: Actor) -> "ModelSelect[Rating]":
    return Rating.select().where(Rating.rated << actor.member.ids)
