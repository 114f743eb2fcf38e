"""The communications forms: the ICS 217A, the ICS 205 and the ICS 205A.

The 217A lists the channels that are available, the 205 assigns some of them for a period, and the
205A lists how to reach people.
"""

import re
from collections.abc import Iterator

from fieldapp.core import db
from fieldapp.core.access.permissions import TITLES
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.desk.workspaces import cached
from fieldapp.forms import Choice, Choices, Input, LongText, Text
from fieldapp.resources import spelling
from fieldapp.resources.models import Resource
from fieldapp.sections.planning import facts
from fieldapp.sections.planning.frequencies import Frequency

# The choice in a 205 row's `places` that puts the channel on every 204.
EVERYONE = "all"
_PROGRAMMED = ("name", "rx", "rx_tone", "tx", "tx_tone", "mode", "remarks")
_FUNCTION_HINT = "Like Command, Tactical, Ground-to-Air, Air-to-Air, Support or Dispatch"


def _programming_columns() -> dict[str, tuple[Input, float]]:
    """Return the columns that say how to program a radio, which the 217A and the 205 share."""
    wide = "In MHz, then N for narrow or W for wide, like 154.2800 N"
    return {
        "rx": (Frequency("RX Freq N or W", hint=wide), 1.5),
        "rx_tone": (Text("RX Tone/NAC"), 1.2),
        "tx": (Frequency("TX Freq N or W"), 1.5),
        "tx_tone": (Text("TX Tone/NAC"), 1.2),
        "mode": (Text("Mode (A, D, or M)", hint="Analog, digital or mixed"), 1),
        "remarks": (Text("Remarks"), 3),
    }


def _derive_previous_channels(draft: Draft) -> list[Row]:
    """Show the previous 217A's channels until the first entry makes this one a copy of it."""
    earlier = None if draft.begun else draft.workspace.before(draft)
    return earlier.rows(CHANNELS) if earlier else []


CHANNELS: Table = Table(
    "channels",
    "Channels",
    {
        "channel": (Text("Ch #"), 0.8),
        "configuration": (Text("Channel Configuration", hint="Like Repeater or Simplex"), 1.6),
        "name": (Text("Channel Name/Trunked Radio System Talkgroup", need="Name the channel"), 2.6),
        "users": (Text("Eligible Users"), 1.5),
        **_programming_columns(),
    },
    add="Add a channel",
    derive=_derive_previous_channels,
    importer="channels.upload",
)
AVAILABLE = define(
    Definition(
        "217a",
        "Channels available",
        "COMMUNICATIONS RESOURCE AVAILABILITY WORKSHEET",
        "logistics",
        (
            Blocks(
                "heading",
                "Band and description",
                (
                    Block("Frequency Band", {"band": Text("Frequency band")}),
                    Block(
                        "Description", {"description": Text("Description")}, beside=True, width=2
                    ),
                ),
            ),
            CHANNELS,
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "Prepared by"),),
        continues=True,
        in_plan=True,
        header=(("Incident Name", "incident"), ("Operational Period", "period")),
        landscape=True,
        footnote=(
            "Channels are as a mobile or portable radio is programmed; a repeater or base station "
            "has RX and TX the other way round. N is narrow band and W is wide. "
            "Modes: A analog, D digital, M mixed."
        ),
    )
)


def _channels_on_217a(draft: Draft, *, removed: bool = False) -> list[Row]:
    return draft.beside(AVAILABLE).rows(CHANNELS, removed=removed)


def _channel_offers(draft: Draft) -> dict[str, Row]:
    """Return the 217A's rows by key. Removed rows count, since the 205 may have picked one."""
    rows = (*_channels_on_217a(draft, removed=True), *_channels_on_217a(draft))
    return {row["key"]: {name: row[name] for name in ("channel", *_PROGRAMMED)} for row in rows}


def _place_choices(draft: Draft) -> dict[str, str]:
    places = facts.operational_places(draft.workspace).items()
    return {EVERYONE: "All", **{key: place.name for key, place in places if not place.closed}}


def _derive_place_names(draft: Draft) -> Iterator[Row]:
    """Yield the names of the places that the 205's channels are assigned to, by place id.

    They are derived facts of the "instructions" part, so that signing freezes them: renaming a
    place later does not change a signed 205.
    """
    ticked = (row.answers.get("places", "") for row in draft.written("channels").values())
    used = set(" ".join(ticked).split())
    yield {key: name for key, name in facts.place_names(draft.workspace).items() if key in used}


def _name_assignments(draft: Draft, content: Content) -> None:
    """Fill in each channel's Assignment column, preferring the place names that were frozen."""
    names = {
        EVERYONE: "All",
        **facts.place_names(draft.workspace),
        **first(content, "instructions"),
    }
    for row in content["channels"]:
        row["assignment"] = joined(*map(names.get, row["places"].split()), row["others"])


def is_for_place(channel: Row, place_id: str, name: str) -> bool:
    """Return whether a channel of the 205 is for a place.

    The place, or All, may be ticked in `places`, or typed in `others` as in "Div A, Group B".
    """
    typed = {_place_key(each) for each in re.split(r"[,;/&]| and ", channel["others"])}
    return bool(
        {EVERYONE, place_id} & set(channel["places"].split()) or typed & {"all", _place_key(name)}
    )


