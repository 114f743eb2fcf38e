"""The entry forms for checking in, and for the recorder's work on check-ins."""

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, staff
from fieldapp.forms import (
    CAPITALS_KEYBOARD,
    Choice,
    Column,
    Count,
    Day,
    EntryForm,
    Hidden,
    LongText,
    Reference,
    Rows,
    SignatureField,
    Text,
    Tick,
    ValueType,
    When,
    YesNo,
)
from fieldapp.journal.edits import EditForm
from fieldapp.resources import spelling
from fieldapp.resources.models import DETAIL_COLUMNS, Resource
from fieldapp.resources.vocabulary import KINDS, PAY, TEAMS

# The kinds of resource that can be listed as units of a team.
UNITS = {key: KINDS[key] for key in ("engine", "crew", "equipment", "aircraft")}
_NOT_A_PERSON = ("kind", (*UNITS, *TEAMS))
# In days.
LONGEST_ASSIGNMENT = 999
_MORE_DETAILS = "More details (can wait)"
_CAPITALIZE_WORDS = {"autocapitalize": "words"}


class OrderNumber(Text):
    """A request number, put into its usual spelling however it was typed."""

    value_type = ValueType(
        "OrderNumber",
        "An order or request number like `E-12` or `E-209.3.1`. The server tidies the spelling, "
        "so `e12` is `E-12`. A number in any other scheme is kept, in capitals.",
    )

    def parse(self, typed: str) -> str:
        return spelling.order_number(typed)


def _head_count() -> Count:
    return Count(
        "Number of people",
        hint="Count the leader. It can wait if you list them, or they join by your code.",
        when=_NOT_A_PERSON,
    )


class Details(EntryForm):
    """The blocks of the 211 that can be finished later, named after `Resource`'s columns."""

    order_number = OrderNumber(
        "Request number",
        hint="If you have one, like E-12",
        attrs=CAPITALS_KEYBOARD,
        fold=_MORE_DETAILS,
    )
    position = Text(
        "ICS position",
        hint="Like STEN or Safety Officer",
        fold=_MORE_DETAILS,
        description="The job that the person or leader does here. It grants no rights.",
    )
    contact = Text(
        "Phone or radio on this incident", attrs={"autocomplete": "tel"}, fold=_MORE_DETAILS
    )
    home_unit = Text("Home unit", attrs=_CAPITALIZE_WORDS, fold=_MORE_DETAILS)
    home_address = Text("Home unit’s address", fold=_MORE_DETAILS)
    state = Text("Home state", attrs=CAPITALS_KEYBOARD, fold=_MORE_DETAILS)
    kind_detail = Text(
        "Kind",
        hint="Like dozer or helicopter",
        when=_NOT_A_PERSON,
        fold=_MORE_DETAILS,
        description="The kind of resource in the sender's own words, for block 5 of the 211.",
    )
    resource_type = Text(
        "Type",
        hint="Like 1, 3 or 6",
        fold=_MORE_DETAILS,
        description="The resource's ICS type, which grades its capability.",
    )
    category = Text("Category", hint="Like firefighting or medical", fold=_MORE_DETAILS)
    departure_point = Text("Departure point", attrs=_CAPITALIZE_WORDS, fold=_MORE_DETAILS)
    departed_at = When("Time of departure", fold=_MORE_DETAILS)
    travel_method = Text("Method of travel", hint="Like engine, bus or own car", fold=_MORE_DETAILS)
    assignment = Text("Assignment when dispatched", fold=_MORE_DETAILS)
    qualifications = Text("Other qualifications", fold=_MORE_DETAILS)
    id_number = Text(
        "Your ID number", hint="If your agency or group gave you one", fold=_MORE_DETAILS
    )
    pay = Choice("Paid or volunteer", PAY, style="chips", fold=_MORE_DETAILS)
    first_day = Day("First work day", hint="If it was before you got here", fold=_MORE_DETAILS)
    days = Count("Days in this assignment", least=1, most=LONGEST_ASSIGNMENT, fold=_MORE_DETAILS)
    remarks = LongText("Remarks", fold=_MORE_DETAILS)


