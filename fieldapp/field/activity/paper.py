"""The 214 on paper."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import actions, logs
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.logs import Log
from fieldapp.field.activity.models import LogLine, SignedLog
from fieldapp.resources.models import Resource
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

_STATUS = {
    "missing": ["UNSIGNED"],
    "unsigned": ["UNSIGNED"],
    "amended": ["AMENDED since it was signed"],
    "signed": [],
}
_HEADER = {"name": "Name", "position": "ICS position", "agency": "Home agency"}
# Stands for the lines of those who have not checked in. No resource has an empty id.
_STRAYS = ""
# Enough to run on to the continuation page that the official blank has.
_BLANK_LINES = 40


def sheets(actor: Actor, resource: str, period: str = "", signed: str = "") -> Iterator[Sheet]:
    """A card's log of one period or, with none, of every period in which one was kept.

    A unit that was handed over has the logs that its earlier leaders kept while they led it too.
    """
    incident, card = actor.incident, Resource.get_by_id(resource)
    wanted = _period(incident, period) if period else None
    found = [
        (term.leader, log)
        for term in actions.earlier_terms(actor, card)
        for log in _kept(incident, term.leader)
        if term.overlaps(log.period.start, log.period.end)
    ]
    found += [(card, log) for log in _kept(incident, card) if actions.may_read(actor, card)]
    once = {
        (each.id, log.period): (each, log) for each, log in found if wanted in {None, log.period}
    }
    as_signed = [
        (each, log, s) for each, log in once.values() for s in log.signed if s.id == signed
    ]
    for each, log, shown in as_signed:
        yield _sheet(incident, each, log, shown)
    empty = [(card, Log(wanted or incident.schedule.at(card.checked_in_at)))]
    for each, log in () if as_signed else list(once.values()) or empty:
        yield _sheet(incident, each, log, None)


def of_period(actor: Actor, period: str) -> Iterator[Sheet]:
    """Every log of a period that the reader collects."""
    incident, wanted = actor.incident, _period(actor.incident, period)
    printed = False
    for resource in logs.expected(actor, wanted):
        log = logs.load_log(incident, resource, wanted)
        if log.state != "missing":
            printed = True
            yield _sheet(incident, resource, log, None)
    for member in _not_checked_in(actor):
        if lines := logs.before_check_in(incident, member).get(wanted):
            printed = True
            yield _stray(incident, member, lines)
    if not printed:
        empty = Sheet(incident, "214", "ICS 214", ["No log was kept in this period"])
        yield _filled(empty, wanted, {}, [])


def blank(incident: Incident) -> Sheet:
    sheet = _filled(Sheet(incident, "214", "ICS 214 blank"), None, {}, [])
    sheet.data["ruled_lines"] = _BLANK_LINES
    return sheet


def _period(incident: Incident, moment: str) -> Period:
    return incident.schedule.at(datetime.fromisoformat(moment))


def _kept(incident: Incident, resource: Resource) -> list[Log]:
    every = logs.for_resources(incident, [resource])[resource.id]
    return [every[period] for period in sorted(every)]


def _sheet(incident: Incident, resource: Resource, log: Log, shown: SignedLog | None) -> Sheet:
    start = clock.for_a_name(log.period.start, incident.zone)
    title = f"ICS 214 {resource.label[:60]} {start}{' as signed' if shown else ''}"
    sheet = Sheet(incident, "214", title, ["AS SIGNED"] if shown else [*_STATUS[log.state]])
    content = shown.signature.content if shown else logs.content(Heading(resource), log)
    covers = set(shown.covers if shown else log.entry_ids)
    lines = [
        _line(sheet, line, struck=line.struck_entry in covers)
        for line in log.lines
        if line.id in covers
    ]
    signed = shown or next(reversed(log.signed), None)
    _filled(sheet, log.period, content, lines)
    sheet.data["signed"] = sheet.signed(signed.signature if signed else None)
    return sheet


def _not_checked_in(actor: Actor) -> list[Member]:
    if not actor.can(Can.DOCUMENT):
        return []
    authors = LogLine.select(LogLine.author).where(LogLine.resource.is_null())
    return list(Member.select().where(Member.incident == actor.incident, Member.id << authors))


def _stray(incident: Incident, member: Member, log: Log) -> Sheet:
    start = clock.for_a_name(log.period.start, incident.zone)
    title = f"ICS 214 {member.shown_name[:60]} {start}"
    sheet = Sheet(incident, "214", title, ["UNSIGNED", "Its author has not checked in"])
    lines = [_line(sheet, line, struck=bool(line.struck_at)) for line in log.lines]
    return _filled(sheet, log.period, {"header": {"name": member.shown_name}}, lines)


def _filled(
    sheet: Sheet, period: Period | None, content: dict[str, Any], lines: list[dict[str, Any]]
) -> Sheet:
    header = content.get("header", {})
    sheet.data = {
        "incident": sheet.short("Incident name", sheet.incident.name),
        "period": sheet.edges(period),
        **{key: sheet.short(label, header.get(key, "")) for key, label in _HEADER.items()},
        "roster": [[row[key] for key in _HEADER] for row in content.get("roster", [])],
        "lines": lines,
        "signed": sheet.signed(None),
    }
    return sheet


def _line(sheet: Sheet, line: LogLine, *, struck: bool) -> dict[str, Any]:
    why = f": {line.struck_for}" if line.struck_for else ""
    notes = (
        line.place and f"Place: {line.place}",
        line.replaces and "Correction",
        line.late and "Late entry",
        line.clock_flagged and "The phone’s clock was out",
        struck and f"Struck by {line.struck_by}, {sheet.when(line.struck_at)}{why}",
    )
    said = " · ".join(note for note in notes if isinstance(note, str) and note)
    return {"when": sheet.when(line.at), "text": line.text, "struck": struck, "notes": said}


def _records(actor: Actor) -> list[str]:
    keeping = Resource.select().where(
        Resource.incident == actor.incident,
        Resource.merged_into.is_null(),
        Resource.holder.is_null(False),
    )
    among = None
    if not actor.can(Can.DOCUMENT):
        among = [each.id for each in keeping.iterator() if actions.may_read(actor, each)]
    cards = logs.one_for_each(actor.incident, among).where(Resource.holder.is_null(False))
    return [*(key for (key,) in db.stored(cards, Resource.id)), _STRAYS]


def _files(actor: Actor, resource_id: str) -> Iterator[list[Sheet]]:
    if resource_id == _STRAYS:
        for member in _not_checked_in(actor):
            for log in logs.before_check_in(actor.incident, member).values():
                yield [_stray(actor.incident, member, log)]
        return
    resource = Resource.get_by_id(resource_id)
    for log in _kept(actor.incident, resource):
        yield [_sheet(actor.incident, resource, log, None)]
        for each in log.signed if log.state == "amended" else log.signed[:-1]:
            yield [_sheet(actor.incident, resource, log, each)]


FORM = PrintedForm("214", "Activity log", blank, _records, _files)
