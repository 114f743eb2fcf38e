"""The page of release lists, and the 223's PDF."""

from flask import Response, abort, render_template

from fieldapp.core import db
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.demob import progress
from fieldapp.field.demob.form_values import unit_values
from fieldapp.field.demob.releases import actions, forms, lists, paper
from fieldapp.field.demob.releases.models import ReleaseList
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("releases")


@routes.get("/releases")
@allow(lists.proposes)
def page() -> str:
    """Show the lists that are waiting, oldest first, then those that are finished."""
    actor = current()
    usual = progress.load_defaults(actor.incident)
    waiting = list(lists.waiting_lists(actor))
    done = page_of_query(lists.visible_lists(actor).where(ReleaseList.id.not_in(waiting)))
    db.load_related([*waiting, *done.items], ReleaseList.prepared, ReleaseList.approval)
    return render_template(
        "field/demob/releases/lists.html",
        waiting=waiting[::-1],
        page=done,
        lines=lists.lines_by_list([*waiting, *done.items]),
        functions=forms.FUNCTIONS,
        usual_units=unit_values(usual.ticked, usual.extras),
        may_change=actions.may_change,
    )


@routes.get("/releases/<list_id>/223.pdf")
@allow(lists.proposes)
def pdf(list_id: str) -> Response:
    found = lists.visible_lists(current()).where(ReleaseList.id == list_id).first() or abort(404)
    return download("pdf", f"ICS 223 {found.function}", paper.sheets, release_list=found.id)
