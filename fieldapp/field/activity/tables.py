"""Activity logs, as spreadsheets."""

from datetime import datetime

from peewee import JOIN, ModelSelect

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.field.activity import logs
from fieldapp.field.activity.actions import collects_logs
from fieldapp.field.activity.log_owners import Keepers
from fieldapp.field.activity.models import LogLine
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.web.printing.tables import Rows, Table

_STATES = {"missing": "No log", "unsigned": "Not signed", "amended": "Amended", "signed": "Signed"}


def activity(actor: Actor, period: str = "") -> Rows:
    """Every line that the reader collects, in one period or in all."""
    yield (
        *("When", "Request number", "Resource", "What happened", "Place", "Written by"),
        *("Struck", "Struck by", "Struck for", "Late", "Clock was out", "Id", "Corrects"),
        "Resource’s id",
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
    for n in lines.iterator() if actor.can(Can.DOCUMENT) else _collected(actor, lines):
        whose = (n.resource.order_number, n.resource.name) if n.resource else ("", "Not checked in")
        yield (
            *(
                n.at,
                *whose,
                n.text,
                n.place,
                n.signed_as or n.author.name,
                n.struck_at,
                n.struck_by,
            ),
            *(
                n.struck_for,
                n.late,
                n.clock_flagged,
                n.id,
                n.replaces,
                n.resource.kept_id if n.resource else None,
            ),
        )


def _collected(actor: Actor, lines: "ModelSelect[LogLine]") -> list[LogLine]:
    whose = Keepers([*lookup.people_of(actor).values(), *lookup.cards_of(actor)])
    theirs = whose.sort(lines.where(LogLine.keeper << whose.ids))
    return list({line.id: line for _, line in theirs}.values())


def handed_in(actor: Actor, period: str = "") -> Rows:
    """Whose log is in and whose is not, by default for the period now running."""
    span = actor.incident.schedule.at(datetime.fromisoformat(period) if period else clock.now())
    yield ("Period from", "To", "Request number", "Resource", "Log", "Lines", "Signed by", "Signed")
    expected = logs.expected(actor, span)
    found = logs.for_resources(actor.incident, expected, span)
    for r in expected:
        log = found[r.id].get(span) or logs.Log(span)
        signature = log.signed[-1].signature if log.signed else None
        signed = (signature.name, signature.signed_at) if signature else ("", None)
        standing = sum(not line.struck_at for line in log.lines)
        yield (span.start, span.end, r.order_number, r.name, _STATES[log.state], standing, *signed)


TABLES = (
    Table("activity", "Log lines", collects_logs, activity, ("period",)),
    Table("logs-handed-in", "Logs handed in", collects_logs, handed_in, ("period",)),
)
