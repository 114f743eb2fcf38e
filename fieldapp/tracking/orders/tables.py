"""The resources that are still expected, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.orders import arrivals
from fieldapp.web.printing.tables import Rows, Table


def expected_rows(actor: Actor) -> Rows:
    yield (
        "Request number",
        "Name",
        "What it is",
        "Kind",
        "Type",
        "Agency",
        "Position",
        "Leader",
        "People",
        "Home unit",
        "Expected arrival",
        "Id",
        "Team’s id",
    )
    for card in arrivals.select_expected(actor.incident).iterator():
        yield (
            card.order_number,
            card.name,
            card.kind_label,
            card.kind_detail,
            card.resource_type,
            card.agency,
            card.position,
            card.leader,
            card.headcount,
            card.home_unit,
            card.eta,
            card.id,
            card.parent_id,
        )


TABLES = (Table("expected", "Expected resources", staff, expected_rows),)
