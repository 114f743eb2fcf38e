"""The pages for a day's hours, one resource's shifts, and last work days."""

from datetime import timedelta

from flask import render_template

from fieldapp.core import clock
from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.hours import actions, forms, overview, own_shift, shifts, work_days
from fieldapp.journal import edits
from fieldapp.resources import duplicates, limits, lookup, summaries
from fieldapp.resources.models import Resource, ShiftMark
from fieldapp.web.paging import Page, page_of
from fieldapp.web.periods import chosen_day

routes = incident_blueprint("hours")
routes.add_app_template_global(own_shift.shift_switch)
routes.add_app_template_filter(shifts.format_hours, "hours")


@routes.get("/hours")
@allow(staff)
def daily_overview() -> str:
    day = chosen_day()
    whole = overview.Overview(current().incident, day)
    page = page_of(whole.line_keys)
    flagged = summaries.summarize(
        Resource.select().where(Resource.id << {f.resource_id for f in whole.flags})
    )
    return render_template(
        "field/hours/overview.html",
        day=day,
        step=timedelta(days=1),
        page=Page(whole.load_lines(page.items), page.number, page.total),
        whole=whole,
        doubled=sum(duplicates.double_counted_people(current().incident).values()),
        labels={each.id: each.label for each in flagged},
    )


@routes.get("/hours/<resource_id>")
@allow(anyone)
def sheet(resource_id: str) -> str:
    """Show one resource's shifts, and the marks that were struck."""
    actor = current()
    resource = lookup.readable_card_or_404(actor, resource_id)
    struck = ShiftMark.select().where(ShiftMark.resource << resource.ids, ShiftMark.struck_by != "")
    return render_template(
        "field/hours/sheet.html",
        resource=resource,
        shifts=[]
        if resource.expected
        else shifts.load_shifts(actor.incident, [resource])[resource.id],
        struck=list(struck.order_by(ShiftMark.at)),
        last_day=work_days.last_day(resource),
        may_time=actions.may_record_shifts(actor, resource) and not resource.expected,
    )


@routes.get("/last-days")
@allow(staff)
def last_days() -> str:
    """Show who is near or past their last work day, and the limits that warn."""
    actor = current()
    incident = actor.incident
    key = f"limits:{actor.incident.id}"
    incident_limits = limits.load_limits(incident)
    undated = Resource.units(incident).where(Resource.days.is_null())
    due = page_of(work_days.timing_out(incident))
    shown = {r.id: r for r in Resource.select().where(Resource.id << [key for _, key in due.items])}
    return render_template(
        "field/hours/days.html",
        page=Page([(last, shown[key]) for last, key in due.items], due.number, due.total),
        today=clock.day_of(clock.now(), incident.zone),
        limits=incident_limits,
        undated=0 if incident_limits.usual_days else undated.count(),
        values=forms.SetLimits.values_for(incident_limits, key, incident.zone)
        if actions.may_set_limits(actor)
        else None,
        edit_conflicts=edits.conflicts_on(key),
    )
