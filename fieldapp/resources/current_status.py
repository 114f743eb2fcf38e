"""A resource's status and place follow from what is on its card, in whatever order that came."""

import secrets
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from peewee import chunked

from fieldapp.journal import Context, Waiting
from fieldapp.resources import inheritance
from fieldapp.resources.models import Remark, Resource, ResourceEvent, ShiftMark, StatusChange
from fieldapp.resources.vocabulary import UNFIT

_A_MINUTE = timedelta(minutes=1)


def event_fields(
    context: Context, resource_id: str, at: datetime, label: str = ""
) -> dict[str, Any]:
    """The columns of a `ResourceEvent`. `label` tells apart several on one card from one entry."""
    entry, saved = context.entry, context.server_time
    # A typed time has no seconds, so "1430" saved at 1430 means now.
    just_now = timedelta() <= entry.made_at - at < _A_MINUTE
    return {
        "id": context.part_id(f"{label} {resource_id}"),
        "resource": resource_id,
        "entry_id": entry.id,
        "by": entry.basis["name"],
        "at": at,
        "ranked_at": saved if just_now else min(at, entry.received_at),
        "saved_at": saved,
        "late": entry.late,
    }


def remark(context: Context, resource: Resource, text: str, label: str = "remark") -> None:
    meant = context.meant.get(resource.id, resource.id)
    Remark.create(**event_fields(context, meant, context.entry.happened_at, label), text=text)


def wait_for_cards(context: Context, lines: Iterable[ResourceEvent]) -> None:
    """After a restore, a part that was recalled may not be back yet."""
    ids = {line.resource_id for line in lines} if context.proven else set()
    if ids and Resource.select().where(Resource.id << ids).count() < len(ids):
        raise Waiting("It is about a resource that has not reached the server yet.")


def settle(resource_ids: Iterable[str]) -> None:
    """For these check-ins' cards, and for former parts that share their history."""
    wanted, done = set(resource_ids), set[str]()
    columns = Resource.columns(f"{inheritance.NEEDS} merged_into")
    while wanted:
        done, further = done | wanted, set()
        for ids in chunked(sorted(wanted), 500):
            found = list(Resource.select(*columns).where(Resource.id << ids))
            further |= {key for each in found for key in (each.kept_id, *each.heirs.split())}
            _settle([each for each in found if not each.merged_into_id])
        wanted = further - done


def _settle(cards: list[Resource]) -> None:
    changes = inheritance.changes(cards, StatusChange.returns_at)
    marks, alike = inheritance.marks(cards, ShiftMark.starts), defaultdict(list)
    for card in cards:
        alike[tuple(_standing(card, changes[card.id], marks[card.id]).items())].append(card.id)
    for standing, those in alike.items():
        columns, which = dict(standing), Resource.id << those
        status = Resource.update(status=columns.pop("status"))
        status.where(which, Resource.status.not_in(("expected", "released"))).execute()
        Resource.update(**columns, settled=secrets.token_hex(6)).where(which).execute()


def _shift(card: Resource, marks: list[ShiftMark]) -> tuple[bool, datetime] | None:
    """Whether it is on shift, and since when. A check-in starts one, whatever came before it."""
    if not marks:
        return None
    last, arrivals = marks[-1], inheritance.arrivals(card)
    later = [each for each in arrivals if each > max(last.at, last.ranked_at)]
    if later and not last.starts:
        return True, later[0]
    return last.starts, last.ranked_at


def _standing(
    card: Resource, changes: list[StatusChange], marks: list[ShiftMark]
) -> dict[str, Any]:
    change, shift = changes[-1] if changes else None, _shift(card, marks)
    status = change.status if change else "available"
    if shift and (change is None or shift[1] >= change.ranked_at):
        rested = "available" if status == "os_rest" else status
        status = rested if shift[0] or status in UNFIT else "off_shift"
    return {
        "status": status,
        "place": next((each.place for each in reversed(changes) if each.place), ""),
        "returns_at": change.returns_at if change and status == change.status else None,
        "off_shift": bool(shift and not shift[0]),
        "apart": bool(change and not change.with_team),
    }
