from tests.support.access import Access, Example
from tests.support.bundles import sealed_check_in
from tests.support.roles import JOINED


def kinds(cast):
    return {"carry": Example(sealed_check_in(cast), JOINED)}


ACCESS = Access(
    kinds=kinds,
)
