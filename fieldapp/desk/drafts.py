"""Desk forms as they stand: what the incident's data says, with what was typed laid over it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.derived_ids import name_for
from fieldapp.desk.models import Document, FormRow
from fieldapp.desk.parts import BENEATH, PICK, Content, Part, Row, Table, first
from fieldapp.journal.models import Signature


def read_together(drafts: Iterable["Draft"]) -> None:
    """What was typed and signed on many forms, in two queries."""
    unread = {each.document.id: each for each in drafts if each.begun and not each.was_read}
    if not unread:
        return
    rows = FormRow.select().where(FormRow.document << list(unread))
    for row in rows.order_by(FormRow.added, FormRow.key):
        unread[row.document_id].rows_read.setdefault(row.part, {})[row.key] = row
    lines = {
        draft.document.record(signer.role): (draft, signer.role)
        for draft in unread.values()
        for signer in draft.definition.signers
    }
    made = Signature.select().where(Signature.record << list(lines))
    for signature in made.order_by(Signature.signed_at, Signature.seen, Signature.entry_id):
        draft, role = lines[signature.record]
        draft.signatures_read.append((role, signature))
    for draft in unread.values():
        draft.was_read = True


def _laid_over(part: Part, derived: Row, answers: Row) -> Row:
    row = dict.fromkeys(part.inputs, "") | derived
    for name, facts in part.tied.items():
        if row[name] not in (answers.get(name) or row[name]):
            row |= dict.fromkeys(facts, "")
    for name, text in answers.items():
        if not name.startswith(BENEATH):
            # In a row that was picked, what is left empty is the pick's.
            row[name] = text or (row.get(name, "") if answers.get(PICK) else "")
        elif (field := name.removeprefix(BENEATH)) not in answers:
            row[field] = row.get(field) or text
    return row


@dataclass(eq=False)
class Draft:
    workspace: "Workspace"
    definition: "Definition[Draft, Workspace]"
    document: Document
    # Whether anything was ever saved to it.
    begun: bool
    # It shows what the incident's data says now, though a signature has fixed that.
    unfixed: bool = False
    was_read: bool = False
    rows_read: dict[str, dict[str, FormRow]] = field(default_factory=dict)
    signatures_read: list[tuple[str, Signature]] = field(default_factory=list)
    _offers: dict[str, Any] = field(default_factory=dict)

    @property
    def incident(self) -> Incident:
        return self.workspace.incident

    @property
    def sheet(self) -> str:
        return self.document.sheet

    @cached_property
    def period(self) -> Period:
        return self.incident.schedule.at(self.document.at)

    @property
    def address(self) -> dict[str, str]:
        """How links and entries name it."""
        dated = self.definition.by_period
        return {"period": clock.iso(self.document.at) if dated else "", "sheet": self.sheet}

    def beside(self, definition: Definition, sheet: str = "") -> "Draft":
        """Another form of the same period."""
        return self.workspace.open(definition, self.period.middle, sheet)

    def written(self, part: str) -> dict[str, FormRow]:
        read_together([self])
        return self.rows_read.get(part, {})

    def typed(self, part: str) -> Row:
        """What was typed in a group of blocks."""
        row = self.written(part).get("")
        return row.answers if row else {}

    @property
    def has_words(self) -> bool:
        rows = (row for part in self.definition.parts for row in self.written(part.name).values())
        return any(any(row.answers.values()) and not row.removed for row in rows)

    @property
    def signatures(self) -> list[tuple[str, Signature]]:
        """Each with its role, oldest first."""
        read_together([self])
        return self.signatures_read

    @cached_property
    def fresh(self) -> dict[str, Any]:
        """What the incident's data says now, of all that a signature fixes."""
        parts = [part for part in self.definition.parts if not part.live]
        picks = {
            part.name: {key: self.offered(part, key) for key in self._picks(part)}
            for part in parts
            if part.offers
        }
        rows = {part.name: part.derived(self) for part in parts if part.derive}
        return {"about": self._about(), "rows": rows, "picks": picks}

    @property
    def derived(self) -> dict[str, Any]:
        document = self.document
        over = self.period.end <= clock.now() or self.incident.closed_at
        fixed: dict[str, Any] = document.fixed or (document.published if over else {})
        return self.fresh if self.unfixed else fixed or self.fresh

    def for_its_period(self) -> "Draft":
        """Itself, unless it was signed for a period that has since been redrawn."""
        signed, period = self.document.fixed.get("about"), self.period
        span = clock.iso(period.start), clock.iso(period.end)
        if not signed or (signed["from"], signed["to"]) == span:
            return self
        return replace(self, unfixed=True, _offers={})

    @cached_property
    def content(self) -> Content:
        content = {"about": [self.derived["about"]]}
        content |= {part.name: self.rows(part) for part in self.definition.parts}
        if self.definition.calculate:
            self.definition.calculate(self, content)
        return content

    def one(self, part: str) -> Row:
        return first(self.content, part)

    def rows(self, part: Part, *, removed: bool = False) -> list[Row]:
        under, written, rows = self.under(part), self.written(part.name), []
        keys = [*under, *(key for key, row in written.items() if row.added and key not in under)]
        log, empty = isinstance(part, Table) and part.log, dict.fromkeys(part.inputs, "")
        for key in keys if isinstance(part, Table) else [""]:
            typed = written.get(key)
            struck = typed.removed if typed else ""
            if log or bool(struck) == removed:
                beneath = self.beneath(part, key) if typed else under.get(key, {})
                row = _laid_over(part, beneath, typed.answers) if typed else empty | beneath
                row["key"] = key
                rows.append(row | {"struck": struck} if log else row)
        return sorted(rows, key=part.order) if isinstance(part, Table) and part.order else rows

    def under(self, part: Part) -> dict[str, Row]:
        """The derived rows, by key."""
        slot = f"under {part.name}"
        if slot not in self._offers:
            fixed = self.derived["rows"].get(part.name)
            rows = part.derived(self) if fixed is None else fixed
            self._offers[slot] = {row.get("key", ""): row for row in rows}
        found: dict[str, Row] = self._offers[slot]
        return found

    def beneath(self, part: Part, key: str) -> Row:
        """What a row would say if nothing were typed in it but its pick."""
        typed, row = self.written(part.name).get(key), self.under(part).get(key, {})
        if not (pick := typed and typed.answers.get(PICK)):
            return row
        return row | (
            self.derived["picks"].get(part.name, {}).get(pick) or self.offered(part, pick)
        )

    def overridden(self, part: Part, key: str) -> list[str]:
        """The fields in which typing hides something that the incident's data says."""
        typed, beneath = self.written(part.name).get(key), self.beneath(part, key)
        answers = typed.answers if typed else {}
        return [
            name
            for name in part.typed
            if beneath.get(name) and answers.get(name, beneath[name]) != beneath[name]
        ]

    def offered(self, part: Part, pick: str) -> Row:
        if part.name not in self._offers:
            self._offers[part.name] = part.offers(self) if part.offers else {}
        found: Row = self._offers[part.name].get(pick, {})
        return found

    def _picks(self, part: Part) -> list[str]:
        rows = self.written(part.name).values()
        return sorted({row.answers[PICK] for row in rows if row.answers.get(PICK)})

    def _about(self) -> Row:
        incident, document, definition = self.incident, self.document, self.definition
        about = {"incident": incident.name, "number": incident.number}
        about |= {"from": clock.iso(self.period.start), "to": clock.iso(self.period.end)}
        if definition.sheets:
            about["sheet"] = definition.sheets(self.workspace).get(self.sheet, "")
        elif definition.per is Per.KEEPER and document.owner:
            about["sheet"] = document.owner.shown_name
        elif definition.per is Per.START:
            about |= {"sheet": f"No. {document.serial}", "serial": str(document.serial)}
        return about | {"started": clock.iso(document.at)}


