"""What is unfinished, for whoever is about to close the incident or make its package."""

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
    people: int
    property: int
    # Each form that follows the incident's data until it is signed, and how many are not.
    unsigned: dict[Definition, int]
    # Whether they could write an after-action report, and none is approved.
    report: bool


def find_loose_ends(actor: Actor) -> LooseEnds:
    incident, report = actor.incident, DEFINITIONS["after-action"]
    following = [
        number
        for number, each in DEFINITIONS.items()
        if each.may_read(actor) and each.per is not Per.KEEPER and each is not report
        if any(part.derive and not part.live for part in each.parts)
    ]
    loose = (Document.number << following) & (Document.fixed == {}) & (Document.published == {})
    workspace = Workspace(incident)
    counts = Counter(
        each.number for each in workspace.written().where(loose).select(Document.number)
    )
    approvals = Signature.select().where(Document.signed_as("approved"))
    approved = workspace.written().where(Document.number == report.number, fn.EXISTS(approvals))
    return LooseEnds(
        census.people_present(incident),
        len(accountable.unreturned(incident)),
        {DEFINITIONS[number]: counts[number] for number in sorted(counts)},
        report.may_read(actor) and not approved.exists(),
    )
