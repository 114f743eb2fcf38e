from functools import partial

from flask import abort, render_template, request
from peewee import fn

from fieldapp import clock
from fieldapp.access.actor import Actor, anyone
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.access.models import Member
from fieldapp.access.permissions import Can
from fieldapp.activity import actions, forms, logs
from fieldapp.activity.models import LogLine
from fieldapp.incidents.periods import Period
from fieldapp.journal import reading
from fieldapp.resources import family, lookup
from fieldapp.resources.models import Resource
from fieldapp.web.paging import page_of

# The page carries this many periods ready-made, so a phone out of range can go on into them.
_PERIODS_AHEAD = 14
_PERIODS_IN_FULL = 4

routes = incident_blueprint("activity")


def collects_logs(actor: Actor) -> bool:
    return actor.can(Can.DOCUMENT) or lookup.is_supervisor(actor)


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
@allow(collects_logs)
def desk() -> str:
    actor, period = current(), _chosen_period()
    expected = _expected(actor, period)
    found = logs.for_resources(actor.incident, expected, period)
    rows = [(each, found[each.id].get(period) or logs.Log(period)) for each in expected]
    tally = dict.fromkeys(("missing", "unsigned", "amended", "signed"), 0)
    for _, log in rows:
        tally[log.state] += 1
    rows.sort(key=lambda row: list(tally).index(row[1].state))
    return render_template(
        "activity/desk.html",
        period=period,
        page=page_of(rows),
        tally=tally,
        strays=_strays(actor, period),
    )


@routes.get("/logs/<resource_id>")
@allow(anyone)
def sheet(resource_id: str) -> str:
    actor = current()
    resource = lookup.or_404(actor, resource_id)
    if not actions.may_read(actor, resource):
        abort(404)
    period = _chosen_period()
    every = logs.for_resources(actor.incident, [resource])[resource.id]
    log = every.get(period) or logs.Log(period)
    shown = next((each for each in log.signed if each.id == request.args.get("signed")), None)
    roster = log.roster(logs.default_roster(family.parts_in_order(resource), period))
    now = {"header": logs.header(resource), "roster": roster}
    return render_template(
        "activity/sheet.html",
        resource=resource,
        log=log,
        shown=shown,
        content=shown.signature.content if shown else now,
        others=[every[each] for each in sorted(every, reverse=True)],
        may_keep=actions.may_keep(actor, resource) or actor.can(Can.DOCUMENT),
        is_own=resource == lookup.own(actor),
        history=reading.history(actor, [], ("log",), also=log.entry_ids),
    )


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
        "activity/log.html",
        resource=resource,
        named=named,
        this=this,
        logs=[log for log in every if log not in filed],
        filed=filed,
        unsigned_stays=[] if named else _unsigned_stays(actor),
        header=logs.header(resource) if resource else None,
        roster=partial(logs.default_roster, family.parts_in_order(resource) if resource else []),
        roster_field=forms.SetRoster({}, actor.incident.zone).roster,
        common=forms.COMMON,
        correction=forms.Correct({}, actor.incident.zone).at.as_values,
    )


def _unsigned_stays(actor: Actor) -> list[Resource]:
    """Someone who left and came back has a new record, and may still owe the old one's log."""
    mine = lookup.own(actor)
    earlier = lookup.held_ids(actor) - {mine.id if mine else ""}
    stays = list(Resource.select().where(Resource.id << list(earlier))) if earlier else []
    kept = logs.for_resources(actor.incident, stays) if stays else {}
    return [s for s in stays if any(log.state == "unsigned" for log in kept[s.id].values())]


def _chosen_period() -> Period:
    given = request.args.get("period")
    moment = clock.parse_instant(given) if given else clock.now()
    if moment is None or not clock.YEARS[0] - 1 <= moment.year <= clock.YEARS[-1] + 1:
        abort(400, "Name the period by a moment in it, like 2026-08-23T18:00:00Z.")
    return current().incident.schedule.at(moment)


def _expected(actor: Actor, period: Period) -> list[Resource]:
    """Who owes a log: whoever was present and stands alone or has a phone, or else wrote one."""
    wrote = fn.EXISTS(
        LogLine.select().where(
            LogLine.resource == Resource.id, LogLine.at >= period.start, LogLine.at < period.end
        )
    )
    present = (
        Resource.turned_away_at.is_null()
        & (Resource.checked_in_at < period.end)
        & (Resource.released_at.is_null() | (Resource.released_at > period.start))
        & (Resource.parent.is_null() | Resource.holder.is_null(False))
    )
    query = Resource.select().where(
        Resource.incident == actor.incident, Resource.merged_into.is_null(), present | wrote
    )
    if not actor.can(Can.DOCUMENT):
        query = query.where(Resource.id << list(lookup.people(actor)))
    return list(query.order_by(*Resource.by_number()))


def _strays(actor: Actor, period: Period) -> list[LogLine]:
    """Lines whose authors have not checked in. Only Documentation can be asked about them."""
    if not actor.can(Can.DOCUMENT):
        return []
    lines = LogLine.select(LogLine, Member).join(Member).where(Member.incident == actor.incident)
    within = (LogLine.at >= period.start) & (LogLine.at < period.end)
    return list(lines.where(LogLine.resource.is_null(), within).order_by(LogLine.at))
