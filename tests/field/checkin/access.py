from tests.support.access import Access, Example
from tests.support.people import Person
from tests.support.roles import EVERYONE, JOINED, RECORDERS, STAFF, SUPERVISORS


def kinds(cast):
    crew, other = {"resource": cast.crew}, {"resource": cast.spare.resource}
    return {
        "checkin": Example(
            {"station": cast.camp.station, "name": "Sam", "agency": "Sample"}, JOINED
        ),
        "checkin.edit": Example(crew | {"contact": "Tac 4"}, RECORDERS | {"leader"}),
        "checkin.add": Example(crew | {"person_name": "Cole"}, RECORDERS | {"leader"}),
        "checkin.confirm": Example(crew, RECORDERS),
        "checkin.turn_away": Example(crew | {"reason": "Not ordered"}, RECORDERS),
        "checkin.merge": Example(other | {"into": cast.crew}, RECORDERS),
        "checkin.attach": Example(other | {"into": cast.crew}, RECORDERS),
        "checkin.unmerge": Example({"resource": cast.duplicate}, RECORDERS),
        "checkin.distinct": Example(crew, RECORDERS),
        "checkin.sign": Example({"station": cast.station}, RECORDERS),
    }


def arguments(cast):
    poster = {"code": cast.camp.station}
    return {
        "posters.poster": poster,
        "posters.typed_code": poster,
        "kiosk.page": poster,
        "checkin.join_a_team": {"code": cast.team_code},
    }


def other_pages(sample):
    camp = sample.camp
    scanning = Person(camp.client, camp.phone().token)
    cookie = camp.client.get(f"/c/{camp.station}").headers["Set-Cookie"]
    scanning.headers = {"Cookie": cookie.partition(";")[0]}
    return {
        "phone /c/CODE": (scanning, f"/c/{camp.station}"),
        "desk /resources/ID": (camp.chief, f"resources/{sample.crew}"),
        "desk /api/resources": (camp.chief, f"/api/v1/incidents/{camp.id}/resources"),
    }


ACCESS = Access(
    kinds=kinds,
    routes={
        "posters.poster": EVERYONE,
        "posters.typed_code": EVERYONE,
        "checkin.join_a_team": EVERYONE,
        "checkin.own_check_in": JOINED,
        "checkin.own_card": JOINED,
        "checkin.card": STAFF | {"leader"},
        "arrivals.arrivals": RECORDERS,
        "arrivals.walk_up": RECORDERS,
        "arrivals.listing": STAFF,
        "arrivals.pdf": STAFF,
        "resources_api.listing": STAFF,
        # A kiosk is only for a browser that is nobody on this incident.
        "kiosk.page": {"outsider", "stranger"},
    },
    arguments=arguments,
    lists={
        "resources": STAFF,
        "arrivals": RECORDERS,
        "my-people": SUPERVISORS,
    },
    phone_pages=("check-in", "card"),
    desk_pages=("arrivals", "arrivals/new", "check-ins", "check-ins?q=leader"),
    other_pages=other_pages,
    unmeasured={"checkin.join_a_team"},
    most_queries={
        "phone /card": 30,
        "desk /check-ins": 25,
        "desk /check-ins?q=leader": 25,
        "desk /resources/ID": 30,
    },
)
