"""The ICS 213RR, Resource Request Message.

It is a desk form that any member can start from the field, with the rules in actions_requests.py.
The section chief, Logistics and Finance then sign it, in that order.
"""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.cache import memoized
from fieldapp.desk import contents
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import COMMANDER, SECTIONS, Definition, Per, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.models import Document
from fieldapp.desk.parts import Block, Blocks, Computed, Content, Table
from fieldapp.forms import Choice, Count, LongText, Text, When
from fieldapp.journal import News

PRIORITIES = {"urgent": "Urgent", "routine": "Routine", "low": "Low"}
# The sections whose chief a request can be sent to, each with a one-word name.
SECTION_NAMES = {key: title.split()[0] for key, (title, _) in SECTIONS.items()}
FILLED = "Filled"
CLOSED = "Closed"
TO_FILL = "Approved, and being filled"
_SECTION_CHIEFS = tuple(chief for _, chief in SECTIONS.values())
_LOGISTICS = ("logistics_chief", "supply", "support_director")
_FINANCE = ("finance_chief", "procurement", "cost")
_WITH_LOGISTICS = "With Logistics"
_WITH_FINANCE = "With Finance"
_PARTLY_FILLED = "Partly filled"
# What Logistics and Finance fill in later, which the section chief's signature does not cover.
_FILLED_IN_LATER = ("order.estimated", "order.cost", "logistics", "finance")

ORDER = Table(
    "order",
    "4. Order",
    {
        "quantity": (Count("Qty."), 0.7),
        "kind": (Text("Kind"), 1),
        "type": (Text("Type"), 0.8),
        "description": (Text("Detailed Item Description", need="Describe the item"), 5),
        "requested": (When("Arrival Requested", ahead=True), 1.7),
        "estimated": (When("Arrival Estimated", ahead=True), 1.7),
        "cost": (Text("Cost"), 1),
    },
    add="Add an item",
    leading=("description",),
    banner="Requestor",
)
ASKED = Blocks(
    "asked",
    "Delivery and priority",
    (
        Block("5. Requested Delivery/Reporting Location", {"location": Text("Where to")}),
        Block(
            "6. Suitable Substitutes and/or Suggested Sources",
            {"substitutes": Text("Substitutes or sources")},
            beside=True,
        ),
        Block("7. Requested by Name/Position", {"by": Computed("Requested by")}),
        Block(
            "8. Priority", {"priority": Choice("Priority", PRIORITIES, style="chips")}, beside=True
        ),
        Block("9. Section Chief Approval", signer="approved", beside=True, width=2),
    ),
    settings={"section": Choice("Section", SECTION_NAMES, style="select")},
)
# Only the rules that fill or close a request add rows here. A row also has unprinted facts: `said`
# is the note or reason, `resource` the id of an expected resource, and `closed` marks a closing.
OUTCOME = Table(
    "outcome",
    "What became of it",
    {"what": (Computed("Outcome"), 5), "by": (Computed("By"), 2), "noted": (Computed("When"), 1.5)},
    live=True,
    stretch=0,
    printed_empty=False,
)


def _with_chief_state(section: str) -> str:
    return (
        "With the Incident Commander"
        if section == "command"
        else f"With the {SECTION_NAMES[section]} chief"
    )


def _describe(draft: Draft) -> tuple[str, str]:
    """Return a request's summary and its state, which says whom it is waiting for.

    The state is stored on the `Document`, and `count_waiting_on` matches how it starts.
    """
    asked = draft.first_row(ASKED.name)
    lines = contents.signature_lines(draft)
    outcome = draft.content[OUTCOME.name]
    items = joined(
        *(
            joined(row["quantity"], row["description"], by=" × ")
            for row in draft.content[ORDER.name]
        )
    )
    summary = joined("URGENT" if asked["priority"] == "urgent" else "", items[:200], by=": ")
    if is_closed(draft.content):
        return summary, joined(CLOSED, outcome[-1].get("said", "")[:200], by=": ")
    steps = {
        "approved": _with_chief_state(asked["section"] or "operations"),
        "logistics": _WITH_LOGISTICS,
        "finance": _WITH_FINANCE,
    }
    step = next((words for role, words in steps.items() if not lines[role].holds), "")
    if not outcome:
        return summary, step or TO_FILL
    notes = joined(*(row.get("said") for row in outcome), by="; ")[:200]
    return summary, joined(
        step,
        joined(FILLED if is_filled(draft.content) else _PARTLY_FILLED, notes, by=": "),
        by=". ",
    )


