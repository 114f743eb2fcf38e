from tests.support.access import Access
from tests.support.roles import EVERYONE, JOINED, STAFF


def arguments(cast):
    return {
        "assets.file": {"wanted": "any", "name": "js/main.js"},
        "entries.blank": {"kind": "log"},
    }


def other_pages(sample):
    return {"desk /api/entries": (sample.camp.chief, f"/api/v1/incidents/{sample.camp.id}/entries")}


ACCESS = Access(
    routes={
        "assets.file": EVERYONE,
        "assets.worker": EVERYONE,
        "entries.blank": JOINED,
        "api.entries": STAFF,
    },
    post_only={"api.sync", "api.new_device", "entries.post", "deliveries.note"},
    arguments=arguments,
    phone_pages=("entry/log",),
    other_pages=other_pages,
)
