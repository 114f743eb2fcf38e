"""How a feature lists a printed form: its blank, and its files in the incident package."""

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
    # Returns the blank form. It is None for a form that has no blank.
    blank: Callable[[Incident], Sheet] | None
    # Returns the ids of the records that the reader may print this form for.
    records: Callable[[Actor], list[str]]
    # Yields each file for one of those ids, as the sheets or the binder that make it up.
    files: Callable[[Actor, str], Iterator[Iterable[Sheet | Binder]]]

    @property
    def name(self) -> str:
        return official_name(self.number)

    @property
    def folder(self) -> str:
        """The name of the form's folder in the incident package."""
        return f"ics-{self.number}" if self.name else self.number
