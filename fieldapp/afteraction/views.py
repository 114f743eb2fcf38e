from flask import render_template, request

from fieldapp import db
from fieldapp.access.actor import able
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.access.permissions import Can
from fieldapp.afteraction import timeline
from fieldapp.forms import clean
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("afteraction")


@routes.get("/timeline")
@allow(able(Can.DOCUMENT))
def search() -> str:
    typed = clean(request.args.get("q", "")).strip()
    every = timeline.with_names(timeline.lines(current().incident))
    # It reads every line of the incident, and phones must not wait for that.
    db.step_aside()
    page = page_of_query(timeline.matching(every, typed))
    return render_template(
        "afteraction/timeline.html", page=page, whose=timeline.whose, typed=typed
    )
