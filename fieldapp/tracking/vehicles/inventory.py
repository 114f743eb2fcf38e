"""The inventory of the 218: every vehicle and machine, by category."""

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import places
from fieldapp.web.printing import signed_lists
from fieldapp.web.printing.sheets import Sheet

HEADS = (
    *("Order Request Number", "Incident ID No.", "Vehicle or Equipment Classification"),
    *("Vehicle or Equipment Make", "Category/Kind/Type, Capacity, or Size"),
    *("Vehicle or Equipment Features", "Agency or Owner", "Operator Name or Contact"),
    *("Vehicle License or ID No.", "Incident Assignment", "Incident Start Date and Time"),
    "Incident Release Date and Time",
)


def category(resource: Resource) -> str:
    if resource.kind in {"engine", "equipment"}:
        return resource.described.capitalize()
    return "Other vehicles"


@cached_until_board_changes
def vehicles(incident: Incident) -> list[Resource]:
    """Engines and equipment, and anyone else whose card has a vehicle's details."""
    is_one = (Resource.kind << ("engine", "equipment")) | (Resource.licence != "")
    return sorted(
        Resource.listed(incident).where(is_one, Resource.kind != "aircraft"), key=category
    )


@cached_until_board_changes
def listing(incident: Incident) -> signed_lists.Listing:
    """Each row is its category, then block 5."""
    sheet, names = Sheet(incident, "218", ""), places.names(incident)

    def joined(*parts: str) -> str:
        return ", ".join(filter(None, parts))

    rows = [
        [
            *(
                category(r),
                r.order_number,
                r.radio_id or r.name,
                r.described if r.kind != "person" else "",
            ),
            *(
                r.make,
                joined(r.resource_type and f"Type {r.resource_type}", r.capacity),
                r.features,
            ),
            *(r.agency, joined(r.name if r.kind == "person" else r.leader, r.contact), r.licence),
            *(
                joined(names.get(r.place_id, ""), r.assignment),
                sheet.when(r.checked_in_at),
                sheet.when(r.released_at),
            ),
        ]
        for r in vehicles(incident)
    ]
    return signed_lists.Listing(f"218:{incident.id}", {"rows": rows})
