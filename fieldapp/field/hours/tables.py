"""Hours and last work days, as spreadsheets."""

from peewee import chunked

from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.hours import timesheet, work_days
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import PAY
from fieldapp.web.printing.tables import Rows, Table


def hours(actor: Actor, day: str = "") -> Rows:
    """A line for each person or machine, shift and day."""
    yield (
        *(
            "Day",
            "Name",
            "Person or machine",
            "Agency",
            "Position",
            "Paid or volunteer",
            "Operator",
        ),
        *("In", "Out", "Hours", "People", "Person-hours", "Note", "Request number", "ID number"),
        *("Part of", "Licence", "Id"),
    )
    roots = Resource.listed(actor.incident).where(Resource.parent.is_null())
    for some in chunked(roots, 200):
        for line in timesheet.lines(actor.incident, some):
            if day in {"", line.day.isoformat()}:
                r, who, worked = line.resource, line.worker, line.hours
                machine = who.people is None
                total = (
                    None if worked is None or who.people is None else round(worked * who.people, 2)
                )
                yield (
                    *(line.day.isoformat(), who.name, "Machine" if machine else "Person", r.agency),
                    *(who.position, PAY.get(line.pay), who.operator, line.start, line.end),
                    *(None if worked is None else round(worked, 2), who.people, total),
                    *("; ".join(line.shift.notes), r.order_number, r.id_number),
                    *("" if machine else line.unit, r.licence if machine else "", r.id),
                )


def last_days(actor: Actor) -> Rows:
    yield ("Request number", "Name", "Agency", "First work day", "Days", "Last work day", "Id")
    for r in work_days.with_own_days(actor.incident):
        first, last = (
            day.isoformat() if day else "" for day in (r.first_day, work_days.last_day(r))
        )
        yield (r.order_number, r.name, r.agency, first, r.days, last, r.id)


TABLES = (
    Table("hours", "Hours by day", staff, hours, ("day",)),
    Table("last-days", "Last work days", staff, last_days),
)
