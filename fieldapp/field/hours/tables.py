"""Hours and last work days, as spreadsheets."""

from peewee import chunked

from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.hours import timesheet, work_days
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import PAY
from fieldapp.web.printing.tables import Rows, Table


def hours_rows(actor: Actor, day: str = "") -> Rows:
    """Yield a row for each person or machine, shift and day. `day` keeps only that ISO date."""
    yield (
        "Day",
        "Name",
        "Person or machine",
        "Agency",
        "Position",
        "Paid or volunteer",
        "Operator",
        "In",
        "Out",
        "Hours",
        "People",
        "Person-hours",
        "Note",
        "Request number",
        "ID number",
        "Part of",
        "Licence",
        "Id",
    )
    roots = Resource.listed(actor.incident).where(Resource.parent.is_null())
    for batch in chunked(roots, 200):
        for line in timesheet.lines(actor.incident, batch):
            if day in {"", line.day.isoformat()}:
                resource = line.resource
                worker = line.worker
                worked = line.hours
                machine = worker.people is None
                person_hours = (
                    None
                    if worked is None or worker.people is None
                    else round(worked * worker.people, 2)
                )
                yield (
                    line.day.isoformat(),
                    worker.name,
                    "Machine" if machine else "Person",
                    resource.agency,
                    worker.position,
                    PAY.get(line.pay),
                    worker.operator,
                    line.start,
                    line.end,
                    None if worked is None else round(worked, 2),
                    worker.people,
                    person_hours,
                    "; ".join(line.shift.notes),
                    resource.order_number,
                    resource.id_number,
                    "" if machine else line.unit,
                    resource.licence if machine else "",
                    resource.id,
                )


def last_day_rows(actor: Actor) -> Rows:
    yield ("Request number", "Name", "Agency", "First work day", "Days", "Last work day", "Id")
    for r in work_days.with_own_days(actor.incident):
        first, last = (
            day.isoformat() if day else "" for day in (r.first_day, work_days.last_day(r))
        )
        yield (r.order_number, r.name, r.agency, first, r.days, last, r.id)


TABLES = (
    Table("hours", "Hours by day", staff, hours_rows, ("day",)),
    Table("last-days", "Last work days", staff, last_day_rows),
)
