from tests.support.access import Access, DeskForm
from tests.support.roles import DOCUMENTATION

ACCESS = Access(
    routes={"afteraction.search": DOCUMENTATION},
    desk_forms={"after-action": DeskForm(DOCUMENTATION, DOCUMENTATION, pages=2)},
    desk_pages=("timeline", "timeline?q=hose", "timeline?q=nowhere"),
    most_queries={"desk /forms/after-action": 30},
)
