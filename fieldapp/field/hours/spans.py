"""The shifts that each resource has finished, as bare numbers, for summing over an incident."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from peewee import chunked

from fieldapp.core import cache
from fieldapp.core.incidents.models import Incident
from fieldapp.field.hours import shifts
from fieldapp.resources import limits
from fieldapp.resources.card_cache import CachedCard

_AT_A_TIME = 100


@dataclass(frozen=True, slots=True)
class Spans:
    # Starts and ends in turn, in whole minutes since 1970.
    edges: "array[int]"
    # When each shift that lacks a start or an end was, likewise.
    unfinished: tuple[int, ...]

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.edges[::2], self.edges[1::2], strict=True)


_known = cache.VersionedCache[str, Spans]()


def load_spans(incident: Incident, resources: Sequence[CachedCard]) -> dict[str, Spans]:
    by_id, longest = (
        {each.id: each for each in resources},
        limits.load_limits(incident).longest_shift,
    )

    def work_out(stale: list[str]) -> dict[str, Spans]:
        found = {}
        for some in chunked(stale, _AT_A_TIME):
            for key, worked in shifts.load_shifts(incident, [by_id[each] for each in some]).items():
                whole = [
                    at
                    for each in worked
                    if each.start and each.end
                    for at in (each.start, each.end)
                ]
                partial = (int(each.at.timestamp() // 60) for each in worked if each.hours is None)
                found[key] = Spans(
                    array("q", (int(at.timestamp() // 60) for at in whole)), tuple(partial)
                )
        return found

    versions = {
        key: hash((r.settled, r.checked_in_at, r.placed_at, r.released_at, r.timed, longest))
        for key, r in by_id.items()
    }
    return _known.get_many(versions, work_out)
