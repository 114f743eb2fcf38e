"""The rules that make a resource request (ICS 213RR) in one entry, and fill or close it.

Editing and signing a request are ordinary desk-form entries. requests.py defines the form.
"""

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.desk import answers, contents, storage
from fieldapp.desk.drafts import Draft
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import actor_cards
from fieldapp.sections.messages import forms
from fieldapp.sections.messages.requests import (
    ASKED,
    ORDER,
    OUTCOME,
    REQUEST,
    is_closed,
    is_filled,
    may_fill,
)
from fieldapp.tracking.orders import actions as orders


def may_close(actor: Actor, draft: Draft) -> bool:
    """Allow the requester, and anyone who may sign one of the request's lines."""
    signs = any(REQUEST.may_sign(actor, signer) for signer in REQUEST.signers)
    return signs or actor.is_(draft.document.owner_id)


def is_approved(draft: Draft) -> bool:
    """Return whether the section chief and Logistics have signed. Finance may sign later."""
    lines = contents.signature_lines(draft)
    return lines["approved"].holds and lines["logistics"].holds


def is_open(draft: Draft) -> bool:
    return not (is_closed(draft.content) or is_filled(draft.content))


@kind(
    "request",
    forms.Request,
    write=confirmed,
    read=STAFF,
    routine=True,
    news=News.STAFF,
    paperwork=True,
)
def request(context: Context, form: forms.Request) -> None:
    """Make a resource request (ICS 213RR), which then goes to the section chief, Logistics and
    Finance for their signatures. The entry's id becomes the request's id, and the `sheet` of its
    ICS 213RR. Any confirmed member may send it.
    """
    draft = storage.start(context, REQUEST)
    actor = context.actor
    for number, item in enumerate(form.item.data):
        wanted = item | {"requested": answers.to_stored_text(form.needed_at)}
        wanted["quantity"] = wanted["quantity"] and str(int(wanted["quantity"]))
        storage.add(context, draft, ORDER, context.part_id(str(number)), wanted, number)
    own = actor_cards.main_card(actor)
    unit = own.label if own and own.kind != "person" else ""
    requester = context.recall("by", answers.joined(actor.member.shown_name, actor.title, unit))
    asked = storage.get_or_create_row(draft, ASKED, "")
    given = {name: form[name].data for name in ("location", "substitutes", "section")}
    asked.answers = (
        given | {"by": requester, "priority": form.priority.data or "routine"} | asked.answers
    )
    asked.save()
    storage.record_change(context, draft)


@kind("request.close", forms.Close, write=confirmed, read=STAFF, news=News.STAFF)
def close(context: Context, form: forms.Close) -> None:
    """Close a resource request (ICS 213RR) that will not be filled. The requester may send it, and
    so may anyone who can sign the request. Once the request is partly filled, the sender must also
    be someone who may send `request.fill`. A filled request cannot be closed.
    """
    draft = storage.open_for_entry(context, REQUEST, None, form.request.data)
    context.require(may_close(context.actor, draft), "request", "That is someone else’s request")
    on_its_way = draft.content[OUTCOME.name] and not may_fill(context.actor)
    context.require(not on_its_way, "request", "It is being filled already. Tell Logistics")
    context.require(not is_filled(draft.content), "request", "It has been filled already")
    _add_outcome(context, draft, "Closed", form.reason.data, closed="yes")


@kind("request.fill", forms.Fill, write=may_fill, read=STAFF, news=News.STAFF)
def fill(context: Context, form: forms.Fill) -> None:
    """Mark a resource request (ICS 213RR) as filled, as for supplies that will not check in. The
    section chief and Logistics must have signed it. It may be sent by the Logistics Section Chief,
    the Support Branch Director, the Supply, Procurement and Resources Units, the Planning Section
    Chief and the Incident Commander.
    """
    _add_outcome(context, _require_approved(context, form.request.data), "Filled", form.note.data)


@kind("request.expect", forms.Expect, write=may_fill, read=STAFF, news=News.STAFF)
def expect(context: Context, form: forms.Expect) -> None:
    """Fill a resource request (ICS 213RR) with a resource that goes on the board as expected, as
    with `order.add`. The request is filled once as many resources are expected as it asked for. The
    section chief and Logistics must have signed it. Whoever may send `request.fill` may send it.
    """
    draft = _require_approved(context, form.request.data)
    orders.add(context, form)
    due = f"due {clock.show(form.eta.data, context.incident.zone)}" if form.eta.data else ""
    detail = answers.joined(answers.joined(form.order_number.data, form.name.data, by=" "), due)
    context.entry.subject = draft.document.id
    _add_outcome(context, draft, "Expected", detail, resource=context.entry.id)


def _require_approved(context: Context, request_id: str) -> Draft:
    """Return a request, or refuse if it is closed or not yet approved."""
    draft = storage.open_for_entry(context, REQUEST, None, request_id)
    context.require(not is_closed(draft.content), "request", "That request has been closed")
    context.require(is_approved(draft), "request", "The section chief and Logistics sign it first")
    return draft


def _add_outcome(context: Context, draft: Draft, outcome: str, detail: str, **extra: str) -> None:
    """Add a row to the request's table of outcomes. `extra` has facts that are not printed."""
    at = context.entry.made_at.astimezone(context.incident.zone)
    recorded = {"by": context.actor.member.shown_name, "noted": f"{at:%m/%d/%Y %H%M}"}
    row = {"what": answers.joined(outcome, detail, by=": "), "said": detail, **recorded, **extra}
    storage.add(context, draft, OUTCOME, context.entry.id, row)
    storage.record_change(context, draft)
