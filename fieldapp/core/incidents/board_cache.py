"""What is slow to work out from every card, kept while only paperwork arrives.

Nine entries in ten are log lines, and a planner's own edits move no card either.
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

# All that is kept of an incident goes together, since one value may hold on to another.
_kept = cache.VersionedCache[str, dict[object, tuple[object, Any]]](most=8)


def cached_until_board_changes(
    work_out: Callable[Concatenate[Incident, P], T],
) -> Callable[Concatenate[Incident, P], T]:
    """It must not read logs, desk forms, messages, roll calls, phones or the clock.

    Every thread shares what it gives, so nobody may alter that. Only its last answer is kept.
    An entry may land during a look, so two answers, or an answer and a query, can differ by it.
    """

    @wraps(work_out)
    def remembered(incident: Incident, /, *args: P.args, **named: P.kwargs) -> T:
        return get_or_compute(
            incident, work_out, partial(work_out, incident, *args, **named), (args, named)
        )

    return remembered


def get_or_compute(
    incident: Incident, name: object, work_out: Callable[[], T], given: object = ()
) -> T:
    if not incident.version:
        return work_out()
    [known] = _kept.get_many(
        {incident.id: incident.version}, lambda _ids: {incident.id: {}}
    ).values()
    found = known.get(name)
    if found is None or found[0] != given:
        found = known[name] = given, work_out()
    return cast("T", found[1])


@contextmanager
def changing_board(incident: Incident, *, inside_a_rule: bool = False) -> Iterator[None]:
    """Around a rule. Versions are random, so that one from a write that was undone never recurs."""
    already = inside_a_rule and not incident.version
    incident.version = ""
    yield
    incident.version = "" if already else secrets.token_hex(8)
