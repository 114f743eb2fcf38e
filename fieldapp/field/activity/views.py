"""The activity log's pages and PDFs.

These routes only read. The forms on the pages are saved as entries, which `actions` applies.
"""

from collections import Counter

from flask import Response, abort, render_template, request

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, anyone
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import access, forms, log_states, logs, paper
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.models import LogLine
from fieldapp.journal import history
from fieldapp.resources import actor_cards, holders, lookup
from fieldapp.resources.incident_size import is_large
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of
from fieldapp.web.periods import chosen_period

# The log page includes this many future periods, so that a phone out of range can go on into them.
_PERIODS_AHEAD = 14
# This many past logs are shown in full. Older ones that are signed become links.
_PERIODS_IN_FULL = 4
# The overview lists first the logs that most need attention.
_STATE_ORDER = ("missing", "unsigned", "amended", "signed")

routes = incident_blueprint("activity")


@routes.get("/log")
@allow(anyone)
def own_log() -> str:
    """Show the page on which someone writes their own log."""
    return _render_log_page(actor_cards.main_card(current()), "")


@routes.get("/log/<resource_id>")
@allow(anyone)
def kept_log(resource_id: str) -> str:
    """Show the page for writing in a given card's log, such as that of someone with no phone."""
    actor = current()
    resource = lookup.card_or_404(actor, resource_id)
    if not (access.may_write(actor, resource) or actor.can(Can.DOCUMENT)):
        abort(404)
    return _render_log_page(resource, resource.id)


@routes.get("/logs")
@allow(access.collects_logs)
def overview() -> str:
    """Show who has handed in a log for the period, and who has not."""
    actor, period = current(), chosen_period()
    ids = [key for (key,) in db.stored(logs.cards_owing_a_log(actor, period), Resource.id)]
    states = log_states.states_in_period(actor.incident, ids, period)
    page = page_of(sorted(ids, key=lambda key: _STATE_ORDER.index(states[key])))
    cards = {each.id: each for each in Resource.select().where(Resource.id << list(page.items))}
    found = logs.load_logs(actor.incident, cards.values(), period)
    return render_template(
        "field/activity/overview.html",
        period=period,
        page=page,
        rows=[(cards[key], found[key].get(period) or logs.Log(period)) for key in page.items],
        tally=Counter(states.values()),
        lines_before_check_in=_lines_before_check_in(actor, period),
    )


@routes.get("/logs/<resource_id>")
@allow(anyone)
def sheet(resource_id: str) -> str:
    """Show one period's log as the whole 214: as it is now or, with `?signed=`, as signed."""
    actor, period = current(), chosen_period()
    named, earlier = _readable_or_404(resource_id)
    # If the unit has changed hands, the period's log may be an earlier leader's.
    leaders = [each.leader for each in earlier if each.overlaps(period.start, period.end)]
    cards = [*([named] if access.may_read(actor, named) else []), *reversed(leaders)]
    cards = cards or [earlier[-1].leader]
    found = logs.load_logs(actor.incident, dict.fromkeys(cards))
    resource = next((each for each in cards if period in found[each.id]), cards[0])
    by_period = found[resource.id]
    log = by_period.get(period) or logs.Log(period)
    signed_version = next(
        (each for each in log.signed if each.id == request.args.get("signed")), None
    )
    return render_template(
        "field/activity/sheet.html",
        resource=resource,
        log=log,
        signed_version=signed_version,
        content=signed_version.signature.content
        if signed_version
        else logs.header_and_roster(Heading(resource), log),
        earlier=[each for each in earlier if each.leader != resource],
        others=[by_period[each] for each in sorted(by_period, reverse=True)],
        may_write=access.may_write(actor, resource) or actor.can(Can.DOCUMENT),
        is_own=resource in actor_cards.current_cards(actor),
        history=history.entries_about(actor, [], ("log",), also=log.entry_ids),
    )


