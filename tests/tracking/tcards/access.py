from tests.support.access import Access
from tests.support.roles import STAFF


def other_pages(sample):
    return {"desk /cards/ID": (sample.camp.chief, f"cards/{sample.crew}")}


ACCESS = Access(
    routes={
        "tcards.rack_pdf": STAFF,
        "tcards.card": STAFF | {"leader"},
        "tcards.pdf": STAFF | {"leader"},
    },
    other_pages=other_pages,
    most_queries={"desk /cards/ID": 32},
)
