"""What check-outs ask of a reader: where to go next, whose to sign, and who is leaving."""

from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.field.demob import progress, queue, stops
from fieldapp.field.ratings import privacy
from fieldapp.resources import actor_cards, hierarchy
from fieldapp.resources.models import Resource
from fieldapp.web.switches import until
from fieldapp.web.templating import cached_url_for, counted
from fieldapp.web.todos import MOST_FOLLOWED, Todo, Urgency

_ANSWERS = ("demob.sign", "demob.hold")
_ENDINGS = ("demob.release", "demob.cancel")


def find_todos(actor: Actor) -> Iterator[Todo]:
    if confirmed(actor) and (leaving := progress.leaving_ids(actor.incident)):
        yield from _own_stops(actor, leaving)
        yield from _people_leaving(actor, leaving)
        yield from _sign_offs(actor)


def _own_stops(actor: Actor, leaving: frozenset[str]) -> Iterator[Todo]:
    mine = actor_cards.main_card(actor)
    cards = (mine, *hierarchy.ancestors(mine)) if mine and not mine.gone else ()
    card = next((each for each in cards if each.id in leaving), None)
    found = (each for each in progress.open_progress(actor.incident) if each.checkout.card == card)
    own = next(found, None) if card else None
    for stop in stops.stops_of(actor.incident, own) if own else ():
        yield Todo(
            "check-out",
            Urgency.OWN_CHECK_OUT,
            f"Go next to: {stop.title}",
            stop.detail or "Show them the code of your check-out",
            icon="exit",
            url=cached_url_for("demob.own"),
            when=stop.when,
            page="demob.own",
        )


def _people_leaving(actor: Actor, leaving: frozenset[str]) -> Iterator[Todo]:
    """Yield a row for each of the reader's people who is checking out. It counts until rated."""
    supervised = actor_cards.supervised_cards(actor).values()
    cards = [each for each in supervised if each.id in leaving][:MOST_FOLLOWED]
    own_ids = actor.member.ids if cards else []
    rated = {each.resource_id for key in own_ids for each in privacy.ratings_by_member(key)}
    for card in cards:
        key, title = f"leaving {card.id}", f"{card.label} is leaving"
        if rated.isdisjoint(card.ids):
            yield Todo(
                key,
                Urgency.MY_PEOPLE,
                title,
                f"Rate {card.person} before they go",
                icon="star",
                url=f"{cached_url_for('ratings.new')}#resource={card.id}",
                when=(until(("rating", "rating.crew"), resource=card.id),),
                page="supervision.people",
            )
        url = f"{cached_url_for('supervision.people')}#scan-{card.id}"
        yield Todo(key, Urgency.TIP, title, "You have rated them", icon="exit", url=url, weight=0)


def _sign_offs(actor: Actor) -> Iterator[Todo]:
    waiting = [each for each in queue.queue_of(actor) if queue.is_waiting_on(actor, each)]
    url = cached_url_for("demob.queue") if waiting else ""
    for found in waiting[:MOST_FOLLOWED]:
        card = found.checkout.card
        unended = until((*_ENDINGS, "demob.undo"), "demob.release demob.cancel", resource=card.id)
        steps = [
            (row.unit.title, until(_ANSWERS, "demob.sign", resource=card.id, unit=row.unit.key))
            for row in queue.rows_waiting_on(actor, found)
        ]
        for unit, unsigned in steps or [("", unended)]:
            yield Todo(
                card.id,
                Urgency.SIGN_OFF,
                f"{'Sign off' if unit else 'Release'} {card.label}",
                _describe(actor, found, card, unit),
                icon="tick",
                url=f"{url}#scan-{card.id}",
                when=(unsigned,),
                page="demob.queue",
            )
    if rest := len(waiting[MOST_FOLLOWED:]):
        title = counted(rest, "more check-out waits", "more check-outs wait")
        yield Todo(
            "queue", Urgency.SIGN_OFF, title, icon="tick", url=url, weight=rest, page="demob.queue"
        )


def _describe(actor: Actor, found: progress.Progress, card: Resource, unit: str) -> str:
    planned = found.checkout.planned_at
    leaves = f"leaves {clock.show_time(planned, actor.incident.zone)}" if planned else ""
    return " · ".join(filter(None, (unit or "All have signed", card.agency, card.leader, leaves)))
