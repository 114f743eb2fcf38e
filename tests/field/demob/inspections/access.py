from tests.support.access import Access, Example
from tests.support.people import PASSED
from tests.support.roles import INSPECTORS, STAFF


def kinds(cast):
    return {
        "inspection": Example({"resource": cast.crew} | PASSED, INSPECTORS),
        "inspection.repair": Example({"inspection": cast.inspection, "note": "Pads"}, INSPECTORS),
    }


def arguments(cast):
    return {"inspections.pdf": {"inspection_id": cast.inspection}}


ACCESS = Access(
    kinds=kinds,
    routes={
        "inspections.listing": STAFF,
        "inspections.new": INSPECTORS,
        "inspections.pdf": STAFF | {"leader"},
    },
    arguments=arguments,
    desk_pages=("inspections", "inspections/new"),
)
