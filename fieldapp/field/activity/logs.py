"""Nobody creates a log: a 214 is whatever of a person's lines falls in one period."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from peewee import Case, ModelSelect, Tuple, fn

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import log_owners
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.models import LogLine, Roster, SignedLog
from fieldapp.forms.rows import Row
from fieldapp.resources import lookup, people
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS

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


def content(heading: Heading, log: Log) -> dict[str, Any]:
    """Blocks 3 to 6."""
    if log.as_signed:
        return log.as_signed
    return {"header": heading.header(log.period), "roster": log.roster(heading.roster(log.period))}


def load_log(incident: Incident, resource: Resource, period: Period) -> Log:
    return for_resources(incident, [resource], period)[resource.id].get(period) or Log(period)


def for_resources(
    incident: Incident, resources: Iterable[Resource], period: Period | None = None
) -> dict[str, dict[Period, Log]]:
    """Each card's logs by period, in a handful of queries however many there are."""
    found = _shelved(incident, resources, period, LogLine.select())
    every = [log for kept in found.values() for log in kept.values()]
    db.load_related([each for log in every for each in log.signed], SignedLog.signature)
    return found


def in_outline(
    incident: Incident, ids: list[str], period: Period | None
) -> dict[str, dict[Period, Log]]:
    """As `for_resources`, with only as much of each line as `state` needs."""
    cards = Resource.select(*Resource.columns(log_owners.NEEDS)).where(Resource.id << ids)
    lines = LogLine.select(*LogLine.columns("id keeper resource at struck_entry"))
    return _shelved(incident, cards, period, lines)


def _shelved(
    incident: Incident,
    cards: Iterable[Resource],
    period: Period | None,
    lines: "ModelSelect[LogLine]",
) -> dict[str, dict[Period, Log]]:
    shelf, whose = _Shelf(incident), log_owners.Keepers(cards)
    if not whose.ids:
        return shelf.logs

    def mine(model: Any) -> Any:
        within = (model.at >= period.start) & (model.at < period.end) if period else True
        return (model.keeper << whose.ids) & within

    for key, line in whose.sort(lines.where(mine(LogLine)).order_by(LogLine.at, LogLine.seq)):
        shelf.log(key, line.at).lines.append(line)
    for key, roster in whose.sort(Roster.select().where(mine(Roster))):
        shelf.log(key, roster.at).rosters.append(roster)
    for key, each in whose.sort(SignedLog.select().where(mine(SignedLog)).order_by(SignedLog.seq)):
        shelf.log(key, each.at).signed.append(each)
    return shelf.logs


def before_check_in(incident: Incident, member: Member) -> dict[Period, Log]:
    """The logs of someone who has written lines but not checked in."""
    shelf = _Shelf(incident)
    lines = LogLine.select().where(LogLine.resource.is_null(), LogLine.keeper == member)
    for line in lines.order_by(LogLine.at, LogLine.seq):
        shelf.log(member.id, line.at).lines.append(line)
    return shelf.logs[member.id]


def expected(actor: Actor, period: Period) -> "ModelSelect[Resource]":
    """Who owes a log: whoever was present and stands alone or has a phone, or else wrote one."""
    lines = LogLine.select().where(LogLine.at >= period.start, LogLine.at < period.end)
    merged = Resource.alias()
    wrote_on_a_duplicate = merged.select().where(
        merged.merged_into == Resource.id, fn.EXISTS(lines.where(LogLine.resource == merged.id))
    )
    present = (
        Resource.turned_away_at.is_null()
        & (Resource.checked_in_at < period.end)
        & (Resource.released_at.is_null() | (Resource.released_at > period.start))
    )
    keeps_one = (
        Resource.parent.is_null()
        | fn.EXISTS(people.phones_of(Resource.holder))
        | fn.EXISTS(lines.where(LogLine.keeper == Resource.holder))
    )
    wrote = fn.EXISTS(lines.where(LogLine.resource == Resource.id))
    owes = (
        (present & keeps_one) | wrote | ((Resource.linked != "") & fn.EXISTS(wrote_on_a_duplicate))
    )
    among = None if actor.can(Can.DOCUMENT) else list(lookup.people_of(actor))
    return one_for_each(actor.incident, among).where(Resource.arrived(), owes)


def one_for_each(incident: Incident, among: list[str] | None = None) -> "ModelSelect[Resource]":
    """A card for each log. Someone who has their own and leads a unit goes by the unit's."""

    def weight(card: Any) -> Any:
        rank = Case(None, ((card.kind == "person", 0), (card.kind << TEAMS, 2)), 1)
        return Tuple(rank, card.placed_at, card.id)

    other = Resource.alias()
    same_stay = (other.left_at == Resource.left_at) | (
        other.left_at.is_null() & Resource.left_at.is_null()
    )
    before_it = other.select(other.id).where(
        other.holder == Resource.holder,
        fn.COALESCE(other.merged_into, "") == "",
        other.status != "expected",
        same_stay,
        weight(other) > weight(Resource),
    )
    cards = Resource.select().where(Resource.incident == incident, Resource.merged_into.is_null())
    if among is not None:
        cards, before_it = cards.where(Resource.id << among), before_it.where(other.id << among)
    return cards.where(~fn.EXISTS(before_it)).order_by(*Resource.by_number())


class _Shelf:
    def __init__(self, incident: Incident) -> None:
        self.schedule = incident.schedule
        self.logs: dict[str, dict[Period, Log]] = defaultdict(dict)

    def log(self, owner: str, at: datetime) -> Log:
        period = self.schedule.at(at)
        if period not in self.logs[owner]:
            self.logs[owner][period] = Log(period)
        return self.logs[owner][period]
