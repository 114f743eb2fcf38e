from tests.support.access import Access, Example
from tests.support.roles import NOBODY, RECORDERS, STAFF


def kinds(cast):
    row = {"row_id": cast.order, "row_name": "Sam", "row_kind": "crew"}
    return {
        "order.add": Example(
            {"name": "Engine 9", "kind": "engine"}, RECORDERS, names_a_record=False
        ),
        "order.import": Example(row, RECORDERS),
    }


def arguments(cast):
    return {name: {"upload_id": cast.upload} for name in ("orders.preview", "orders.progress")}


ACCESS = Access(
    kinds=kinds,
    routes={
        "orders.expected": RECORDERS,
        "orders.upload": RECORDERS,
        # A file is seen only by whoever chose it. test_import.py opens one.
        "orders.preview": NOBODY,
        "orders.progress": NOBODY,
    },
    arguments=arguments,
    lists={"expected": STAFF},
    desk_pages=("expected", "import"),
    unmeasured={"orders.preview", "orders.progress"},
)
