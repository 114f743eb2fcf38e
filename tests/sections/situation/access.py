from tests.support.access import Access, DeskForm
from tests.support.roles import CHIEFS, MEMBERS

ACCESS = Access(
    desk_forms={
        "201": DeskForm(CHIEFS | {"situation", "resources"}, pages=4),
        "209": DeskForm(CHIEFS | {"situation"}, pages=4),
        "222": DeskForm(CHIEFS | {"situation", "specialist"}),
        "weather": DeskForm(MEMBERS),
    },
    most_queries={"desk /forms/201/ID": 40, "desk /forms/209/ID": 33},
)
