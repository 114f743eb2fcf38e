"""Where saved time cannot settle two entries, the desk is shown both and chooses in one tap."""

from collections.abc import Iterable

from peewee import ModelSelect

from fieldapp.core.incidents.models import Incident
from fieldapp.journal.context import Context
from fieldapp.journal.models import Conflict


def remedy(label: str, kind: str, **fields: str) -> dict[str, object]:
    return {"label": label, "kind": kind, "fields": fields}


def show(
    context: Context, topic: str, subject: str, text: str, other_way: dict[str, object] | None
) -> None:
    """Show one that this entry has brought to light, until a later entry `end`s its topic."""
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


def end(*topics: str) -> None:
    Conflict.delete().where(Conflict.topic << topics, Conflict.left_by == "").execute()


def leave(context: Context, conflict_id: str) -> None:
    """After a restore, this can be back before the entries that it is about."""
    name = context.actor.member.shown_name
    empty = {"subject": "", "topic": "", "text": "", "at": context.entry.received_at}
    left = Conflict.insert(id=conflict_id, incident=context.incident, left_by=name, **empty)
    left.on_conflict(conflict_target=[Conflict.id], update={Conflict.left_by: name}).execute()


def unsettled(incident: Incident) -> "ModelSelect[Conflict]":
    theirs = Conflict.select().where(Conflict.incident == incident, Conflict.left_by == "")
    return theirs.order_by(Conflict.at, Conflict.id)


def about(incident: Incident, card_ids: Iterable[str]) -> list[Conflict]:
    return list(unsettled(incident).where(Conflict.subject << list(card_ids)))
