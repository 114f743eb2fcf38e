"""The hours that were recorded in each period, by the lines of the 228."""

import re
from collections import defaultdict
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
    worked = spans.of(desk.incident, [each.resource for each in counted])
    sections = {
        person.resource: section
        for section, positions in reversed(_SECTIONS.items())
        for position in positions
        for person in facts.ever_held(desk)[position]
    }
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
        for start, end in worked[each.resource.id]:
            while start < end:
                period, edge = around(start)
                lines = found.lines[period]
                used = lines.get(key) or lines.setdefault(key, Used(category, item))
                used.worked[each.resource.id] = many
                used.minutes += (min(end, edge) - start) * many
                start = edge
        for minute in worked[each.resource.id].unfinished:
            found.unfinished[around(minute)[0]] += 1
    return found


def _line(each: Counted, sections: dict[str, str]) -> tuple[str, str]:
    resource = each.resource
    if not each.is_unit:
        leads = "" if resource.kind == "person" else "Operations Section"
        return "overhead", sections.get(resource.id) or leads or "Other personnel"
    words = resource.kind_detail or resource.name
    named = (key for key, pattern in _BY_WORDS.items() if re.search(pattern, words, re.IGNORECASE))
    category = _BY_KIND.get(resource.kind) or next(named, "miscellaneous")
    return category, f"{each.kind} (hired)" if _HIRED.search(each.agency) else each.kind
