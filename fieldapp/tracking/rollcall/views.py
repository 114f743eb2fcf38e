"""The page on which staff call the roll and watch the answers."""

from flask import render_template, request

from fieldapp.core import db
from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.tracking.board import places
from fieldapp.tracking.rollcall import calls
from fieldapp.tracking.rollcall.models import Asked, RollCall
from fieldapp.web.paging import page_of_query

_MAX_EARLIER_CALLS = 20

routes = incident_blueprint("rollcall")
routes.add_app_template_global(calls.roll_call_rows_for)


@routes.get("/roll-call")
@allow(staff)
def overview() -> str:
    """Show the open roll calls, or the one named by `?call=`, and links to earlier ones."""
    incident = current().incident
    all_calls = RollCall.select().where(RollCall.incident == incident).order_by(RollCall.at.desc())
    wanted = request.args.get("call")
    shown = [call for call in all_calls if call.id == wanted or not (wanted or call.closed_at)]
    pages = [page_of_query(calls.select_by_urgency(call)) for call in shown]
    db.load_related([line for page in pages for line in page.items], Asked.resource)
    return render_template(
        "tracking/rollcall/overview.html",
        shown=list(zip(shown, map(calls.compute_totals, shown), pages, strict=True)),
        earlier=list(all_calls.where(RollCall.closed_at.is_null(False)).limit(_MAX_EARLIER_CALLS)),
        names=places.names(incident),
    )
