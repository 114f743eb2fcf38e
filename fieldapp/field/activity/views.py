from collections import Counter

from flask import Response, abort, render_template, request

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, anyone
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import actions, forms, log_states, logs, paper
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.models import LogLine
from fieldapp.journal import history
from fieldapp.resources import holders, lookup
from fieldapp.resources.incident_size import is_large
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of
from fieldapp.web.periods import chosen_period

# The page carries this many periods ready-made, so a phone out of range can go on into them.
_PERIODS_AHEAD = 14
_PERIODS_IN_FULL = 4
_MOST_WANTING_FIRST = ("missing", "unsigned", "amended", "signed")

routes = incident_blueprint("activity")


@routes.get("/log")
@allow(anyone)
def own_log() -> str:
    return _notebook(lookup.own(current()), "")


@routes.get("/log/<resource_id>")
@allow(anyone)
def kept_log(resource_id: str) -> str:
    """The same page, for keeping the log of someone who has no phone."""
    actor = current()
    resource = lookup.or_404(actor, resource_id)
    if not (actions.may_keep(actor, resource) or actor.can(Can.DOCUMENT)):
        abort(404)
    return _notebook(resource, resource.id)


@routes.get("/logs")
@allow(actions.collects_logs)
def overview() -> str:
    actor, period = current(), chosen_period()
    ids = [key for (key,) in db.stored(logs.expected(actor, period), Resource.id)]
    state = log_states.in_period(actor.incident, ids, period)
    page = page_of(sorted(ids, key=lambda key: _MOST_WANTING_FIRST.index(state[key])))
    shown = {each.id: each for each in Resource.select().where(Resource.id << list(page.items))}
    found = logs.for_resources(actor.incident, shown.values(), period)
    return render_template(
        "field/activity/overview.html",
        period=period,
        page=page,
        rows=[(shown[key], found[key].get(period) or logs.Log(period)) for key in page.items],
        tally=Counter(state.values()),
        strays=_strays(actor, period),
    )


@routes.get("/logs/<resource_id>")
@allow(anyone)
def sheet(resource_id: str) -> str:
    actor, period = current(), chosen_period()
    named, earlier = _readable(resource_id)
    leaders = [each.leader for each in earlier if each.overlaps(period.start, period.end)]
    cards = [*([named] if actions.may_read(actor, named) else []), *reversed(leaders)]
    cards = cards or [earlier[-1].leader]
    found = logs.for_resources(actor.incident, dict.fromkeys(cards))
    resource = next((each for each in cards if period in found[each.id]), cards[0])
    every = found[resource.id]
    log = every.get(period) or logs.Log(period)
    shown = next((each for each in log.signed if each.id == request.args.get("signed")), None)
    return render_template(
        "field/activity/sheet.html",
        resource=resource,
        log=log,
        shown=shown,
        content=shown.signature.content if shown else logs.content(Heading(resource), log),
        earlier=[each for each in earlier if each.leader != resource],
        others=[every[each] for each in sorted(every, reverse=True)],
        may_keep=actions.may_keep(actor, resource) or actor.can(Can.DOCUMENT),
        is_own=resource in lookup.current_cards(actor),
        history=history.entries_about(actor, [], ("log",), also=log.entry_ids),
    )


@routes.get("/logs/<resource_id>/214.pdf")
@allow(anyone)
def pdf(resource_id: str) -> Response:
    """One period's log or, with none named, all of this resource's."""
    (resource, _), period = _readable(resource_id), chosen_period()
    wanted = period.key if request.args.get("period") else ""
    start = clock.for_a_name(period.start, current().incident.zone)
    name = f"ICS 214 {resource.label[:60]} {start if wanted else 'all'}"
    signed = request.args.get("signed", "")
    return download("pdf", name, paper.sheets, resource=resource.id, signed=signed, period=wanted)


@routes.get("/logs/214.pdf")
@allow(actions.collects_logs)
def period_pdf() -> Response:
    period = chosen_period()
    name = f"ICS 214 all {clock.for_a_name(period.start, current().incident.zone)}"
    return download(
        "pdf", name, paper.of_period, big=is_large(current().incident), period=period.key
    )


def _readable(resource_id: str) -> tuple[Resource, list[holders.Term]]:
    """A card, and its earlier leaders. Someone who led it still finds their own log under it."""
    resource = lookup.or_404(current(), resource_id)
    earlier = actions.earlier_terms(current(), resource)
    return (resource, earlier) if earlier or actions.may_read(current(), resource) else abort(404)


def _notebook(resource: Resource | None, named: str) -> str:
    actor, now = current(), clock.now()
    schedule = actor.incident.schedule
    if resource:
        found = logs.for_resources(actor.incident, [resource])[resource.id]
    else:
        found = logs.before_check_in(actor.incident, actor.member)
    this = schedule.at(now)
    for period in schedule.starting_at(schedule.before(this).start, _PERIODS_AHEAD + 2):
        found.setdefault(period, logs.Log(period))
    every = [found[period] for period in sorted(found, reverse=True)]
    past = [log for log in every if log.period < this and log.state != "missing"]
    filed = [log for log in past[_PERIODS_IN_FULL:] if log.state == "signed"]
    return render_template(
        "field/activity/log.html",
        resource=resource,
        named=named,
        this=this,
        logs=[log for log in every if log not in filed],
        filed=filed,
        unsigned_stays=[] if named else _unsigned_stays(actor),
        heading=Heading(resource) if resource else None,
        roster_field=forms.SetRoster({}, actor.incident.zone).roster,
        common=forms.COMMON,
        correction=forms.Correct({}, actor.incident.zone).at.as_values,
    )


def _unsigned_stays(actor: Actor) -> list[Resource]:
    """Someone who left and came back has a new record, and may still owe the old one's log."""
    now = lookup.current_cards(actor)
    stays = list(
        {each.left_at: each for each in lookup.cards_of(actor) if each not in now}.values()
    )
    kept = logs.for_resources(actor.incident, stays) if stays else {}
    return [s for s in stays if any(log.state == "unsigned" for log in kept[s.id].values())]


def _strays(actor: Actor, period: Period) -> list[LogLine]:
    """Lines whose authors have not checked in. Only Documentation can be asked about them."""
    if not actor.can(Can.DOCUMENT):
        return []
    lines = LogLine.select(LogLine, Member).join(Member, on=LogLine.author)
    lines = lines.where(Member.incident == actor.incident)
    within = (LogLine.at >= period.start) & (LogLine.at < period.end)
    return list(lines.where(LogLine.resource.is_null(), within).order_by(LogLine.at, LogLine.seq))
