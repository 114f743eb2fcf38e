"""Finding an incident's desk forms, and sharing what they are worked out from."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, TypeVar

from fieldapp.core.access.actor import Actor, per_actor
from fieldapp.core.incidents import board_cache
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.core.memo import memoized
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.derived_ids import name_for
from fieldapp.desk.drafts import Draft, read_together
from fieldapp.desk.models import Document

T = TypeVar("T")


class Desk:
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
            return self.of(definition, nearest)
        key = name_for(self.incident.id, definition.number, period.key, sheet)
        return self._drafts.get(key) or self._blank(definition, key, period.middle, sheet)

    def of(self, definition: Definition, document: Document) -> Draft:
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
        return [self.of(wanted[each.number], each) for each in found]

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
            self.memo[key] = [self.of(wanted[each.number], each) for each in found]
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
        return self.of(draft.definition, found) if found else None

    def _unlisted(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        if found := Document.with_key(key):
            return self.of(definition, found)
        start = self.incident.created_at if definition.per is Per.INCIDENT else at
        return self._blank(definition, key, start, sheet)

    def _blank(self, definition: Definition, key: str, at: datetime, sheet: str) -> Draft:
        named = {"id": key, "number": definition.number, "at": at, "sheet": sheet}
        owner = sheet if definition.per is Per.KEEPER else None
        document = Document(incident=self.incident, owner=owner, **named)
        self._drafts[key] = Draft(self, definition, document, begun=False)
        return self._drafts[key]


@per_actor
def desk_of(actor: Actor) -> Desk:
    """The look that a page and every editor on it share."""
    return Desk(actor.incident)


def lasting(work_out: Callable[[Desk], T]) -> Callable[[Desk], T]:
    """Kept for this look, and from one look to the next as by `remembering.until_changed`."""
    return memoized(lambda desk: board_cache.kept(desk.incident, work_out, lambda: work_out(desk)))
