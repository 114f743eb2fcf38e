"""The ICS 216 and the ICS 217: how many radios each division needs, and on which channels."""

from collections import Counter
from collections.abc import Iterator

from peewee import chunked

from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined, total
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Content, Grid, Row, Table
from fieldapp.forms import Choice, Count, Text
from fieldapp.resources.vocabulary import TEAMS
from fieldapp.sections.planning import assignments, facts, radio
from fieldapp.sections.planning.frequencies import Frequency

_ELEMENTS_ON_A_PAGE = 9


def _own_channel(assignment: Draft) -> Row:
    """Return the 205's row for the channel that a place works on, or an empty row.

    Among the channels on its 204, one that is not for everyone is preferred, and then a tactical
    one.
    """
    planned = {row["key"]: row for row in assignment.beside(radio.RADIO).content["channels"]}
    channels = [
        planned[key]
        for row in assignment.content["channels"]
        if (key := row[PICK] or row["key"]) in planned
    ]
    channels.sort(
        key=lambda row: (
            radio.EVERYONE in row["places"].split(),
            "tac" not in row["function"].lower(),
        )
    )
    return next(iter(channels), {})


def _derive_units(draft: Draft) -> Iterator[Row]:
    """Give each supervisor and resource on the period's 204s a row, with the radios that it needs.

    A supervisor or a single resource needs one. A team needs one for each unit and one more.
    """
    cards = {card.resource.id: card for card in facts.cards(draft.workspace)}
    for assignment in assignments.lists_for_period(draft):
        people = assignment.first_row("personnel")
        channel = _own_channel(assignment)
        place = {"branch": people["branch"], "place": assignment.first_row("about")["sheet"]}
        place |= {
            "frequency": joined(channel.get("name"), channel.get("rx")),
            "channel": channel.get("key", ""),
        }
        if people["supervisor"]:
            who = f"Supervisor {people['supervisor']}"
            yield {"key": digest([assignment.sheet]), "unit": who, "radios": "1", **place}
        for row in assignment.content["resources"]:
            card = cards.get(row.get("resource", ""))
            radios = int(row.get("wanted") or 1)
            if card and card.resource.kind in TEAMS:
                radios += sum(each.kind != "person" for each in card.behind)
            unit = {"agency": card.resource.agency if card else "", "unit": row["identifier"]}
            yield {
                "key": digest([assignment.sheet, row["key"]]),
                "radios": str(radios),
                **unit,
                **place,
            }


def _group_by_place(_draft: Draft, content: Content) -> None:
    """Put the rows for each place together."""
    content["units"] = [row for rows in _units_by_place(content["units"]).values() for row in rows]


def _units_by_place(units: list[Row]) -> dict[str, list[Row]]:
    places: dict[str, list[Row]] = {}
    for row in units:
        places.setdefault(row["place"], []).append(row)
    return places


def _totals_grid(content: Content) -> Iterator[Grid]:
    """Yield the table of radios for each place, each branch and the whole incident."""
    places = _units_by_place(content["units"])
    rows = [
        [units[0]["branch"], name, str(total(units, "radios"))] for name, units in places.items()
    ]
    for branch in filter(None, dict.fromkeys(row["branch"] for row in content["units"])):
        within = [row for row in content["units"] if row["branch"] == branch]
        rows.append([branch, "All", str(total(within, "radios"))])
    rows.append(["Total", "", str(total(content["units"], "radios") or "")])
    yield Grid(
        "Radios by division or group",
        ["Branch", "Division/Group", "Radios"],
        [2, 3, 1],
        rows,
        totals=len(rows) - len(places),
        stretch=0.3,
    )


REQUIRED = define(
    Definition(
        "216",
        "Radios needed",
        "RADIO REQUIREMENTS WORKSHEET",
        "logistics",
        (
            Blocks(
                "heading",
                "Jurisdiction",
                (Block("2. Jurisdiction", {"jurisdiction": Text("Jurisdiction")}),),
                derive=lambda draft: [{"jurisdiction": draft.incident.agency}],
            ),
            Table(
                "units",
                "8. Agency, ID No. and Radio Requirements",
                {
                    "branch": (Text("4. Branch"), 1.2),
                    "place": (Text("7. Division/Group", need="Name the division or group"), 1.8),
                    "frequency": (Text("Frequency"), 2.6),
                    "agency": (Text("Agency"), 1.2),
                    "unit": (Text("ID No."), 3),
                    "radios": (Count("Radios"), 0.9),
                },
                add="Add a unit",
                derive=_derive_units,
                leading=("radios",),
                grids=_totals_grid,
            ),
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "6. Prepared by"),),
        calculate=_group_by_place,
        header=(("1. Incident Name", "incident"), ("3. Operational Period", "period")),
    )
)


