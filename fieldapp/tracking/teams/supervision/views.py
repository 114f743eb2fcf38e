from flask import render_template

from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.resources import hierarchy, limits, lookup

routes = incident_blueprint("supervision")


@routes.get("/people")
@allow(lookup.is_supervisor)
def people() -> str:
    actor = current()
    mine = lookup.people_of(actor)
    roots = [each for each in mine.values() if each.parent_id not in mine]
    lines = [line for line in hierarchy.outline(roots) if line[1].id in mine]
    # A crew's own people are not resources that report to its leader.
    direct = {
        r.team_id if actor.is_(r.supervisor_id) and r.team_id else r.id
        for r in roots
        if not r.gone and (r.kind != "person" or not r.parent_id)
    }
    span = limits.load_limits(actor.incident).span
    return render_template(
        "tracking/teams/supervision/people.html", lines=lines, direct=len(direct), span=span
    )
