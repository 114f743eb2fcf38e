"""Reading the operational period, or the day, that the query string names."""

from datetime import date, datetime

from flask import abort, request

from fieldapp.core import clock
from fieldapp.core.access.guards import current
from fieldapp.core.incidents.periods import Period


def chosen_period() -> Period:
    """Return the period around the moment in `?period=`, or else the current period."""
    return current().incident.schedule.at(chosen_moment())


def chosen_moment() -> datetime:
    """Return the moment in `?period=`, or else now."""
    given = request.args.get("period")
    moment = clock.parse_instant(given) if given else clock.now()
    if moment is None or not clock.YEARS[0] - 1 <= moment.year <= clock.YEARS[-1] + 1:
        abort(400, "Name the period by a moment in it, like 2026-08-23T18:00:00Z.")
    return moment


def chosen_day() -> date:
    """Return the date in `?day=`, or else today in the incident's time zone."""
    given = request.args.get("day")
    try:
        return (
            clock.parse_date(given) if given else clock.day_of(clock.now(), current().incident.zone)
        )
    except ValueError as error:
        abort(400, f"{error}.")
