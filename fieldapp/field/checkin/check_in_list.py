"""Builds the check-in list (ICS 211), which has one line of blocks 5 to 16 for each resource."""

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
_amended_cache = cache.VersionedCache[str, bool]()


@dataclass(frozen=True)
class Line:
    """One line of the 211. Signatures store these as JSON, so never rename a field."""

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
    # How many of its `personnel` were released before the resource itself.
    left_early: int = 0

    @property
    def people(self) -> str:
        """Block 9 as it is shown, such as "18 of 20" when two have left early."""
        here = self.personnel - self.left_early
        return f"{here} of {self.personnel}" if self.left_early else str(here)


def record_key(station: Station) -> str:
    """Return the key under which signatures on a station's list are stored."""
    return f"211:{station.id}"


def lines(roots: list[Resource], seen: int | None = None) -> list[Line]:
    """Return a line for each of the roots, each followed by the lines of its parts.

    With `seen`, a position in the journal, leave out the lines that have changed since then.
    """
    result, mark = [], ""
    for depth, resource in hierarchy.outline(roots):
        if depth == 0:
            mark = _TEAM_MARKS.get(resource.kind, "")
        if seen is None or resource.seq <= seen:
            result.append(_build_line(resource, depth, mark))
    return result


@cached_until_board_changes
def line_ids_in_order(incident: Incident, station: str, typed: str) -> list[tuple[str, str]]:
    """Return `(root id, card id)` for each line that a search finds, in the list's order.

    The root is the result of `search` that the line is listed under. Only ids are read, so that a
    long list can be paged before `load_lines` loads one page.
    """
    roots = search(incident, station, typed)
    parts = defaultdict(list)
    all_parts = Resource.listed(incident).where(Resource.parent.is_null(False))
    for key, parent in db.stored(all_parts, Resource.id, Resource.parent):
        parts[parent].append(key)
    found = []
    stack = [(key, key, 0) for (key,) in reversed(db.stored(roots, Resource.id))]
    while stack:
        root, key, depth = stack.pop()
        found.append((root, key))
        stack += [
            (root, part, depth + 1) for part in reversed(parts.get(key, ())) if depth < DEEPEST
        ]
    return found


def load_lines(wanted: Sequence[tuple[str, str]]) -> list[Line]:
    """Return the lines for some of the pairs that `line_ids_in_order` returned."""
    roots = Resource.select().where(Resource.id << list({root for root, _ in wanted}))
    found = lines(list(roots.order_by(*Resource.request_number_order())))
    ids = {key for _, key in wanted}
    return [line for line in found if line.id in ids]


def is_amended(station: Station, signature: Signature) -> bool:
    """Return whether the station's lines now differ from those that were signed.

    A release does not count as a change to a check-in.
    """
    last = last_change(station)
    if last is None or last.seq <= signature.seen:
        return False
    added = search(station.incident, station.id, "").where(Resource.first_seq > signature.seen)
    if added.exists():
        return True
    versions = {signature.entry_id: (last.version, last.seq)}
    return _amended_cache.get_many(
        versions, lambda keys: {keys[0]: _differs_from_signed(station, signature)}
    ).popitem()[1]


def _differs_from_signed(station: Station, signature: Signature) -> bool:
    now = lines(list(search(station.incident, station.id, "")))
    then = signed_lines(signature)
    return list(map(_without_releases, now)) != list(map(_without_releases, then))


def _without_releases(line: Line) -> Line:
    return replace(line, released=False, left_early=0)


def content_to_sign(station: Station, seen: int) -> dict[str, Any]:
    """Return, as JSON, the station's lines that had not changed since the signer saw the list."""
    here = search(station.incident, station.id, "")
    stored = [asdict(line) for line in lines(list(here), seen)]
    return {"lines": [each | _convert_times(each, clock.iso) for each in stored]}


def signed_lines(signature: Signature) -> list[Line]:
    """Return the lines that a signature stored."""
    stored = signature.content["lines"]
    return [Line(**each | _convert_times(each, datetime.fromisoformat)) for each in stored]


def _convert_times(line: dict[str, Any], convert: Callable[[Any], Any]) -> dict[str, Any]:
    return {name: convert(value) for name, value in line.items() if name.endswith("_at") and value}


def last_change(station: Station) -> Resource | None:
    """Return the station's check-in that changed last. Its `version` is the list's version."""
    there = Resource.select().where(Resource.station == station)
    latest: Resource | None = there.order_by(Resource.seq.desc()).first()
    return latest


def _build_line(resource: Resource, depth: int, mark: str) -> Line:
    confirmed_by = resource.confirmed_by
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
        initials=confirmed_by if confirmed_by == AUTOMATIC else spelling.initials(confirmed_by),
        remarks=resource.remarks,
        late=resource.late,
        released=resource.released_at is not None,
        left_early=resource.total - resource.headcount,
    )


def search(incident: Incident, station_id: str, words: str) -> "ModelSelect[Resource]":
    """Select the cards that head the list: teams and lone resources, or what matches `words`."""
    query = Resource.listed(incident)
    if station_id:
        query = query.where(Resource.station == station_id)
    typed = clean(words).strip()
    if not typed:
        return query.where(Resource.parent.is_null())
    found = Resource.matching(typed)
    # Leave out a part if a team above it matches too, because it is listed under that team.
    teams = query.where(found).select(Resource.id).order_by()
    part = Resource.alias()
    parts = (
        Resource.select(Resource.id).where(Resource.parent << teams).cte("below", recursive=True)
    )
    below = parts.union(part.select(part.id).join(parts, on=part.parent == parts.c.id))
    return query.where(found, Resource.id.not_in(below.select_from(below.c.id)))
