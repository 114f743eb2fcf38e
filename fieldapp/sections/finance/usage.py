"""The hours that were recorded in each period, by the lines of the 228."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from math import ceil, inf

from fieldapp.core.incidents.periods import Period, Schedule
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.workspaces import cached
from fieldapp.field.hours import spans
from fieldapp.resources import census, spelling
from fieldapp.resources.census import Counted
from fieldapp.sections.planning import facts

CATEGORIES = {
    "engines": "I Engines",
    "crews": "II Hand Crews",
    "dozers": "III Dozers",
    "aircraft": "IV Aircraft",
    "overhead": "V Overhead",
    "miscellaneous": "VI Miscellaneous",
}
_BY_KIND = {"engine": "engines", "crew": "crews", "aircraft": "aircraft"}
_BY_WORDS = {"dozers": r"dozer|tender|transport|lowboy", "engines": r"engine", "crews": r"crew"}
# Codes that resource orders give to what is rented, and not an agency's own.
_HIRED = re.compile(r"\b(pvt|cwn|private|contract\w*|hired|rental)\b", re.IGNORECASE)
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
        *("planning_chief", "resources", "recorder", "situation", "documentation", "demob"),
        "specialist",
    ),
    "Logistics Section": (
        *("logistics_chief", "support_director", "service_director", "supply", "facilities"),
        *("ground_support", "communications", "radio_operator", "medical", "food", "security"),
    ),
    "Finance Section": ("finance_chief", "time", "procurement", "claims", "cost"),
}


@dataclass
class Used:
    category: str
    item: str
    # How many resources worked. A team's leaders may be several people.
    units: int = 0
    minutes: int = 0


@dataclass
class Usage:
    lines: dict[Period, dict[str, Used]]
    # Shifts that lack a start or an end, and so have no hours.
    unfinished: dict[Period, int]


@cached
def load_usage(workspace: Workspace) -> Usage:
    """A shift that crosses the edge of a period is split there."""
    counted = census.take(workspace.incident, released=True)
    worked = spans.load_spans(
        workspace.incident, [r for each in counted for r in (each.resource, *each.doubles)]
    )
    sections = _sections(workspace, counted)
    periods, keys = _Periods(workspace.incident.schedule), dict[tuple[str, str], str]()
    lines, unfinished = defaultdict[int, dict[str, Used]](dict), Counter[int]()
    for each in counted:
        named = category, item = _line(each, sections)
        key = keys.get(named) or keys.setdefault(named, digest([category, spelling.letters(item)]))
        cards = [worked[card.id] for card in (each.resource, *each.doubles)]
        many, spent = 1 if each.is_unit else each.people, defaultdict[int, int](int)
        for start, end in _without_overlap(cards):
            while start < end:
                edge = periods.end_of(start)
                spent[edge] += min(end, edge) - start
                start = edge
        for edge, minutes in spent.items():
            used = lines[edge].get(key) or lines[edge].setdefault(key, Used(category, item))
            used.units += many
            used.minutes += minutes * many
        unfinished.update(periods.end_of(minute) for card in cards for minute in card.unfinished)
    return Usage(
        {periods.ending[edge]: each for edge, each in lines.items()},
        {periods.ending[edge]: count for edge, count in unfinished.items()},
    )


class _Periods:
    """Each is known by the minute at which it ends, which is far quicker to find and to hash."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.ending: dict[int, Period] = {}
        self._spans: list[tuple[int, float]] = []

    def end_of(self, minute: int) -> int:
        at = bisect(self._spans, (minute, inf))
        if at == len(self._spans) or minute * 60 < self._spans[at][1]:
            period = self.schedule.at(datetime.fromtimestamp(minute * 60, UTC))
            end = ceil(period.end.timestamp() / 60)
            self.ending[end] = period
            self._spans.insert(at, (end, period.start.timestamp()))
        return self._spans[at][0]


def _without_overlap(cards: list[spans.Spans]) -> Iterator[tuple[int, int]]:
    reached = 0
    for start, end in sorted(span for card in cards for span in card):
        yield max(start, reached), end
        reached = max(reached, end)


def _sections(workspace: Workspace, counted: list[Counted]) -> dict[str, str]:
    """By card. Someone whose position has been withdrawn stays in its section."""
    ranked = [(key, section) for section, keys in _SECTIONS.items() for key in keys][::-1]
    cards = defaultdict(list)
    for each in counted:
        cards[each.resource.holder_id].append(each.resource.id)
    before = (
        (card, section)
        for key, section in ranked
        for member in facts.withdrawn(workspace)[key]
        for card in cards[member.person_id]
    )
    now = (
        (p.resource, section) for key, section in ranked for p in facts.ever_held(workspace)[key]
    )
    return dict(before) | dict(now)


def _line(each: Counted, sections: dict[str, str]) -> tuple[str, str]:
    resource = each.resource
    if not each.is_unit:
        leads = "" if resource.kind == "person" else "Operations Section"
        return "overhead", sections.get(resource.id) or leads or "Other personnel"
    words = resource.kind_detail or resource.name
    named = (key for key, pattern in _BY_WORDS.items() if re.search(pattern, words, re.IGNORECASE))
    category = _BY_KIND.get(resource.kind) or next(named, "miscellaneous")
    return category, f"{each.kind} (hired)" if _HIRED.search(each.agency) else each.kind
