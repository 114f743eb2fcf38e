"""The entry forms for adding and describing vehicles, and for signing the 218."""

from fieldapp.field.checkin.forms import OrderNumber
from fieldapp.forms import CAPITALS_KEYBOARD, EntryForm, Reference, Text
from fieldapp.journal.edits import EditForm
from fieldapp.resources.models import VEHICLE_COLUMNS
from fieldapp.web.printing.signed_lists import SignListing


class Details(EntryForm):
    kind_detail = Text("Classification", hint="Like bus, pickup or generator")
    make = Text("Make")
    capacity = Text("Capacity or size", hint="Like 3/4 ton or 50 kW")
    features = Text("Features", hint="Like 4WD or winch")
    licence = Text("License or ID number", attrs=CAPITALS_KEYBOARD)
    radio_id = Text("Incident ID number", hint="If it was given one here")


class Add(Details):
    title = "Add a vehicle"
    intro = (
        "For one that came with no crew, like a rental. It joins the check-in list and the board."
    )
    button = "Add it"
    first = ("name", "agency")
    name = Text("Name", need="Enter a name", hint="Like Pickup 301")
    agency = Text("Agency or owner", need="Enter the agency or owner")
    order_number = OrderNumber("Request number")


class Edit(Details, EditForm):
    title = "Vehicle details"
    editable = ("kind_detail", *VEHICLE_COLUMNS)
    resource = Reference(
        need="Name the vehicle",
        description="The id of the vehicle's card, or of the resource that came with it.",
    )


class Sign(SignListing):
    title = button = "Sign the inventory"
