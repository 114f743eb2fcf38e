from tests.support.access import Access, Example
from tests.support.roles import INSPECTORS, STAFF, TRACKERS


def kinds(cast):
    keepers = INSPECTORS | TRACKERS
    return {
        "vehicle.add": Example({"name": "Sam", "agency": "Sample"}, keepers, names_a_record=False),
        "vehicle.edit": Example({"resource": cast.crew, "licence": "X1"}, keepers | {"leader"}),
        "vehicle.sign": Example({}, INSPECTORS, names_a_record=False),
    }


ACCESS = Access(
    kinds=kinds,
    routes={"vehicles.listing": STAFF, "vehicles.pdf": STAFF},
    lists={"vehicles": STAFF},
    desk_pages=("vehicles",),
)
