"""When each resource's assignment runs out."""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

from fieldapp import clock
from fieldapp.hours import limits
from fieldapp.incidents.models import Incident
from fieldapp.resources import family
from fieldapp.resources.models import Resource


def last_day_with(resource: Resource, zone: ZoneInfo, usual: int | None) -> date | None:
    """The first work day counts as one of the days. By default, it is the day of check-in."""
    arrived = (
        None if resource.expected or resource.formed else clock.day_of(resource.checked_in_at, zone)
    )
    first, length = resource.first_day or arrived, resource.days or usual
    return first + timedelta(days=length - 1) if first and length else None


def last_day(resource: Resource) -> date | None:
    """A part with no dates of its own has its team's."""
    dated = (each for each in (resource, *family.ancestors(resource)) if _is_dated(each))
    incident = resource.incident
    return last_day_with(next(dated, resource), incident.zone, limits.of(incident).usual_days)


def timing_out(incident: Incident) -> list[tuple[date, Resource]]:
    """Those whose last work day is within the days of notice, or past, soonest first."""
    set_at, found = limits.of(incident), []
    own = (
        Resource.parent.is_null() | Resource.days.is_null(False) | Resource.first_day.is_null(False)
    )
    until = set_at.notice_until(incident)
    for resource in Resource.present(incident).where(own):
        last = (
            last_day(resource)
            if resource.parent_id
            else last_day_with(resource, incident.zone, set_at.usual_days)
        )
        if last and last <= until and not (resource.parent and last == last_day(resource.parent)):
            found.append((last, resource))
    return sorted(found, key=lambda each: each[0])


def _is_dated(resource: Resource) -> bool:
    return bool(resource.days or resource.first_day)
