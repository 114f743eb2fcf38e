"""The pages that list messages and resource requests, and a message's PDF."""

from functools import reduce
from operator import or_

from flask import Response, abort, render_template, request

from fieldapp.core.access.actor import able, confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.permissions import Can
from fieldapp.desk.models import Document
from fieldapp.forms import clean
from fieldapp.journal.deliveries import receipts
from fieldapp.sections.messages import actions_requests, forms, mailbox, paper, requests
from fieldapp.sections.messages.models import Message
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query

_MAX_REQUESTS_SHOWN = 20

routes = incident_blueprint("messages")
# These are for templates that other features render: every page's frame, and a 213RR's desk page.
routes.record_once(
    lambda state: state.app.jinja_env.globals.update(
        pending_messages=mailbox.pending_messages, request_rules=actions_requests
    )
)


@routes.get("/messages")
@allow(confirmed)
def own() -> str:
    """Show the actor's messages, and the resource requests that they have made."""
    actor = current()
    page = page_of_query(mailbox.select_messages(actor), mailbox.OFFLINE_LIMIT)
    asked = Document.select(*Document.columns("id sheet serial at summary state")).where(
        Document.owner << actor.member.ids, Document.number == requests.REQUEST.number
    )
    return render_template(
        "sections/messages/own.html",
        page=page,
        progress=mailbox.progress(list(page.items)),
        mailbox=mailbox,
        awaited=receipts.undelivered(actor, [m.id for m in page.items if mailbox.is_for(actor, m)]),
        requests=list(
            asked.order_by(Document.serial.desc(), Document.id).limit(_MAX_REQUESTS_SHOWN)
        ),
        by_radio=forms.BY_RADIO,
    )


@routes.get("/messages/all")
@allow(able(Can.DOCUMENT))
def all_messages() -> str:
    """Let Documentation search all of the incident's messages."""
    found = Message.select().where(Message.incident == current().incident)
    if typed := clean(request.args.get("q", "")).strip():
        columns = (Message.subject, Message.text, Message.author_name, Message.to_name)
        found = found.where(reduce(or_, (column.contains(typed) for column in columns)))
    page = page_of_query(found.order_by(Message.at.desc()))
    return render_template(
        "sections/messages/every.html", page=page, progress=mailbox.progress(list(page.items))
    )


@routes.get("/messages/<message_id>.pdf")
@allow(confirmed)
def pdf(message_id: str) -> Response:
    found = Message.with_key(clean(message_id))
    if not (
        found and found.incident_id == current().incident.id and mailbox.may_read(current(), found)
    ):
        abort(404)
    return download("pdf", paper.title(found), paper.sheets, message=found.id)
