from tests.support.access import Access, Example
from tests.support.roles import OVERSEERS, RECORDERS, SUPERVISORS


def kinds(cast):
    other = {"resource": cast.spare.resource}
    return {
        "supervisor.assign": Example(other | {"supervisor": cast.camp.chief.id}, RECORDERS),
        "supervisor.take_on": Example(other, OVERSEERS),
    }


def other_pages(sample):
    return {"supervisor /people": (sample.staff["supervisor"], "people")}


ACCESS = Access(
    kinds=kinds,
    routes={"supervision.people": SUPERVISORS},
    phone_pages=("people",),
    desk_pages=("people",),
    other_pages=other_pages,
    most_queries={"supervisor /people": 28},
)
