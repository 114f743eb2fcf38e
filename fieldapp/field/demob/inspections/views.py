"""The pages for listing and making vehicle inspections, and the 212's PDF."""

from flask import Response, abort, render_template

from fieldapp.core import db
from fieldapp.core.access.actor import confirmed, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.demob.inspections import actions, holds, paper
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("inspections")


@routes.get("/inspections")
@allow(staff)
def listing() -> str:
    """Show the inspections that hold a vehicle, then the rest, newest first."""
    incident = current().incident
    unrepaired = holds.unrepaired([incident.id])
    inspections = (
        Inspection.select(Inspection, Resource)
        .join(Resource)
        .where(Inspection.incident == incident)
    )
    rest = inspections.where(Inspection.id.not_in([each.id for each in unrepaired]))
    page = page_of_query(rest.order_by(Inspection.saved_at.desc()))
    db.load_related([*unrepaired, *page.items], Inspection.signature)
    return render_template("field/demob/inspections/list.html", held=unrepaired, page=page)


@routes.get("/inspections/new")
@allow(actions.inspects)
def new() -> str:
    return render_template("field/demob/inspections/inspect.html")


@routes.get("/inspections/<inspection_id>/212.pdf")
@allow(confirmed)
def pdf(inspection_id: str) -> Response:
    actor = current()
    found = Inspection.get_or_none(
        Inspection.id == inspection_id, Inspection.incident == actor.incident
    )
    if found is None or not (staff(actor) or actor_cards.answers_for(actor, found.resource)):
        abort(404)
    return download("pdf", f"ICS 212 {found.resource.label}", paper.sheets, inspection=found.id)
