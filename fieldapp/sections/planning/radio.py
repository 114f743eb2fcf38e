"""The 217A's channels, the 205 that is picked from them, and the 205A's contacts."""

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

EVERYONE = "all"
_PROGRAMMED = ("name", "rx", "rx_tone", "tx", "tx_tone", "mode", "remarks")
_FUNCTIONS = "Like Command, Tactical, Ground-to-Air, Air-to-Air, Support or Dispatch"


def _programming() -> dict[str, tuple[Input, float]]:
    wide = "In MHz, then N for narrow or W for wide, like 154.2800 N"
    return {
        "rx": (Frequency("RX Freq N or W", hint=wide), 1.5),
        "rx_tone": (Text("RX Tone/NAC"), 1.2),
        "tx": (Frequency("TX Freq N or W"), 1.5),
        "tx_tone": (Text("TX Tone/NAC"), 1.2),
        "mode": (Text("Mode (A, D, or M)", hint="Analog, digital or mixed"), 1),
        "remarks": (Text("Remarks"), 3),
    }


def _last_list(draft: Draft) -> list[Row]:
    """Until a period's list is written on, and so becomes a copy, it shows the last one."""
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
        **_programming(),
    },
    add="Add a channel",
    derive=_last_list,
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


def _available(draft: Draft, *, removed: bool = False) -> list[Row]:
    return draft.beside(AVAILABLE).rows(CHANNELS, removed=removed)


def _offers(draft: Draft) -> dict[str, Row]:
    rows = (*_available(draft, removed=True), *_available(draft))
    return {row["key"]: {name: row[name] for name in ("channel", *_PROGRAMMED)} for row in rows}


def _assignable(draft: Draft) -> dict[str, str]:
    places = facts.operational(draft.workspace).items()
    return {EVERYONE: "All", **{key: place.name for key, place in places if not place.closed}}


def _place_names(draft: Draft) -> Iterator[Row]:
    """Those that its channels name. They are derived, so that a signature fixes them."""
    ticked = (row.answers.get("places", "") for row in draft.written("channels").values())
    used = set(" ".join(ticked).split())
    yield {key: name for key, name in facts.place_names(draft.workspace).items() if key in used}


def _name_assignments(draft: Draft, content: Content) -> None:
    names = {
        EVERYONE: "All",
        **facts.place_names(draft.workspace),
        **first(content, "instructions"),
    }
    for row in content["channels"]:
        row["assignment"] = joined(*map(names.get, row["places"].split()), row["others"])


def serves(channel: Row, place_id: str, name: str) -> bool:
    """A place is ticked for it, or typed in a list like "Div A, Group B"."""
    typed = {_plain(each) for each in re.split(r"[,;/&]| and ", channel["others"])}
    return bool(
        {EVERYONE, place_id} & set(channel["places"].split()) or typed & {"all", _plain(name)}
    )


def _plain(name: str) -> str:
    return spelling.letters(re.sub(r"(?i)^\s*div(ision|\b)", "div", name))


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
                    PICK: (Choice("From the 217A", style="select", hint="Or type it in below"), 0),
                    "zone_group": (Text("Zone Grp."), 0.8),
                    "channel": (Text("Ch #"), 0.8),
                    "function": (Text("Function", hint=_FUNCTIONS), 1.6),
                    "name": (
                        Text(
                            "Channel Name/Trunked Radio System Talkgroup",
                            need="Choose a channel from the 217A, or type its name",
                            need_when=UNPICKED,
                        ),
                        2.4,
                    ),
                    "places": (Choices("On whose assignment lists", style="chips"), 0),
                    "others": (Text("Anyone else that it is for", hint="Like Logistics"), 0),
                    "assignment": (Computed("Assignment"), 1.8),
                    **_programming(),
                },
                add="Add a channel",
                leading=(PICK, "function", "places", "others"),
                options={
                    PICK: lambda draft: {
                        row["key"]: joined(row["channel"], row["name"], row["rx"], by=" · ")
                        for row in _available(draft)
                    },
                    "places": _assignable,
                },
                offers=_offers,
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
                derive=_place_names,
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


def tuned_for(draft: Draft, function: str) -> str:
    """The 205's first channel whose function matches a pattern, in a few words."""
    rows = draft.beside(RADIO).content["channels"]
    row = next(
        (each for each in rows if re.search(function, each["function"], re.IGNORECASE)), None
    )
    return joined(row["name"], row["rx"]) if row else ""


@cached
def _contacts(workspace: Workspace) -> list[Row]:
    """Everyone with a position, and whoever gave a way to reach them at check-in."""
    rows: dict[str, Row] = {}
    for position, title in TITLES.items():
        for each in facts.holders(workspace)[position]:
            key = each.resource or each.member
            row = rows.setdefault(key, {"key": key, "name": each.listed, "contact": each.contact})
            held = f"Deputy {title}" if each.rank == "deputy" else title
            row["position"] = joined(row.get("position"), held)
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
    return spelling.letters(last), spelling.letters(name)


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