@routes.get("/logs/<resource_id>/214.pdf")
@allow(anyone)
def pdf(resource_id: str) -> Response:
    """Send a card's log for one period or, if no period is named, for all of them."""
    (resource, _), period = _readable_or_404(resource_id), chosen_period()
    wanted = period.key if request.args.get("period") else ""
    start = clock.format_for_filename(period.start, current().incident.zone)
    name = f"ICS 214 {resource.label[:60]} {start if wanted else 'all'}"
    signed = request.args.get("signed", "")
    return download("pdf", name, paper.sheets, resource=resource.id, signed=signed, period=wanted)


@routes.get("/logs/214.pdf")
@allow(access.collects_logs)
def period_pdf() -> Response:
    """Send all the logs of one period that the actor collects, as one PDF."""
    period = chosen_period()
    name = f"ICS 214 all {clock.format_for_filename(period.start, current().incident.zone)}"
    return download(
        "pdf", name, paper.period_sheets, big=is_large(current().incident), period=period.key
    )


def _readable_or_404(resource_id: str) -> tuple[Resource, list[holders.Term]]:
    """Return a card, and the terms of those earlier leaders whose logs the actor may read.

    Someone who has handed a unit over still finds their own log under the unit's card.
    """
    resource = lookup.card_or_404(current(), resource_id)
    earlier = access.earlier_terms(current(), resource)
    return (resource, earlier) if earlier or access.may_read(current(), resource) else abort(404)


def _render_log_page(resource: Resource | None, resource_id: str) -> str:
    """Render the page for writing in a log, with all that it needs to work offline.

    `resource` is None before check-in. `resource_id` is what the page's forms send as their
    `resource`, and is empty for the actor's own log.
    """
    actor, now = current(), clock.now()
    schedule = actor.incident.schedule
    if resource:
        found = logs.load_logs(actor.incident, [resource])[resource.id]
    else:
        found = logs.load_logs_before_check_in(actor.incident, actor.member)
    current_period = schedule.at(now)
    for period in schedule.starting_at(schedule.before(current_period).start, _PERIODS_AHEAD + 2):
        found.setdefault(period, logs.Log(period))
    in_order = [found[period] for period in sorted(found)]
    past = [log for log in in_order if log.period < current_period and log.state != "missing"]
    linked = [log for log in past[:-_PERIODS_IN_FULL] if log.state == "signed"]
    return render_template(
        "field/activity/log.html",
        resource=resource,
        resource_id=resource_id,
        current_period=current_period,
        logs=[log for log in in_order if log not in linked],
        linked_logs=linked,
        unsigned_stays=[] if resource_id else _unsigned_stays(actor),
        heading=Heading(resource) if resource else None,
        roster_field=forms.SetRoster({}, actor.incident.zone).roster,
        common_activities=forms.COMMON_ACTIVITIES,
        shift_lines={} if resource_id or (resource and resource.gone) else forms.SHIFT_LINES,
        time_values=forms.Correct({}, actor.incident.zone).at.as_values,
    )


def _unsigned_stays(actor: Actor) -> list[Resource]:
    """Return a card for each of the actor's earlier stays that has an unsigned log.

    Someone who left and came back has a new card, and may still owe a log on the old one.
    """
    current_cards = actor_cards.current_cards(actor)
    stays = list(
        {
            each.left_at: each for each in actor_cards.cards_of(actor) if each not in current_cards
        }.values()
    )
    found = logs.load_logs(actor.incident, stays) if stays else {}
    return [
        stay for stay in stays if any(log.state == "unsigned" for log in found[stay.id].values())
    ]


def _lines_before_check_in(actor: Actor, period: Period) -> list[LogLine]:
    """Return the period's lines whose authors have not checked in.

    Those authors have no supervisor yet, so only Documentation sees the lines.
    """
    if not actor.can(Can.DOCUMENT):
        return []
    lines = LogLine.select(LogLine, Member).join(Member, on=LogLine.author)
    lines = lines.where(Member.incident == actor.incident)
    within = (LogLine.at >= period.start) & (LogLine.at < period.end)
    return list(lines.where(LogLine.resource.is_null(), within).order_by(LogLine.at, LogLine.seq))
