"""Who may rate whom, and who may see a rating. Nothing reads a rating except through here."""

from peewee import ModelSelect

from fieldapp.access.actor import Actor, per_actor
from fieldapp.access.permissions import Can
from fieldapp.journal.models import Sent
from fieldapp.ratings.models import Rating
from fieldapp.resources import lookup, naming
from fieldapp.resources.models import Resource


def reads_all(actor: Actor) -> bool:
    return actor.can(Can.READ_RATINGS)


def visible(actor: Actor) -> "ModelSelect[Rating]":
    """Its rater, the rated person once it is shared, the Planning chief and the commander."""
    about_me = Rating.id << _about(actor).select(Rating.id)
    seen = (Rating.rater == actor.member) | (about_me & Rating.shared_at.is_null(False))
    if actor.can(Can.READ_RATINGS):
        seen |= ~about_me
    return Rating.select().where(Rating.incident == actor.incident, seen)


def shared_with(actor: Actor) -> "ModelSelect[Rating]":
    return _about(actor).where(Rating.shared_at.is_null(False))


def rated_ids(resources: list[Resource]) -> set[str]:
    """Which have a rating at all. The 221 warns of a missing one, and says no more than that."""
    return {
        r.resource_id for r in Rating.select(Rating.resource).where(Rating.resource << resources)
    }


def may_read_entry(actor: Actor, entry: Sent) -> bool:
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


def is_self(actor: Actor, resource: Resource) -> bool:
    """Their own record, or the unit in their own team that is listed under their name."""
    if lookup.is_own(actor, resource):
        return True
    mine = lookup.own(actor)
    in_my_team = mine is not None and resource.parent_id == mine.id
    return in_my_team and naming.name_key(resource.person) == naming.name_key(actor.member.name)


@per_actor
def ratable(actor: Actor) -> list[Resource]:
    if actor.can(Can.READ_RATINGS):
        candidates = list(Resource.listed(actor.incident))
    else:
        candidates = list(lookup.people(actor).values())
    return [each for each in candidates if not is_self(actor, each)]


def ratable_crews(actor: Actor) -> list[Resource]:
    return [each for each in ratable(actor) if each.kind != "person"]


def _about(actor: Actor) -> "ModelSelect[Rating]":
    # Someone rated before they had a phone gets the rating with the record.
    held = Resource.select(Resource.id).where(Resource.holder == actor.member)
    mine = (Rating.rated == actor.member) | (Rating.rated.is_null() & (Rating.resource << held))
    return Rating.select().where(mine)
