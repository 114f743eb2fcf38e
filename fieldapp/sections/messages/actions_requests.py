"""Making a 213RR in one entry, and ending it."""

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.desk import answers, contents, storage
from fieldapp.desk.drafts import Draft
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import lookup
from fieldapp.sections.messages import forms
from fieldapp.sections.messages.requests import (
    ASKED,
    ORDER,
    OUTCOME,
    REQUEST,
    fills,
    is_closed,
    is_filled,
)
from fieldapp.tracking.orders import actions as orders


def may_close(actor: Actor, draft: Draft) -> bool:
    signs = any(REQUEST.may_sign(actor, signer) for signer in REQUEST.signers)
    return signs or actor.is_(draft.document.owner_id)


def is_approved(draft: Draft) -> bool:
    lines = contents.lines(draft)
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
    draft, actor = storage.start(context, REQUEST), context.actor
    for number, item in enumerate(form.item.data):
        wanted = item | {"requested": answers.kept(form.needed_at)}
        wanted["quantity"] = wanted["quantity"] and str(int(wanted["quantity"]))
        storage.add(context, draft, ORDER, context.part_id(str(number)), wanted, number)
    own = lookup.own(actor)
    unit = own.label if own and own.kind != "person" else ""
    by = context.recall("by", answers.joined(actor.member.shown_name, actor.title, unit))
    asked = storage.row(draft, ASKED, "")
    said = {name: form[name].data for name in ("location", "substitutes", "section")}
    asked.answers = said | {"by": by, "priority": form.priority.data or "routine"} | asked.answers
    asked.save()
    storage.changed(context, draft)


@kind("request.close", forms.Close, write=confirmed, read=STAFF, news=News.STAFF)
def close(context: Context, form: forms.Close) -> None:
    draft = storage.named(context, REQUEST, None, form.request.data)
    context.require(may_close(context.actor, draft), "request", "That is someone else’s request")
    on_its_way = draft.content[OUTCOME.name] and not fills(context.actor)
    context.require(not on_its_way, "request", "It is being filled already. Tell Logistics")
    context.require(not is_filled(draft.content), "request", "It has been filled already")
    _note(context, draft, "Closed", form.reason.data, closed="yes")


@kind("request.fill", forms.Deliver, write=fills, read=STAFF, news=News.STAFF)
def fill(context: Context, form: forms.Deliver) -> None:
    _note(context, _approved(context, form.request.data), "Filled", form.note.data)


@kind("request.expect", forms.Expect, write=fills, read=STAFF, news=News.STAFF)
def expect(context: Context, form: forms.Expect) -> None:
    draft = _approved(context, form.request.data)
    orders.add(context, form)
    due = f"due {clock.show(form.eta.data, context.incident.zone)}" if form.eta.data else ""
    said = answers.joined(answers.joined(form.order_number.data, form.name.data, by=" "), due)
    context.entry.subject = draft.document.id
    _note(context, draft, "Expected", said, resource=context.entry.id)


def _approved(context: Context, request_id: str) -> Draft:
    draft = storage.named(context, REQUEST, None, request_id)
    context.require(not is_closed(draft.content), "request", "That request has been closed")
    context.require(is_approved(draft), "request", "The section chief and Logistics sign it first")
    return draft


def _note(context: Context, draft: Draft, what: str, said: str, **more: str) -> None:
    at = context.entry.made_at.astimezone(context.incident.zone)
    by = {"by": context.actor.member.shown_name, "noted": f"{at:%m/%d/%Y %H%M}"}
    row = {"what": answers.joined(what, said, by=": "), "said": said, **by, **more}
    storage.add(context, draft, OUTCOME, context.entry.id, row)
    storage.changed(context, draft)
