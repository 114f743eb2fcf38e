from tests.support.access import Access
from tests.support.roles import EVERYONE

ACCESS = Access(routes={"reference.openapi_document": EVERYONE})
