"""The activity log's spreadsheets. Each function yields a row of headings, then the data."""

from datetime import datetime

from peewee import JOIN, ModelSelect

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.field.activity import logs
from fieldapp.field.activity.access import collects_logs
from fieldapp.field.activity.log_owners import LogOwners
from fieldapp.field.activity.models import LogLine
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource
from fieldapp.web.printing.tables import Rows, Table

_STATE_LABELS = {
    "missing": "No log",
    "unsigned": "Not signed",
    "amended": "Amended",
    "signed": "Signed",
}


def line_rows(actor: Actor, period: str = "") -> Rows:
    """Yield every log line that the actor collects, in one period or by default in all."""
    yield (
        "When",
        "Request number",
        "Resource",
        "What happened",
        "Place",
        "Written by",
        "Struck",
        "Struck by",
        "Struck for",
        "Late",
        "Clock was out",
        "Id",
        "Corrects",
        "Resource’s id",
        "Redacted",
        "Redacted by",
        "Redacted for",
    )
    lines = LogLine.select(
        LogLine,
        Member.id,
        Member.name,
        Resource.id,
        Resource.name,
        Resource.order_number,
        Resource.merged_into,
    )
    lines = lines.join(Member, on=LogLine.author).join_from(LogLine, Resource, JOIN.LEFT_OUTER)
    lines = lines.where(Member.incident == actor.incident)
    if period:
        span = actor.incident.schedule.at(datetime.fromisoformat(period))
        lines = lines.where(LogLine.at >= span.start, LogLine.at < span.end)
    lines = lines.order_by(LogLine.at, LogLine.seq)
    for line in lines.iterator() if actor.can(Can.DOCUMENT) else _lines_collected_by(actor, lines):
        number_and_name = (
            (line.resource.order_number, line.resource.name)
            if line.resource
            else ("", "Not checked in")
        )
        notice = line.redacted
        yield (
            line.at,
            *number_and_name,
            line.text,
            line.place,
            line.signed_as or line.author.name,
            line.struck_at,
            line.struck_by,
            line.struck_for,
            line.late,
            line.clock_flagged,
            line.id,
            line.replaces,
            line.resource.kept_id if line.resource else None,
            *((notice.at, notice.by, notice.reason) if notice else (None, "", "")),
        )


def _lines_collected_by(actor: Actor, lines: "ModelSelect[LogLine]") -> list[LogLine]:
    """Return those of the lines that are in the actor's own logs or their people's, once each."""
    owners = LogOwners(
        [*actor_cards.supervised_cards(actor).values(), *actor_cards.cards_of(actor)]
    )
    matched = owners.match_to_cards(lines.where(LogLine.keeper << owners.member_ids))
    return list({line.id: line for _, line in matched}.values())


def handed_in_rows(actor: Actor, period: str = "") -> Rows:
    """Yield the state of each log that is owed, by default for the period now running."""
    span = actor.incident.schedule.at(datetime.fromisoformat(period) if period else clock.now())
    yield ("Period from", "To", "Request number", "Resource", "Log", "Lines", "Signed by", "Signed")
    expected = logs.cards_owing_a_log(actor, span)
    found = logs.load_logs(actor.incident, expected, span)
    for resource in expected:
        log = found[resource.id].get(span) or logs.Log(span)
        signature = log.signed[-1].signature if log.signed else None
        signed = (signature.name, signature.signed_at) if signature else ("", None)
        unstruck = sum(not line.struck_at for line in log.lines)
        yield (
            span.start,
            span.end,
            resource.order_number,
            resource.name,
            _STATE_LABELS[log.state],
            unstruck,
            *signed,
        )


TABLES = (
    Table("activity", "Log lines", collects_logs, line_rows, ("period",)),
    Table("logs-handed-in", "Logs handed in", collects_logs, handed_in_rows, ("period",)),
)
