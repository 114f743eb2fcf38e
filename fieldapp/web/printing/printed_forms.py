"""An official form as a whole: its blank, and the files that it adds to the incident package."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.web.printing.binders import Binder
from fieldapp.web.printing.sheets import Sheet, official_name


@dataclass(frozen=True)
class PrintedForm:
    """An ICS form, for the page of blanks and for the incident package."""

    number: str
    title: str
    blank: Callable[[Incident], Sheet] | None
    # The ids of what the reader has forms about, and each one's files. A file may come in parts.
    records: Callable[[Actor], list[str]]
    files: Callable[[Actor, str], Iterator[Iterable[Sheet | Binder]]]

    @property
    def name(self) -> str:
        return official_name(self.number)

    @property
    def folder(self) -> str:
        return f"ics-{self.number}" if self.name else self.number
