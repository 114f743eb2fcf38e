"""The rules for a tentative release list: propose, strike a name, approve, decline and start."""

from fieldapp.core.access.actor import Actor, able, confirmed
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob import actions as demob
from fieldapp.field.demob.releases import forms, lists
from fieldapp.field.demob.releases.models import Proposed, ReleaseList
from fieldapp.forms import SignatureMark
from fieldapp.journal import STAFF, Context, Premature, Refused, kind, signatures
from fieldapp.journal.models import Entry
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource

approves = able(Can.APPROVE_RELEASES)


def may_change(actor: Actor, found: ReleaseList) -> bool:
    """Return whether the actor may strike a name from a list, or turn the list down."""
    return approves(actor) or demob.demobilizes(actor) or actor.is_(found.proposer_id)


@kind("release.propose", forms.Propose, write=confirmed, read=STAFF)
def propose(context: Context, form: forms.Propose) -> None:
    """Propose and sign a tentative release list (ICS 223). Staff may list any resource, and other
    confirmed members only those whom they supervise.
    """
    named = {
        each.id: each
        for each in (lookup.resolve_checked_in_card(context, key) for key in form.resource.data)
    }
    for resource in named.values():
        allowed = lists.may_propose(context.actor, resource)
        context.require(allowed, "resource", "Tick only those whom you supervise")
    _create_list(context, form, list(named.values()), form.function.data, form.signature.data)


@kind("release.ask", forms.Ask, write=confirmed, read=STAFF)
def ask(context: Context, form: forms.Ask) -> None:
    """Ask for the release of the sender's own card. It makes a tentative release list (ICS 223) of
    that one resource, which is approved, declined or started like any other. Any confirmed member
    who is on the incident may send this, and take it back with `release.decline`.
    """
    card = lookup.resolve_checked_in_card(context, "")
    context.require(not card.gone, "remarks", "You have already left the incident")
    _create_list(context, form, [card], "operations", SignatureMark())


def _create_list(
    context: Context,
    form: forms.Propose | forms.Ask,
    cards: list[Resource],
    function: str,
    mark: SignatureMark,
) -> None:
    release_list = ReleaseList.create(
        id=context.entry.id,
        incident=context.incident,
        proposer=context.actor.member,
        asked=isinstance(form, forms.Ask),
        function=function,
        planned_at=form.planned_at.data,
        remarks=form.remarks.data,
        prepared=signatures.sign(context, mark, f"223:{context.entry.id}"),
        saved_at=context.server_time,
    )
    context.entry.subject = release_list.id
    lines = [
        (
            lookup.meant_check_in_id(context, card),
            card.name,
            card.order_number,
            card.position or card.described,
        )
        for card in cards
    ]
    for key, name, number, position in context.recall("lines", lines):
        details = {"name": name, "order_number": number, "position": position}
        Proposed.create(
            id=context.part_id(key),
            release_list=release_list,
            resource=Resource.with_key(key) or context.missing("resource", key, "a resource"),
            **details,
        )


@kind("release.strike", forms.Strike, write=confirmed, read=STAFF)
def strike(context: Context, form: forms.Strike) -> None:
    """Take one resource off a release list whose check-outs have not started. Its line stays,
    struck through. The list's proposer, a section chief or Demob may send this.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    found = _find_open_list(context, form, changing=True)
    line = Proposed.update(
        struck_at=context.entry.made_at, struck_by=context.actor.member.shown_name
    )
    line.where(
        Proposed.release_list == found,
        Proposed.resource << resource.ids,
        Proposed.struck_at.is_null(),
    ).execute()


@kind("release.approve", forms.Approve, write=approves, read=STAFF)
def approve(context: Context, form: forms.Approve) -> None:
    """Sign a release list as approved, so that Demob can start its check-outs. A section chief or
    the Incident Commander may send this.
    """
    found = _find_list(context, form)
    if found.declined_at:
        raise Refused("release_list", "That list was declined. It has to be proposed again")
    content = {
        "lines": sorted(
            line.id for line in lists.lines_by_list([found])[found.id] if not line.struck_at
        )
    }
    signature = signatures.sign(context, form.signature.data, f"223:{found.id}", content=content)
    found.approval = found.approval or signature
    found.save()


@kind("release.decline", forms.Decline, write=confirmed, read=STAFF)
def decline(context: Context, form: forms.Decline) -> None:
    """Turn down a release list whose check-outs have not started. The list is kept with the reason,
    and nobody on it is released. Its proposer, a section chief or Demob may send this.
    """
    found = _find_open_list(context, form, changing=True)
    found.declined_at = context.entry.made_at
    found.declined_for = f"{form.reason.data} ({context.actor.member.shown_name})"
    found.save()


@kind("release.start", forms.Start, write=demob.demobilizes, read=STAFF)
def start(context: Context, form: forms.Start) -> None:
    """Start a check-out (ICS 221) for each resource that is still on an approved release list, as
    `demob.start` does. Demob may send this.
    """
    found = _find_open_list(context, form, changing=False)
    if not found.approval_id:
        raise Premature("release_list", "A section chief has to approve the list first")
    resource_ids = [
        line.resource_id for line in lists.lines_by_list([found])[found.id] if not line.struck_at
    ]
    if not resource_ids:
        raise Refused("release_list", "Everybody has been removed from that list")
    demob.start_checkouts(context, form, resource_ids, form.planned_at.data or found.planned_at)
    context.entry.subject = found.id
    found.started_at = context.entry.made_at
    found.save()


def _find_list(context: Context, form: forms.OnList) -> ReleaseList:
    """Return the list that the entry names, and make it the entry's subject.

    After a restore, wait for the entries about that list which first came before this one.
    """
    named = form.release_list.data
    found = ReleaseList.get_or_none(
        ReleaseList.id == named, ReleaseList.incident == context.incident
    )
    found = found or context.missing("release_list", named, "a release list")
    context.entry.subject = found.id
    context.after(Entry.subject == found.id)
    return found


def _find_open_list(context: Context, form: forms.OnList, *, changing: bool) -> ReleaseList:
    """Return the list that the entry names, and refuse if it has been started or turned down.

    With `changing`, also refuse an author who may not change the list.
    """
    found = _find_list(context, form)
    allowed = not changing or may_change(context.actor, found)
    context.require(
        allowed, "release_list", "Only its proposer, a section chief or Demob can do that"
    )
    if found.started_at:
        raise Refused(
            "release_list", "Its check-outs have started. Ask Demob to cancel any that should not"
        )
    if found.declined_at:
        raise Refused("release_list", "That list was declined. It has to be proposed again")
    return found
