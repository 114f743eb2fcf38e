"""The 211 as a form: one line of blocks 5 to 16 for each resource."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Any

from peewee import ModelSelect

from fieldapp.core import cache, clock, db
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin.actions import AUTOMATIC
from fieldapp.forms import clean
from fieldapp.journal.models import Signature
from fieldapp.resources import hierarchy, spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST

_TEAM_MARKS = {"strike_team": "ST", "task_force": "TF"}
_amended = cache.VersionedCache[str, bool]()


@dataclass(frozen=True)
class Line:
    id: str
    depth: int
    state: str
    agency: str
    category: str
    kind: str
    resource_type: str
    name: str
    team_mark: str
    order_number: str
    checked_in_at: datetime
    leader: str
    personnel: int
    contact: str
    home_unit: str
    departure_point: str
    departed_at: datetime | None
    travel_method: str
    assignment: str
    qualifications: str
    confirmed_at: datetime | None
    initials: str
    remarks: str
    late: bool
    released: bool
    # Of its `personnel`, how many were released ahead of it.
    left_early: int = 0

    @property
    def people(self) -> str:
        here = self.personnel - self.left_early
        return f"{here} of {self.personnel}" if self.left_early else str(here)


def key(station: Station) -> str:
    return f"211:{station.id}"


def lines(roots: list[Resource], seen: int | None = None) -> list[Line]:
    """Each team followed by its parts. With `seen`, only lines unchanged since then."""
    result, mark = [], ""
    for depth, resource in hierarchy.outline(roots):
        if depth == 0:
            mark = _TEAM_MARKS.get(resource.kind, "")
        if seen is None or resource.seq <= seen:
            result.append(_line(resource, depth, mark))
    return result


@cached_until_board_changes
def in_order(incident: Incident, station: str, typed: str) -> list[tuple[str, str]]:
    """The id of each line that `search` leads to, after that of the root which it is under."""
    roots, parts = search(incident, station, typed), defaultdict(list)
    every = Resource.listed(incident).where(Resource.parent.is_null(False))
    for key, parent in db.stored(every, Resource.id, Resource.parent):
        parts[parent].append(key)
    found, stack = [], [(key, key, 0) for (key,) in reversed(db.stored(roots, Resource.id))]
    while stack:
        root, key, depth = stack.pop()
        found.append((root, key))
        stack += [
            (root, part, depth + 1) for part in reversed(parts.get(key, ())) if depth < DEEPEST
        ]
    return found


def some_lines(wanted: Sequence[tuple[str, str]]) -> list[Line]:
    roots = Resource.select().where(Resource.id << list({root for root, _ in wanted}))
    found, ids = lines(list(roots.order_by(*Resource.by_number()))), {key for _, key in wanted}
    return [line for line in found if line.id in ids]


def is_amended(station: Station, signature: Signature) -> bool:
    """Whether its lines now differ from those signed. A release is no change to a check-in."""
    last = last_change(station)
    if last is None or last.seq <= signature.seen:
        return False
    added = search(station.incident, station.id, "").where(Resource.first_seq > signature.seen)
    if added.exists():
        return True
    versions = {signature.entry_id: (last.version, last.seq)}
    return _amended.get_many(
        versions, lambda keys: {keys[0]: _differs(station, signature)}
    ).popitem()[1]


def _differs(station: Station, signature: Signature) -> bool:
    now, then = lines(list(search(station.incident, station.id, ""))), as_it_was(signature)
    return list(map(_as_checked_in, now)) != list(map(_as_checked_in, then))


def _as_checked_in(line: Line) -> Line:
    return replace(line, released=False, left_early=0)


def as_signed(station: Station, seen: int) -> dict[str, Any]:
    here = search(station.incident, station.id, "")
    kept = [asdict(line) for line in lines(list(here), seen)]
    return {"lines": [each | _times(each, clock.iso) for each in kept]}


def as_it_was(signature: Signature) -> list[Line]:
    kept = signature.content["lines"]
    return [Line(**each | _times(each, datetime.fromisoformat)) for each in kept]


def _times(line: dict[str, Any], convert: Callable[[Any], Any]) -> dict[str, Any]:
    return {name: convert(value) for name, value in line.items() if name.endswith("_at") and value}


def last_change(station: Station) -> Resource | None:
    there = Resource.select().where(Resource.station == station)
    latest: Resource | None = there.order_by(Resource.seq.desc()).first()
    return latest


def _line(resource: Resource, depth: int, mark: str) -> Line:
    by = resource.confirmed_by
    return Line(
        id=resource.id,
        depth=depth,
        state=resource.state,
        agency=resource.agency,
        category=resource.category,
        kind=resource.kind_detail or resource.kind_label,
        resource_type=resource.resource_type,
        name=resource.name,
        team_mark=mark,
        order_number=resource.order_number,
        checked_in_at=resource.checked_in_at,
        leader=resource.leader,
        personnel=resource.total,
        contact=resource.contact,
        home_unit=resource.home_unit or resource.agency,
        departure_point=resource.departure_point,
        departed_at=resource.departed_at,
        travel_method=resource.travel_method,
        assignment=", ".join(dict.fromkeys(filter(None, (resource.position, resource.assignment)))),
        qualifications=resource.qualifications,
        confirmed_at=resource.confirmed_at,
        initials=by if by == AUTOMATIC else spelling.initials(by),
        remarks=resource.remarks,
        late=resource.late,
        released=resource.released_at is not None,
        left_early=resource.total - resource.headcount,
    )


def search(incident: Incident, station_id: str, words: str) -> "ModelSelect[Resource]":
    """The lines that head the list: teams and lone resources, or whatever matches `words`."""
    query = Resource.listed(incident)
    if station_id:
        query = query.where(Resource.station == station_id)
    typed = clean(words).strip()
    if not typed:
        return query.where(Resource.parent.is_null())
    found = Resource.matching(typed)
    # A part is listed under any team above it that is found too.
    teams, part = query.where(found).select(Resource.id).order_by(), Resource.alias()
    parts = (
        Resource.select(Resource.id).where(Resource.parent << teams).cte("below", recursive=True)
    )
    below = parts.union(part.select(part.id).join(parts, on=part.parent == parts.c.id))
    return query.where(found, Resource.id.not_in(below.select_from(below.c.id)))
