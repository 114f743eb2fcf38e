"""The page on which Documentation searches the timeline of every activity log."""

from flask import render_template, request

from fieldapp.core import clock, db
from fieldapp.core.access.actor import able
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.permissions import Can
from fieldapp.field.activity.models import LogLine
from fieldapp.forms import clean
from fieldapp.sections.afteraction import timeline
from fieldapp.web.paging import SIZE
from fieldapp.web.periods import chosen_day

# The page stops counting matches here. Counting every line that has a common word would take a
# second on a big incident.
_COUNTED = 1000

routes = incident_blueprint("afteraction")


@routes.get("/timeline")
@allow(able(Can.DOCUMENT))
def search() -> str:
    """Show the lines that match `q`: from the start, from a `day`, or from a given `line` on."""
    incident = current().incident
    typed = clean(request.args.get("q", "")).strip()
    found = timeline.matching(incident, typed)
    day = request.args.get("day") and chosen_day()
    if day:
        found = found.where(LogLine.at >= clock.midnight(day, incident.zone))
    if line := LogLine.with_key(clean(request.args.get("line", ""))):
        found = timeline.starting_with(found, line)
    # A search for a rare word reads every line of the incident. Let other requests go ahead, so
    # that phones do not wait for it.
    db.let_next_request_start()
    ids = [key for (key,) in db.stored(found.limit(_COUNTED + 1), LogLine.id)]
    shown = LogLine.select().where(LogLine.id << ids[:SIZE]).order_by(LogLine.at, LogLine.seq)
    return render_template(
        "sections/afteraction/timeline.html",
        lines=timeline.with_names(shown),
        count=min(len(ids), _COUNTED),
        more=len(ids) > _COUNTED,
        following=ids[SIZE] if ids[SIZE:] else None,
        log_owner_name=timeline.log_owner_name,
        typed=typed,
        day=day or None,
    )
