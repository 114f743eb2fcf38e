"""The inventory of the 218: every vehicle and machine, by category."""

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import places
from fieldapp.web.printing import signed_lists
from fieldapp.web.printing.sheets import Sheet

HEADINGS = (
    "Order Request Number",
    "Incident ID No.",
    "Vehicle or Equipment Classification",
    "Vehicle or Equipment Make",
    "Category/Kind/Type, Capacity, or Size",
    "Vehicle or Equipment Features",
    "Agency or Owner",
    "Operator Name or Contact",
    "Vehicle License or ID No.",
    "Incident Assignment",
    "Incident Start Date and Time",
    "Incident Release Date and Time",
)


def category(resource: Resource) -> str:
    """Return the category under which the 218 lists a vehicle. Each has a sheet of its own."""
    if resource.kind in {"engine", "equipment"}:
        return resource.described.capitalize()
    return "Other vehicles"


@cached_until_board_changes
def vehicles(incident: Incident) -> list[Resource]:
    """Return the engines and equipment, and any other resource with a licence, by category.

    Aircraft are left out.
    """
    is_vehicle = (Resource.kind << ("engine", "equipment")) | (Resource.licence != "")
    return sorted(
        Resource.listed(incident).where(is_vehicle, Resource.kind != "aircraft"), key=category
    )


@cached_until_board_changes
def listing(incident: Incident) -> signed_lists.Listing:
    """Return the 218 as a list that can be signed. Each row is a category, then block 5's cells."""
    sheet = Sheet(incident, "218", "")
    names = places.names(incident)

    def joined(*parts: str) -> str:
        return ", ".join(filter(None, parts))

    rows = [
        [
            category(resource),
            resource.order_number,
            resource.radio_id or resource.name,
            resource.described if resource.kind != "person" else "",
            resource.make,
            joined(resource.resource_type and f"Type {resource.resource_type}", resource.capacity),
            resource.features,
            resource.agency,
            joined(
                resource.name if resource.kind == "person" else resource.leader, resource.contact
            ),
            resource.licence,
            joined(names.get(resource.place_id, ""), resource.assignment),
            sheet.when(resource.checked_in_at),
            sheet.when(resource.released_at),
        ]
        for resource in vehicles(incident)
    ]
    return signed_lists.Listing(f"218:{incident.id}", {"rows": rows})
