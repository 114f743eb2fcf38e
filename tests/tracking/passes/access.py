from tests.support.access import Access, Example
from tests.support.bundles import sealed_check_in
from tests.support.roles import JOINED, RECORDERS, STAFF


def kinds(cast):
    return {
        "pass.accept": Example(sealed_check_in(cast), RECORDERS),
        "checkin.arrive": Example({"station": cast.camp.station}, JOINED),
    }


def other_pages(sample):
    return {"desk /passes/ID": (sample.camp.chief, f"passes/{sample.crew}")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "passes.own": JOINED,
        "passes.scan": JOINED,
        "passes.of_a_card": STAFF | {"leader"},
        "passes.badges": STAFF | {"leader"},
        "passes.all_badges": RECORDERS,
    },
    phone_pages=("pass", "scan"),
    other_pages=other_pages,
)
