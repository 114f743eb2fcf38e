"""Adds up the hours that were recorded in each period, for each line of the ICS 228.

Times here are whole minutes since the Unix epoch.
"""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from math import ceil, inf

from fieldapp.core.incidents.periods import Period, Schedule
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.workspaces import cached
from fieldapp.field.hours import spans
from fieldapp.resources import census, spelling
from fieldapp.resources.census import CensusLine
from fieldapp.sections.planning import facts

CATEGORIES = {
    "engines": "I Engines",
    "crews": "II Hand Crews",
    "dozers": "III Dozers",
    "aircraft": "IV Aircraft",
    "overhead": "V Overhead",
    "miscellaneous": "VI Miscellaneous",
}
# A resource's category comes from its kind or, failing that, from words in its description.
_BY_KIND = {"engine": "engines", "crew": "crews", "aircraft": "aircraft"}
_BY_WORDS = {"dozers": r"dozer|tender|transport|lowboy", "engines": r"engine", "crews": r"crew"}
# Matches the agency that a resource order gives for something hired, not owned by an agency.
_HIRED = re.compile(r"\b(pvt|cwn|private|contract\w*|hired|rental)\b", re.IGNORECASE)
# The overhead lines of the 228, and the positions whose hours go on each.
_SECTIONS = {
    "Command Staff": ("incident_commander", "safety", "information", "liaison"),
    "Operations Section": (
        "operations_chief",
        "branch_director",
        "supervisor",
        "air_operations",
        "staging",
    ),
    "Planning Section": (
        "planning_chief",
        "resources",
        "recorder",
        "situation",
        "documentation",
        "demob",
        "specialist",
    ),
    "Logistics Section": (
        "logistics_chief",
        "support_director",
        "service_director",
        "supply",
        "facilities",
        "ground_support",
        "communications",
        "radio_operator",
        "medical",
        "food",
        "security",
    ),
    "Finance Section": ("finance_chief", "time", "procurement", "claims", "cost"),
}


@dataclass
class LineUsage:
    """The work on one line of the 228 in one period."""

    category: str
    item: str
    # How many resources worked. On an overhead line it counts people, since a team's card may stand
    # for several leaders.
    units: int = 0
    minutes: int = 0


@dataclass
class Usage:
    # For each period, its lines by their key.
    lines: dict[Period, dict[str, LineUsage]]
    # For each period, the number of shifts that lack a start or an end, and so have no hours.
    unfinished: dict[Period, int]


@cached
def load_usage(workspace: Workspace) -> Usage:
    """Add up every shift on the incident. One that crosses into another period is split there."""
    counted = census.take_census(workspace.incident, released=True)
    worked = spans.load_spans(
        workspace.incident, [r for each in counted for r in (each.resource, *each.doubles)]
    )
    sections = _section_by_resource(workspace, counted)
    periods = _PeriodIndex(workspace.incident.schedule)
    keys = dict[tuple[str, str], str]()
    lines = defaultdict[int, dict[str, LineUsage]](dict)
    unfinished = Counter[int]()
    for each in counted:
        named = category, item = _line_for(each, sections)
        key = keys.get(named) or keys.setdefault(named, digest([category, spelling.text_key(item)]))
        cards = [worked[card.id] for card in (each.resource, *each.doubles)]
        units = 1 if each.is_unit else each.people
        minutes_by_period = defaultdict[int, int](int)
        for start, end in _without_overlap(cards):
            while start < end:
                period_end = periods.end_of(start)
                minutes_by_period[period_end] += min(end, period_end) - start
                start = period_end
        for period_end, minutes in minutes_by_period.items():
            used = lines[period_end].get(key) or lines[period_end].setdefault(
                key, LineUsage(category, item)
            )
            used.units += units
            used.minutes += minutes * units
        unfinished.update(periods.end_of(minute) for card in cards for minute in card.unfinished)
    return Usage(
        {periods.ending[period_end]: each for period_end, each in lines.items()},
        {periods.ending[period_end]: count for period_end, count in unfinished.items()},
    )


class _PeriodIndex:
    """Finds the period for a minute.

    A period is identified by the minute at which it ends, which is far quicker to find and to hash
    than a `Period`. `ending` maps that minute back to the period.
    """

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.ending: dict[int, Period] = {}
        self._spans: list[tuple[int, float]] = []

    def end_of(self, minute: int) -> int:
        at = bisect(self._spans, (minute, inf))
        if at == len(self._spans) or minute * 60 < self._spans[at][1]:
            # On Windows, `fromtimestamp` fails for a mistyped year before 1970.
            period = self.schedule.at(datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minute))
            end = ceil(period.end.timestamp() / 60)
            self.ending[end] = period
            self._spans.insert(at, (end, period.start.timestamp()))
        return self._spans[at][0]


def _without_overlap(cards: list[spans.Spans]) -> Iterator[tuple[int, int]]:
    """Yield the shifts of several check-ins of one resource, trimmed so no minute counts twice."""
    reached = 0
    for start, end in sorted(span for card in cards for span in card):
        yield max(start, reached), end
        reached = max(reached, end)


def _section_by_resource(workspace: Workspace, counted: list[CensusLine]) -> dict[str, str]:
    """Return the section of each position holder, by resource id.

    Someone whose position has been withdrawn stays in its section, unless they hold another. For
    someone with several positions, the first in `_SECTIONS` decides.
    """
    ranked = [(key, section) for section, keys in _SECTIONS.items() for key in keys][::-1]
    cards = defaultdict(list)
    for each in counted:
        cards[each.resource.holder_id].append(each.resource.id)
    before = (
        (card, section)
        for key, section in ranked
        for member in facts.former_holders(workspace)[key]
        for card in cards[member.person_id]
    )
    now = (
        (p.resource, section) for key, section in ranked for p in facts.all_holders(workspace)[key]
    )
    return dict(before) | dict(now)


def _line_for(counted: CensusLine, sections: dict[str, str]) -> tuple[str, str]:
    """Return the category and the item of the line on which a resource's hours go."""
    resource = counted.resource
    if not counted.is_unit:
        leads = "" if resource.kind == "person" else "Operations Section"
        return "overhead", sections.get(resource.id) or leads or "Other personnel"
    words = resource.kind_detail or resource.name
    named = (key for key, pattern in _BY_WORDS.items() if re.search(pattern, words, re.IGNORECASE))
    category = _BY_KIND.get(resource.kind) or next(named, "miscellaneous")
    return category, f"{counted.kind} (hired)" if _HIRED.search(counted.agency) else counted.kind
