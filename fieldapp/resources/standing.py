"""A resource's status and place follow from what is on its card, in whatever order that came."""

import secrets
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, TypeVar

from peewee import ModelSelect, chunked

from fieldapp.journal import Context, Waiting
from fieldapp.resources import family, lookup
from fieldapp.resources.models import UNFIT, Happening, Remark, Resource, ShiftMark, StatusChange

_A_MINUTE = timedelta(minutes=1)

H = TypeVar("H", bound=Happening)


def happening(context: Context, resource_id: str, at: datetime, label: str = "") -> dict[str, Any]:
    """The columns of a `Happening`. `label` tells apart several on one card from one entry."""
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
    columns = happening(context, resource.id, context.entry.happened_at, label)
    Remark.create(**columns, text=text)


def on_surviving_cards(context: Context, lines: list[H]) -> list[H]:
    """After a restore, a part that was recalled may not be back yet, or may be merged by now."""
    for line in lines if context.proven else []:
        found = lookup.by_id(context.actor, line.resource_id)
        if found is None:
            raise Waiting("It is about a resource that has not reached the server yet.")
        line.resource = found
    return lines


def settle(resource_ids: Iterable[str]) -> None:
    for ids in chunked(resource_ids, 500):
        changes: dict[str, list[StatusChange]] = defaultdict(list)
        said = StatusChange.columns("resource status place returns_at ranked_at with_team")
        reported = StatusChange.select(*said).where(StatusChange.resource << ids)
        for change in reported.order_by(*StatusChange.in_order()):
            changes[change.resource_id].append(change)
        marks = _marks_that_stand().where(ShiftMark.resource << ids)
        marks = marks.select(*ShiftMark.columns("resource starts ranked_at"))
        last = {mark.resource_id: mark for mark in marks.order_by(*ShiftMark.in_order())}
        alike = defaultdict(list)
        for each in ids:
            alike[tuple(_standing(changes[each], last.get(each)).items())].append(each)
        for standing, those in alike.items():
            columns, which = dict(standing), Resource.id << those
            status = Resource.update(status=columns.pop("status"))
            status.where(which, Resource.status.not_in(("expected", "released"))).execute()
            Resource.update(**columns, settled=secrets.token_hex(6)).where(which).execute()


def join(context: Context, part: Resource, team: Resource) -> None:
    """A part that is listed later is where its team is, and on the shift that its team is on."""
    teams = (team, *family.ancestors(team))
    earlier = next((each for each in teams if each.first_seq < context.entry.seq), None)
    if earlier is None:
        return
    Resource.update(timed=False).where(Resource.id == part.id).execute()
    for model, last in ((StatusChange, _last_status), (ShiftMark, _last_shift)):
        if facts := context.recall(f"{model.__name__} {earlier.id}", last(earlier)):
            at, ranked = (datetime.fromisoformat(facts[name]) for name in ("at", "ranked_at"))
            columns = happening(context, part.id, at) | {"ranked_at": ranked}
            model.create(**facts | columns, with_team=True)
    settle([part.id])


def _marks_that_stand() -> "ModelSelect[ShiftMark]":
    """A check-in starts a shift, whatever was marked before it."""
    arrived = Resource.checked_in_at
    since = ~Resource.timed | (ShiftMark.at >= arrived) | (ShiftMark.ranked_at >= arrived)
    return ShiftMark.select().join(Resource).where(ShiftMark.struck_by == "", since)


def _last_status(team: Resource) -> dict[str, Any]:
    changes = StatusChange.select().where(StatusChange.resource == team)
    last = changes.order_by(*StatusChange.latest_first()).first()
    return (
        {**_times(last.at, last.ranked_at), "status": last.status, "place": team.place}
        if last
        else {}
    )


def _last_shift(team: Resource) -> dict[str, Any]:
    marks = _marks_that_stand().where(ShiftMark.resource == team)
    if last := marks.order_by(*ShiftMark.latest_first()).first():
        return {**_times(last.at, last.ranked_at), "starts": last.starts}
    return {**_times(team.checked_in_at, team.checked_in_at), "starts": True} if team.timed else {}


def _times(at: datetime, ranked_at: datetime) -> dict[str, str]:
    return {"at": at.isoformat(), "ranked_at": ranked_at.isoformat()}


def _standing(changes: list[StatusChange], mark: ShiftMark | None) -> dict[str, Any]:
    change = changes[-1] if changes else None
    status = change.status if change else "available"
    if mark and (change is None or mark.ranked_at >= change.ranked_at):
        rested = "available" if status == "os_rest" else status
        status = rested if mark.starts or status in UNFIT else "off_shift"
    return {
        "status": status,
        "place": next((each.place for each in reversed(changes) if each.place), ""),
        "returns_at": change.returns_at if change and status == change.status else None,
        "off_shift": bool(mark and not mark.starts),
        "apart": bool(change and not change.with_team),
    }
