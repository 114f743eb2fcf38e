from flask import render_template

from fieldapp.access.actor import Actor
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.journal import reading
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import SetAside
from fieldapp.review.actions import reviews
from fieldapp.web.paging import page_of

routes = incident_blueprint("review")


def to_review(actor: Actor) -> list[SetAside]:
    unseen = SetAside.select().where(
        SetAside.incident == actor.incident, SetAside.reviewed_by.is_null()
    )
    ordered = unseen.order_by(SetAside.held.desc(), SetAside.received_at, SetAside.made_at)
    return [entry for entry in ordered if may_read(actor, entry)]


@routes.get("/review")
@allow(reviews)
def entries() -> str:
    actor = current()
    page = page_of(to_review(actor))
    described = [reading.describe(actor, entry, everything=True) for entry in page.items]
    return render_template("review/entries.html", page=page, described=described)
