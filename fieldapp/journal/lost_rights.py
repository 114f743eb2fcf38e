"""Rights that members have lost, for telling work saved in good faith from work never allowed."""

from collections.abc import Iterable

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.journal.context import Context, knew_of, server_time
from fieldapp.journal.models import EntryBase, Lapse

# Only a member's latest losses can be news to them.
_MOST = 200


def note(context: Context, members: Iterable[str | None], rights: Iterable[str]) -> None:
    """Noting a right that they turn out to keep does no harm."""
    rights, seq = set(rights), context.entry.seq
    rows = [(key, right, seq) for key in set(members) if key for right in rights]
    if rows:
        Lapse.insert_many(rows, [Lapse.member, Lapse.right, Lapse.seq]).execute()


def unknown_to(actor: Actor, entry: EntryBase, known: int | None) -> frozenset[str]:
    """What the author has lost, and could not have known of when they saved the entry."""
    theirs = Lapse.select().where(Lapse.member << Member.get_by_id(actor.member.id).ids)
    found: set[str] = set()
    asked: dict[int, bool] = {}
    for lapse in theirs.order_by(Lapse.seq.desc()).limit(_MOST):
        if lapse.seq not in asked:
            asked[lapse.seq] = knew_of(entry, known, lapse.seq, server_time(entry))
        if not asked[lapse.seq]:
            found.add(lapse.right)
    return frozenset(found)
