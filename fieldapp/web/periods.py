"""The operational period that an address names."""

from flask import abort, request

from fieldapp import clock
from fieldapp.access.guards import current
from fieldapp.incidents.periods import Period


def chosen_period() -> Period:
    given = request.args.get("period")
    moment = clock.parse_instant(given) if given else clock.now()
    if moment is None or not clock.YEARS[0] - 1 <= moment.year <= clock.YEARS[-1] + 1:
        abort(400, "Name the period by a moment in it, like 2026-08-23T18:00:00Z.")
    return current().incident.schedule.at(moment)
