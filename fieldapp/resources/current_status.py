"""Computes a card's current status and place from its history, and helps rules add to that.

The result depends on when things happened, and not on the order in which their entries arrived.
"""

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
    """Return the column values for a `ResourceEvent` that this entry adds to a check-in.

    `label` gives different ids to several events that one entry adds to the same check-in.
    """
    entry = context.entry
    saved = context.server_time
    # A typed time has no seconds. So "1430" saved during that minute is ranked at the moment of
    # saving, after anything else that was saved earlier in the minute.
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


def add_remark(context: Context, resource: Resource, text: str, label: str = "remark") -> None:
    """Add a line of text to a card's history."""
    meant = context.meant.get(resource.id, resource.id)
    Remark.create(**event_fields(context, meant, context.entry.happened_at, label), text=text)


def wait_for_cards(context: Context, lines: Iterable[ResourceEvent]) -> None:
    """Make an entry wait, after a restore, until every card that `lines` are about exists.

    The entry recalls the parts that its team first had, and their check-ins may not be back yet.
    """
    ids = {line.resource_id for line in lines} if context.proven else set()
    if ids and Resource.select().where(Resource.id << ids).count() < len(ids):
        raise Waiting("It is about a resource that has not reached the server yet.")


def update_statuses(resource_ids: Iterable[str]) -> None:
    """Recompute and store the status of these check-ins' cards, and of their `heirs`."""
    wanted = set(resource_ids)
    done = set[str]()
    columns = Resource.columns(f"{inheritance.HISTORY_COLUMNS} merged_into")
    while wanted:
        done = done | wanted
        further = set()
        for ids in chunked(sorted(wanted), 500):
            found = list(Resource.select(*columns).where(Resource.id << ids))
            further |= {key for each in found for key in (each.kept_id, *each.heirs.split())}
            _store_statuses([each for each in found if not each.merged_into_id])
        wanted = further - done


def _store_statuses(cards: list[Resource]) -> None:
    """Store the status columns of these cards, updating together those with the same values."""
    changes = inheritance.load_status_changes(cards, StatusChange.returns_at)
    marks = inheritance.load_shift_marks(cards, ShiftMark.starts)
    ids_by_values = defaultdict(list)
    for card in cards:
        ids_by_values[
            tuple(_compute_status(card, changes[card.id], marks[card.id]).items())
        ].append(card.id)
    for values, ids in ids_by_values.items():
        columns = dict(values)
        which = Resource.id << ids
        # A card that is expected or released keeps that status, which `settling` gave it.
        status = Resource.update(status=columns.pop("status"))
        status.where(which, Resource.status.not_in(("expected", "released"))).execute()
        Resource.update(**columns, settled=secrets.token_hex(6)).where(which).execute()


def _shift_state(card: Resource, marks: list[ShiftMark]) -> tuple[bool, datetime] | None:
    """Return whether a card is on shift and since when, or None if it has no shift marks.

    Checking in again after the end of a shift starts a new one.
    """
    if not marks:
        return None
    last = marks[-1]
    arrivals = inheritance.arrival_times(card)
    later = [each for each in arrivals if each > max(last.at, last.ranked_at)]
    if later and not last.starts:
        return True, later[0]
    return last.starts, last.ranked_at


def _compute_status(
    card: Resource, changes: list[StatusChange], marks: list[ShiftMark]
) -> dict[str, Any]:
    """Return the values of a card's status columns, given its history from oldest to latest.

    The latest reported status holds, unless a shift has started or ended since. The start of a
    shift ends a rest, and the end of one makes the card "off_shift". Neither changes `UNFIT` ones.
    """
    change = changes[-1] if changes else None
    shift = _shift_state(card, marks)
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
