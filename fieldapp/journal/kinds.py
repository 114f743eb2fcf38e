"""The registry: each kind of entry is a form, who may write it, who may read it, and a rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from fieldapp.core.access.actor import Actor, Check, staff
from fieldapp.core.access.permissions import Can
from fieldapp.forms import EntryForm
from fieldapp.journal.context import Context
from fieldapp.journal.models import EntryBase
from fieldapp.journal.news import News
from fieldapp.journal.stamps import Stamp

F = TypeVar("F", bound=EntryForm)
Rule = Callable[[Context, F], None]
Reader = Callable[[Actor, EntryBase], bool]


@dataclass(frozen=True)
class Kind:
    name: str
    form: type[EntryForm]
    write: Check
    read: Reader
    rule: Rule[Any]
    routine: bool
    admits: bool
    news: News
    first: Callable[[Actor, Any, Stamp | None], None] | None = None
    paperwork: bool = False


KINDS: dict[str, Kind] = {}


def kind(
    name: str,
    form: type[F],
    *,
    write: Check,
    read: Reader,
    routine: bool = False,
    admits: bool = False,
    news: News = News.ALL,
    first: Callable[[Actor, F, Stamp | None], None] | None = None,
    paperwork: bool = False,
) -> Callable[[Rule[F]], Rule[F]]:
    """Register a rule. A `routine` one cannot change its author's standing, so none is reloaded.

    One that `admits` is a way to become a member, so an arrival past their allowance can send it.
    `first` applies other entries that it holds. Those stand, even if this one then has to wait.
    `paperwork` changes no card, shift, place or setting: see `incidents.remembering`.
    """

    def register(rule: Rule[F]) -> Rule[F]:
        if name in KINDS:
            raise ValueError(f"The kind {name} is registered twice")
        KINDS[name] = Kind(name, form, write, read, rule, routine, admits, news, first, paperwork)
        return rule

    return register


def readers(check: Check) -> Reader:
    """For kinds whose readers do not depend on what the entry is about."""
    return lambda actor, _entry: check(actor)


STAFF = readers(staff)


def may_read(actor: Actor, entry: EntryBase) -> bool:
    if actor.is_(entry.author_id):
        return True
    if known := KINDS.get(entry.kind):
        return known.read(actor, entry)
    # An unknown kind could hold anything, and one spelled like "226.entry" is likely an injury.
    family = entry.kind.partition(".")[0].lower()
    kin = next((each for name, each in KINDS.items() if name.partition(".")[0] == family), None)
    return actor.can(Can.READ_RATINGS) and (kin is None or kin.read(actor, entry))
