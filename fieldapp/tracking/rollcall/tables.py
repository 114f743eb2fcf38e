"""Roll calls, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.board import places
from fieldapp.tracking.rollcall import calls
from fieldapp.tracking.rollcall.models import RollCall
from fieldapp.web.printing.tables import Rows, Table


def answers(actor: Actor) -> Rows:
    heads = ("Called", "By", "For", "Request number", "Resource", "Should have", "Accounted for")
    yield (*heads, "Answered", "Answered by", "Note", "Late")
    names = places.names(actor.incident)
    for a in calls.lines().where(RollCall.incident == actor.incident).iterator():
        call = (a.call.at, a.call.by, names.get(a.call.place, "Everyone"))
        asked = (a.resource.order_number, a.resource.name, a.should_have)
        yield (*call, *asked, a.counted, a.at, a.by, a.note, a.late)


TABLES = (Table("roll-calls", "Roll calls", staff, answers),)
