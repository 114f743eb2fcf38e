"""Accountable property: the ICS 219-9 records what is issued, and a 219-9A tag transfers it.

Property that has not been returned shows as a warning at its holder's check-out. An "issue" is one
row of the 219-9: an item that was handed to someone.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from fieldapp.core import db
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.desk import contents
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.derived_ids import derive_id
from fieldapp.desk.drafts import Draft
from fieldapp.desk.models import Document, FormRow
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.field.demob import paperwork_warnings, progress
from fieldapp.field.demob.models import Checkout
from fieldapp.forms import Choice, Text, When
from fieldapp.journal import News
from fieldapp.journal.models import Signature
from fieldapp.resources import hierarchy, summaries
from fieldapp.resources.models import Resource

_PREPARERS = ("supply", "communications", "ground_support", "facilities")
_TRANSFERRED = "Transferred"
_APPROVED = "approved"


def unreturned_issues(incident: Incident) -> list[FormRow]:
    """Return the issues that have been neither returned nor transferred on an approved tag."""
    issues = FormRow.select().where(FormRow.document == derive_id(incident.id, RECORD.number, ""))
    out = [
        row
        for row in issues.order_by(FormRow.added, FormRow.key)
        if row.added and not (row.removed or row.answers.get("returned"))
    ]
    gone = _transfer_tags(incident) if out else {}
    return [row for row in out if row.key not in gone]


def _unreturned_warnings(incident: Incident, resources: list[Resource]) -> dict[str, str]:
    """Return a check-out warning for each of the resources that still has property, by its id.

    Property counts against a resource if it was issued to one of its parts, or to a check-in that
    was merged into it.
    """
    out = unreturned_issues(incident) if resources else []
    parents = _load_parents({row.answers.get(PICK, "") for row in out})
    wanted = {r.id for r in resources}
    found = defaultdict(list)
    for row in out:
        key = row.answers.get(PICK)
        visited = set()
        while key and key not in wanted and key not in visited:
            visited.add(key)
            key = parents.get(key)
        if key and key in wanted:
            found[key].append(_item_label(row.answers))
    return {key: f"Property still out (219-9): {', '.join(items)}" for key, items in found.items()}


def _load_parents(ids: set[str]) -> dict[str, str | None]:
    """Map each id to the card that it was merged into, or else to the team that it is part of.

    Those cards are mapped in turn, up to the top of each team.
    """
    found: dict[str, str | None] = {}
    while ids := ids - {"", *found}:
        rows = db.stored(
            Resource.select().where(Resource.id << ids), *Resource.columns("id merged_into parent")
        )
        found |= dict.fromkeys(ids) | {key: merged_into or team for key, merged_into, team in rows}
        ids = set(filter(None, found.values()))
    return found


paperwork_warnings.WARNING_SOURCES.append(_unreturned_warnings)


def _item_label(row: Row) -> str:
    return joined(row.get("item"), row.get("serial"), by=" ")[:120]


def _transfer_tags(incident: Incident) -> dict[str, int]:
    """Return the number of the tag that transferred each issue, by the issue's key.

    Each tag is read as it was when last approved, so an edit since then transfers nothing.
    """
    approvals = (
        Signature.select(Document.serial, Signature.content)
        .join(Document, on=Document.signed_as(_APPROVED))
        .where(Document.incident == incident, Document.number == TAG.number)
    )
    found: Iterable[Any] = approvals.order_by(Signature.signed_at, Signature.seen).tuples()
    tags = sorted(dict(found).items())
    return {row[PICK]: serial for serial, tag in tags for row in tag["items"] if row[PICK]}


def _members_checking_out(incident: Incident) -> Iterator[str | None]:
    """Yield the members whose pages list unreturned property: those with an open check-out."""
    named = Resource.id << progress.still_open(incident).select(Checkout.resource)
    leaving = [each.kept for each in Resource.select().where(named)]
    cards = (*leaving, *hierarchy.descendants(leaving))
    return (key for each in cards for key in (each.holder_id, each.kept_by_id))


@cached_until_board_changes
def _all_card_labels(incident: Incident) -> dict[str, str]:
    """Return the label of every card, released ones too, since an old issue still names its own."""
    cards = summaries.summarize(Resource.select().where(Resource.incident == incident))
    return {each.id: each.label for each in cards}


@cached_until_board_changes
def _holder_choices(incident: Incident) -> dict[str, str]:
    return summaries.labels_with_teams(Resource.present(incident))


def _calculate_states(draft: Draft, content: Content) -> None:
    """Fill in each issue's state, and list what is still out first."""
    gone = _transfer_tags(draft.incident)
    for row in content["issues"]:
        tagged = f"{_TRANSFERRED}, tag {gone[row['key']]}" if row["key"] in gone else "Out"
        row["state"] = "Returned" if row["returned"] else tagged
    content["issues"].sort(key=lambda row: (row["state"] != "Out", _item_label(row).casefold()))


