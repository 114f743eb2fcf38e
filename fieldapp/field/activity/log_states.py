"""How each resource's logs stand, for pages about so many that they cannot read every line."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import Any

from peewee import chunked

from fieldapp.core import cache, db
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import logs
from fieldapp.field.activity.logs import State
from fieldapp.journal.models import Entry
from fieldapp.resources.models import Resource

# To bound the memory: how many resources' logs are read at a time, for one period and for all.
_AT_A_TIME, _WHOLE_AT_A_TIME = 50, 5
_MANY = 500

_in_a_period = cache.VersionedCache[tuple[str, Period], State]()
_in_all = cache.VersionedCache[str, Counter[State]]()


def in_period(incident: Incident, ids: list[str], period: Period) -> dict[str, State]:
    def work_out(stale: list[tuple[str, Period]]) -> dict[tuple[str, Period], State]:
        found = _states(incident, [key for key, _ in stale], period)
        return {(key, period): next(iter(found[key]), "missing") for key in found}

    versions = {(key, period): last for key, last in _last_entries(incident, ids).items()}
    return {key: state for (key, _), state in _in_a_period.get_many(versions, work_out).items()}


def counted(incident: Incident, ids: list[str]) -> dict[str, Counter[State]]:
    """Over all periods."""

    def work_out(stale: list[str]) -> dict[str, Counter[State]]:
        return {key: Counter(found) for key, found in _states(incident, stale, None).items()}

    return _in_all.get_many(_last_entries(incident, ids), work_out)


def _states(incident: Incident, ids: list[str], period: Period | None) -> dict[str, list[State]]:
    found: dict[str, list[State]] = {}
    for some in chunked(ids, _AT_A_TIME if period else _WHOLE_AT_A_TIME):
        kept = logs.in_outline(incident, some, period)
        found |= {key: [log.state for log in kept[key].values()] for key in some}
    return found


def _last_entries(incident: Incident, ids: list[str]) -> dict[str, Hashable]:
    """Whatever changes a person's log has one of the check-ins on their cards as its subject."""
    about: Any = Entry.select(Entry.id).where(Entry.subject == Resource.id)
    last, rhythms = about.order_by(Entry.seq.desc()).limit(1), tuple(incident.schedule.rhythms)
    # For many, passing their ids costs more than reading them all.
    among = Resource.incident == incident
    if len(ids) < _MANY:
        people = Resource.select(Resource.holder).where(Resource.id << ids)
        cards = Resource.select(Resource.id).where(Resource.holder << people)
        among = (Resource.id << ids) | (Resource.id << cards) | (Resource.merged_into << cards)
    columns = Resource.columns("id merged_into holder left_at")
    rows = db.stored(Resource.select().where(among), *columns, last)
    holders = {key: holder for key, _, holder, *_ in rows}
    theirs: dict[str | None, list[object]] = defaultdict(list)
    for row in rows:
        if holder := holders.get(row[1] or row[0]):
            theirs[holder].append(row)
    versions = {holder: hash(frozenset(found)) for holder, found in theirs.items()}
    return {key: (versions.get(holders[key]), rhythms, incident.timezone) for key in ids}
