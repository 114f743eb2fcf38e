from tests.support.access import Access
from tests.support.roles import DOCUMENTATION, JOINED, NOBODY, STAFF


def arguments(cast):
    return {
        "exports.blank": {"number": "214"},
        "exports.table": {"name": "resources", "suffix": "csv"},
    }


ACCESS = Access(
    routes={
        "exports.mine": JOINED,
        "exports.blank": JOINED,
        "exports.table": STAFF,
        "exports.overview": DOCUMENTATION,
        # No role has made a package here. test_package.py makes one and fetches it.
        "exports.package": NOBODY,
    },
    post_only={"exports.request_package"},
    arguments=arguments,
    phone_pages=("papers",),
    desk_pages=("documentation",),
)
