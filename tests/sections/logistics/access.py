from tests.support.access import Access, DeskForm
from tests.support.roles import LOGISTICS

ISSUERS = LOGISTICS | {"supply", "communications", "ground_support", "facilities"}

ACCESS = Access(
    desk_forms={
        "216": DeskForm(LOGISTICS | {"communications"}),
        "217": DeskForm(LOGISTICS | {"communications"}),
        "219-9": DeskForm(ISSUERS),
        "219-9a": DeskForm(ISSUERS),
        "308": DeskForm(LOGISTICS | {"supply", "procurement", "resources"}),
    },
    most_queries={"desk /forms/216": 42, "desk /forms/217": 43},
)
