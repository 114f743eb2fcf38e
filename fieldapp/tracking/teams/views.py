"""The page of strike teams and task forces."""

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
    """List the teams formed on the incident, and those that agencies sent."""
    incident = current().incident
    agency_teams = list(Resource.present(incident).where(Resource.kind << TEAMS))
    formed = roster.formed_teams(incident)
    db.load_related([*agency_teams, *formed], Resource.led_by)
    units: dict[str | None, list[Resource]] = {team.id: [] for team in agency_teams}
    for part in Resource.listed(incident).where(
        Resource.parent << agency_teams, Resource.kind != "person"
    ):
        units[part.parent_id].append(part)
    return render_template(
        "tracking/teams/list.html",
        formed=formed,
        agency_teams=agency_teams,
        units=units | roster.members_by_team(formed),
        names=places.names(incident),
    )
