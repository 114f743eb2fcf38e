"""Gathers lines, rosters and signatures into logs, and finds who owes a log.

Nobody creates a log: a 214 is whatever of a person's rows falls in one operational period.
"""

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
from fieldapp.resources import actor_cards, people
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS

# "missing" has no lines and no signature. "amended" has changed since it was signed.
State = Literal["missing", "unsigned", "signed", "amended"]


@dataclass(frozen=True, order=True)
class Change:
    """An entry that added, struck or redacted a line, or set the roster."""

    seq: int
    entry_id: str
    device_id: str


@dataclass
class Log:
    """One person's ICS 214 for one operational period. Its lines include those that are struck."""

    period: Period
    lines: list[LogLine] = field(default_factory=list)
    rosters: list[Roster] = field(default_factory=list)
    signed: list[SignedLog] = field(default_factory=list)

    @property
    def changes(self) -> list[Change]:
        """Every entry that changed the log, in journal order."""
        changes = [Change(line.seq, line.id, line.device_id) for line in self.lines]
        changes += [Change(each.seq, each.id, each.device_id) for each in self.rosters]
        struck = (line for line in self.lines if line.struck_entry)
        changes += [
            Change(line.struck_seq, line.struck_entry, line.struck_device) for line in struck
        ]
        notices = {line.redacted for line in self.lines if line.redaction}
        changes += [Change(each.seq, each.entry_id, each.device_id) for each in notices if each]
        return sorted(changes)

    @property
    def entry_ids(self) -> list[str]:
        """The ids of the entries that changed or signed the log."""
        return [*(change.entry_id for change in self.changes), *(each.id for each in self.signed)]

    @property
    def version(self) -> str:
        """The id of the last change, which a signer sends back to say what they saw."""
        return self.changes[-1].entry_id if self.changes else "none"

    @property
    def state(self) -> State:
        if not self.signed:
            return "unsigned" if self.lines else "missing"
        changed = {line.id for line in self.lines} | {each.id for each in self.rosters}
        changed.update(line.struck_entry for line in self.lines if line.struck_entry)
        changed.update(line.redacted.entry_id for line in self.lines if line.redacted)
        return "signed" if any(changed <= set(each.covers) for each in self.signed) else "amended"

    @property
    def signed_content(self) -> dict[str, Any] | None:
        """Blocks 3 to 6 as last signed, or None unless the log's state is "signed".

        Later changes to the check-in do not alter a signed log's heading.
        """
        return self.signed[-1].signature.content if self.state == "signed" else None

    @property
    def corrected_twice(self) -> set[str]:
        """The ids of lines that have two corrections, both of which show until one is struck."""
        corrected = [line.replaces for line in self.lines if line.replaces and not line.struck_at]
        return {replaced for replaced in corrected if corrected.count(replaced) > 1}

    def redacted_since(self, signed: SignedLog) -> bool:
        """Return whether a line that this signature covers was redacted, unseen by its signer."""
        covered = (line.redacted for line in self.lines if line.id in signed.covers)
        return any(notice and notice.entry_id not in signed.covers for notice in covered)

    def roster(self, default: list[Row], covers: Iterable[str] | None = None) -> list[Row]:
        """Return the roster that was saved last, or `default` if there is none.

        With `covers`, consider only the rosters set by those entries.
        """
        known = [each for each in self.rosters if covers is None or each.id in covers]
        return max(known, key=lambda each: (each.saved_at, each.seq)).rows if known else default


def header_and_roster(heading: Heading, log: Log) -> dict[str, Any]:
    """Return blocks 3 to 6 of a log: as signed, or else as they are now."""
    if log.signed_content:
        return log.signed_content
    return {"header": heading.header(log.period), "roster": log.roster(heading.roster(log.period))}


def load_log(incident: Incident, resource: Resource, period: Period) -> Log:
    """Return a card's log for one period, which is empty if nothing was written."""
    return load_logs(incident, [resource], period)[resource.id].get(period) or Log(period)


def load_logs(
    incident: Incident, resources: Iterable[Resource], period: Period | None = None
) -> dict[str, dict[Period, Log]]:
    """Return logs by card id and then by period, in a few queries however many there are.

    With no `period`, load every period in which something was written.
    """
    found = _group_into_logs(incident, resources, period, LogLine.select())
    all_logs = [log for by_period in found.values() for log in by_period.values()]
    db.load_related([each for log in all_logs for each in log.signed], SignedLog.signature)
    return found


