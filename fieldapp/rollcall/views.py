from flask import render_template, request

from fieldapp.access.actor import staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.board import places
from fieldapp.rollcall import calls
from fieldapp.rollcall.models import Asked, RollCall

_EARLIER = 20

routes = incident_blueprint("roll")
routes.add_app_template_global(calls.asked_of)


@routes.get("/roll-call")
@allow(staff)
def desk() -> str:
    incident = current().incident
    every = RollCall.select().where(RollCall.incident == incident).order_by(RollCall.at.desc())
    wanted = request.args.get("call")
    shown = [call for call in every if call.id == wanted or not (wanted or call.closed_at)]
    return render_template(
        "rollcall/desk.html",
        shown=[(call, list(calls.lines().where(Asked.call == call))) for call in shown],
        earlier=list(every.where(RollCall.closed_at.is_null(False)).limit(_EARLIER)),
        names=places.names(incident),
    )
