from fieldapp.field.checkin.forms import OrderNumber
from fieldapp.forms import Choice, Column, Count, EntryForm, Hidden, Rows, Text, When
from fieldapp.resources.vocabulary import KINDS

# The columns of `Resource` that a file can fill.
TEXTS = (
    *("name", "order_number", "kind", "agency", "leader", "position", "kind_detail"),
    *("resource_type", "id_number", "contact", "home_unit", "state", "departure_point"),
    *("travel_method", "assignment", "qualifications", "pay", "remarks"),
)
FILLED = (*TEXTS, "personnel", "days", "first_day", "departed_at", "eta")
ROW = ("id", "parent", *FILLED, "checked_in_at", "released_at", "shifts")
# For a check-in or release that a file gives no date for. It counts from the import.
UNKNOWN = "unknown"


class Add(EntryForm):
    title = "Add an expected resource"
    button = "Add it"
    name = Text("Name or unit ID", need="Enter a name")
    order_number = OrderNumber("Request number", hint="Like E-12")
    agency = Text("Agency")
    kind = Choice("What it is", KINDS, need="Choose what it is", style="chips")
    personnel = Count("Number of people", when=("kind", tuple(KINDS)[1:]))
    eta = When("Expected at", ahead=True)


class Import(EntryForm):
    """One entry carries a part of a file, which `plan` has already matched to the incident."""

    title = "Import of resources"
    file = Text("File")
    station = Hidden()
    row = Rows("Rows", {name: Column(name) for name in ROW}, add="Add a row", need="List the rows")
