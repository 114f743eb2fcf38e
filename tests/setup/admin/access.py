from tests.support.access import Access
from tests.support.roles import EVERYONE, NOBODY


def arguments(cast):
    return {"admin.setup": {"code": cast.camp.station}, "admin.appoint": {"key": cast.camp.id}}


ACCESS = Access(
    routes={
        "admin.sign_in": EVERYONE,
        # These need a password or a code that no role on an incident has.
        "address.pick": NOBODY,
        "admin.setup": NOBODY,
        "admin.incidents": NOBODY,
        "admin.new_incident": NOBODY,
        "admin.appoint": NOBODY,
        "admin.colleagues": NOBODY,
    },
    post_only={"admin.sign_out"},
    arguments=arguments,
)
