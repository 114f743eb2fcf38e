"""Records the rights that members lose.

With that record, `apply` can tell an entry that was saved in good faith, before its author heard of
the loss, from an entry that was never allowed.
"""

from collections.abc import Iterable

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.journal.context import Context, knew_of, server_time
from fieldapp.journal.models import EntryBase, Lapse

# How many of a member's losses are checked. Only the latest can still be unknown to them.
_MAX_LOSSES = 200


def record_loss(context: Context, members: Iterable[str | None], rights: Iterable[str]) -> None:
    """Record that this entry takes `rights` away from `members`.

    It does no harm to record a right that they turn out to keep.
    """
    rights = set(rights)
    seq = context.entry.seq
    rows = [(key, right, seq) for key in set(members) if key for right in rights]
    if rows:
        Lapse.insert_many(rows, [Lapse.member, Lapse.right, Lapse.seq]).execute()


def lost_unknowingly(actor: Actor, entry: EntryBase, known: int | None) -> frozenset[str]:
    """Return the rights that the author has lost, unknown to them when they saved `entry`."""
    losses = Lapse.select().where(Lapse.member << Member.get_by_id(actor.member.id).ids)
    found: set[str] = set()
    knew_by_seq: dict[int, bool] = {}
    for loss in losses.order_by(Lapse.seq.desc()).limit(_MAX_LOSSES):
        if loss.seq not in knew_by_seq:
            knew_by_seq[loss.seq] = knew_of(entry, known, loss.seq, server_time(entry))
        if not knew_by_seq[loss.seq]:
            found.add(loss.right)
    return frozenset(found)
