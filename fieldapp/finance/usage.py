"""The hours that were recorded in each period, by the lines of the 228."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

from fieldapp.desk.drafts import Desk, digest, per_desk
from fieldapp.hours import spans
from fieldapp.incidents.periods import Period
from fieldapp.planning import facts
from fieldapp.resources import naming
from fieldapp.resources.census import Counted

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
    # How many resources worked, by id. A team's leaders may be several people.
    worked: dict[str, int] = field(default_factory=dict)
    minutes: int = 0


@dataclass
class Usage:
    lines: dict[Period, dict[str, Used]] = field(default_factory=lambda: defaultdict(dict))
    # Shifts that lack a start or an end, and so have no hours.
    unfinished: dict[Period, int] = field(default_factory=lambda: defaultdict(int))


@per_desk
def of(desk: Desk) -> Usage:
    """A shift that crosses the edge of a period is split there."""
    counted, found, schedule = facts.everyone(desk), Usage(), desk.incident.schedule
    worked = spans.of(
        desk.incident, [r for each in counted for r in (each.resource, *each.doubles)]
    )
    sections = _sections(desk, counted)
    periods: dict[int, tuple[Period, int]] = {}

    def around(minute: int) -> tuple[Period, int]:
        """The period, and the minute at which it ends."""
        known = periods.get(minute // 720)
        if not (known and known[0].start.timestamp() <= minute * 60 and minute < known[1]):
            period = schedule.at(datetime.fromtimestamp(minute * 60, UTC))
            known = periods[minute // 720] = period, -int(-period.end.timestamp() // 60)
        return known

    for each in counted:
        category, item = _line(each, sections)
        key, many = digest([category, naming.letters(item)]), 1 if each.is_unit else each.people
        cards = [worked[card.id] for card in (each.resource, *each.doubles)]
        for start, end in _without_overlap(cards):
            while start < end:
                period, edge = around(start)
                lines = found.lines[period]
                used = lines.get(key) or lines.setdefault(key, Used(category, item))
                used.worked[each.resource.id] = many
                used.minutes += (min(end, edge) - start) * many
                start = edge
        for minute in (minute for card in cards for minute in card.unfinished):
            found.unfinished[around(minute)[0]] += 1
    return found


def _without_overlap(cards: list[spans.Spans]) -> Iterator[tuple[int, int]]:
    reached = 0
    for start, end in sorted(span for card in cards for span in card):
        yield max(start, reached), end
        reached = max(reached, end)


def _sections(desk: Desk, counted: list[Counted]) -> dict[str, str]:
    """By card. Someone whose position has been withdrawn stays in its section."""
    ranked = [(key, section) for section, keys in _SECTIONS.items() for key in keys][::-1]
    cards = defaultdict(list)
    for each in counted:
        cards[each.resource.holder_id].append(each.resource.id)
    before = (
        (card, section)
        for key, section in ranked
        for member in facts.withdrawn(desk)[key]
        for card in cards[member.id]
    )
    now = ((p.resource, section) for key, section in ranked for p in facts.ever_held(desk)[key])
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
