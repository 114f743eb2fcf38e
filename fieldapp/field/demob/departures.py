"""A day's departures, grouped by destination so that rides can be shared."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import progress
from fieldapp.field.demob.models import Checkout, Travel
from fieldapp.resources import hierarchy, limits, spelling
from fieldapp.resources.models import Resource


@dataclass(frozen=True)
class Departure:
    progress: progress.Progress
    travel: Travel
    at: datetime | None
    warning: str
    # How many people leave on this check-out. Parts with their own check-outs are not counted.
    people: int


def departures_on(incident: Incident, day: date) -> list[tuple[str, list[Departure]]]:
    """Return a day's departures as `(destination, departures)` pairs.

    Today's also include open check-outs that are overdue or have no time set.
    """
    zone = incident.zone
    incident_limits = limits.load_limits(incident)
    today = clock.day_of(clock.now(), zone)
    uncancelled = progress.checkouts(incident).where(
        Checkout.cancelled_at.is_null(), Resource.turned_away_at.is_null()
    )
    loaded = Checkout.load_cards(uncancelled.order_by(Checkout.seq, Checkout.id))
    # A card has two check-outs only after a merge. The one that released it counts, or else the
    # first.
    candidates = (each for each in loaded if each.released_at or not each.card.released_at)
    by_card = {c.card.id: c for c in sorted(candidates, key=lambda c: (not c.open, -c.seq))}
    travels = Travel.latest_by_card([each.card for each in by_card.values()])
    found = {}
    people = _people_leaving([each.card for each in by_card.values()])
    for checkout in (each for each in loaded if by_card.get(each.card.id) is each):
        travel = travels.get(checkout.card.id) or progress.default_travel(checkout.card)
        at = checkout.released_at or travel.departs_at or checkout.planned_at
        if checkout.released_at and travel.departs_at:
            at = max(checkout.released_at, travel.departs_at)
        due = clock.day_of(at, zone) if at else today
        if day == (max(due, today) if checkout.open else due):
            found[checkout] = travel, at
    groups = defaultdict(list)
    for each in progress.load_progress_of_all(found):
        travel, at = found[each.checkout]
        warning = incident_limits.home_late(travel.arrives_at, zone)
        groups[spelling.text_key(travel.destination) or travel.destination].append(
            Departure(each, travel, at, warning, people[each.checkout.card.id])
        )
    return [
        (groups[key][0].travel.destination, sorted(groups[key], key=lambda d: (d.at is None, d.at)))
        for key in sorted(groups, key=lambda key: (not key, key))
    ]


def _people_leaving(cards: list[Resource]) -> dict[str, int]:
    """Return how many people leave with each card, by card id.

    A team's head count leaves out parts that are released, but still includes those that are
    checking out separately, so those are subtracted here.
    """
    hierarchy.load_teams(cards)
    people = {each.id: each.headcount for each in cards}
    for part in (each for each in cards if each.parent_id and not each.released_at):
        if team := next((each for each in hierarchy.ancestors(part) if each.id in people), None):
            people[team.id] -= part.headcount
    return people
