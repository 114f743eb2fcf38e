"""The entry forms for an incident's details, its operational periods and its stations."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from fieldapp.core.incidents.models import STATION_KINDS
from fieldapp.forms import (
    Choice,
    Count,
    EntryForm,
    Form,
    LongText,
    Reference,
    Text,
    Tick,
    ValueType,
    When,
)
from fieldapp.journal.edits import EditForm

LONGEST_PERIOD_HOURS = 168
_MORE_FOLD = "More about the incident"
_WIFI_FOLD = "Put the Wi-Fi on its poster"
_STATION_ID = "The station's id, which is the id of the entry that added it."
_VERBATIM_ATTRS = {"autocapitalize": "none", "autocomplete": "off", "spellcheck": "false"}


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime", "Factory"})}


def find_zone(typed: str) -> str:
    """Return the IANA name of a time zone that was typed in any case, or raise ValueError."""
    try:
        return _zones()[typed.strip().lower().replace(" ", "_")]
    except KeyError:
        raise ValueError("Choose a time zone like America/Denver") from None


class Zone(Choice):
    value_type = ValueType(
        "TimeZone",
        "The IANA name of a time zone, like `America/Denver`. Capitals do not matter, and a "
        "space can stand for an underscore.",
    )

    def __init__(self, label: str, **others: Any) -> None:
        names = {name: name.replace("_", " ") for name in _zones().values()}
        super().__init__(label, names, style="select", attrs={"data-local-zone": ""}, **others)

    def parse(self, typed: str) -> str:
        return find_zone(typed)


def period_hours(label: str, **options: Any) -> Count:
    return Count(label, least=1, most=LONGEST_PERIOD_HOURS, **options)


class IncidentFields(Form):
    """The fields that starting an incident and editing it have in common."""

    name = Text("Incident name", need="Enter the incident’s name")
    timezone = Zone(
        "Time zone",
        need="Choose the incident’s time zone",
        description="Send an IANA name, like `America/Denver`.",
    )
    auto_confirm = Tick(
        "Confirm arrivals automatically",
        hint="For when nobody is recording. Anyone who scans a poster becomes a member.",
    )
    exercise = Tick(
        "An exercise",
        hint="Every screen and printed form then says so.",
        fold=_MORE_FOLD,
    )
    number = Text("Incident number", fold=_MORE_FOLD)
    definition = Text("Kind of incident", hint="Like wildfire, flood or parade", fold=_MORE_FOLD)
    complexity = Choice(
        "Complexity level",
        {level: level for level in "12345"},
        hint="1 is the most complex",
        style="chips",
        fold=_MORE_FOLD,
    )
    agency = Text("Host agency", fold=_MORE_FOLD)
    agency_address = LongText("Host agency’s address", fold=_MORE_FOLD)


class IncidentEdit(IncidentFields, EditForm):
    title = "Change the incident’s details"
    editable = (
        "name",
        "timezone",
        "auto_confirm",
        "small",
        "exercise",
        "number",
        "definition",
        "complexity",
        "agency",
        "agency_address",
    )
    small = Tick(
        "A small incident or event",
        hint="People sign themselves out, and the ICS desks are folded away.",
    )


class Close(EntryForm):
    title = button = "Close the incident"
    intro = (
        "Posters stop letting people in. Entries still on phones are kept when they arrive, "
        "and marked late. You can reopen it."
    )


class Reopen(EntryForm):
    title = button = "Reopen the incident"


class Periods(EntryForm):
    title = "Change the operational periods"
    intro = "The period running at that time ends there. Earlier periods stay as they are."
    starts = When("A new period starts at", ahead=True, need="Enter when the new schedule starts")
    hours = period_hours("Hours in each period", need="Enter how many hours a period lasts")
    then_hours = period_hours(
        "Hours in every second period",
        hint="Only if they differ, like a 14-hour day and 10 at night",
    )


class WifiName(Text):
    value_type = ValueType(
        "WifiName",
        "A network name of printable characters, up to 32 bytes in UTF-8.",
        max_length=32,
    )

    def parse(self, typed: str) -> str:
        if len(typed.encode()) > 32 or not typed.isprintable():
            raise ValueError("Enter a network name of 32 letters or fewer")
        return typed


class WifiPassword(Text):
    value_type = ValueType(
        "WifiPassword",
        "A password of at least 8 printable characters.",
        pattern=".{8,}",
        max_length=64,
    )

    def parse(self, typed: str) -> str:
        if not (8 <= len(typed) <= 64 and typed.isprintable()):
            raise ValueError("Enter 8 to 64 characters, or nothing for an open network")
        return typed


class StationAdd(EntryForm):
    title = button = "Add a station"
    name = Text("Station name", need="Enter the station’s name", hint="Like North Staging")
    kind = Choice("Kind of place", STATION_KINDS, need="Choose the kind of place", style="chips")
    place = Text("Where it is", hint="An address or directions")
    wifi_name = WifiName(
        "Wi-Fi network", hint="Exactly as phones list it", attrs=_VERBATIM_ATTRS, fold=_WIFI_FOLD
    )
    wifi_password = WifiPassword(
        "Wi-Fi password", hint="It is printed on the poster", attrs=_VERBATIM_ATTRS, fold=_WIFI_FOLD
    )


class StationEdit(StationAdd, EditForm):
    title = "Change a station"
    button = "Save"
    editable = ("name", "kind", "place", "wifi_name", "wifi_password")
    station = Reference(need="Name the station", description=_STATION_ID)


class NewCode(EntryForm):
    title = button = "Replace the poster’s code"
    intro = (
        "Its posters and its link for the road stop letting new phones in, so print and send "
        "new ones. Check-ins already saved on phones still arrive, unconfirmed."
    )
    station = Reference(need="Name the station", description=_STATION_ID)
