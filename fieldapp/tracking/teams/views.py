from flask import render_template

from fieldapp.core import db
from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS
from fieldapp.tracking.board import places
from fieldapp.tracking.teams import actions_leaders, roster

routes = incident_blueprint("teams")
routes.add_app_template_global(actions_leaders.may_hand_over)


@routes.get("/teams")
@allow(staff)
def listing() -> str:
    incident = current().incident
    came = list(Resource.present(incident).where(Resource.kind << TEAMS))
    formed = roster.formed(incident)
    db.load_related([*came, *formed], Resource.led_by)
    units: dict[str | None, list[Resource]] = {team.id: [] for team in came}
    for part in Resource.listed(incident).where(Resource.parent << came, Resource.kind != "person"):
        units[part.parent_id].append(part)
    return render_template(
        "tracking/teams/list.html",
        formed=formed,
        came=came,
        units=units | roster.all_listed(formed),
        names=places.names(incident),
    )
