"""The supervisor's page of their people."""

from flask import render_template

from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.resources import actor_cards, hierarchy, limits

routes = incident_blueprint("supervision")


@routes.get("/people")
@allow(actor_cards.is_supervisor)
def people() -> str:
    """List everyone whom the reader supervises, and warn if that is over the span of control."""
    actor = current()
    mine = actor_cards.supervised_cards(actor)
    roots = [each for each in mine.values() if each.parent_id not in mine]
    lines = [line for line in hierarchy.outline(roots) if line[1].id in mine]
    # Count direct reports for the span of control. A crew's own people do not count, and a team
    # formed on the incident counts once for its supervisor.
    direct = {
        r.team_id if actor.is_(r.supervisor_id) and r.team_id else r.id
        for r in roots
        if not r.gone and (r.kind != "person" or not r.parent_id)
    }
    span = limits.load_limits(actor.incident).span
    return render_template(
        "tracking/teams/supervision/people.html", lines=lines, direct=len(direct), span=span
    )
