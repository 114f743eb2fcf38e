"""The 204: its leaders from the 203, its resources from the board, its channels from the 205."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined, total
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.drafts import Draft, Workspace, read_together
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.desk.workspaces import cached
from fieldapp.forms import Choice, Count, LongText, Text, Tick
from fieldapp.resources import spelling
from fieldapp.sections.planning import facts, radio
from fieldapp.sections.planning.organization import ORGANIZATION
from fieldapp.sections.planning.tactics import TACTICS, kind_of
from fieldapp.tracking.board.rack import Card

ALWAYS_PLANNED = ("division", "group")
_LEADERS = ("supervisor", "director", "chief")


def _listed(draft: Draft) -> dict[str, Row]:
    return {row["key"]: row for row in draft.beside(ORGANIZATION).content["places"]}


def _personnel(draft: Draft) -> Iterator[Row]:
    listed = _listed(draft)
    own = listed.get(draft.sheet, {})
    branch = own if own.get("heads") else listed.get(own.get("branch", ""), {})
    own = {} if own is branch else own
    chiefs = facts.as_row(facts.in_charge(draft.workspace, "operations_chief"))
    named = draft.beside(ORGANIZATION).one("operations")["operations_chief"]
    yield {
        **{"chief": named, "chief_contact": chiefs["contact"] * (named == chiefs["name"])},
        **{"director": branch.get("name", ""), "director_contact": branch.get("contact", "")},
        **{"supervisor": own.get("name", ""), "supervisor_contact": own.get("contact", "")},
        "branch": branch.get("place", ""),
        **{"supervisor_ids": own.get("who", ""), "director_ids": branch.get("who", "")},
        "chief_ids": chiefs["who"] * (named == chiefs["name"]),
    }


def _settle(draft: Draft, content: Content) -> None:
    """A resource that was picked, and that the board has since moved here, is listed once."""
    people, rows = first(content, "personnel"), content["resources"]
    ids = (
        people.get(f"{key}_ids") or facts.called(draft.workspace, people[key]) for key in _LEADERS
    )
    people["who"] = joined(*ids, by=" ")
    picked = {row[PICK]: row for row in rows if row[PICK] and row[PICK] != row["key"]}
    for row in [each for each in rows if each["key"] in picked and not each[PICK]]:
        picked[row["key"]]["notes"] = picked[row["key"]]["notes"] or row["notes"]
        rows.remove(row)


@cached
def _rows(workspace: Workspace) -> dict[str, Row]:
    return {card.resource.id: _row(card) for card in facts.cards(workspace)}


def _row(card: Card) -> Row:
    resource = card.resource
    leading = next((each for each in card.behind if each.id == resource.led_by_id), resource)
    alone = resource.kind == "person"
    return {
        "resource": resource.id,
        "identifier": joined(resource.order_number, resource.position or resource.name, by=" ")
        if alone
        else resource.label,
        "leader": resource.name
        if alone
        else leading.person
        if leading is not resource
        else resource.leader,
        "persons": str(card.people),
        "contact": leading.contact or resource.contact,
    }


def _resources(draft: Draft) -> Iterator[Row]:
    """Its supervisor is in block 4."""
    supervisors = _listed(draft).get(draft.sheet, {}).get("who", "").split()
    tactics, zone = _tactics(draft), draft.incident.zone
    arrival = clock.parse_instant(tactics.get("arrival", ""))
    report = joined(
        tactics.get("reporting"), clock.show_time(arrival, zone) if arrival else "", by=" at "
    )
    notes, rows = {"notes": report and f"Report: {report}"}, _rows(draft.workspace)
    for card in facts.cards_at(draft.workspace)[draft.sheet]:
        if card.resource.id not in supervisors or card.resource.kind != "person":
            yield {"key": card.resource.id} | (rows.get(card.resource.id) or _row(card)) | notes
    yield from (row | notes for row in (_still_needed(draft) if tactics else ()))


def _still_needed(draft: Draft) -> Iterator[Row]:
    """What the 215 needs here, less what has been picked from elsewhere on the board."""
    picks = {
        row.answers.get(PICK) for row in draft.written("resources").values() if not row.removed
    }
    coming = Counter(
        spelling.letters(kind_of(card))
        for card in facts.cards(draft.workspace)
        if card.resource.id in picks and card not in facts.cards_at(draft.workspace)[draft.sheet]
    )
    by_kind = defaultdict(list)
    for row in draft.beside(TACTICS).content["resources"]:
        if row["where"] == draft.sheet:
            by_kind[spelling.letters(row["kind"])].append(row)
    for kind, rows in by_kind.items():
        if (need := total(rows, "need") - coming[kind]) > 0:
            identifier = f"TBD: {need} × {rows[0]['kind']}"
            yield {"key": rows[0]["key"], "identifier": identifier, "wanted": str(need)}


def _tactics(draft: Draft) -> Row:
    """This place's line of the 215, if there is one."""
    worksheet = draft.beside(TACTICS)
    rows = worksheet.content["assignments"] if worksheet.begun else ()
    return next((row for row in rows if row["key"] == draft.sheet), {})


def _work(draft: Draft) -> Iterator[Row]:
    said = _tactics(draft)
    equipment = said.get("equipment") and f"Special equipment and supplies: {said['equipment']}"
    yield {
        "work": said.get("work", ""),
        "instructions": joined(said.get("instructions"), equipment, by="\n"),
    }


