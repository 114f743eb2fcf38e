from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, staff
from fieldapp.forms import (
    CAPITALS,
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
    When,
    YesNo,
)
from fieldapp.journal.edits import EditForm
from fieldapp.resources import spelling
from fieldapp.resources.models import DETAILS, Resource
from fieldapp.resources.vocabulary import KINDS, PAY, TEAMS

UNITS = {key: KINDS[key] for key in ("engine", "crew", "equipment", "aircraft")}
_NOT_A_PERSON = ("kind", (*UNITS, *TEAMS))
LONGEST_ASSIGNMENT = 999
_LATER = "More details (can wait)"
_WORDS = {"autocapitalize": "words"}


class OrderNumber(Text):
    def parse(self, typed: str) -> str:
        return spelling.order_number(typed)


def _head_count() -> Count:
    return Count(
        "Number of people",
        hint="Count the leader. Leave it empty if you list everyone.",
        when=_NOT_A_PERSON,
    )


class Details(EntryForm):
    """The blocks of the 211 that can be finished later, named as `Resource` names them."""

    order_number = OrderNumber(
        "Request number", hint="If you have one, like E-12", attrs=CAPITALS, fold=_LATER
    )
    position = Text("ICS position", hint="Like STEN or Safety Officer", fold=_LATER)
    contact = Text("Phone or radio on this incident", attrs={"autocomplete": "tel"}, fold=_LATER)
    home_unit = Text("Home unit", attrs=_WORDS, fold=_LATER)
    home_address = Text("Home unit’s address", fold=_LATER)
    state = Text("Home state", attrs=CAPITALS, fold=_LATER)
    kind_detail = Text("Kind", hint="Like dozer or helicopter", when=_NOT_A_PERSON, fold=_LATER)
    resource_type = Text("Type", hint="Like 1, 3 or 6", fold=_LATER)
    category = Text("Category", hint="Like firefighting or medical", fold=_LATER)
    departure_point = Text("Departure point", attrs=_WORDS, fold=_LATER)
    departed_at = When("Time of departure", fold=_LATER)
    travel_method = Text("Method of travel", hint="Like engine, bus or own car", fold=_LATER)
    assignment = Text("Assignment when dispatched", fold=_LATER)
    qualifications = Text("Other qualifications", fold=_LATER)
    id_number = Text("Your ID number", hint="If your agency or group gave you one", fold=_LATER)
    pay = Choice("Paid or volunteer", PAY, style="chips", fold=_LATER)
    first_day = Day("First work day", hint="If it was before you got here", fold=_LATER)
    days = Count("Days in this assignment", least=1, most=LONGEST_ASSIGNMENT, fold=_LATER)
    remarks = LongText("Remarks", fold=_LATER)


def unit_rows(when: tuple[str, tuple[str, ...]] | None = None) -> Rows:
    columns = {
        "name": Column("Unit ID"),
        "kind": Column("What it is", UNITS),
        "leader": Column("In charge"),
        "personnel": Column("People on it", count=True),
        "agency": Column("From, if different"),
        "order_number": Column("Request no."),
    }
    return Rows("Engines, crews and machines in the team", columns, add="Add a unit", when=when)


def person_rows(when: tuple[str, tuple[str, ...]] | None = None, fold: str = "") -> Rows:
    columns = {
        "name": Column("Person"),
        "position": Column("Job"),
        "unit": Column("On unit, if any"),
    }
    return Rows("People by name", columns, add="Add a person", when=when, fold=fold)


def extra_tick() -> Tick:
    return Tick("The leader did not count us", hint="Tick this if you are joining from outside")


class CheckIn(Details):
    title = button = "Check in"
    first = ("station", "name", "agency", "kind", "identifier", "personnel", "unit", "person")

    station = Choice(
        "Station",
        need="Scan the poster at your check-in station",
        need_when=("team", ("",)),
        style="select",
    )
    # A leader's code, which puts them in that team.
    team = Hidden()
    extra = extra_tick()
    holder = YesNo("Is this you?", name="self")
    name = Text("Your name", need="Enter a name", attrs={"autocomplete": "name", **_WORDS})
    agency = Text(
        "Agency",
        need="Enter the agency, company or group",
        attrs={"autocomplete": "organization", **_WORDS},
    )
    kind = Choice("What is checking in?", KINDS, style="chips")
    identifier = Text(
        "Unit or team ID", hint="Like Engine 41 or Strike Team 9610", when=_NOT_A_PERSON
    )
    personnel = _head_count()
    unit = unit_rows(("kind", TEAMS))
    person = person_rows(_NOT_A_PERSON, "List people by name (can wait)")
    at = When("Arrived at", hint="If empty, the time you save", fold=_LATER)

    def prepare(self, actor: Actor) -> None:
        self.holder.control = "reference"
        self.kind.data = self.kind.data or "person"
        if not self.team.data:
            del self["team"], self["extra"]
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
    editable = (*first, *DETAILS)

    resource = Reference()
    name = Text("Name or unit ID")
    agency = Text("Agency")
    kind = Choice("What it is", KINDS, style="chips")
    leader = Text("Leader", hint="Another person’s name hands it over to them", when=_NOT_A_PERSON)
    personnel = _head_count()
    checked_in_at = When("Arrived at")

    def prepare(self, actor: Actor) -> None:
        for field in self.inputs():
            field.fold = ""


class AddParts(EntryForm):
    title = "Add people or units"
    button = "Add them"
    resource = Reference()
    person = person_rows()
    unit = unit_rows()


class Confirm(EntryForm):
    title = "Confirm a check-in"
    button = "Confirm"
    resource = Reference(need="Name the resource")
    card = Hidden()
    station = Hidden()


class TurnAway(EntryForm):
    title = "Turn away or take off the list"
    intro = "The record is kept, but no longer counted. A recorder can put it back."
    button = "Take off the list"
    resource = Reference(need="Name the resource")
    reason = Text("Reason", need="Say why", hint="They will see this")


class Merge(EntryForm):
    title = "Merge a duplicate"
    intro = "The two count as one card, with the records of both. You can unmerge them later."
    button = "Merge"
    resource = Reference(need="Name the duplicate")
    into = Choice("The record to keep", need="Choose the record to keep", style="select")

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
    into = Choice("Crew or team", hint="Leave it unchosen to stand alone", style="select")


class Unmerge(EntryForm):
    title = "Unmerge a check-in"
    button = "Unmerge"
    resource = Reference(need="Name the check-in that was merged away")


class Distinct(EntryForm):
    title = "Not a duplicate"
    resource = Reference(need="Name the resource")
    other = Hidden()


class SignList(EntryForm):
    title = button = "Sign the check-in list"
    intro = "Your signature covers the list as this page shows it (block 17)."
    station = Reference(need="Name the station")
    version = Hidden()
    signature = SignatureField()
