from tests.support.access import Access, Example
from tests.support.roles import DEMOB, JOINED, STAFF, TRACKERS


def kinds(cast):
    crew, dispatchers = {"resource": cast.crew}, TRACKERS | {"communications"}
    return {
        "status": Example(crew | {"status": "available"}, dispatchers | {"leader", "supervisor"}),
        "status.sign": Example({}, dispatchers, names_a_record=False),
        "place.add": Example({"name": "West Camp", "kind": "camp"}, TRACKERS, names_a_record=False),
        "place.edit": Example({"place": cast.place, "name": "Division Z"}, TRACKERS),
        "card.edit": Example(crew | {"manifest": "yes"}, TRACKERS | DEMOB | {"leader"}),
    }


ACCESS = Access(
    kinds=kinds,
    routes={
        "board.own": JOINED,
        "board.page": STAFF,
        "board.status_changes": STAFF,
        "board.changes_pdf": STAFF,
        "board.listed_places": TRACKERS,
    },
    lists={
        "board": STAFF,
        "status-changes": STAFF,
    },
    phone_pages=("status",),
    desk_pages=("board", "board?q=leader", "board/places", "status-changes"),
    most_queries={"phone /status": 26, "desk /board": 30, "desk /board?q=leader": 31},
)
