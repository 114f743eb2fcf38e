from tests.support.access import Access
from tests.support.roles import NOBODY

PAGES = ("deletion.page", "deletion.package")


def arguments(cast):
    return {page: {"key": cast.camp.id} for page in PAGES}


ACCESS = Access(
    # These need an administrator's password, which no role on an incident has.
    routes=dict.fromkeys(PAGES, NOBODY),
    post_only={"deletion.request_package"},
    arguments=arguments,
)
