from datetime import timedelta

from flask import abort, render_template

from fieldapp import clock
from fieldapp.access.actor import anyone, staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.hours import actions, days, forms, limits, shifts, timesheet
from fieldapp.journal import edits
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource, ShiftMark
from fieldapp.web.paging import page_of
from fieldapp.web.periods import chosen_day

routes = incident_blueprint("hours")
routes.add_app_template_filter(shifts.figure, "hours")


@routes.get("/hours")
@allow(staff)
def desk() -> str:
    incident, day = current().incident, chosen_day()
    roots = list(Resource.listed(incident).where(Resource.parent.is_null()))
    every = list(timesheet.lines(incident, roots))
    lines = [line for line in every if line.day == day]
    worked = [(line.hours or 0, line.worker.people) for line in lines]
    # A crew's people share its shifts, so only what is theirs alone is listed apart.
    flagged = {
        (line.resource.id, line.shift.at): line
        for line in every
        if line.shift.flag
        and (not line.resource.parent_id or any(not mark.with_team for mark in line.shift.marks))
    }
    return render_template(
        "hours/desk.html",
        day=day,
        step=timedelta(days=1),
        page=page_of(sorted(lines, key=lambda line: not (line.shift.flag or line.shift.warnings))),
        person_hours=sum(hours * (people or 0) for hours, people in worked),
        machine_hours=sum(hours for hours, people in worked if people is None),
        flagged=list(flagged.values()),
    )


@routes.get("/hours/<resource_id>")
@allow(anyone)
def sheet(resource_id: str) -> str:
    actor = current()
    resource = lookup.or_404(actor, resource_id)
    if not (staff(actor) or lookup.reports_for(actor, resource)):
        abort(404)
    struck = ShiftMark.select().where(ShiftMark.resource == resource, ShiftMark.struck_by != "")
    return render_template(
        "hours/sheet.html",
        resource=resource,
        shifts=[] if resource.expected else shifts.of(actor.incident, [resource])[resource.id],
        struck=list(struck.order_by(ShiftMark.at)),
        last_day=days.last_day(resource),
        may_time=actions.may_time(actor, resource) and not resource.expected,
    )


@routes.get("/last-days")
@allow(staff)
def last_days() -> str:
    actor = current()
    incident, key = actor.incident, f"limits:{actor.incident.id}"
    set_at = limits.of(incident)
    undated = Resource.present(incident).where(Resource.parent.is_null(), Resource.days.is_null())
    return render_template(
        "hours/days.html",
        page=page_of(days.timing_out(incident)),
        today=clock.day_of(clock.now(), incident.zone),
        limits=set_at,
        undated=0 if set_at.usual_days else undated.count(),
        values=forms.SetLimits.values_for(set_at, key, incident.zone)
        if actions.sets_limits(actor)
        else None,
        clashes=edits.clashes_on(key),
    )
