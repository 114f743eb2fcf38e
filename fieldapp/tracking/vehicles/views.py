"""The vehicle inventory's page and its PDF."""

from flask import Response, render_template, request

from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.resources.incident_size import is_large
from fieldapp.tracking.board import places
from fieldapp.tracking.vehicles import actions, forms, inventory, paper
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of

routes = incident_blueprint("vehicles")
routes.add_app_template_global(forms.Edit.values_of, "vehicle_values")
routes.add_app_template_global(actions.may_edit_vehicle)


@routes.get("/vehicles")
@allow(staff)
def listing() -> str:
    actor = current()
    return render_template(
        "tracking/vehicles/inventory.html",
        page=page_of(inventory.vehicles(actor.incident)),
        listing=inventory.listing(actor.incident),
        names=places.names(actor.incident),
        may_edit=actions.may_keep_inventory(actor),
    )


@routes.get("/vehicles/218.pdf")
@allow(staff)
def pdf() -> Response:
    signed = request.args.get("signed", type=int)
    return download("pdf", "ICS 218", paper.sheets, big=is_large(current().incident), signed=signed)
