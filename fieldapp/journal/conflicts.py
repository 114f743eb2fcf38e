"""Conflicts between two entries that the times of saving cannot settle.

Staff are shown each conflict, and settle it in one tap.
"""

from collections.abc import Iterable

from peewee import ModelSelect

from fieldapp.core.incidents.models import Incident
from fieldapp.journal.context import Context
from fieldapp.journal.models import Conflict


def remedy(label: str, kind: str, **fields: str) -> dict[str, object]:
    """Describe a button that settles a conflict the other way, by sending an entry of `kind`."""
    return {"label": label, "kind": kind, "fields": fields}


def record_conflict(
    context: Context, topic: str, subject: str, text: str, other_way: dict[str, object] | None
) -> None:
    """Record a conflict that this entry has revealed.

    Staff see it until a later entry calls `end_conflicts` on its topic, or they choose to leave it.
    `other_way` is a `remedy`, if there is one.
    """
    Conflict.insert(
        id=context.part_id(f"conflict {topic}"),
        incident=context.incident,
        subject=subject,
        topic=topic,
        text=text,
        at=context.entry.received_at,
        remedy=other_way or {},
        left_by="",
    ).on_conflict_ignore().execute()


def end_conflicts(*topics: str) -> None:
    """Delete the unsettled conflicts on these topics."""
    Conflict.delete().where(Conflict.topic << topics, Conflict.left_by == "").execute()


def leave_conflict(context: Context, conflict_id: str) -> None:
    """Record that the author chose to leave things as they are.

    After a restore, this entry can come back before the entries that conflict. So it stores a
    placeholder if need be, which keeps the conflict from being shown again.
    """
    name = context.actor.member.shown_name
    empty = {"subject": "", "topic": "", "text": "", "at": context.entry.received_at}
    left = Conflict.insert(id=conflict_id, incident=context.incident, left_by=name, **empty)
    left.on_conflict(conflict_target=[Conflict.id], update={Conflict.left_by: name}).execute()


def unsettled(incident: Incident) -> "ModelSelect[Conflict]":
    found = Conflict.select().where(Conflict.incident == incident, Conflict.left_by == "")
    return found.order_by(Conflict.at, Conflict.id)


def conflicts_about_cards(incident: Incident, card_ids: Iterable[str]) -> list[Conflict]:
    """Return the unsettled conflicts about any of these cards."""
    return list(unsettled(incident).where(Conflict.subject << list(card_ids)))
