"""Caches values that are computed from all of an incident's cards.

The cache is valid for one `Incident.version`. Every entry renews that version, unless its kind is
marked `paperwork`. Most entries are paperwork: nine in ten are log lines, and a planner's edits
change no card either.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from fieldapp.core import cache
from fieldapp.core.incidents.models import Incident

P = ParamSpec("P")
T = TypeVar("T")

# An incident's values are evicted together, because one value may refer to another.
_values_by_incident = cache.VersionedCache[str, dict[object, tuple[object, Any]]](most=8)


def cached_until_board_changes(
    compute: Callable[Concatenate[Incident, P], T],
) -> Callable[Concatenate[Incident, P], T]:
    """Cache a function of an incident until an entry arrives that is not `paperwork`.

    The function must not read logs, desk forms, messages, roll calls, phones or the clock, since
    those change without renewing the version. All threads share the result, so nobody may modify
    it. Only the result for the latest arguments is cached.

    An entry may be applied in the middle of a request. Two cached results, or a result and a query,
    can then differ by that entry.
    """

    @wraps(compute)
    def wrapper(incident: Incident, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return get_or_compute(
            incident, compute, partial(compute, incident, *args, **kwargs), (args, kwargs)
        )

    return wrapper


def get_or_compute(
    incident: Incident, name: object, compute: Callable[[], T], arguments: object = ()
) -> T:
    """Return the incident's cached value under `name`, computing it if need be.

    It is computed again if `arguments` differ from last time. Nothing is cached while the incident
    has no version, which is the case while a rule is changing the board.
    """
    if not incident.version:
        return compute()
    [values] = _values_by_incident.get_many(
        {incident.id: incident.version}, lambda _ids: {incident.id: {}}
    ).values()
    found = values.get(name)
    if found is None or found[0] != arguments:
        found = values[name] = arguments, compute()
    return cast("T", found[1])


@contextmanager
def changing_board(incident: Incident, *, inside_a_rule: bool = False) -> Iterator[None]:
    """Bypass the cache while the block changes cards, then give the incident a new version.

    The caller saves the incident. Versions are random, so that the version from a write that was
    rolled back never recurs. Pass `inside_a_rule` if an outer `changing_board` may be open: the
    cache then stays bypassed until that one ends.
    """
    is_nested = inside_a_rule and not incident.version
    incident.version = ""
    yield
    incident.version = "" if is_nested else secrets.token_hex(8)
