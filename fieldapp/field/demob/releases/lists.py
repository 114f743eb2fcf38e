"""Who may propose whom, and reading the lists back."""

from collections import defaultdict
from collections.abc import Iterable

from peewee import ModelSelect

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.models import Checkout
from fieldapp.field.demob.releases.models import Proposed, ReleaseList
from fieldapp.resources import lookup, spelling, summaries
from fieldapp.resources.models import Resource


def proposes(actor: Actor) -> bool:
    """Unit leaders and managers start a 223, as well as supervisors."""
    return staff(actor) or lookup.is_supervisor(actor)


def may_propose(actor: Actor, resource: Resource) -> bool:
    return staff(actor) or lookup.supervises(actor, resource)


def candidates(actor: Actor) -> dict[str, str]:
    """Their labels, by id. Their own people come first."""
    theirs = Resource.id << list(lookup.people_of(actor))
    mine = summaries.labels_with_teams(_staying(actor.incident).where(theirs))
    return mine | _any_unit(actor.incident) if staff(actor) else mine


@cached_until_board_changes
def _any_unit(incident: Incident) -> dict[str, str]:
    alone = Resource.parent.is_null() | (Resource.kind != "person")
    return summaries.labels_with_teams(_staying(incident).where(alone))


def _staying(incident: Incident) -> "ModelSelect[Resource]":
    return Resource.present(incident).where(Resource.id.not_in(Checkout.leavers(incident)))


def visible(actor: Actor) -> "ModelSelect[ReleaseList]":
    every = ReleaseList.select().where(ReleaseList.incident == actor.incident)
    found = every if staff(actor) else every.where(ReleaseList.proposer << actor.member.ids)
    return found.order_by(ReleaseList.saved_at.desc())


def waiting(actor: Actor) -> "ModelSelect[ReleaseList]":
    return visible(actor).where(ReleaseList.started_at.is_null(), ReleaseList.declined_at.is_null())


def lines(found: Iterable[ReleaseList]) -> dict[str, list[Proposed]]:
    by_list = defaultdict(list)
    every = Proposed.select().where(Proposed.release_list << list(found))
    for line in sorted(every, key=lambda each: (spelling.order_key(each.order_number), each.name)):
        by_list[line.release_list_id].append(line)
    return by_list
