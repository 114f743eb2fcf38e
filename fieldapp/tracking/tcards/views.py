"""The page for one T-card, and the PDFs of one card and of the whole board."""

from flask import Response, render_template

from fieldapp.core import clock
from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.checkin.forms import Edit
from fieldapp.journal import edits, history
from fieldapp.resources import lookup
from fieldapp.resources.incident_size import is_large
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import actions, cards, forms, places
from fieldapp.tracking.tcards import front, paper
from fieldapp.web.downloads import download

routes = incident_blueprint("tcards")


@routes.get("/board/219.pdf")
@allow(staff)
def rack_pdf() -> Response:
    return download("pdf", "ICS 219 the board", paper.rack_sheets, big=is_large(current().incident))


@routes.get("/cards/<resource_id>")
@allow(anyone)
def card(resource_id: str) -> str:
    actor = current()
    resource = _card_or_404(resource_id)
    zone = actor.incident.zone
    names = places.names(actor.incident)
    keys = {"card": f"card:{resource.id}", "check-in": f"resource:{resource.id}"}
    kinds = ("checkin", "card.", "team.", "order.add", "vehicle.")
    return render_template(
        "tracking/tcards/card.html",
        resource=resource,
        front=front.describe_front(resource, lambda at: clock.show(at, zone) if at else ""),
        lines=cards.load_histories([resource], names)[resource.id],
        names=names,
        values=forms.CardEdit.values_for(resource, keys["card"], zone),
        order_values=Edit.values_for(resource, keys["check-in"], zone),
        edit_conflicts=[
            edit_conflict for key in keys.values() for edit_conflict in edits.conflicts_on(key)
        ],
        may_move=actions.may_move(actor, resource) and not (resource.expected or resource.gone),
        may_fill_in=actions.may_fill_in(actor, resource),
        history=history.entries_about(actor, resource.ids, kinds),
    )


@routes.get("/cards/<resource_id>/219.pdf")
@allow(anyone)
def pdf(resource_id: str) -> Response:
    resource = _card_or_404(resource_id)
    return download("pdf", f"ICS 219 {resource.label}", paper.card_sheets, resource=resource.id)


def _card_or_404(resource_id: str) -> Resource:
    return lookup.readable_card_or_404(current(), resource_id)
