"""Each resource's shifts as plain numbers, small enough to cache and sum for an incident."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from peewee import chunked

from fieldapp.core import cache
from fieldapp.core.incidents.models import Incident
from fieldapp.field.hours import shifts
from fieldapp.resources import limits
from fieldapp.resources.card_cache import CachedCard

_BATCH_SIZE = 100


@dataclass(frozen=True, slots=True)
class Spans:
    """One resource's shifts. Iterating gives the start and end of each finished one."""

    # The starts and ends of finished shifts, alternating, in whole minutes since 1970.
    edges: "array[int]"
    # The time of each shift that lacks a start or an end, in whole minutes since 1970.
    unfinished: tuple[int, ...]

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.edges[::2], self.edges[1::2], strict=True)


_spans_cache = cache.VersionedCache[str, Spans]()


def load_spans(incident: Incident, resources: Sequence[CachedCard]) -> dict[str, Spans]:
    """Return each resource's spans by its id, computing only those that are not cached."""
    by_id = {each.id: each for each in resources}
    longest = limits.load_limits(incident).longest_shift

    def compute(stale: list[str]) -> dict[str, Spans]:
        found = {}
        for batch in chunked(stale, _BATCH_SIZE):
            for key, worked in shifts.load_shifts(
                incident, [by_id[each] for each in batch]
            ).items():
                finished = [
                    at
                    for each in worked
                    if each.start and each.end
                    for at in (each.start, each.end)
                ]
                unfinished = (
                    int(each.at.timestamp() // 60) for each in worked if each.hours is None
                )
                found[key] = Spans(
                    array("q", (int(at.timestamp() // 60) for at in finished)), tuple(unfinished)
                )
        return found

    versions = {
        key: hash((r.settled, r.checked_in_at, r.placed_at, r.released_at, r.timed, longest))
        for key, r in by_id.items()
    }
    return _spans_cache.get_many(versions, compute)