def load_log_outlines(
    incident: Incident, ids: list[str], period: Period | None
) -> dict[str, dict[Period, Log]]:
    """Return logs by card id and period, with only as much of each line as `Log.state` reads."""
    cards = Resource.select(*Resource.columns(log_owners.CARD_COLUMNS)).where(Resource.id << ids)
    lines = LogLine.select(*LogLine.columns("id keeper resource at struck_entry redaction"))
    return _group_into_logs(incident, cards, period, lines)


def _group_into_logs(
    incident: Incident,
    cards: Iterable[Resource],
    period: Period | None,
    lines: "ModelSelect[LogLine]",
) -> dict[str, dict[Period, Log]]:
    """Load the cards' rows and group them. `lines` selects the columns wanted of each line."""
    index = _LogIndex(incident)
    owners = log_owners.LogOwners(cards)
    if not owners.member_ids:
        return index.logs

    def is_wanted(model: Any) -> Any:
        within = (model.at >= period.start) & (model.at < period.end) if period else True
        return (model.keeper << owners.member_ids) & within

    for card_id, line in owners.match_to_cards(
        lines.where(is_wanted(LogLine)).order_by(LogLine.at, LogLine.seq)
    ):
        index.log_at(card_id, line.at).lines.append(line)
    for card_id, roster in owners.match_to_cards(Roster.select().where(is_wanted(Roster))):
        index.log_at(card_id, roster.at).rosters.append(roster)
    for card_id, signed in owners.match_to_cards(
        SignedLog.select().where(is_wanted(SignedLog)).order_by(SignedLog.seq)
    ):
        index.log_at(card_id, signed.at).signed.append(signed)
    return index.logs


def load_logs_before_check_in(incident: Incident, member: Member) -> dict[Period, Log]:
    """Return, by period, the logs of someone who has written lines but has not checked in."""
    index = _LogIndex(incident)
    lines = LogLine.select().where(LogLine.resource.is_null(), LogLine.keeper == member)
    for line in lines.order_by(LogLine.at, LogLine.seq):
        index.log_at(member.id, line.at).lines.append(line)
    return index.logs[member.id]


def cards_owing_a_log(actor: Actor, period: Period) -> "ModelSelect[Resource]":
    """Select the cards that owe a log for the period, among those whose logs the actor collects.

    A resource owes one if it was present, and either is in no team or has a phone. Anyone who wrote
    a line in the period owes one too.
    """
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
    logs_separately = (
        Resource.parent.is_null()
        | fn.EXISTS(people.select_phones_of(Resource.holder))
        | fn.EXISTS(lines.where(LogLine.keeper == Resource.holder))
    )
    wrote = fn.EXISTS(lines.where(LogLine.resource == Resource.id))
    owes = (
        (present & logs_separately)
        | wrote
        | ((Resource.linked != "") & fn.EXISTS(wrote_on_a_duplicate))
    )
    among = None if actor.can(Can.DOCUMENT) else list(actor_cards.supervised_cards(actor))
    return one_card_per_log(actor.incident, among).where(Resource.arrived(), owes)


def one_card_per_log(incident: Incident, among: list[str] | None = None) -> "ModelSelect[Resource]":
    """Select one card for each person's stay, so that no log is listed twice.

    Someone who has their own card and also leads a unit is listed under the unit's. `among` limits
    the choice to those card ids.
    """

    def weight(card: Any) -> Any:
        rank = Case(None, ((card.kind == "person", 0), (card.kind << TEAMS, 2)), 1)
        return Tuple(rank, card.placed_at, card.id)

    other = Resource.alias()
    same_stay = (other.left_at == Resource.left_at) | (
        other.left_at.is_null() & Resource.left_at.is_null()
    )
    preferred = other.select(other.id).where(
        other.holder == Resource.holder,
        fn.COALESCE(other.merged_into, "") == "",
        other.status != "expected",
        same_stay,
        weight(other) > weight(Resource),
    )
    cards = Resource.select().where(Resource.incident == incident, Resource.merged_into.is_null())
    if among is not None:
        cards = cards.where(Resource.id << among)
        preferred = preferred.where(other.id << among)
    return cards.where(~fn.EXISTS(preferred)).order_by(*Resource.request_number_order())


class _LogIndex:
    """Logs by owner and period. The owner is a card's id, or a member's before check-in."""

    def __init__(self, incident: Incident) -> None:
        self.schedule = incident.schedule
        self.logs: dict[str, dict[Period, Log]] = defaultdict(dict)

    def log_at(self, owner: str, at: datetime) -> Log:
        """Return the owner's log for the period that contains `at`, adding it if it is new."""
        period = self.schedule.at(at)
        if period not in self.logs[owner]:
            self.logs[owner][period] = Log(period)
        return self.logs[owner][period]
