from tests.support.access import Access
from tests.support.roles import NOBODY


def arguments(cast):
    return {"practice.become": {"key": cast.camp.id, "code": cast.camp.station}}


ACCESS = Access(
    routes={
        # These need a password or a code that no role on an incident has.
        "practice.roles": NOBODY,
        "practice.become": NOBODY,
    },
    arguments=arguments,
)
