from tests.support.access import Access, Example
from tests.support.roles import STAFF


def kinds(cast):
    call = {"call": cast.call}
    return {
        "roll.start": Example({"place": cast.place}, STAFF),
        "roll.answer": Example(call | {"resource": cast.crew, "count": "2"}, STAFF | {"leader"}),
        "roll.close": Example(call, STAFF),
    }


ACCESS = Access(
    kinds=kinds,
    routes={"rollcall.overview": STAFF},
    lists={"roll-calls": STAFF},
    desk_pages=("roll-call",),
)