def unit_rows(when: tuple[str, tuple[str, ...]] | None = None, fold: str = "") -> Rows:
    """Return the table for listing a team's engines, crews and machines, one to a line."""
    columns = {
        "name": Column("Unit ID"),
        "leader": Column("In charge", description="The name of the unit's leader."),
        "personnel": Column("People", count=True, description="The number of people on the unit."),
        "kind": Column(
            "What it is",
            UNITS,
            further=True,
            description="The kind of unit. By default, it is an engine.",
        ),
        "agency": Column(
            "From, if different",
            further=True,
            description="The unit's agency. By default, it is the team's.",
        ),
        "order_number": Column("Request no.", further=True),
    }
    # A strike team of engines has five.
    return Rows(
        "Engines, crews and machines in the team",
        columns,
        add="Add a unit",
        least_rows=5 if fold else 1,
        when=when,
        fold=fold,
    )


def person_rows(when: tuple[str, tuple[str, ...]] | None = None, fold: str = "") -> Rows:
    """Return the table for listing the people of a crew or team by name."""
    columns = {
        "name": Column("Person", description="The person's name."),
        "position": Column("Job", description="The person's ICS position. It grants no rights."),
        "unit": Column(
            "On unit, if any",
            description=(
                "The ID of the team's unit that the person is on. The end of the ID is "
                "enough if only one unit ends that way. By default, they are directly in "
                "the crew or team."
            ),
        ),
    }
    return Rows("People by name", columns, add="Add a person", when=when, fold=fold)


def extra_tick() -> Tick:
    """Return the tick box by which someone joining a team adds to its head count."""
    return Tick(
        "The leader did not count us",
        hint="Tick this if you are joining from outside",
        description=(
            "Whether those who are joining are in addition to the number of people that "
            "the team gave. By default, they are among that number."
        ),
    )


