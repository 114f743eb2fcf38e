"""A day's departures, grouped by destination so that rides can be shared."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from fieldapp import clock, db
from fieldapp.demob import progress
from fieldapp.demob.models import Checkout, Travel
from fieldapp.incidents.models import Incident
from fieldapp.resources import limits, naming
from fieldapp.resources.models import Resource


@dataclass(frozen=True)
class Departure:
    progress: progress.Progress
    travel: Travel
    at: datetime | None
    warning: str


def on(incident: Incident, day: date) -> list[tuple[str, list[Departure]]]:
    """Today also has those who are overdue, or have no time set."""
    zone, set_at = incident.zone, limits.of(incident)
    today = clock.day_of(clock.now(), zone)
    every = progress.checkouts(incident).where(
        Checkout.cancelled_at.is_null(), Resource.turned_away_at.is_null()
    )
    travels, found = Travel.latest(every.select(Checkout.resource).order_by()), {}
    for checkout in db.load_related(
        list(every.order_by(Checkout.seq, Checkout.id)), Checkout.resource
    ):
        travel = travels.get(checkout.resource_id) or progress.way_they_came(checkout.resource)
        at = checkout.released_at or travel.departs_at or checkout.planned_at
        if checkout.released_at and travel.departs_at:
            at = max(checkout.released_at, travel.departs_at)
        due = clock.day_of(at, zone) if at else today
        if day == (max(due, today) if checkout.open else due):
            found[checkout] = travel, at
    groups = defaultdict(list)
    for each in progress.of_all(found):
        travel, at = found[each.checkout]
        late = set_at.home_late(travel.arrives_at, zone)
        groups[naming.letters(travel.destination) or travel.destination].append(
            Departure(each, travel, at, late)
        )
    return [
        (groups[key][0].travel.destination, sorted(groups[key], key=lambda d: (d.at is None, d.at)))
        for key in sorted(groups, key=lambda key: (not key, key))
    ]
