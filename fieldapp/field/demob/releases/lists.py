"""Decides who may propose whose release, and loads release lists and their lines."""

from collections import defaultdict
from collections.abc import Iterable

from peewee import ModelSelect

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.models import Checkout
from fieldapp.field.demob.releases.models import Proposed, ReleaseList
from fieldapp.resources import actor_cards, spelling, summaries
from fieldapp.resources.models import Resource


def proposes(actor: Actor) -> bool:
    """Return whether the actor may start a 223. All staff may, as well as supervisors."""
    return staff(actor) or actor_cards.is_supervisor(actor)


def may_propose(actor: Actor, resource: Resource) -> bool:
    return staff(actor) or actor_cards.supervises(actor, resource)


def candidates(actor: Actor) -> dict[str, str]:
    """Return labels, by card id, for those whom the actor may propose, their own people first."""
    supervised = Resource.id << list(actor_cards.supervised_cards(actor))
    own_people = summaries.labels_with_teams(_not_checking_out(actor.incident).where(supervised))
    return own_people | _all_candidates(actor.incident) if staff(actor) else own_people


@cached_until_board_changes
def _all_candidates(incident: Incident) -> dict[str, str]:
    alone = Resource.parent.is_null() | (Resource.kind != "person")
    return summaries.labels_with_teams(_not_checking_out(incident).where(alone))


def _not_checking_out(incident: Incident) -> "ModelSelect[Resource]":
    return Resource.present(incident).where(Resource.id.not_in(Checkout.leaving_card_ids(incident)))


def visible_lists(actor: Actor) -> "ModelSelect[ReleaseList]":
    """Select the lists that the actor may read, newest first: all for staff, or else their own."""
    on_incident = ReleaseList.select().where(ReleaseList.incident == actor.incident)
    found = (
        on_incident if staff(actor) else on_incident.where(ReleaseList.proposer << actor.member.ids)
    )
    return found.order_by(ReleaseList.saved_at.desc())


def waiting_lists(actor: Actor) -> "ModelSelect[ReleaseList]":
    """Select the actor's visible lists that have been neither started nor turned down."""
    return visible_lists(actor).where(
        ReleaseList.started_at.is_null(), ReleaseList.declined_at.is_null()
    )


def lines_by_list(found: Iterable[ReleaseList]) -> dict[str, list[Proposed]]:
    """Return each list's lines by the list's id, in order of request number."""
    by_list = defaultdict(list)
    proposed = Proposed.select().where(Proposed.release_list << list(found))
    for line in sorted(
        proposed, key=lambda each: (spelling.order_key(each.order_number), each.name)
    ):
        by_list[line.release_list_id].append(line)
    return by_list


def own_request(actor: Actor) -> ReleaseList | None:
    """Return the actor's latest request for release in this stay.

    There is none once its check-out has started, or a chief has removed them from its list.
    """
    card = actor_cards.main_card(actor)
    asked = ReleaseList.select().join(Proposed).where(ReleaseList.asked)
    own = asked.where(Proposed.resource << (card.ids if card else []), Proposed.struck_at.is_null())
    latest: ReleaseList | None = own.order_by(ReleaseList.saved_at.desc()).first()
    return None if latest and latest.started_at else latest


@cached_until_board_changes
def awaiting_action(incident: Incident) -> list[tuple[ReleaseList, list[Proposed]]]:
    """Return the waiting lists, oldest first, each with its lines that could still check out."""
    waiting = ReleaseList.select().where(
        ReleaseList.incident == incident,
        ReleaseList.started_at.is_null(),
        ReleaseList.declined_at.is_null(),
    )
    here = _not_checking_out(incident).select(Resource.id).order_by()
    lines = Proposed.select().where(
        Proposed.release_list << waiting, Proposed.struck_at.is_null(), Proposed.resource << here
    )
    by_list = defaultdict(list)
    for line in lines.order_by(Proposed.name, Proposed.id):
        by_list[line.release_list_id].append(line)
    found = waiting.order_by(ReleaseList.saved_at, ReleaseList.id) if by_list else []
    return [(each, by_list[each.id]) for each in found if each.id in by_list]
