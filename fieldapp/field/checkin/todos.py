"""Tells a recorder of arrivals to confirm, and a leader who has just arrived of their code."""

from collections.abc import Iterator
from datetime import timedelta

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS
from fieldapp.web.switches import during, until
from fieldapp.web.templating import cached_url_for, counted
from fieldapp.web.todos import MOST_FOLLOWED, Todo, Urgency

# For this long after checking in, a leader's Home offers the code by which their people join.
_GATHERING = timedelta(hours=3)
_PAGE = "arrivals.arrivals"


@cached_until_board_changes
def _unconfirmed_ids(incident: Incident) -> list[str]:
    unconfirmed = Resource.units(incident).where(Resource.confirmed_at.is_null())
    return [key for (key,) in db.stored(unconfirmed.order_by(Resource.first_seq), Resource.id)]


def find_todos(actor: Actor) -> Iterator[Todo]:
    ids = _unconfirmed_ids(actor.incident) if may_record_arrivals(actor) else []
    for key in ids[:MOST_FOLLOWED]:
        undecided = until(("checkin.confirm", "checkin.turn_away", "checkin.merge"), resource=key)
        yield Todo(f"arrival {key}", Urgency.ARRIVALS, when=(undecided,), page=_PAGE)
    if rest := len(ids[MOST_FOLLOWED:]):
        yield Todo("more arrivals", Urgency.ARRIVALS, weight=rest, page=_PAGE)
    if ids:
        yield Todo(
            "arrivals",
            Urgency.ARRIVALS,
            "Arrivals to confirm",
            icon="in",
            url=cached_url_for(_PAGE),
            weight=0,
            page=_PAGE,
            sums_up=True,
        )


def find_reminders(actor: Actor) -> Iterator[Todo]:
    card = actor_cards.main_card(actor)
    if card and card.kind in {"crew", *TEAMS} and not card.gone:
        yield Todo(
            "team code",
            Urgency.TIP,
            f"Show your {'captains' if card.kind in TEAMS else 'crew'} the code",
            f"They scan it to join. {counted(card.headcount, 'person', 'people')} so far",
            icon="code",
            url=f"{cached_url_for('checkin.own_card')}#scan-join-{card.id}",
            when=(during(end=card.came_at + _GATHERING),),
            weight=0,
        )
