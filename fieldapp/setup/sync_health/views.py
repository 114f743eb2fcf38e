"""The Sync health pages: refused and held entries, conflicts, late entries, and phones."""

from flask import render_template, request
from peewee import JOIN, fn

from fieldapp.core import db
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Device, Member
from fieldapp.journal import conflicts, history, hold_reasons
from fieldapp.journal.kinds import KINDS, may_read
from fieldapp.journal.models import CLOCK_TOLERANCE, Entry, UnappliedEntry
from fieldapp.setup.sync_health.actions import reviews
from fieldapp.setup.sync_health.models import Noted
from fieldapp.setup.sync_health.review_queue import to_review
from fieldapp.web.paging import Page, page_of, page_of_query

routes = incident_blueprint("sync_health")


@routes.app_template_global()
def may_write(kind: str) -> bool:
    return KINDS[kind].write(current())


@routes.get("/review")
@allow(reviews)
def entries() -> str:
    actor, done = current(), "done" in request.args
    page = page_of(to_review(actor, done=done))
    db.load_related(page.items, UnappliedEntry.author, UnappliedEntry.reviewed_by)
    described = [history.describe(actor, entry, everything=True) for entry in page.items]
    return render_template(
        "setup/sync_health/entries.html",
        page=page,
        described=described,
        done=done,
        reasons=hold_reasons.REASONS,
    )


@routes.get("/review/conflicts", endpoint="conflicts")
@allow(reviews)
def to_settle() -> str:
    page = page_of_query(conflicts.unsettled(current().incident))
    return render_template("setup/sync_health/conflicts.html", page=page)


@routes.get("/review/late")
@allow(reviews)
def late() -> str:
    actor, done = current(), "done" in request.args
    # The explicit comparison, and sorting in Python, make SQLite use the index of flagged entries
    # instead of scanning the whole journal.
    flagged = Entry.select().where(Entry.incident == actor.incident, Entry.flagged == True)  # noqa: E712
    wanted = flagged.join(Noted, JOIN.LEFT_OUTER).where(Noted.entry.is_null(not done))
    readable = ((each.seq, each.id) for each in wanted.iterator() if may_read(actor, each))
    ids = page_of([key for _, key in sorted(readable, reverse=True)])
    shown = sorted(Entry.select().where(Entry.id << ids.items), key=lambda each: -each.seq)
    page = Page(db.load_related(shown, Entry.author), ids.number, ids.total)
    notes = Noted.select().where(Noted.entry << list(page.items))
    return render_template(
        "setup/sync_health/late.html",
        page=page,
        described=[history.describe(actor, entry) for entry in page.items],
        notes={each.entry_id: each for each in notes},
        done=done,
    )


@routes.get("/review/phones")
@allow(reviews)
def phones() -> str:
    """List the phones: those in trouble first, then the longest silent, and last those not in
    use.
    """
    clock_out = fn.ABS(Device.clock_ahead) > CLOCK_TOLERANCE.seconds
    used = (Member.name != "") | (Device.waiting > 0) | clock_out
    found = Device.select(Device, Member).join(Member)
    ordered = found.where(Member.incident == current().incident, used).order_by(
        Device.revoked_at.is_null(False) | Device.signed_out_at.is_null(False),
        ~(clock_out | (Device.waiting > 0)),
        fn.COALESCE(Device.heard_at, Device.joined_at),
    )
    page = page_of_query(ordered)
    return render_template(
        "setup/sync_health/phones.html", page=page, tolerance=CLOCK_TOLERANCE.seconds
    )