def _channel_offers(draft: Draft) -> dict[str, Row]:
    """Return the 205's channels, as rows that the 217 can pick."""
    return {
        row["key"]: {
            "name": joined(row["channel"], row["name"], by=" "),
            "function": row["function"],
            "frequency": row["rx"],
        }
        for row in draft.beside(radio.RADIO).content["channels"]
    }


def _derive_radios(draft: Draft) -> Iterator[Row]:
    """Give each place on the 216 a row, which counts all its radios once, on its own channel."""
    units = draft.beside(REQUIRED).content["units"]
    channels = _channel_offers(draft)
    for place, place_units in _units_by_place(units).items():
        channel = channels.get(place_units[0].get("channel", ""), {"name": "No channel yet"})
        yield {
            "key": digest(place),
            "element": place,
            "radios": str(total(place_units, "radios")),
            **channel,
        }


def _radio_grids(content: Content) -> Iterator[Grid]:
    """Lay out the 217's rows with channels down the side and organizational elements across."""
    # `sums` is counted by (channel, element). None in either place stands for the total over all.
    rows = content["radios"]
    sums = Counter[tuple[object, object]]()
    channels = [(row["source"], row["function"], row["name"], row["frequency"]) for row in rows]
    for channel, row in zip(channels, rows, strict=True):
        for key in (
            (channel, row["element"]),
            (channel, None),
            (None, row["element"]),
            (None, None),
        ):
            sums[key] += int(row["radios"] or 0)
    elements = list(dict.fromkeys(row["element"] for row in rows)) or [""] * _ELEMENTS_ON_A_PAGE
    for page_elements in chunked(elements, _ELEMENTS_ON_A_PAGE):
        lines = [
            *((list(each), each) for each in dict.fromkeys(channels)),
            (["7. Total Radios Required", "", "", ""], None),
        ]
        yield Grid(
            "5. Radio Data, by 4. Incident Organization",
            ["Source", "Function", "Channel", "Frequency", *page_elements, "Total"],
            [1.8, 1.4, 1.9, 1.4, *[1.0] * len(page_elements), 0.8],
            [
                [*words, *(str(sums[key, each] or "") for each in (*page_elements, None))]
                for words, key in lines
            ],
            stretch=2,
        )


define(
    Definition(
        "217",
        "Frequency assignments",
        "RADIO FREQUENCY ASSIGNMENT WORKSHEET",
        "logistics",
        (
            Table(
                "radios",
                "Radios on each channel",
                {
                    "element": (Text("Organizational element", need="Say who needs them"), 2),
                    PICK: (
                        Choice(
                            "From the 205",
                            style="select",
                            description=(
                                "The key of a row of the period's ICS 205, which supplies "
                                "the fields that are left empty."
                            ),
                        ),
                        0,
                    ),
                    "name": (
                        Text("Channel", need="Choose a channel, or type it", need_when=UNPICKED),
                        2,
                    ),
                    "function": (Text("Function"), 1.5),
                    "frequency": (Frequency("Frequency"), 1.5),
                    "source": (Text("Source", hint="The radio cache or agency"), 1.5),
                    "radios": (Count("Radios"), 1),
                },
                add="Add radios",
                derive=_derive_radios,
                options={
                    PICK: lambda d: {key: row["name"] for key, row in _channel_offers(d).items()}
                },
                offers=_channel_offers,
                grids=_radio_grids,
                printed=False,
            ),
            Table(
                "agencies",
                "6. Agency Frequencies",
                {
                    "agency": (Text("Agency", need="Name the agency"), 2),
                    "function": (Text("Function"), 2),
                    "channel": (Text("Ch #"), 1),
                    "frequency": (Frequency("Frequency"), 2),
                },
                add="Add an agency’s frequency",
            ),
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "8. Prepared by"),),
        header=(
            ("1. Incident Name", "incident"),
            ("2. Date", "prepared"),
            ("3. Operational Period", "period"),
        ),
        landscape=True,
    )
)
