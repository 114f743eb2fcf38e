"""The ICS 220, Air Operations Summary.

Its aircraft come from the board, its frequencies from the 205, and its personnel from granted
positions and check-ins.
"""

import re
from collections.abc import Callable, Iterator

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Block, Blocks, Computed, Row, Table, by_time, listed
from fieldapp.forms import LongText, Text, When
from fieldapp.resources import census
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import UNFIT
from fieldapp.sections.planning import facts
from fieldapp.sections.planning.radio import channel_for_function
from fieldapp.tracking.board import cards

_PERSONNEL = {
    "director": "Air Operations Branch Director",
    "support": "Air Support Group Supervisor",
    "tactical": "Air Tactical Group Supervisor",
    "coordinator": "Helicopter Coordinator",
    "helibase": "Helibase Manager",
}
# The row of block 7 for each position code that someone may give at check-in.
_ROW_BY_POSITION_CODE = {
    "ASGS": "support",
    "ATGS": "tactical",
    "HLCO": "coordinator",
    "HEBM": "helibase",
}
# Each row of block 8: its label, and a pattern for what the 205 might call that function.
_FREQUENCIES = {
    "fixed": ("Air/Air Fixed-Wing", r"air\W*(to)?\W*air(?!.*rot)"),
    "rotary": ("Air/Air Rotary-Wing – Flight Following", r"rotor|rotary|flight foll"),
    "ground": ("Air/Ground", r"air\W*(to)?\W*ground|ground\W*(to)?\W*air"),
    "command": ("Command", r"command"),
    "deck": ("Deck Coordinator", r"deck"),
    "landing": ("Take-Off & Landing Coordinator", r"tolc|landing"),
    "guard": ("Air Guard", r"guard"),
}
# Matches a frequency in the aviation band, 118 to 136 MHz, in which radios use AM.
_AM_BAND = re.compile(r"\b1(1[89]|2\d|3[0-6])\.\d{4}")


def _derive_personnel(draft: Draft) -> Iterator[Row]:
    by_row = {row_key: list[facts.Person]() for row_key in _PERSONNEL}
    by_row["director"] = facts.in_charge(draft.workspace, "air_operations")
    for person in facts.individuals(draft.workspace).values():
        if row_key := _ROW_BY_POSITION_CODE.get(person.job[:4].upper()):
            by_row[row_key].append(person)
    for row in listed(_PERSONNEL):
        people = facts.as_row(by_row[row["key"]])
        yield row | {"name": people["name"], "phone": people["contact"]}


def _derive_frequencies(draft: Draft) -> Iterator[Row]:
    for key, (label, function) in _FREQUENCIES.items():
        channel = channel_for_function(draft, function)
        yield {"key": key, "label": label, "am" if _AM_BAND.search(channel) else "fm": channel}


def _aircraft_deriver(*, helicopters: bool) -> Callable[[Draft], Iterator[Row]]:
    """Return a `derive` function that lists the checked-in helicopters, or the other aircraft."""

    def derive(draft: Draft) -> Iterator[Row]:
        flying = Resource.present(draft.incident).where(
            Resource.kind == "aircraft", Resource.confirmed_at.is_null(False)
        )
        for each in flying.order_by(*Resource.request_number_order()):
            if (cards.colour(each) == "helicopter") == helicopters:
                place = facts.all_places(draft.workspace).get(each.place_id)
                yield {
                    "key": each.id,
                    "tail": each.licence or each.label,
                    "make": each.make,
                    "kind": census.kind_and_type(each),
                    "base": place.name if place else "",
                    "remarks": each.status_label if each.status in UNFIT else "",
                }

    return derive


def _aircraft_table(name: str, title: str, add: str, *, helicopters: bool) -> Table:
    return Table(
        name,
        title,
        {
            "tail": (Text("FAA N#", need="Enter its number or name"), 2),
            "kind": (Text("Category/Kind/Type"), 2.6),
            "make": (Text("Make/Model"), 1.8),
            "base": (Text("Base"), 1.8),
            "available": (Text("Available", hint="Like 0800"), 1),
            "start": (Text("Start"), 1),
            "remarks": (Text("Remarks"), 2.6),
        },
        add=add,
        derive=_aircraft_deriver(helicopters=helicopters),
    )


define(
    Definition(
        "220",
        "Air operations",
        "AIR OPERATIONS SUMMARY",
        "operations",
        (
            Blocks(
                "summary",
                "Daylight, alerts and restrictions",
                (
                    Block(
                        "3. Daylight",
                        {"sunrise": Text("Sunrise"), "sunset": Text("Sunset")},
                        width=0.5,
                    ),
                    Block(
                        "4. Remarks",
                        {"remarks": LongText("Safety notes, hazards and special equipment")},
                        beside=True,
                        width=1.6,
                    ),
                    Block(
                        "5. Ready Alert Aircraft",
                        {"medivac": Text("Medivac"), "new_incident": Text("New Incident")},
                        beside=True,
                    ),
                    Block(
                        "6. Temporary Flight Restriction",
                        {
                            "restriction": Text("Number"),
                            "altitude": Text("Altitude"),
                            "center": Text("Center Point"),
                        },
                        beside=True,
                    ),
                ),
            ),
            Table(
                "personnel",
                "7. Personnel",
                {
                    "label": (Computed("Position"), 3),
                    "name": (Text("Name"), 2.2),
                    "phone": (Text("Phone Number"), 1.8),
                },
                derive=_derive_personnel,
                preprinted=listed(_PERSONNEL),
            ),
            Table(
                "frequencies",
                "8. Frequencies",
                {"label": (Computed("Use"), 3.2), "am": (Text("AM"), 1.8), "fm": (Text("FM"), 2.8)},
                derive=_derive_frequencies,
                preprinted=listed({key: label for key, (label, _) in _FREQUENCIES.items()}),
                beside=True,
            ),
            _aircraft_table(
                "fixed_wing", "9. Fixed-Wing", "Add a fixed-wing aircraft", helicopters=False
            ),
            _aircraft_table("helicopters", "10. Helicopters", "Add a helicopter", helicopters=True),
            Table(
                "missions",
                "12. Task/Mission/Assignment",
                {
                    "function": (
                        Text("Category/Kind/Type and Function", need="Say what flies, and why"),
                        2.4,
                    ),
                    "load": (
                        LongText("Personnel or Cargo, or Instructions for Tactical Aircraft"),
                        4.6,
                    ),
                    "at": (When("Mission Start", ahead=True), 1.4),
                    "origin": (Text("Fly From"), 1.5),
                    "destination": (Text("Fly To"), 1.5),
                },
                add="Add a mission",
                order=by_time,
                carried=False,
                new_page=True,
            ),
        ),
        preparers=("air_operations", "operations_chief"),
        signers=(Signer("prepared", "11. Prepared by"),),
        in_plan=True,
        landscape=True,
    )
)
