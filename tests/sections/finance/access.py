from tests.support.access import Access, DeskForm
from tests.support.roles import FINANCE

# Of the two chiefs, only the commander has the injury and claims logs.
LOG_KEEPERS = {"incident_commander", "finance_chief", "claims", "safety", "medical"}
LOG_READERS = LOG_KEEPERS | {"time", "cost", "procurement"}

ACCESS = Access(
    desk_forms={
        "226": DeskForm(LOG_KEEPERS, LOG_READERS),
        "227": DeskForm(LOG_KEEPERS, LOG_READERS),
        "228": DeskForm(FINANCE | {"cost"}),
        "229": DeskForm(FINANCE | {"cost"}),
    },
    most_queries={"desk /forms/228": 31, "desk /forms/229": 30},
)
