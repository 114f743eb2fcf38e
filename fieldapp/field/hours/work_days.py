"""When each resource's assignment runs out."""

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


def last_day_with(resource: AnyCard, zone: ZoneInfo, usual: int | None) -> date | None:
    """The first work day counts as one of the days. By default, it is the day of check-in."""
    arrived = (
        None if resource.expected or resource.formed else clock.day_of(resource.checked_in_at, zone)
    )
    first, length = resource.first_day or arrived, resource.days or usual
    return first + timedelta(days=length - 1) if first and length else None


def last_day(resource: Resource) -> date | None:
    """A part with no dates of its own has its team's."""
    incident = resource.incident
    return last_day_with(_dated(resource), incident.zone, limits.load_limits(incident).usual_days)


def timing_out(incident: Incident) -> list[tuple[date, str]]:
    """The ids of those whose last work day is within the days of notice, or past, soonest first."""
    set_at = limits.load_limits(incident)
    until = set_at.notice_until(incident)
    return [each for each in _last_days(incident, set_at.usual_days) if each[0] <= until]


def with_own_days(incident: Incident) -> "ModelSelect[Resource]":
    """Those present, less the parts that go by their teams' dates."""
    dated = Resource.days.is_null(False) | Resource.first_day.is_null(False)
    return Resource.present(incident).where(Resource.parent.is_null() | dated)


@cached_until_board_changes
def _last_days(incident: Incident, usual: int | None) -> list[tuple[date, str]]:
    zone = incident.zone
    needed = Resource.columns("id parent status team_number checked_in_at first_day days")
    own = list(with_own_days(incident).select(*needed))
    parts = db.load_related([each for each in own if each.parent_id], Resource.parent)
    db.load_related([each.parent for each in parts], Resource.parent)
    found = []
    for resource in own:
        last, team = last_day_with(resource, zone, usual), resource.parent_id and resource.parent
        if last and not (team and last == last_day_with(_dated(team), zone, usual)):
            found.append((last, resource.id))
    return sorted(found, key=lambda each: each[0])


def dated_in(every: Mapping[str, CachedCard], resource: CachedCard) -> AnyCard:
    """The card whose dates it goes by, found with no query."""
    line = [resource]
    while len(line) <= DEEPEST and (team := every.get(line[-1].parent_id or "")):
        line.append(team)
    return _first_dated(line)


def _dated(resource: Resource) -> AnyCard:
    return _first_dated([resource, *hierarchy.ancestors(resource)])


def _first_dated(line: Sequence[AnyCard]) -> AnyCard:
    """Of a card and the teams above it. If none has dates, the card itself."""
    return next((each for each in line if each.days or each.first_day), line[0])
