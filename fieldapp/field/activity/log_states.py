"""Caches the state of each card's logs, for pages about too many cards to read every line."""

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

# How many cards' logs are loaded at a time, which bounds the memory used.
_BATCH_FOR_ONE_PERIOD = 50
_BATCH_FOR_ALL_PERIODS = 5
# From this many cards, passing their ids to a query costs more than reading every card.
_READ_ALL_FROM = 500

_period_state_cache = cache.VersionedCache[tuple[str, Period], State]()
_state_count_cache = cache.VersionedCache[str, Counter[State]]()


def states_in_period(incident: Incident, ids: list[str], period: Period) -> dict[str, State]:
    """Return the state of each card's log in one period, by card id."""

    def compute(stale: list[tuple[str, Period]]) -> dict[tuple[str, Period], State]:
        found = _compute_states(incident, [key for key, _ in stale], period)
        return {(key, period): next(iter(found[key]), "missing") for key in found}

    versions = {(key, period): last for key, last in _cache_versions(incident, ids).items()}
    return {
        key: state for (key, _), state in _period_state_cache.get_many(versions, compute).items()
    }


def count_states(incident: Incident, ids: list[str]) -> dict[str, Counter[State]]:
    """Return how many of each card's logs are in each state, over all periods, by card id."""

    def compute(stale: list[str]) -> dict[str, Counter[State]]:
        return {
            key: Counter(found) for key, found in _compute_states(incident, stale, None).items()
        }

    return _state_count_cache.get_many(_cache_versions(incident, ids), compute)


def _compute_states(
    incident: Incident, ids: list[str], period: Period | None
) -> dict[str, list[State]]:
    found: dict[str, list[State]] = {}
    for batch in chunked(ids, _BATCH_FOR_ONE_PERIOD if period else _BATCH_FOR_ALL_PERIODS):
        outlines = logs.load_log_outlines(incident, batch, period)
        found |= {key: [log.state for log in outlines[key].values()] for key in batch}
    return found


def _cache_versions(incident: Incident, ids: list[str]) -> dict[str, Hashable]:
    """Return a value for each card that changes whenever the state of its logs may have.

    Any entry that changes a person's log has one of the check-ins on their cards as its subject, so
    the value includes the last entry about each of those. It also includes the schedule and the
    time zone, which decide the period that a line falls in.
    """
    entries: Any = Entry.select(Entry.id).where(Entry.subject == Resource.id)
    last = entries.order_by(Entry.seq.desc()).limit(1)
    rhythms = tuple(incident.schedule.rhythms)
    among = Resource.incident == incident
    if len(ids) < _READ_ALL_FROM:
        people = Resource.select(Resource.holder).where(Resource.id << ids)
        cards = Resource.select(Resource.id).where(Resource.holder << people)
        among = (Resource.id << ids) | (Resource.id << cards) | (Resource.merged_into << cards)
    columns = Resource.columns("id merged_into holder left_at")
    rows = db.stored(Resource.select().where(among), *columns, last)
    holders = {key: holder for key, _, holder, *_ in rows}
    rows_by_holder: dict[str | None, list[object]] = defaultdict(list)
    for row in rows:
        if holder := holders.get(row[1] or row[0]):
            rows_by_holder[holder].append(row)
    versions = {holder: hash(frozenset(found)) for holder, found in rows_by_holder.items()}
    return {key: (versions.get(holders[key]), rhythms, incident.timezone) for key in ids}
