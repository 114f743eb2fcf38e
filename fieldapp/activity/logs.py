"""Nobody creates a log: a 214 is whatever of a resource's lines falls in one period."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from peewee import ModelSelect, fn

from fieldapp import db
from fieldapp.access.actor import Actor
from fieldapp.access.models import Member
from fieldapp.access.permissions import Can
from fieldapp.activity.models import LogLine, Roster, SignedLog
from fieldapp.forms.rows import Row
from fieldapp.incidents.models import Incident
from fieldapp.incidents.periods import Period
from fieldapp.resources import family, lookup
from fieldapp.resources.models import Resource

State = Literal["missing", "unsigned", "signed", "amended"]


@dataclass(frozen=True, order=True)
class Change:
    """An entry that shaped a log."""

    seq: int
    entry_id: str
    device_id: str


@dataclass
class Log:
    period: Period
    lines: list[LogLine] = field(default_factory=list)
    rosters: list[Roster] = field(default_factory=list)
    signed: list[SignedLog] = field(default_factory=list)

    @property
    def changes(self) -> list[Change]:
        made = [Change(line.seq, line.id, line.device_id) for line in self.lines]
        made += [Change(each.seq, each.id, each.device_id) for each in self.rosters]
        struck = (line for line in self.lines if line.struck_entry)
        made += [Change(line.struck_seq, line.struck_entry, line.struck_device) for line in struck]
        return sorted(made)

    @property
    def entry_ids(self) -> list[str]:
        return [*(change.entry_id for change in self.changes), *(each.id for each in self.signed)]

    @property
    def version(self) -> str:
        return self.changes[-1].entry_id if self.changes else "none"

    @property
    def state(self) -> State:
        if not self.signed:
            return "unsigned" if self.lines else "missing"
        made = {line.id for line in self.lines} | {each.id for each in self.rosters}
        made.update(line.struck_entry for line in self.lines if line.struck_entry)
        return "signed" if any(made <= set(each.covers) for each in self.signed) else "amended"

    @property
    def as_signed(self) -> dict[str, Any] | None:
        """Blocks 3 to 6 of a log that stands signed. Later changes to the check-in leave them."""
        return self.signed[-1].signature.content if self.state == "signed" else None

    @property
    def clashing(self) -> set[str]:
        """Lines that two people corrected differently. Both stand until one is struck."""
        standing = [line.replaces for line in self.lines if line.replaces and not line.struck_at]
        return {replaced for replaced in standing if standing.count(replaced) > 1}

    def roster(self, default: list[Row], covers: Iterable[str] | None = None) -> list[Row]:
        known = [each for each in self.rosters if covers is None or each.id in covers]
        return max(known, key=lambda each: (each.saved_at, each.seq)).rows if known else default


def header(resource: Resource) -> dict[str, str]:
    """Blocks 3 to 5, from check-in."""
    return {
        "name": resource.name,
        "position": ", ".join(filter(None, (resource.leader, position(resource)))),
        "agency": _home(resource),
    }


def content(resource: Resource, log: Log) -> dict[str, Any]:
    """Blocks 3 to 6."""
    if log.as_signed:
        return log.as_signed
    roster = log.roster(default_roster(family.parts_in_order(resource), log.period))
    return {"header": header(resource), "roster": roster}


def default_roster(parts: list[Resource], period: Period) -> list[Row]:
    """Block 6, from check-in: the parts of a team that had not left before the period."""
    return [
        {
            "name": ", ".join(filter(None, (part.name, part.leader))),
            "position": part.position or ("" if part.kind == "person" else part.kind_label),
            "agency": _home(part),
        }
        for part in parts
        if part.released_at is None or part.released_at > period.start
    ]


def of(incident: Incident, resource: Resource, period: Period) -> Log:
    return for_resources(incident, [resource], period)[resource.id].get(period) or Log(period)


def for_resources(
    incident: Incident, resources: Iterable[Resource], period: Period | None = None
) -> dict[str, dict[Period, Log]]:
    """Each resource's logs by period, in five queries however many there are."""
    found = _shelved(incident, [resource.id for resource in resources], period, LogLine.select())
    every = [log for kept in found.values() for log in kept.values()]
    db.load_related([line for log in every for line in log.lines], LogLine.author)
    db.load_related([each for log in every for each in log.signed], SignedLog.signature)
    return found


def in_outline(
    incident: Incident, ids: list[str], period: Period | None
) -> dict[str, dict[Period, Log]]:
    """The same, with only as much of each line as `state` needs."""
    lines = LogLine.select(*LogLine.columns("id resource at struck_entry"))
    return _shelved(incident, ids, period, lines)


def _shelved(
    incident: Incident, ids: list[str], period: Period | None, lines: "ModelSelect[LogLine]"
) -> dict[str, dict[Period, Log]]:
    shelf = _Shelf(incident)

    def mine(model: Any) -> Any:
        within = (model.at >= period.start) & (model.at < period.end) if period else True
        return (model.resource << ids) & within

    for line in lines.where(mine(LogLine)).order_by(LogLine.at, LogLine.seq):
        shelf.log(line.resource_id or "", line.at).lines.append(line)
    for roster in Roster.select().where(mine(Roster)):
        shelf.log(roster.resource_id, roster.at).rosters.append(roster)
    for each in SignedLog.select().where(mine(SignedLog)).order_by(SignedLog.seq):
        shelf.log(each.resource_id, each.at).signed.append(each)
    return shelf.logs


def before_check_in(incident: Incident, member: Member) -> dict[Period, Log]:
    """The logs of someone who has written lines but not checked in."""
    shelf = _Shelf(incident)
    lines = LogLine.select().where(LogLine.resource.is_null(), LogLine.author == member)
    for line in lines.order_by(LogLine.at, LogLine.seq):
        shelf.log(member.id, line.at).lines.append(line)
    return shelf.logs[member.id]


def expected(actor: Actor, period: Period) -> "ModelSelect[Resource]":
    """Who owes a log: whoever was present and stands alone or has a phone, or else wrote one."""
    wrote = fn.EXISTS(
        LogLine.select().where(
            LogLine.resource == Resource.id, LogLine.at >= period.start, LogLine.at < period.end
        )
    )
    present = (
        Resource.turned_away_at.is_null()
        & (Resource.checked_in_at < period.end)
        & (Resource.released_at.is_null() | (Resource.released_at > period.start))
        & (Resource.parent.is_null() | Resource.holder.is_null(False))
    )
    query = Resource.select().where(
        Resource.incident == actor.incident,
        Resource.merged_into.is_null(),
        Resource.arrived(),
        present | wrote,
    )
    if not actor.can(Can.DOCUMENT):
        query = query.where(Resource.id << list(lookup.people(actor)))
    return query.order_by(*Resource.by_number())


class _Shelf:
    def __init__(self, incident: Incident) -> None:
        self.schedule = incident.schedule
        self.logs: dict[str, dict[Period, Log]] = defaultdict(dict)

    def log(self, owner: str, at: datetime) -> Log:
        period = self.schedule.at(at)
        if period not in self.logs[owner]:
            self.logs[owner][period] = Log(period)
        return self.logs[owner][period]


def position(resource: Resource) -> str:
    if resource.position or resource.kind == "person":
        return resource.position
    return f"{resource.kind_label} leader"


def _home(resource: Resource) -> str:
    return f"{resource.agency} ({resource.home_unit})" if resource.home_unit else resource.agency
