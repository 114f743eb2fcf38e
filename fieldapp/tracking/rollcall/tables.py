"""Roll calls, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.board import places
from fieldapp.tracking.rollcall import calls
from fieldapp.tracking.rollcall.models import RollCall
from fieldapp.web.printing.tables import Rows, Table


def answer_rows(actor: Actor) -> Rows:
    yield (
        "Called",
        "By",
        "For",
        "Request number",
        "Resource",
        "Should have",
        "Accounted for",
        "Answered",
        "Answered by",
        "Note",
        "Late",
    )
    names = places.names(actor.incident)
    for asked in calls.select_rows().where(RollCall.incident == actor.incident).iterator():
        yield (
            asked.call.at,
            asked.call.by,
            names.get(asked.call.place, "Everyone"),
            asked.resource.order_number,
            asked.resource.name,
            asked.should_have,
            asked.counted,
            asked.at,
            asked.by,
            asked.note,
            asked.late,
        )


TABLES = (Table("roll-calls", "Roll calls", staff, answer_rows),)
