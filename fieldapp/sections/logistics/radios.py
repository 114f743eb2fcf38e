"""The 216 and the 217: how many radios each division needs, and on which channels."""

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


def _own_channel(listed: Draft) -> Row:
    """The first on a place's 204 that is not for everyone, or else a tactical one."""
    planned = {row["key"]: row for row in listed.beside(radio.RADIO).content["channels"]}
    theirs = [
        planned[key]
        for row in listed.content["channels"]
        if (key := row[PICK] or row["key"]) in planned
    ]
    theirs.sort(
        key=lambda row: (
            radio.EVERYONE in row["places"].split(),
            "tac" not in row["function"].lower(),
        )
    )
    return next(iter(theirs), {})


def _units(draft: Draft) -> Iterator[Row]:
    """One radio for a supervisor or a single resource. A team has one more than it has units."""
    cards = {card.resource.id: card for card in facts.cards(draft.workspace)}
    for listed in assignments.lists(draft):
        people, channel = listed.one("personnel"), _own_channel(listed)
        place = {"branch": people["branch"], "place": listed.one("about")["sheet"]}
        place |= {
            "frequency": joined(channel.get("name"), channel.get("rx")),
            "channel": channel.get("key", ""),
        }
        if people["supervisor"]:
            who = f"Supervisor {people['supervisor']}"
            yield {"key": digest([listed.sheet]), "unit": who, "radios": "1", **place}
        for row in listed.content["resources"]:
            card, radios = cards.get(row.get("resource", "")), int(row.get("wanted") or 1)
            if card and card.resource.kind in TEAMS:
                radios += sum(each.kind != "person" for each in card.behind)
            unit = {"agency": card.resource.agency if card else "", "unit": row["identifier"]}
            yield {
                "key": digest([listed.sheet, row["key"]]),
                "radios": str(radios),
                **unit,
                **place,
            }


def _group(_draft: Draft, content: Content) -> None:
    content["units"] = [row for rows in _at_each(content["units"]).values() for row in rows]


def _at_each(units: list[Row]) -> dict[str, list[Row]]:
    places: dict[str, list[Row]] = {}
    for row in units:
        places.setdefault(row["place"], []).append(row)
    return places


def _by_place(content: Content) -> Iterator[Grid]:
    places = _at_each(content["units"])
    rows = [[some[0]["branch"], name, str(total(some, "radios"))] for name, some in places.items()]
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
                derive=_units,
                leading=("radios",),
                grids=_by_place,
            ),
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "6. Prepared by"),),
        calculate=_group,
        header=(("1. Incident Name", "incident"), ("3. Operational Period", "period")),
    )
)


def _channels(draft: Draft) -> dict[str, Row]:
    return {
        row["key"]: {
            "name": joined(row["channel"], row["name"], by=" "),
            "function": row["function"],
            "frequency": row["rx"],
        }
        for row in draft.beside(radio.RADIO).content["channels"]
    }


def _allocated(draft: Draft) -> Iterator[Row]:
    """Each place's radios are counted once, on its own channel."""
    units, channels = draft.beside(REQUIRED).content["units"], _channels(draft)
    for place, theirs in _at_each(units).items():
        channel = channels.get(theirs[0].get("channel", ""), {"name": "No channel yet"})
        yield {
            "key": digest(place),
            "element": place,
            "radios": str(total(theirs, "radios")),
            **channel,
        }


def _matrix(content: Content) -> Iterator[Grid]:
    rows, sums = content["radios"], Counter[tuple[object, object]]()
    named = [(row["source"], row["function"], row["name"], row["frequency"]) for row in rows]
    for channel, row in zip(named, rows, strict=True):
        for key in (
            (channel, row["element"]),
            (channel, None),
            (None, row["element"]),
            (None, None),
        ):
            sums[key] += int(row["radios"] or 0)
    elements = list(dict.fromkeys(row["element"] for row in rows)) or [""] * _ELEMENTS_ON_A_PAGE
    for some in chunked(elements, _ELEMENTS_ON_A_PAGE):
        lines = [
            *((list(each), each) for each in dict.fromkeys(named)),
            (["7. Total Radios Required", "", "", ""], None),
        ]
        yield Grid(
            "5. Radio Data, by 4. Incident Organization",
            ["Source", "Function", "Channel", "Frequency", *some, "Total"],
            [1.8, 1.4, 1.9, 1.4, *[1.0] * len(some), 0.8],
            [
                [*words, *(str(sums[key, each] or "") for each in (*some, None))]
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
                    PICK: (Choice("From the 205", style="select"), 0),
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
                derive=_allocated,
                options={PICK: lambda d: {key: row["name"] for key, row in _channels(d).items()}},
                offers=_channels,
                grids=_matrix,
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
