"""The entry forms for adding one expected resource, and for importing many."""

from fieldapp.field.checkin.forms import OrderNumber
from fieldapp.forms import Choice, Column, Count, EntryForm, Hidden, Rows, Text, When
from fieldapp.resources.vocabulary import KINDS

# The text columns of `Resource` that a file can fill.
TEXT_COLUMNS = (
    "name",
    "order_number",
    "kind",
    "agency",
    "leader",
    "position",
    "kind_detail",
    "resource_type",
    "id_number",
    "contact",
    "home_unit",
    "state",
    "departure_point",
    "travel_method",
    "assignment",
    "qualifications",
    "pay",
    "remarks",
)
# The time of a check-in or release for which a file gives no date. The import's time is used.
UNKNOWN = "unknown"
# The columns of the table in an `order.import` entry.
ROW_COLUMNS = (
    "id",
    "parent",
    *TEXT_COLUMNS,
    "personnel",
    "days",
    "first_day",
    "departed_at",
    "eta",
    "checked_in_at",
    "released_at",
    "shifts",
)
# What the API reference says about each column.
_COLUMN_DESCRIPTIONS = {
    "id": "The id of the card to update, or a new id for a card to create.",
    "parent": "The id of the crew, unit or team that it is in: an existing card or an earlier row.",
    "name": "The person's name or the unit's ID. Every row needs one.",
    "order_number": "The request number, like `E-12`.",
    "kind": f"Every row needs one of: {', '.join(f'`{key}`' for key in KINDS)}.",
    "agency": "The agency or vendor that provides it.",
    "leader": "The name of its leader or operator.",
    "position": "A person's ICS position or job.",
    "kind_detail": "The kind of resource in words, like `Dozer`.",
    "resource_type": "Its ICS type, like `3`.",
    "id_number": "A badge, employee or member number.",
    "contact": "A phone number or radio call sign.",
    "home_unit": "Its home unit or base.",
    "state": "Its home state.",
    "departure_point": "Where it left from.",
    "travel_method": "How it travels to the incident.",
    "assignment": "Its assignment on the incident.",
    "qualifications": "Its other qualifications.",
    "pay": "Either `paid` or `volunteer`.",
    "remarks": "Any notes about it.",
    "personnel": "The number of people, from 0 to 9,999.",
    "days": "The length of its assignment, in days.",
    "first_day": "Its first work day, like `2026-08-23`.",
    "departed_at": "When it left, in ISO 8601 with an offset.",
    "eta": "When it is expected, in ISO 8601 with an offset.",
    "checked_in_at": (
        "When it checked in, in ISO 8601 with an offset, or `unknown` for the entry's `made_at`. "
        "Without this, a new card is expected."
    ),
    "released_at": (
        "When it was released, in ISO 8601 with an offset, or `unknown` for the entry's `made_at`."
    ),
    "shifts": (
        "Its shifts, with spaces between. Each is `START/END` in ISO 8601 with offsets, or "
        "`START/` if it has not ended."
    ),
}


class Add(EntryForm):
    title = "Add an expected resource"
    button = "Add it"
    name = Text("Name or unit ID", need="Enter a name")
    order_number = OrderNumber(
        "Request number",
        hint="Like E-12",
        description=(
            "No card that is expected, or is confirmed and still here, may have the same number."
        ),
    )
    agency = Text("Agency")
    kind = Choice("What it is", KINDS, need="Choose what it is", style="chips")
    personnel = Count("Number of people", when=("kind", tuple(KINDS)[1:]))
    eta = When("Expected at", ahead=True)


class Import(EntryForm):
    """A batch of a file's rows, which `import_plan` has already matched to the incident's cards."""

    title = "Import of resources"
    file = Text("File", description="The name of the file, for the record.")
    station = Hidden(
        description=(
            "The id of the station at which rows with `checked_in_at` check in. By default, the "
            "incident's first station."
        )
    )
    row = Rows(
        "Rows",
        {name: Column(name, description=_COLUMN_DESCRIPTIONS[name]) for name in ROW_COLUMNS},
        add="Add a row",
        need="List the rows",
    )