class Workspace:
    """One look at an incident's forms. Each is read and worked out once, however many use it."""

    def __init__(self, incident: Incident) -> None:
        self.incident = incident
        self.memo: dict[object, Any] = {}
        self._drafts: dict[str, Draft] = {}
        self._listed: dict[tuple[str, Period], list[Document]] = {}
        # The forms that are listed for every period.
        self._complete: set[str] = set()

    def open(self, definition: Definition, at: datetime, sheet: str = "") -> Draft:
        """The form for the period around `at`, whether or not anyone has written on it."""
        if not definition.by_period:
            key = name_for(self.incident.id, definition.number, sheet)
            return self._drafts.get(key) or self._unlisted(definition, key, at, sheet)
        period = self.incident.schedule.at(at)
        # If the periods were redrawn, two may have come to share one. Each keeps its own moment.
        if found := [d for d in self.documents(definition, period) if d.sheet == sheet]:
            nearest = min(found, key=lambda d: (d.at != at, abs(d.at - period.middle), d.at))
            return self.draft_for(definition, nearest)
        key = name_for(self.incident.id, definition.number, period.key, sheet)
        return self._drafts.get(key) or self._blank(definition, key, period.middle, sheet)

    def draft_for(self, definition: Definition, document: Document) -> Draft:
        if document.id not in self._drafts:
            self._drafts[document.id] = Draft(self, definition, document, begun=True)
        return self._drafts[document.id]

    def documents(self, definition: Definition, period: Period) -> list[Document]:
        if definition.number in self._complete:
            return self._listed.get((definition.number, period), [])
        if (definition.number, period) not in self._listed:
            self.list_all([definition], period)
        return self._listed[definition.number, period]

    def list_all(self, definitions: Iterable[Definition], period: Period) -> list[Draft]:
        """Those that were written in a period."""
        wanted = {each.number: each for each in definitions}
        self._listed |= {(number, period): [] for number in wanted}
        theirs = self.written().where(Document.number << list(wanted))
        found = list(theirs.where(Document.at >= period.start, Document.at < period.end))
        for document in found:
            self._listed[document.number, period].append(document)
        return [self.draft_for(wanted[each.number], each) for each in found]

    def list_ever(self, *definitions: Definition) -> list[Draft]:
        """All that have been written of these forms, read together, oldest first."""
        wanted = {each.number: each for each in definitions}
        if (key := tuple(wanted)) not in self.memo:
            found = list(self.written().where(Document.number << list(wanted)))
            self._listed = {k: v for k, v in self._listed.items() if k[0] not in wanted}
            for each in found:
                self._listed.setdefault(
                    (each.number, self.incident.schedule.at(each.at)), []
                ).append(each)
            self._complete |= set(wanted)
            self.memo[key] = [self.draft_for(wanted[each.number], each) for each in found]
            read_together(self.memo[key])
        drafts: list[Draft] = self.memo[key]
        return drafts

    def written(self, *, discarded_too: bool = False) -> Any:
        mine = Document.select().where(Document.incident == self.incident)
        mine = mine if discarded_too else mine.where(Document.discarded == "")
        return mine.order_by(Document.at, Document.id)

    def before(self, draft: Draft) -> Draft | None:
        """The latest earlier one of the same form."""
        same = self.written().where(Document.number == draft.definition.number)
        if draft.definition.by_period:
            same = same.where(Document.sheet == draft.sheet, Document.at < draft.period.start)
        else:
            same = same.where(Document.serial < draft.document.serial)
        found = same.order_by(Document.serial.desc(), Document.at.desc(), Document.id).first()
        return self.draft_for(draft.definition, found) if found else None

    def _unlisted(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        if found := Document.with_key(key):
            return self.draft_for(definition, found)
        start = self.incident.created_at if definition.per is Per.INCIDENT else at
        return self._blank(definition, key, start, sheet)

    def _blank(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        named = {"id": key, "number": definition.number, "at": at, "sheet": sheet}
        owner = sheet if definition.per is Per.KEEPER else None
        document = Document(incident=self.incident, owner=owner, **named)
        self._drafts[key] = Draft(self, definition, document, begun=False)
        return self._drafts[key]
