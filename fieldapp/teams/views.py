from flask import render_template

from fieldapp.access.actor import staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.board import places
from fieldapp.resources.models import TEAMS, Resource
from fieldapp.teams import roster

routes = incident_blueprint("teams")


@routes.get("/teams")
@allow(staff)
def listing() -> str:
    incident = current().incident
    came = Resource.present(incident).where(Resource.kind << TEAMS)
    return render_template(
        "teams/list.html",
        formed=[(team, roster.listed(team)) for team in roster.formed(incident)],
        came=list(came),
        names=places.names(incident),
    )
