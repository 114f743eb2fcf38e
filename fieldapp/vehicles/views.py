from flask import Response, abort, render_template, request

from fieldapp import db
from fieldapp.access.actor import confirmed, staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.board import places
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.vehicles import actions, forms, holds, inventory, paper
from fieldapp.vehicles.models import Inspection
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of, page_of_query

routes = incident_blueprint("vehicles")
routes.add_app_template_global(forms.Edit.values_of, "vehicle_values")
routes.add_app_template_global(actions.may_describe)


@routes.get("/vehicles")
@allow(staff)
def listing() -> str:
    actor = current()
    return render_template(
        "vehicles/inventory.html",
        page=page_of(inventory.vehicles(actor.incident)),
        listing=inventory.listing(actor.incident),
        names=places.names(actor.incident),
        keeps=actions.keeps_vehicles(actor),
    )


@routes.get("/vehicles/218.pdf")
@allow(staff)
def pdf() -> Response:
    signed = request.args.get("signed", type=int)
    return download("pdf", "ICS 218", inventory.sheets, whole=True, signed=signed)


@routes.get("/inspections")
@allow(staff)
def inspections() -> str:
    incident = current().incident
    held = holds.standing([incident.id])
    every = (
        Inspection.select(Inspection, Resource)
        .join(Resource)
        .where(Inspection.incident == incident)
    )
    rest = every.where(Inspection.id.not_in([each.id for each in held]))
    page = page_of_query(rest.order_by(Inspection.saved_at.desc()))
    db.load_related([*held, *page.items], Inspection.signature)
    return render_template("vehicles/inspections.html", held=held, page=page)


@routes.get("/inspections/new")
@allow(actions.inspects)
def inspect() -> str:
    return render_template("vehicles/inspect.html")


@routes.get("/inspections/<inspection_id>/212.pdf")
@allow(confirmed)
def inspection_pdf(inspection_id: str) -> Response:
    actor = current()
    found = Inspection.get_or_none(
        Inspection.id == inspection_id, Inspection.incident == actor.incident
    )
    if found is None or not (staff(actor) or lookup.answers_for(actor, found.resource)):
        abort(404)
    return download("pdf", f"ICS 212 {found.resource.label}", paper.sheets, inspection=found.id)
