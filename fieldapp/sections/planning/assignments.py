"""The ICS 204, Assignment List. There is one for each place in each period.

Its leaders come from the 203, its resources from the board, its work from the 215 and its channels
from the 205. A draft's `sheet` is the id of its place.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined, total
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.drafts import Draft, Workspace, preload_drafts
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.desk.workspaces import cached
from fieldapp.forms import Choice, Count, LongText, Text, Tick
from fieldapp.resources import spelling
from fieldapp.sections.planning import facts, radio
from fieldapp.sections.planning.organization import ORGANIZATION
from fieldapp.sections.planning.tactics import TACTICS, kind_of
from fieldapp.tracking.board.rack import Card

# These kinds of place always have a 204. Other kinds have one only if someone writes on it.
ALWAYS_PLANNED = ("division", "group")
_LEADERS = ("supervisor", "director", "chief")


def _places_on_203(draft: Draft) -> dict[str, Row]:
    """Return the 203's rows of branches, divisions and groups for the same period, by place id."""
    return {row["key"]: row for row in draft.beside(ORGANIZATION).content["places"]}


def _derive_personnel(draft: Draft) -> Iterator[Row]:
    """Fill block 4 from the 203. The `_ids` facts let each leader's phone find this list."""
    places = _places_on_203(draft)
    own = places.get(draft.sheet, {})
    branch = own if own.get("heads") else places.get(own.get("branch", ""), {})
    own = {} if own is branch else own
    chiefs = facts.as_row(facts.in_charge(draft.workspace, "operations_chief"))
    chief_name = draft.beside(ORGANIZATION).first_row("operations")["operations_chief"]
    # If another name was typed on the 203, the position holder's contact and ids do not apply.
    is_holder = chief_name == chiefs["name"]
    yield {
        "chief": chief_name,
        "chief_contact": chiefs["contact"] if is_holder else "",
        "director": branch.get("name", ""),
        "director_contact": branch.get("contact", ""),
        "supervisor": own.get("name", ""),
        "supervisor_contact": own.get("contact", ""),
        "branch": branch.get("place", ""),
        "supervisor_ids": own.get("who", ""),
        "director_ids": branch.get("who", ""),
        "chief_ids": chiefs["who"] if is_holder else "",
    }


def _calculate(draft: Draft, content: Content) -> None:
    """Collect the leaders' ids in `who`, and make sure that no resource is listed twice.

    A resource that was picked by hand gets a second, derived row if the board then moves it here.
    The picked row stays.
    """
    people = first(content, "personnel")
    rows = content["resources"]
    ids = (
        people.get(f"{key}_ids") or facts.ids_for_names(draft.workspace, people[key])
        for key in _LEADERS
    )
    people["who"] = joined(*ids, by=" ")
    picked = {row[PICK]: row for row in rows if row[PICK] and row[PICK] != row["key"]}
    for row in [each for each in rows if each["key"] in picked and not each[PICK]]:
        picked[row["key"]]["notes"] = picked[row["key"]]["notes"] or row["notes"]
        rows.remove(row)


@cached
def _resource_rows(workspace: Workspace) -> dict[str, Row]:
    """Return a row of block 5 for every card on the board, by resource id."""
    return {card.resource.id: _resource_row(card) for card in facts.cards(workspace)}


def _resource_row(card: Card) -> Row:
    resource = card.resource
    leader_card = next((each for each in card.behind if each.id == resource.led_by_id), resource)
    if resource.kind == "person":
        identifier = joined(resource.order_number, resource.position or resource.name, by=" ")
        leader = resource.name
    else:
        identifier = resource.label
        leader = resource.leader if leader_card is resource else leader_card.person
    return {
        "resource": resource.id,
        "identifier": identifier,
        "leader": leader,
        "persons": str(card.people),
        "contact": leader_card.contact or resource.contact,
    }


def _derive_resources(draft: Draft) -> Iterator[Row]:
    """Fill block 5 with the board's cards in this place, and then what the 215 still needs.

    The place's supervisor is left out, being named in block 4.
    """
    supervisors = _places_on_203(draft).get(draft.sheet, {}).get("who", "").split()
    tactics = _line_on_215(draft)
    zone = draft.incident.zone
    arrival = clock.parse_instant(tactics.get("arrival", ""))
    report = joined(
        tactics.get("reporting"), clock.show_time(arrival, zone) if arrival else "", by=" at "
    )
    notes = {"notes": report and f"Report: {report}"}
    rows = _resource_rows(draft.workspace)
    for card in facts.cards_at(draft.workspace)[draft.sheet]:
        if card.resource.id not in supervisors or card.resource.kind != "person":
            row = rows.get(card.resource.id) or _resource_row(card)
            yield {"key": card.resource.id} | row | notes
    if tactics:
        yield from (row | notes for row in _unfilled_needs(draft))


