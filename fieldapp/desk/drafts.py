"""Desk forms as they stand: what the incident's data says, with what was typed laid over it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.models import Document, Written
from fieldapp.desk.parts import BENEATH, PICK, Content, Part, Row, Table, first
from fieldapp.journal.models import Signature

if TYPE_CHECKING:
    from fieldapp.desk.workspaces import Desk


def read_together(drafts: Iterable["Draft"]) -> None:
    """What was typed and signed on many forms, in two queries."""
    unread = {each.document.id: each for each in drafts if each.begun and not each.was_read}
    if not unread:
        return
    rows = Written.select().where(Written.document << list(unread))
    for row in rows.order_by(Written.added, Written.key):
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
    desk: "Desk"
    definition: Definition
    document: Document
    # Whether anything was ever saved to it.
    begun: bool
    # It shows what the incident's data says now, though a signature has fixed that.
    unfixed: bool = False
    was_read: bool = False
    rows_read: dict[str, dict[str, Written]] = field(default_factory=dict)
    signatures_read: list[tuple[str, Signature]] = field(default_factory=list)
    _offers: dict[str, Any] = field(default_factory=dict)

    @property
    def incident(self) -> Incident:
        return self.desk.incident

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
        return self.desk.open(definition, self.period.middle, sheet)

    def written(self, part: str) -> dict[str, Written]:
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
            about["sheet"] = definition.sheets(self.desk).get(self.sheet, "")
        elif definition.per is Per.KEEPER and document.owner:
            about["sheet"] = document.owner.shown_name
        elif definition.per is Per.START:
            about |= {"sheet": f"No. {document.serial}", "serial": str(document.serial)}
        return about | {"started": clock.iso(document.at)}
