"""The registry of kinds of entry: each has a form, a rule, and who may write and read it."""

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
    """A registered kind of entry. `kind` describes the fields."""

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
    """Register the decorated function as the rule for the kind of entry called `name`.

    Args:
        form: Validates the entry's fields, and renders them on a page.
        write: Who may send the entry.
        read: Who may read it, besides its author.
        routine: The rule cannot change its author's rights, so the author need not be reloaded
            before the next entry of a batch.
        admits: The entry is a way to get confirmed, so an unconfirmed arrival may send a few
            even when past their allowance of entries.
        news: Whose offline pages the entry can change.
        first: Runs before the rule, to apply other entries that this one carries. Those stay
            applied even if this one then has to wait.
        paperwork: The rule changes no card, shift, place or setting, so the values cached by
            `core.incidents.board_cache` stay valid.
    """

    def register(rule: Rule[F]) -> Rule[F]:
        if name in KINDS:
            raise ValueError(f"The kind {name} is registered twice")
        KINDS[name] = Kind(name, form, write, read, rule, routine, admits, news, first, paperwork)
        return rule

    return register


def readers(check: Check) -> Reader:
    """Turn a check of the actor into a `read` argument, for a kind whose readers never vary."""
    return lambda actor, _entry: check(actor)


STAFF = readers(staff)


def may_read(actor: Actor, entry: EntryBase) -> bool:
    """Return whether the actor may read the entry. Its author always may."""
    if actor.is_(entry.author_id):
        return True
    if registered := KINDS.get(entry.kind):
        return registered.read(actor, entry)
    # An entry of an unknown kind could hold anything, so only those who read ratings see it. If its
    # name is like a known kind's, they must be able to read that too: "226.entry" is probably an
    # injury.
    family = entry.kind.partition(".")[0].lower()
    similar = next((each for name, each in KINDS.items() if name.partition(".")[0] == family), None)
    return actor.can(Can.READ_RATINGS) and (similar is None or similar.read(actor, entry))
