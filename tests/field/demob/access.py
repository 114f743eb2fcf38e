from tests.support.access import Access, Example
from tests.support.roles import DEMOB, MEMBERS, STAFF


def prepare(cast):
    cast.direct_release = cast.camp.chief.do(
        "demob.release_now", resource=cast.camp.walk_up(f"{cast.text} gone home")
    )


def kinds(cast):
    crew = {"resource": cast.crew}
    supply = crew | {"unit": "supply"}
    return {
        "demob.defaults": Example({"units": "time"}, DEMOB, names_a_record=False),
        "demob.start": Example({"resource": cast.spare.resource}, DEMOB),
        "demob.change": Example(crew | {"units": "time"}, DEMOB),
        "demob.cancel": Example(crew, DEMOB),
        "demob.sign": Example(supply | {"remarks": "Radio is back"}, DEMOB | {"supply"}),
        "demob.hold": Example(supply | {"reason": "Radio"}, DEMOB | {"supply"}),
        "demob.release": Example({"resource": cast.ready}, DEMOB),
        "demob.undo": Example({"resource": cast.released}, DEMOB),
        "demob.release_now": Example({"resource": cast.spare.resource}, DEMOB),
        "demob.recall": Example({"release": cast.direct_release}, DEMOB),
        "demob.travel": Example(crew | {"method": "Bus"}, DEMOB | {"leader"}),
    }


def other_pages(sample):
    return {
        "desk /demob/ID": (sample.camp.chief, f"demob/{sample.phones[1].resource}"),
        "supply /demob": (sample.staff["supply"], "demob"),
    }


ACCESS = Access(
    prepare=prepare,
    kinds=kinds,
    routes={
        "demob.own": MEMBERS,
        "demob.queue": STAFF | {"leader"},
        "demob.here": DEMOB,
        "demob.finished": STAFF,
        "demob.leaving": STAFF,
        "demob.sheet": STAFF | {"leader"},
        "demob.pdf": STAFF | {"leader"},
        "demob.start": DEMOB,
    },
    lists={
        "check-outs": STAFF,
        "sign-offs": STAFF,
    },
    phone_pages=("check-out",),
    desk_pages=("demob", "demob/start", "demob/finished", "departures", "here"),
    other_pages=other_pages,
    most_queries={
        "phone /check-out": 28,
        "desk /demob": 41,
        "desk /demob/ID": 50,
        "desk /departures": 25,
        "supply /demob": 42,
    },
)