_ISSUES = Table(
    "issues",
    "Property issued",
    {
        "item": (Text("Item", need="Say what it is"), 2.2),
        "serial": (Text("Property or serial no."), 1.6),
        PICK: (
            Choice(
                "Issued to",
                style="select",
                hint="It shows at their check-out",
                description=(
                    "The id of the resource that has the item. It supplies `holder` if "
                    "that is left empty."
                ),
            ),
            0,
        ),
        "holder": (
            Text("Assigned to", hint="Or type a name", need="Say who has it", need_when=UNPICKED),
            2.2,
        ),
        "issued": (When("Issued", hint="If empty, the time you save"), 1.3),
        "returned": (When("Returned"), 1.3),
        "state": (Computed("State"), 1.3),
        "remarks": (Text("Condition or remarks"), 2.2),
    },
    add="Issue an item",
    options={PICK: lambda draft: _holder_choices(draft.incident)},
    offers=lambda d: {
        key: {"holder": label} for key, label in _all_card_labels(d.incident).items()
    },
    defaults={"issued": "now"},
    taps={"Returned": {"returned": "now"}},
)
RECORD = define(
    Definition(
        "219-9",
        "Accountable property",
        "ACCOUNTABLE PROPERTY ASSIGNMENT RECORD, ADAPTED",
        "logistics",
        (_ISSUES,),
        preparers=_PREPARERS,
        signers=(Signer("prepared", "Prepared by"),),
        per=Per.INCIDENT,
        calculate=_calculate_states,
        news=News.STAFF,
        concerns=_members_checking_out,
        header=(("Incident Name", "incident"), ("Incident Number", "number")),
        landscape=True,
    )
)


def _issue_offers(draft: Draft) -> dict[str, Row]:
    """Return the 219-9's issues, as rows that a tag can pick."""
    rows = draft.beside(RECORD).rows(_ISSUES)
    return {
        row["key"]: {name: row[name] for name in ("item", "serial", "holder", "returned")}
        for row in rows
    }


def _tag_faults(content: Content) -> Iterator[str]:
    if not content["items"]:
        yield "List the property"
    if not first(content, "transfer")["destination"]:
        yield "Say where it is going"


def _describe_tag(draft: Draft) -> tuple[str, str]:
    where = draft.typed("transfer").get("destination", "")
    line = contents.signature_lines(draft)[_APPROVED]
    unapproved = "Changed since it was approved" if line.amended else "Not approved"
    return where[:200], _TRANSFERRED if line.holds else unapproved


TAG = define(
    Definition(
        "219-9a",
        "Property transfer tag",
        "ACCOUNTABLE PROPERTY TRANSFER TAG, ADAPTED",
        "logistics",
        (
            Blocks(
                "transfer",
                "The transfer",
                (
                    Block("Transferred To (incident or unit)", {"destination": Text("Going to")}),
                    Block(
                        "Its Number",
                        {"destination_number": Text("That incident’s number")},
                        beside=True,
                    ),
                    Block("Taken By", {"taker": Text("Taken by")}),
                    Block(
                        "Owned By, and To Be Returned To",
                        {"owner": Text("To be returned to")},
                        beside=True,
                    ),
                ),
            ),
            Table(
                "items",
                "Property",
                {
                    PICK: (
                        Choice(
                            "From what is issued",
                            style="select",
                            description=(
                                "The key of a row of the ICS 219-9, which supplies the "
                                "fields that are left empty."
                            ),
                        ),
                        0,
                    ),
                    "item": (
                        Text("Item", need="Choose an item, or type it", need_when=UNPICKED),
                        3,
                    ),
                    "serial": (Text("Property or serial no."), 2),
                    "holder": (Text("Assigned to"), 2.4),
                    "remarks": (Text("Condition or remarks"), 2.4),
                },
                add="Add an item",
                options={
                    PICK: lambda draft: {
                        key: f"{_item_label(row)} ({row['holder']})"
                        for key, row in _issue_offers(draft).items()
                        if not row["returned"]
                    }
                },
                offers=_issue_offers,
            ),
        ),
        preparers=_PREPARERS,
        signers=(
            Signer("prepared", "Prepared by"),
            Signer(
                _APPROVED,
                "Transfer approved by",
                "Approve the transfer",
                positions=("supply", "logistics_chief", *CHIEFS),
            ),
        ),
        per=Per.START,
        start="Start a tag",
        describe=_describe_tag,
        faults=_tag_faults,
        news=News.STAFF,
        concerns=_members_checking_out,
        header=(
            ("Incident Name", "incident"),
            ("Incident Number", "number"),
            ("Tag No.", "serial"),
        ),
    )
)