def _unfilled_needs(draft: Draft) -> Iterator[Row]:
    """Yield a "TBD" row for each kind of resource that the 215 needs here and nobody has found.

    A resource that was picked from elsewhere on the board counts towards the need.
    """
    picks = {
        row.answers.get(PICK) for row in draft.written("resources").values() if not row.removed
    }
    coming = Counter(
        spelling.text_key(kind_of(card))
        for card in facts.cards(draft.workspace)
        if card.resource.id in picks and card not in facts.cards_at(draft.workspace)[draft.sheet]
    )
    by_kind = defaultdict(list)
    for row in draft.beside(TACTICS).content["resources"]:
        if row["where"] == draft.sheet:
            by_kind[spelling.text_key(row["kind"])].append(row)
    for kind, rows in by_kind.items():
        if (need := total(rows, "need") - coming[kind]) > 0:
            identifier = f"TBD: {need} × {rows[0]['kind']}"
            yield {"key": rows[0]["key"], "identifier": identifier, "wanted": str(need)}


def _line_on_215(draft: Draft) -> Row:
    """Return this place's line of the 215, or an empty row if it has none."""
    worksheet = draft.beside(TACTICS)
    rows = worksheet.content["assignments"] if worksheet.begun else ()
    return next((row for row in rows if row["key"] == draft.sheet), {})


def _derive_work(draft: Draft) -> Iterator[Row]:
    tactics = _line_on_215(draft)
    equipment = (
        tactics.get("equipment") and f"Special equipment and supplies: {tactics['equipment']}"
    )
    yield {
        "work": tactics.get("work", ""),
        "instructions": joined(tactics.get("instructions"), equipment, by="\n"),
    }


def lists_for_period(draft: Draft) -> list[Draft]:
    """Return the 204s for the period of `draft`, which may be any form, less those left out."""
    preload_drafts(
        draft.workspace.draft_for(ASSIGNMENTS, each)
        for each in draft.workspace.documents(ASSIGNMENTS, draft.period)
    )
    places = facts.operational_places(draft.workspace).items()
    found = ((place, draft.beside(ASSIGNMENTS, key)) for key, place in places if not place.closed)
    return [
        each
        for place, each in found
        if (place.kind in ALWAYS_PLANNED or each.has_words)
        and not each.typed("personnel").get("left_out")
    ]


def _resource_choices(draft: Draft) -> dict[str, str]:
    """Return the choices for picking a resource: each card's label and place, by resource id."""
    places = facts.all_places(draft.workspace)
    return {
        card.resource.id: f"{card.resource.label} ({places[card.resource.place_id].name})"
        if card.resource.place_id in places
        else card.resource.label
        for card in facts.cards(draft.workspace)
    }


def _channel_row(row: Row) -> Row:
    """Turn a channel of the 205 into a row of block 8."""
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


def _channels_on_205(draft: Draft) -> list[Row]:
    return draft.beside(radio.RADIO).content["channels"]


def _derive_channels(draft: Draft) -> Iterator[Row]:
    name = facts.place_names(draft.workspace).get(draft.sheet, "")
    for row in _channels_on_205(draft):
        if radio.is_for_place(row, draft.sheet, name):
            yield {"key": row["key"]} | _channel_row(row)


RESOURCES = Table(
    "resources",
    "5. Resources Assigned",
    {
        PICK: (
            Choice(
                "From the board",
                style="select",
                hint="Or type one in below",
                description=(
                    "The id of a resource on the board. Its card supplies the fields that "
                    "are left empty."
                ),
            ),
            0,
        ),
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
    derive=_derive_resources,
    carries=lambda written: not written.removed,
    options={PICK: _resource_choices},
    offers=lambda draft: _resource_rows(draft.workspace),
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
                derive=_derive_personnel,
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
                derive=_derive_work,
                yields=True,
            ),
            Table(
                "channels",
                "8. Communications",
                {
                    PICK: (
                        Choice(
                            "From the 205",
                            style="select",
                            hint="Or type a contact in below",
                            description=(
                                "The key of a row of the period's ICS 205, which "
                                "supplies the fields that are left empty."
                            ),
                        ),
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
                derive=_derive_channels,
                options={
                    PICK: lambda d: {
                        row["key"]: _channel_row(row)["name"] for row in _channels_on_205(d)
                    }
                },
                offers=lambda draft: {
                    row["key"]: _channel_row(row) for row in _channels_on_205(draft)
                },
            ),
        ),
        preparers=("resources", "operations_chief"),
        signers=(Signer("prepared", "9. Prepared by"),),
        per=Per.PLACE,
        sheets=facts.place_names,
        calculate=_calculate,
        in_plan=True,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Operational Period", "period"),
            ("3. Division, Group or Area", "sheet"),
        ),
    )
)
