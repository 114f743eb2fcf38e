"""Who may rate whom, and who may see a rating. Nothing reads a rating except through here."""

from collections import defaultdict
from collections.abc import Sequence

from peewee import Expression, ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, per_actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.field.ratings.models import Rating
from fieldapp.journal import news
from fieldapp.journal.models import EntryBase
from fieldapp.resources import lookup, people, spelling, summaries
from fieldapp.resources.models import Resource
from fieldapp.resources.summaries import ResourceSummary


def reads_all(actor: Actor) -> bool:
    return actor.can(Can.READ_RATINGS)


def visible(actor: Actor) -> "ModelSelect[Rating]":
    """Its rater, the rated person once it is shared, the Planning chief and the commander."""
    about_me = Rating.id << _about(actor).select(Rating.id)
    seen = by(actor) | (about_me & Rating.shared_at.is_null(False))
    if actor.can(Can.READ_RATINGS):
        seen |= ~about_me
    return Rating.select().where(Rating.incident == actor.incident, seen)


def by(actor: Actor) -> Expression:
    return Rating.rater << actor.member.ids


def shared_with(actor: Actor) -> "ModelSelect[Rating]":
    return _about(actor).where(Rating.shared_at.is_null(False))


_rated_by = db.prepared(lambda rater: Rating.select(Rating.resource).where(Rating.rater == rater))


@news.circle
def _rated(actor: Actor) -> list[str]:
    """Someone may sign their rating after they have stopped reporting to its rater."""
    rated = (each for key in actor.member.ids for each in _rated_by(key))
    return [] if staff(actor) else [each.resource_id for each in rated]


def rated_ids(resources: list[Resource]) -> set[str]:
    """Which have a rating at all. The 221 warns of a missing one, and says no more than that."""
    led = {each.id: each.listed_under_id for each in resources if people.is_former_leader(each)}
    cards = {r.id: {*r.ids, r.handed_to, led.get(r.id) or ""} - {""} for r in resources}
    on = defaultdict(list)
    found = Rating.select(Rating.resource, Rating.rated, Rating.form)
    for each in found.where(Rating.resource << sorted(set().union(*cards.values()))):
        on[each.resource_id].append(each)

    def is_theirs(rating: Rating, card: Resource) -> bool:
        """A leader's 225 does not pass to the next leader."""
        if card.handed_to or card.id in led:
            return rating.rated_id == card.holder_id or (
                rating.form == "224" and card.id not in led
            )
        return True

    return {r.id for r in resources if any(is_theirs(e, r) for key in cards[r.id] for e in on[key])}


def cards_rated_in(ratings: "ModelSelect[Rating]") -> set[str]:
    """The ids of the cards that the people in these ratings now have."""
    rated = Member.select().where(Member.id << ratings.select(Rating.rated))
    return {each.id for each in lookup.cards_of_members([each.person_id for each in rated])}


def may_read_entry(actor: Actor, entry: EntryBase) -> bool:
    rating_id = (
        entry.id if entry.kind in {"rating", "rating.crew"} else str(entry.fields.get("rating"))
    )
    if Rating.select().where(Rating.id == rating_id).exists():
        return bool(visible(actor).where(Rating.id == rating_id).exists())
    # Refused or held, so never shared.
    resource = lookup.by_id(actor, str(entry.fields.get("resource")))
    return actor.can(Can.READ_RATINGS) and not (resource and is_self(actor, resource))


def may_rate(actor: Actor, resource: Resource) -> bool:
    return actor.can(Can.READ_RATINGS) or lookup.supervises(actor, resource)


def is_self(actor: Actor, resource: Resource | ResourceSummary) -> bool:
    """Their own record, or the unit in their own team that is listed under their name."""
    if resource.id in lookup.held_ids(actor):
        return True
    mine = lookup.own(actor)
    in_my_team = mine is not None and resource.parent_id == mine.id
    return in_my_team and spelling.name_key(resource.person) == spelling.name_key(actor.member.name)


@per_actor
def ratable(actor: Actor) -> Sequence[Resource | ResourceSummary]:
    every = (
        summaries.summarize(Resource.listed(actor.incident)) if reads_all(actor) else _theirs(actor)
    )
    return _others(actor, every)


def ratable_crews(actor: Actor, most: int | None = None) -> Sequence[Resource | ResourceSummary]:
    if not reads_all(actor):
        return [each for each in ratable(actor) if each.kind != "person"]
    return _others(actor, summaries.summarize(_crews(actor).limit(most)))


@per_actor
def rates_crews(actor: Actor) -> bool:
    """The first few settle it, unless they are all the rater's own."""
    return bool(ratable_crews(actor, 5) or (reads_all(actor) and ratable_crews(actor)))


def _crews(actor: Actor) -> "ModelSelect[Resource]":
    return Resource.listed(actor.incident).where(Resource.kind != "person")


def _theirs(actor: Actor) -> list[Resource]:
    return list(lookup.people_of(actor).values())


def _others(
    actor: Actor, found: Sequence[Resource | ResourceSummary]
) -> list[Resource | ResourceSummary]:
    mine, held = lookup.own(actor), lookup.held_ids(actor)
    team = mine.id if mine else ""
    return [
        each
        for each in found
        if each.id not in held and not (each.parent_id == team and is_self(actor, each))
    ]


def _about(actor: Actor) -> "ModelSelect[Rating]":
    return Rating.select().where(Rating.rated << actor.member.ids)
