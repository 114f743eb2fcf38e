from tests.support.access import Access, Example
from tests.support.roles import APPROVERS, DEMOB, MEMBERS, STAFF


def kinds(cast):
    proposed, changers = {"release_list": cast.proposed}, APPROVERS | DEMOB | {"supervisor"}
    return {
        "release.propose": Example({"resource": cast.crew}, STAFF),
        "release.ask": Example({"remarks": "Needed at home"}, MEMBERS, names_a_record=False),
        "release.strike": Example(proposed | {"resource": cast.spare.resource}, changers),
        "release.approve": Example(proposed, APPROVERS),
        "release.decline": Example(proposed | {"reason": "Still needed"}, changers),
        "release.start": Example({"release_list": cast.approved}, DEMOB),
    }


def arguments(cast):
    return {"releases.pdf": {"list_id": cast.proposed}}


def other_pages(sample):
    return {"supervisor /releases": (sample.staff["supervisor"], "releases")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "releases.page": STAFF | {"leader"},
        "releases.pdf": STAFF,
    },
    arguments=arguments,
    desk_pages=("releases",),
    other_pages=other_pages,
    most_queries={"supervisor /releases": 31},
)
