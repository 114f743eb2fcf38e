"""A desk form as it is now: what is derived from the incident, with what was typed laid over it.

`Draft` and `Workspace` refer to each other, which is why they share a module.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.derived_ids import derive_id
from fieldapp.desk.models import Document, FormRow
from fieldapp.desk.parts import BENEATH, PICK, Content, Part, Row, Table, first
from fieldapp.journal.models import Signature


def preload_drafts(drafts: Iterable["Draft"]) -> None:
    """Load the typed rows and the signatures of many drafts in two queries."""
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
    signatures = Signature.select().where(Signature.record << list(lines))
    for signature in signatures.order_by(Signature.signed_at, Signature.seen, Signature.entry_id):
        draft, role = lines[signature.record]
        draft.signatures_read.append((role, signature))
    for draft in unread.values():
        draft.was_read = True


def _merge_layers(part: Part, derived: Row, answers: Row) -> Row:
    """Return a derived row with stored answers applied: typed ones over it, fallbacks under it."""
    row = dict.fromkeys(part.inputs, "") | derived
    for name, facts in part.tied.items():
        if row[name] not in (answers.get(name) or row[name]):
            row |= dict.fromkeys(facts, "")
    for name, text in answers.items():
        if not name.startswith(BENEATH):
            # In a picked row, a field that is left empty keeps the pick's answer.
            row[name] = text or (row.get(name, "") if answers.get(PICK) else "")
        elif (field := name.removeprefix(BENEATH)) not in answers:
            row[field] = row.get(field) or text
    return row


@dataclass(eq=False)
class Draft:
    """One sheet of a desk form, whether or not anyone has written on it.

    It caches what it reads, so open a new one after changing the sheet.
    """

    workspace: "Workspace"
    definition: "Definition[Draft, Workspace]"
    document: Document
    # Whether its document is in the database, which it is from the first entry about it.
    begun: bool
    # Show what the incident's data says now, even if a signature has frozen earlier values.
    unfixed: bool = False
    # `preload_drafts` fills in these three. Rows are by part and then by key.
    was_read: bool = False
    rows_read: dict[str, dict[str, FormRow]] = field(default_factory=dict)
    signatures_read: list[tuple[str, Signature]] = field(default_factory=list)
    # Each part's offers and derived rows, once they have been computed.
    _cache: dict[str, Any] = field(default_factory=dict)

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
        """The values of `period` and `sheet` by which links and entries name this sheet."""
        dated = self.definition.by_period
        return {"period": clock.iso(self.document.at) if dated else "", "sheet": self.sheet}

    def beside(self, definition: Definition, sheet: str = "") -> "Draft":
        """Open another form for the same period."""
        return self.workspace.open(definition, self.period.middle, sheet)

    def written(self, part: str) -> dict[str, FormRow]:
        """Return a part's stored rows by key, including those that were taken off."""
        preload_drafts([self])
        return self.rows_read.get(part, {})

    def typed(self, part: str) -> Row:
        """Return the stored answers of a group of blocks, without anything that is derived."""
        row = self.written(part).get("")
        return row.answers if row else {}

    @property
    def has_words(self) -> bool:
        """Whether any row that is still on the form has a stored answer."""
        rows = (row for part in self.definition.parts for row in self.written(part.name).values())
        return any(any(row.answers.values()) and not row.removed for row in rows)

    @property
    def signatures(self) -> list[tuple[str, Signature]]:
        """Every signature on the sheet with its role, oldest first."""
        preload_drafts([self])
        return self.signatures_read

    @cached_property
    def fresh(self) -> dict[str, Any]:
        """The current values of all that signing freezes: the header, derived rows and picks."""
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
        """The derived values that the form shows, in the same shape as `fresh`.

        They are the frozen ones if it is signed. Otherwise they are the published ones if there are
        any and its period or the incident has ended, or else the current ones.
        """
        document = self.document
        over = self.period.end <= clock.now() or self.incident.closed_at
        fixed: dict[str, Any] = document.fixed or (document.published if over else {})
        return self.fresh if self.unfixed else fixed or self.fresh

    def for_its_period(self) -> "Draft":
        """Return this draft, or an unfrozen copy if its period has changed since signing."""
        signed = self.document.fixed.get("about")
        period = self.period
        span = clock.iso(period.start), clock.iso(period.end)
        if not signed or (signed["from"], signed["to"]) == span:
            return self
        return replace(self, unfixed=True, _cache={})

    @cached_property
    def content(self) -> Content:
        """Every part's finished rows, with the header in "about" and totals calculated."""
        content = {"about": [self.derived["about"]]}
        content |= {part.name: self.rows(part) for part in self.definition.parts}
        if self.definition.calculate:
            self.definition.calculate(self, content)
        return content

    def first_row(self, part: str) -> Row:
        """Return a part's first finished row. For a group of blocks, that is its only row."""
        return first(self.content, part)

    def rows(self, part: Part, *, removed: bool = False) -> list[Row]:
        """Return a part's rows before `calculate`, or with `removed` those that were taken off.

        A log always has all of its rows, and "struck" says who struck one through.
        """
        under = self.under(part)
        written = self.written(part.name)
        rows = []
        keys = [*under, *(key for key, row in written.items() if row.added and key not in under)]
        log = isinstance(part, Table) and part.log
        empty = dict.fromkeys(part.inputs, "")
        for key in keys if isinstance(part, Table) else [""]:
            typed = written.get(key)
            struck = typed.removed if typed else ""
            if log or bool(struck) == removed:
                beneath = self.beneath(part, key) if typed else under.get(key, {})
                row = _merge_layers(part, beneath, typed.answers) if typed else empty | beneath
                row["key"] = key
                rows.append(row | {"struck": struck} if log else row)
        return sorted(rows, key=part.order) if isinstance(part, Table) and part.order else rows

    def under(self, part: Part) -> dict[str, Row]:
        """Return a part's derived rows by key, without anything that was typed."""
        slot = f"under {part.name}"
        if slot not in self._cache:
            fixed = self.derived["rows"].get(part.name)
            rows = part.derived(self) if fixed is None else fixed
            self._cache[slot] = {row.get("key", ""): row for row in rows}
        found: dict[str, Row] = self._cache[slot]
        return found

    def beneath(self, part: Part, key: str) -> Row:
        """Return what a row would say if nothing had been typed in it except its pick."""
        typed = self.written(part.name).get(key)
        row = self.under(part).get(key, {})
        if not (pick := typed and typed.answers.get(PICK)):
            return row
        return row | (
            self.derived["picks"].get(part.name, {}).get(pick) or self.offered(part, pick)
        )

    def overridden(self, part: Part, key: str) -> list[str]:
        """Return the fields of a row in which typing hides a different derived answer."""
        typed = self.written(part.name).get(key)
        beneath = self.beneath(part, key)
        answers = typed.answers if typed else {}
        return [
            name
            for name in part.typed
            if beneath.get(name) and answers.get(name, beneath[name]) != beneath[name]
        ]

    def offered(self, part: Part, pick: str) -> Row:
        """Return the row that a pick stands for now, or an empty row if it is not on offer."""
        if part.name not in self._cache:
            self._cache[part.name] = part.offers(self) if part.offers else {}
        found: Row = self._cache[part.name].get(pick, {})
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
    """Opens an incident's desk forms for one request or rule, and caches them.

    Forms derive from one another, so each is read and computed once however many others use it.
    """

    def __init__(self, incident: Incident) -> None:
        self.incident = incident
        self.memo: dict[object, Any] = {}
        self._drafts: dict[str, Draft] = {}
        self._listed: dict[tuple[str, Period], list[Document]] = {}
        # The numbers of the forms whose documents are in `_listed` for every period.
        self._complete: set[str] = set()

    def open(self, definition: Definition, at: datetime, sheet: str = "") -> Draft:
        """Return the sheet for the period around `at`, whether or not it has been written on."""
        if not definition.by_period:
            key = derive_id(self.incident.id, definition.number, sheet)
            return self._drafts.get(key) or self._open_undated(definition, key, at, sheet)
        period = self.incident.schedule.at(at)
        # After the periods are changed, two documents can fall in one period. Each can still be
        # opened by its own exact moment. Otherwise the one nearest the middle of the period is
        # taken.
        if found := [d for d in self.documents(definition, period) if d.sheet == sheet]:
            nearest = min(found, key=lambda d: (d.at != at, abs(d.at - period.middle), d.at))
            return self.draft_for(definition, nearest)
        key = derive_id(self.incident.id, definition.number, period.key, sheet)
        return self._drafts.get(key) or self._open_blank(definition, key, period.middle, sheet)

    def draft_for(self, definition: Definition, document: Document) -> Draft:
        if document.id not in self._drafts:
            self._drafts[document.id] = Draft(self, definition, document, begun=True)
        return self._drafts[document.id]

    def documents(self, definition: Definition, period: Period) -> list[Document]:
        """Return the documents of one form that fall in a period."""
        if definition.number in self._complete:
            return self._listed.get((definition.number, period), [])
        if (definition.number, period) not in self._listed:
            self.list_all([definition], period)
        return self._listed[definition.number, period]

    def list_all(self, definitions: Iterable[Definition], period: Period) -> list[Draft]:
        """Return the sheets of these forms that were written on in a period, in one query."""
        wanted = {each.number: each for each in definitions}
        self._listed |= {(number, period): [] for number in wanted}
        documents = self.written().where(Document.number << list(wanted))
        found = list(documents.where(Document.at >= period.start, Document.at < period.end))
        for document in found:
            self._listed[document.number, period].append(document)
        return [self.draft_for(wanted[each.number], each) for each in found]

    def list_ever(self, *definitions: Definition) -> list[Draft]:
        """Return every written sheet of these forms, oldest first, with its rows loaded."""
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
            preload_drafts(self.memo[key])
        drafts: list[Draft] = self.memo[key]
        return drafts

    def written(self, *, discarded_too: bool = False) -> Any:
        """Return a query for the incident's documents, oldest first."""
        documents = Document.select().where(Document.incident == self.incident)
        documents = documents if discarded_too else documents.where(Document.discarded == "")
        return documents.order_by(Document.at, Document.id)

    def before(self, draft: Draft) -> Draft | None:
        """Return the previous written sheet of the same form, by period or by number."""
        same = self.written().where(Document.number == draft.definition.number)
        if draft.definition.by_period:
            same = same.where(Document.sheet == draft.sheet, Document.at < draft.period.start)
        else:
            same = same.where(Document.serial < draft.document.serial)
        found = same.order_by(Document.serial.desc(), Document.at.desc(), Document.id).first()
        return self.draft_for(draft.definition, found) if found else None

    def _open_undated(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        if found := Document.with_key(key):
            return self.draft_for(definition, found)
        start = self.incident.created_at if definition.per is Per.INCIDENT else at
        return self._open_blank(definition, key, start, sheet)

    def _open_blank(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        named = {"id": key, "number": definition.number, "at": at, "sheet": sheet}
        owner = sheet if definition.per is Per.KEEPER else None
        document = Document(incident=self.incident, owner=owner, **named)
        self._drafts[key] = Draft(self, definition, document, begun=False)
        return self._drafts[key]
