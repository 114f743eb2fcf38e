"""Records signatures, for every form that has a signature line."""

from typing import Any

from fieldapp.forms import SignatureMark
from fieldapp.journal.context import Context
from fieldapp.journal.models import Signature


def sign(
    context: Context,
    mark: SignatureMark,
    record: str,
    *,
    seen: int | None = None,
    content: dict[str, Any] | None = None,
    title: str = "",
) -> Signature:
    """Record the author's signature on `record`, and save their mark to be reused with a tap.

    `seen` is the journal position of the version that they saw, by default the current one.
    `content` is what that version said.
    """
    member = context.actor.member
    if mark != SignatureMark():
        member.strokes, member.signed_name = mark.strokes, mark.name
        member.save()
    return Signature.create(
        record=record,
        seen=context.entry.seq if seen is None else seen,
        content=content or {},
        entry_id=context.entry.id,
        member=member,
        # A typed name stands in for the drawing. It never replaces the name of who signed.
        name=member.name or mark.name or member.shown_name,
        title=title or context.actor.title,
        strokes=mark.strokes,
        signed_at=context.entry.made_at,
    )


def witness(context: Context, mark: SignatureMark, record: str, name: str) -> Signature:
    """Record the signature of someone else, who signs on the author's phone."""
    return Signature.create(
        record=record,
        seen=context.entry.seq,
        entry_id=context.entry.id,
        name=mark.name or name,
        title=f"Signed on {context.actor.member.shown_name}’s phone",
        strokes=mark.strokes,
        signed_at=context.entry.made_at,
    )


def signatures_on(record: str) -> list[Signature]:
    return list(Signature.select().where(Signature.record == record).order_by(Signature.id))
