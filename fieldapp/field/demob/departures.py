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
    # Those who leave on this check-out, and not on one of their own.
    people: int


def on(incident: Incident, day: date) -> list[tuple[str, list[Departure]]]:
    """Today also has those who are overdue, or have no time set."""
    zone, set_at = incident.zone, limits.load_limits(incident)
    today = clock.day_of(clock.now(), zone)
    every = progress.checkouts(incident).where(
        Checkout.cancelled_at.is_null(), Resource.turned_away_at.is_null()
    )
    loaded = Checkout.with_cards(every.order_by(Checkout.seq, Checkout.id))
    # A card has two only after a merge. The one that released it counts, or else the first.
    standing = (each for each in loaded if each.released_at or not each.card.released_at)
    by_card = {c.card.id: c for c in sorted(standing, key=lambda c: (not c.open, -c.seq))}
    travels, found = Travel.latest([each.card for each in by_card.values()]), {}
    people = _people_leaving([each.card for each in by_card.values()])
    for checkout in (each for each in loaded if by_card.get(each.card.id) is each):
        travel = travels.get(checkout.card.id) or progress.way_they_came(checkout.card)
        at = checkout.released_at or travel.departs_at or checkout.planned_at
        if checkout.released_at and travel.departs_at:
            at = max(checkout.released_at, travel.departs_at)
        due = clock.day_of(at, zone) if at else today
        if day == (max(due, today) if checkout.open else due):
            found[checkout] = travel, at
    groups = defaultdict(list)
    for each in progress.load_progress_of_all(found):
        travel, at = found[each.checkout]
        late = set_at.home_late(travel.arrives_at, zone)
        groups[spelling.letters(travel.destination) or travel.destination].append(
            Departure(each, travel, at, late, people[each.checkout.card.id])
        )
    return [
        (groups[key][0].travel.destination, sorted(groups[key], key=lambda d: (d.at is None, d.at)))
        for key in sorted(groups, key=lambda key: (not key, key))
    ]


def _people_leaving(cards: list[Resource]) -> dict[str, int]:
    """A team's head count has left out the parts that are released, but not those checking out."""
    hierarchy.load_teams(cards)
    people = {each.id: each.headcount for each in cards}
    for part in (each for each in cards if each.parent_id and not each.released_at):
        if team := next((each for each in hierarchy.ancestors(part) if each.id in people), None):
            people[team.id] -= part.headcount
    return people