def _place_key(name: str) -> str:
    """Normalize a place's name, so that "Div. A" matches "Division A"."""
    return spelling.text_key(re.sub(r"(?i)^\s*div(ision|\b)", "div", name))


RADIO = define(
    Definition(
        "205",
        "Radio plan",
        "INCIDENT RADIO COMMUNICATIONS PLAN",
        "logistics",
        (
            Table(
                "channels",
                "4. Basic Radio Channel Use",
                {
                    PICK: (
                        Choice(
                            "From the 217A",
                            style="select",
                            hint="Or type it in below",
                            description=(
                                "The key of a row of the period's ICS 217A, which "
                                "supplies the fields that are left empty."
                            ),
                        ),
                        0,
                    ),
                    "zone_group": (Text("Zone Grp."), 0.8),
                    "channel": (Text("Ch #"), 0.8),
                    "function": (Text("Function", hint=_FUNCTION_HINT), 1.6),
                    "name": (
                        Text(
                            "Channel Name/Trunked Radio System Talkgroup",
                            need="Choose a channel from the 217A, or type its name",
                            need_when=UNPICKED,
                        ),
                        2.4,
                    ),
                    "places": (
                        Choices(
                            "On whose assignment lists",
                            style="chips",
                            description=(
                                "The ids of open branches, divisions, groups or staging "
                                "areas on the board, or `all` for every one."
                            ),
                        ),
                        0,
                    ),
                    "others": (Text("Anyone else that it is for", hint="Like Logistics"), 0),
                    "assignment": (Computed("Assignment"), 1.8),
                    **_programming_columns(),
                },
                add="Add a channel",
                leading=(PICK, "function", "places", "others"),
                options={
                    PICK: lambda draft: {
                        row["key"]: joined(row["channel"], row["name"], row["rx"], by=" · ")
                        for row in _channels_on_217a(draft)
                    },
                    "places": _place_choices,
                },
                offers=_channel_offers,
                order=lambda row: (
                    spelling.order_key(row["zone_group"]),
                    spelling.order_key(row["channel"]),
                ),
                hint="Whatever you leave empty comes from the 217A.",
                stretch=3,
            ),
            Blocks(
                "instructions",
                "Special instructions",
                (
                    Block(
                        "5. Special Instructions",
                        {"text": LongText("Special instructions")},
                        stretch=1,
                    ),
                ),
                derive=_derive_place_names,
            ),
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "6. Prepared by (Communications Unit Leader)"),),
        calculate=_name_assignments,
        in_plan=True,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Date/Time Prepared", "prepared"),
            ("3. Operational Period", "period"),
        ),
        landscape=True,
    )
)


def channel_for_function(draft: Draft, function: str) -> str:
    """Return the name and frequency of the 205's first channel for a `function` pattern, or ""."""
    rows = draft.beside(RADIO).content["channels"]
    row = next(
        (each for each in rows if re.search(function, each["function"], re.IGNORECASE)), None
    )
    return joined(row["name"], row["rx"]) if row else ""


@cached
def _contacts(workspace: Workspace) -> list[Row]:
    """Return the 205A's rows: everyone with a position, and whoever gave a contact at check-in."""
    rows: dict[str, Row] = {}
    for position, title in TITLES.items():
        for each in facts.holders(workspace)[position]:
            key = each.resource or each.member
            row = rows.setdefault(
                key, {"key": key, "name": each.display_name, "contact": each.contact}
            )
            ranked_title = f"Deputy {title}" if each.rank == "deputy" else title
            row["position"] = joined(row.get("position"), ranked_title)
    here = Resource.present(workspace.incident).where(Resource.confirmed_at.is_null(False))
    wanted = Resource.columns("id name leader position contact")
    for key, name, leader, position, contact in db.stored(
        here.where(Resource.contact != ""), *wanted
    ):
        job = joined(position, leader and name)
        rows.setdefault(
            key, {"key": key, "position": job, "name": leader or name, "contact": contact}
        )
    return list(rows.values())


def _by_last_name(row: Row) -> tuple[str, str]:
    name = row["name"].removesuffix("(T)").strip()
    last = name.partition(",")[0] if "," in name else name.rpartition(" ")[2]
    return spelling.text_key(last), spelling.text_key(name)


define(
    Definition(
        "205a",
        "Contact list",
        "COMMUNICATIONS LIST",
        "logistics",
        (
            Table(
                "contacts",
                "3. Basic Local Communications Information",
                {
                    "position": (Text("Incident Assigned Position"), 3),
                    "name": (Text("Name (Alphabetized)", need="Enter a name"), 3),
                    "contact": (Text("Method(s) of Contact (phone, pager, cell, etc.)"), 4),
                },
                add="Add a contact",
                derive=lambda draft: _contacts(draft.workspace),
                order=_by_last_name,
            ),
        ),
        preparers=("communications",),
        signers=(Signer("prepared", "4. Prepared by"),),
        caution="Sensitive information: not for public release",
        in_plan=True,
    )
)
