"""Each resource's last work day: the day on which its assignment runs out."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from zoneinfo import ZoneInfo

from peewee import ModelSelect

from fieldapp.core import clock, db
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, limits
from fieldapp.resources.card_cache import AnyCard, CachedCard
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST


def compute_last_day(resource: AnyCard, zone: ZoneInfo, usual_days: int | None) -> date | None:
    """Return the last work day from a card's own dates, or None if it cannot be known.

    The first work day counts as one of the days, and by default is the day of check-in.
    `usual_days` is the length of assignment for a card that gives none.
    """
    arrived = (
        None if resource.expected or resource.formed else clock.day_of(resource.checked_in_at, zone)
    )
    first = resource.first_day or arrived
    length = resource.days or usual_days
    return first + timedelta(days=length - 1) if first and length else None


def last_day(resource: Resource) -> date | None:
    """Return a resource's last work day. A part with no dates of its own uses its team's."""
    incident = resource.incident
    return compute_last_day(
        _load_dated_card(resource), incident.zone, limits.load_limits(incident).usual_days
    )


def timing_out(incident: Incident) -> list[tuple[date, str]]:
    """Return the last work day and id of each resource that is timing out, soonest first.

    A resource is timing out when that day is within the days of notice, or has passed.
    """
    incident_limits = limits.load_limits(incident)
    until = incident_limits.notice_until(incident)
    return [each for each in _last_days(incident, incident_limits.usual_days) if each[0] <= until]


def with_own_days(incident: Incident) -> "ModelSelect[Resource]":
    """Select the resources that are present, except parts that use their teams' dates."""
    dated = Resource.days.is_null(False) | Resource.first_day.is_null(False)
    return Resource.present(incident).where(Resource.parent.is_null() | dated)


@cached_until_board_changes
def _last_days(incident: Incident, usual_days: int | None) -> list[tuple[date, str]]:
    """Return every last work day with its resource's id, soonest first.

    A part whose last day is the same as its team's is left out.
    """
    zone = incident.zone
    needed = Resource.columns("id parent status team_number checked_in_at first_day days")
    own = list(with_own_days(incident).select(*needed))
    parts = db.load_related([each for each in own if each.parent_id], Resource.parent)
    db.load_related([each.parent for each in parts], Resource.parent)
    found = []
    for resource in own:
        last = compute_last_day(resource, zone, usual_days)
        team = resource.parent_id and resource.parent
        if last and not (
            team and last == compute_last_day(_load_dated_card(team), zone, usual_days)
        ):
            found.append((last, resource.id))
    return sorted(found, key=lambda each: each[0])


def find_dated_card(cards_by_id: Mapping[str, CachedCard], resource: CachedCard) -> AnyCard:
    """Return the card whose dates a resource uses, looking in `cards_by_id` with no query."""
    lineage = [resource]
    while len(lineage) <= DEEPEST and (team := cards_by_id.get(lineage[-1].parent_id or "")):
        lineage.append(team)
    return _first_dated(lineage)


def _load_dated_card(resource: Resource) -> AnyCard:
    """Return the card whose dates a resource uses, querying for the teams above it."""
    return _first_dated([resource, *hierarchy.ancestors(resource)])


def _first_dated(lineage: Sequence[AnyCard]) -> AnyCard:
    """Return the first card that has dates, from a card and the teams above it in order.

    If none has, return the card itself.
    """
    return next((each for each in lineage if each.days or each.first_day), lineage[0])