def is_closed(content: Content) -> bool:
    return any(row.get("closed") for row in content[OUTCOME.name])


def is_filled(content: Content) -> bool:
    """Return whether it was marked as filled, or as many resources are expected as it asked for."""
    expected = [bool(row.get("resource")) for row in content[OUTCOME.name] if not row.get("closed")]
    wanted = sum(int(row["quantity"] or 1) for row in content[ORDER.name])
    return bool(expected) and (not all(expected) or len(expected) >= wanted)


def _faults(content: Content) -> Iterator[str]:
    if not content[ORDER.name]:
        yield "The request lists nothing"
    if is_closed(content):
        yield "This request has been closed"


REQUEST = define(
    Definition(
        "213rr",
        "Resource request",
        "RESOURCE REQUEST MESSAGE",
        "logistics",
        (
            ORDER,
            ASKED,
            Blocks(
                "logistics",
                "Logistics",
                (
                    Block(
                        "10. Logistics Order Number",
                        {"order_number": Text("Logistics order number")},
                    ),
                    Block(
                        "11. Supplier Phone/Fax/Email",
                        {"supplier_contact": Text("Supplier’s phone or email")},
                        beside=True,
                    ),
                    Block("12. Name of Supplier/POC", {"supplier": Text("Supplier")}, beside=True),
                    Block("13. Notes", {"notes": LongText("Notes")}, stretch=0.3),
                    Block(
                        "14. Approval Signature of Auth Logistics Rep, and 15. Date/Time",
                        signer="logistics",
                    ),
                ),
                editors=_LOGISTICS,
                banner="Logistics",
            ),
            Blocks(
                "finance",
                "Finance",
                (
                    Block(
                        "16. Order placed by",
                        {
                            "placed_by": Choice(
                                "Order placed by", {"spul": "SPUL", "proc": "PROC"}, style="chips"
                            )
                        },
                    ),
                    Block(
                        "17. Reply/Comments from Finance",
                        {"reply": LongText("Reply or comments")},
                        beside=True,
                        width=2.5,
                        stretch=0.3,
                    ),
                    Block("18. Finance Section Signature, and 19. Date/Time", signer="finance"),
                ),
                editors=(*_FINANCE, "supply"),
                banner="Finance",
            ),
            OUTCOME,
        ),
        preparers=tuple(dict.fromkeys((*_LOGISTICS, *_FINANCE, "operations_chief"))),
        signers=(
            Signer(
                "approved",
                "9. Section Chief Approval",
                "Approve as section chief",
                positions=_SECTION_CHIEFS,
                skips=_FILLED_IN_LATER,
            ),
            Signer(
                "logistics",
                "14. Logistics",
                "Approve for Logistics",
                positions=(*_LOGISTICS, *CHIEFS),
                after="approved",
                skips=("finance", "order.cost", "order.estimated"),
            ),
            Signer(
                "finance",
                "18. Finance",
                "Approve for Finance",
                positions=(*_FINANCE, *CHIEFS),
                after="logistics",
                skips=("order.estimated",),
            ),
        ),
        per=Per.START,
        begun_at=("messages.own", "Make a request"),
        describe=_describe,
        faults=_faults,
        news=News.STAFF,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Date/Time", "started"),
            ("3. Resource Request Number", "serial"),
        ),
        landscape=True,
        actions="sections/messages/request_actions.html",
    )
)


def may_fill(actor: Actor) -> bool:
    """Return whether the actor holds a position that fills requests."""
    return actor.holds(*_LOGISTICS, "procurement", "resources", *CHIEFS)


@memoized
def count_waiting_on(actor: Actor) -> int:
    """Count the requests that are waiting for the actor to sign or fill them.

    The Incident Commander's count includes those with any section chief, since the commander stands
    in for a missing one.
    """
    steps = [
        _with_chief_state(key)
        for key, (_, chief) in SECTIONS.items()
        if actor.holds(chief, COMMANDER)
    ]
    if actor.holds(*_LOGISTICS):
        steps += [_WITH_LOGISTICS, TO_FILL, _PARTLY_FILLED]
    if actor.holds(*_FINANCE):
        steps.append(_WITH_FINANCE)
    requests = Document.select().where(
        Document.incident == actor.incident, Document.number == REQUEST.number
    )
    at_step = (Document.state.startswith(each) for each in steps)
    return int(requests.where(reduce(or_, at_step)).count()) if steps else 0