class CheckIn(Details):
    title = button = "Check in"
    first = ("station", "name", "agency", "kind", "identifier", "personnel", "unit", "person")

    station = Choice(
        "Station",
        need="Scan the poster at your check-in station",
        need_when=("team", ("",)),
        style="select",
        description=(
            "The code on the station's poster, or the station's code for checking in "
            "from the road. Staff may send the station's id instead. With `team` it may "
            "be left out, and is then the team's station."
        ),
    )
    team = Hidden(
        description=(
            "A team's code, which puts the resource in that team. It is the last part "
            "of the address in the QR code that the team's leader shows."
        )
    )
    extra = extra_tick()
    holder = YesNo(
        "Is this you?",
        name="self",
        description=(
            "Whether this is the check-in of the person who holds the device. By "
            "default, only the device's first check-in is."
        ),
    )
    name = Text(
        "Your name",
        need="Enter a name",
        attrs={"autocomplete": "name", **_CAPITALIZE_WORDS},
        description=(
            "The person's name. For a unit or team with an `identifier`, it is the "
            "leader's name. For one without, it is the name of the unit or team."
        ),
    )
    agency = Text(
        "Agency",
        need="Enter the agency, company or group",
        attrs={"autocomplete": "organization", **_CAPITALIZE_WORDS},
    )
    kind = Choice(
        "What is checking in?",
        KINDS,
        style="chips",
        description=(
            "The kind of resource. By default it is a person, or a crew if `personnel` "
            "is more than 1 or any units or people are listed."
        ),
    )
    identifier = Text(
        "Unit or team ID",
        hint="Like Engine 41 or Strike Team 9610",
        when=_NOT_A_PERSON,
        description="The ID of the unit or team. Sending it makes `name` the leader's name.",
    )
    personnel = _head_count()
    unit = unit_rows(("kind", TEAMS), "Type the units yourself (or they join by your code)")
    person = person_rows(_NOT_A_PERSON, "List people by name (can wait)")
    at = When(
        "Arrived at",
        hint="If empty, the time you save",
        fold=_MORE_DETAILS,
        description=(
            "When the resource arrived. By default, this is the entry's `made_at`. "
            "Except for a check-in from the road, it may be at most a day after that."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        """Hide what the poster or the team's code has already answered. Staff choose a station."""
        self.holder.control = "reference"
        self.kind.data = self.kind.data or "person"
        if not self.team.data:
            del self["team"], self["extra"]
        else:
            # Only a person or a single unit joins a team, and a unit has to say which it is.
            self.kind.options = {"person": KINDS["person"], **UNITS}
            self.identifier.need = "Enter the unit’s ID, or choose Person"
            self.identifier.hint, self.personnel.hint = "Like Engine 41", "Count yourself"
        if self.holder.data == "no":
            self.name.label.text = "Name of the person, or of the leader"
            for field in (self.name, self.agency, self.contact):
                field.attrs = {**field.attrs, "autocomplete": "off"}
        if self.station.data or "team" in self or not staff(actor):
            self.station.control = "hidden"
        else:
            self.station.options = {each.id: each.name for each in actor.incident.stations()}
            self.station.attrs = {"data-sticky": ""}
            self.station.data = next(iter(self.station.options))


class Edit(Details, EditForm):
    title = "Correct a check-in"
    first = ("name", "agency", "kind", "leader", "personnel", "checked_in_at")
    editable = (*first, *DETAIL_COLUMNS)

    resource = Reference(
        description="The id of the resource to correct. By default, it is the sender's own."
    )
    name = Text("Name or unit ID")
    agency = Text("Agency")
    kind = Choice("What it is", KINDS, style="chips", description="The kind of resource.")
    leader = Text(
        "Leader",
        hint="Another person’s name hands it over to them",
        when=_NOT_A_PERSON,
        description=(
            "The leader's name. Another person's name hands the unit over to that "
            "person, and a new spelling of the same name only corrects it."
        ),
    )
    personnel = _head_count()
    checked_in_at = When("Arrived at")

    def prepare(self, actor: Actor) -> None:
        """Show every field, with none hidden in a fold."""
        for field in self.inputs():
            field.fold = ""


class AddParts(EntryForm):
    title = "Add people or units"
    button = "Add them"
    resource = Reference(
        description="The id of the crew or team to add to. By default, it is the sender's own."
    )
    person = person_rows()
    unit = unit_rows()


class Confirm(EntryForm):
    title = "Confirm a check-in"
    button = "Confirm"
    resource = Reference(
        need="Name the resource",
        description="The id of the check-in to confirm, or of the expected card to check in.",
    )
    card = Hidden(
        description=(
            "The id of the expected card that this check-in takes over, or `none`. By "
            "default, it is the expected card with the same request number."
        )
    )
    station = Hidden(
        description=(
            "When `resource` is an expected card, the id of the station at which it "
            "checks in. By default, it is the card's own station, or else the "
            "incident's first."
        )
    )


class TurnAway(EntryForm):
    title = "Turn away, or remove from the list"
    intro = "The record is kept, but no longer counted. A recorder can put it back."
    button = "Remove from the list"
    resource = Reference(
        need="Name the resource",
        description="The id of the check-in or expected card to take off the list.",
    )
    reason = Text("Reason", need="Say why", hint="They will see this")


class Merge(EntryForm):
    title = "Merge a duplicate"
    intro = "The two count as one card, with the records of both. You can unmerge them later."
    button = "Merge"
    resource = Reference(need="Name the duplicate", description="The id of the duplicate check-in.")
    into = Choice(
        "The record to keep",
        need="Choose the record to keep",
        style="select",
        description="The id of the resource to merge it into.",
    )

    def prepare(self, actor: Actor) -> None:
        shown = Resource.columns("id name order_number agency checked_in_at")
        present = Resource.present(actor.incident).select(*shown)
        self.into.options = {
            each.id: f"{each.label[:60]}, {each.agency[:30]}, in "
            f"{clock.show(each.checked_in_at, actor.incident.zone)}"
            for each in present.where(Resource.id != self.resource.data)
        }


class Attach(Merge):
    title = "Put in a crew or team"
    intro = "For someone who checked in alone but came with a team. They are counted once."
    button = "Put in the team"
    resource = Reference(need="Name the duplicate", description="The id of the resource to move.")
    into = Choice(
        "Crew or team",
        hint="Leave it unchosen to stand alone",
        style="select",
        description="The id of the crew or team. If it is empty, the resource leaves its team.",
    )


class Unmerge(EntryForm):
    title = "Unmerge a check-in"
    button = "Unmerge"
    resource = Reference(
        need="Name the check-in that was merged away",
        description="The id of the check-in that was merged away.",
    )


class Distinct(EntryForm):
    title = "Not a duplicate"
    resource = Reference(
        need="Name the resource",
        description="The id of the check-in that was offered as a possible duplicate.",
    )
    other = Hidden(
        description=(
            "The id of the check-in that it differs from. By default, it is the one "
            "that it was offered with."
        )
    )


class SignList(EntryForm):
    title = button = "Sign the check-in list"
    intro = "Your signature covers the list as this page shows it (block 17)."
    station = Reference(
        need="Name the station", description="The id of the station whose list is signed."
    )
    version = Hidden(
        description=(
            "The id of the last entry that had changed the list when the signer saw it, "
            "or `none` if the list was empty. By default, the signature covers the list "
            "as it is when the entry arrives."
        )
    )
    signature = SignatureField()