def lists(draft: Draft) -> list[Draft]:
    """The assignment lists of another form's period."""
    read_together(
        draft.workspace.draft_for(ASSIGNMENTS, each)
        for each in draft.workspace.documents(ASSIGNMENTS, draft.period)
    )
    places = facts.operational(draft.workspace).items()
    found = ((place, draft.beside(ASSIGNMENTS, key)) for key, place in places if not place.closed)
    return [
        each
        for place, each in found
        if (place.kind in ALWAYS_PLANNED or each.has_words)
        and not each.typed("personnel").get("left_out")
    ]


def _cards(draft: Draft) -> dict[str, str]:
    places = facts.all_places(draft.workspace)
    return {
        card.resource.id: f"{card.resource.label} ({places[card.resource.place_id].name})"
        if card.resource.place_id in places
        else card.resource.label
        for card in facts.cards(draft.workspace)
    }


def _channel(row: Row) -> Row:
    same = row["rx"] == row["tx"] and row["rx_tone"] == row["tx_tone"]
    ways = [("", "rx")] if same else [("RX", "rx"), ("TX", "tx")]
    programmed = (
        joined(way, row[key], row[f"{key}_tone"] and f"tone {row[f'{key}_tone']}", by=" ")
        for way, key in ways
        if row[key]
    )
    where = (
        row["zone_group"] and f"Zone {row['zone_group']}",
        row["channel"] and f"Ch {row['channel']}",
    )
    return {
        "name": joined(row["name"], row["function"], by=" / "),
        "contact": joined("Radio", *where, *programmed),
    }


def _radio_plan(draft: Draft) -> list[Row]:
    return draft.beside(radio.RADIO).content["channels"]


def _channels(draft: Draft) -> Iterator[Row]:
    name = facts.place_names(draft.workspace).get(draft.sheet, "")
    for row in _radio_plan(draft):
        if radio.serves(row, draft.sheet, name):
            yield {"key": row["key"]} | _channel(row)


RESOURCES = Table(
    "resources",
    "5. Resources Assigned",
    {
        PICK: (Choice("From the board", style="select", hint="Or type one in below"), 0),
        "identifier": (
            Text(
                "Resource Identifier",
                need="Choose a resource, or type it or TBD",
                need_when=UNPICKED,
            ),
            2.4,
        ),
        "leader": (Text("Leader"), 2),
        "persons": (Count("# of Persons"), 1),
        "contact": (Text("Contact (e.g., phone, pager, radio frequency, etc.)"), 2.6),
        "notes": (Text("Reporting Location, Special Equipment and Supplies, Remarks, Notes"), 3.2),
    },
    add="Add a resource",
    derive=_resources,
    carries=lambda written: not written.removed,
    options={PICK: _cards},
    offers=lambda draft: _rows(draft.workspace),
    hint="Whatever you leave empty comes from its card. Changing this does not move the card.",
    stretch=3,
)
ASSIGNMENTS = define(
    Definition(
        "204",
        "Assignments",
        "ASSIGNMENT LIST",
        "operations",
        (
            Blocks(
                "personnel",
                "Who is in charge",
                (
                    Block(
                        "4. Operations Personnel",
                        {
                            "chief": Text("Operations Section Chief"),
                            "director": Text("Branch Director"),
                            "supervisor": Text("Division/Group Supervisor"),
                        },
                        width=3,
                    ),
                    Block(
                        "Contact Number(s)",
                        {
                            "chief_contact": Text("Chief’s contact"),
                            "director_contact": Text("Director’s contact"),
                            "supervisor_contact": Text("Supervisor’s contact"),
                        },
                        beside=True,
                        width=3,
                    ),
                    Block("Branch", {"branch": Computed("Branch")}, beside=True, width=1.3),
                ),
                settings={"left_out": Tick("Leave this assignment out of this period’s plan")},
                leading=("chief", "chief_contact", "director", "director_contact"),
                derive=_personnel,
                tied={key: (f"{key}_contact", f"{key}_ids") for key in _LEADERS},
                not_carried=("left_out",),
                hint="These follow the ICS 203. A supervisor chosen there has it on their phone.",
            ),
            RESOURCES,
            Blocks(
                "work",
                "The work",
                (
                    Block("6. Work Assignments", {"work": LongText("Work assignments")}, stretch=2),
                    Block(
                        "7. Special Instructions",
                        {
                            "instructions": LongText(
                                "Special instructions", hint="Hazards, precautions, drop points"
                            )
                        },
                        stretch=1,
                    ),
                ),
                derive=_work,
                yields=True,
            ),
            Table(
                "channels",
                "8. Communications",
                {
                    PICK: (
                        Choice("From the 205", style="select", hint="Or type a contact in below"),
                        0,
                    ),
                    "name": (
                        Text(
                            "Name/Function",
                            need="Choose a channel, or type a name",
                            need_when=UNPICKED,
                        ),
                        2,
                    ),
                    "contact": (
                        Text("Primary Contact: cell, pager, or radio (frequency/channel)"),
                        4,
                    ),
                },
                add="Add a channel or number",
                derive=_channels,
                options={
                    PICK: lambda d: {row["key"]: _channel(row)["name"] for row in _radio_plan(d)}
                },
                offers=lambda draft: {row["key"]: _channel(row) for row in _radio_plan(draft)},
            ),
        ),
        preparers=("resources", "operations_chief"),
        signers=(Signer("prepared", "9. Prepared by"),),
        per=Per.PLACE,
        sheets=facts.place_names,
        calculate=_settle,
        in_plan=True,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Operational Period", "period"),
            ("3. Division, Group or Area", "sheet"),
        ),
    )
)
