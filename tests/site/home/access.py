from tests.support.access import Access
from tests.support.roles import EVERYONE, JOINED


def other_pages(sample):
    return {"supply /": (sample.staff["supply"], "")}


ACCESS = Access(
    routes={
        "app.front_door": EVERYONE,
        "app.incidents": EVERYONE,
        "app.health": EVERYONE,
        "app.no_signal": EVERYONE,
        "app.manifest": EVERYONE,
        "pad.page": EVERYONE,
        "app.offline_list": JOINED,
        "app.offline_pages": JOINED,
        "home.page": JOINED,
        "home.more": JOINED,
        "home.outbox": JOINED,
        "home.phone": JOINED,
    },
    phone_pages=("", "more", "outbox", "phone", "offline.json"),
    desk_pages=("", "more"),
    other_pages=other_pages,
    most_queries={"desk /": 40, "supply /": 30},
)
