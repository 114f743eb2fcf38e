"""Finding what is unfinished, for whoever is about to close the incident or make its package."""

from collections import Counter
from dataclasses import dataclass

from peewee import fn

from fieldapp.core.access.actor import Actor
from fieldapp.desk.definitions import DEFINITIONS, Definition, Per
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.models import Document
from fieldapp.journal.models import Signature
from fieldapp.resources import census
from fieldapp.sections.logistics import accountable


@dataclass(frozen=True)
class LooseEnds:
    # How many people are still checked in.
    people: int
    # How many items of accountable property have not been returned.
    property: int
    # How many sheets are neither signed nor published, for each form that until then keeps changing
    # with the incident's data.
    unsigned: dict[Definition, int]
    # Whether the reader may see the after-action report, and it has not been approved.
    report: bool


def find_loose_ends(actor: Actor) -> LooseEnds:
    incident = actor.incident
    report = DEFINITIONS["after-action"]
    derived_forms = [
        number
        for number, each in DEFINITIONS.items()
        if each.may_read(actor) and each.per is not Per.KEEPER and each is not report
        if any(part.derive and not part.live for part in each.parts)
    ]
    is_unsigned = (
        (Document.number << derived_forms) & (Document.fixed == {}) & (Document.published == {})
    )
    workspace = Workspace(incident)
    counts = Counter(
        each.number for each in workspace.written().where(is_unsigned).select(Document.number)
    )
    approvals = Signature.select().where(Document.signed_as("approved"))
    approved = workspace.written().where(Document.number == report.number, fn.EXISTS(approvals))
    return LooseEnds(
        census.people_present(incident),
        len(accountable.unreturned_issues(incident)),
        {DEFINITIONS[number]: counts[number] for number in sorted(counts)},
        report.may_read(actor) and not approved.exists(),
    )
