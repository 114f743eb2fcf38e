"""What is still expected, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.orders import arrivals
from fieldapp.web.printing.tables import Rows, Table


def expected(actor: Actor) -> Rows:
    heads = ("Request number", "Name", "What it is", "Kind", "Type", "Agency", "Position", "Leader")
    yield (*heads, "People", "Home unit", "Expected arrival", "Id", "Team’s id")
    for r in arrivals.expected(actor.incident).iterator():
        what = (r.order_number, r.name, r.kind_label, r.kind_detail, r.resource_type, r.agency)
        yield (*what, r.position, r.leader, r.headcount, r.home_unit, r.eta, r.id, r.parent_id)


TABLES = (Table("expected", "Expected resources", staff, expected),)
