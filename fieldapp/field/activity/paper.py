"""Turns logs into sheets for the printed 214, which templates/field/activity/214.typ lays out."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity import access, logs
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
# In the incident package, this id represents the lines of everyone who has not checked in. No
# resource has an empty id.
_NOT_CHECKED_IN = ""
# A blank has enough ruled lines to run on to a continuation page, as the official one does.
_BLANK_LINES = 40


def sheets(actor: Actor, resource: str, period: str = "", signed: str = "") -> Iterator[Sheet]:
    """Yield a card's log for one period or, by default, for every period that has one.

    A unit that was handed over also has the logs that its earlier leaders wrote while they led it.
    `signed` is the id of a `SignedLog`, and prints that log as it was signed. If there is no log at
    all, yield an empty one.
    """
    incident = actor.incident
    card = Resource.get_by_id(resource)
    wanted = _parse_period(incident, period) if period else None
    found = [
        (term.leader, log)
        for term in access.earlier_terms(actor, card)
        for log in _logs_oldest_first(incident, term.leader)
        if term.overlaps(log.period.start, log.period.end)
    ]
    found += [
        (card, log) for log in _logs_oldest_first(incident, card) if access.may_read(actor, card)
    ]
    unique = {
        (each.id, log.period): (each, log) for each, log in found if wanted in {None, log.period}
    }
    as_signed = [
        (each, log, signed_log)
        for each, log in unique.values()
        for signed_log in log.signed
        if signed_log.id == signed
    ]
    for each, log, signed_version in as_signed:
        yield _log_sheet(incident, each, log, signed_version)
    empty = [(card, Log(wanted or incident.schedule.at(card.checked_in_at)))]
    for each, log in () if as_signed else list(unique.values()) or empty:
        yield _log_sheet(incident, each, log, None)


def period_sheets(actor: Actor, period: str) -> Iterator[Sheet]:
    """Yield every log of one period that the actor collects."""
    incident = actor.incident
    wanted = _parse_period(actor.incident, period)
    printed = False
    for resource in logs.cards_owing_a_log(actor, wanted):
        log = logs.load_log(incident, resource, wanted)
        if log.state != "missing":
            printed = True
            yield _log_sheet(incident, resource, log, None)
    for member in _authors_not_checked_in(actor):
        if lines := logs.load_logs_before_check_in(incident, member).get(wanted):
            printed = True
            yield _sheet_before_check_in(incident, member, lines)
    if not printed:
        empty = Sheet(incident, "214", "ICS 214", ["No log was kept in this period"])
        yield _fill_sheet(empty, wanted, {}, [])


def blank(incident: Incident) -> Sheet:
    """Return a 214 to be filled in by hand."""
    sheet = _fill_sheet(Sheet(incident, "214", "ICS 214 blank"), None, {}, [])
    sheet.data["ruled_lines"] = _BLANK_LINES
    return sheet


def _parse_period(incident: Incident, moment: str) -> Period:
    return incident.schedule.at(datetime.fromisoformat(moment))


def _logs_oldest_first(incident: Incident, resource: Resource) -> list[Log]:
    by_period = logs.load_logs(incident, [resource])[resource.id]
    return [by_period[period] for period in sorted(by_period)]


def _log_sheet(
    incident: Incident, resource: Resource, log: Log, signed_version: SignedLog | None
) -> Sheet:
    """Return the sheet of a log as it is now, or as it was when `signed_version` was signed."""
    start = clock.format_for_filename(log.period.start, incident.zone)
    title = f"ICS 214 {resource.label[:60]} {start}{' as signed' if signed_version else ''}"
    status = _STATUS[log.state]
    if signed_version:
        redacted = log.redacted_since(signed_version)
        status = ["AS SIGNED, except for text redacted since" if redacted else "AS SIGNED"]
    sheet = Sheet(incident, "214", title, [*status])
    content = (
        signed_version.signature.content
        if signed_version
        else logs.header_and_roster(Heading(resource), log)
    )
    covers = set(signed_version.covers if signed_version else log.entry_ids)
    lines = [
        _line_data(sheet, line, struck=line.struck_entry in covers)
        for line in log.lines
        if line.id in covers
    ]
    signed = signed_version or next(reversed(log.signed), None)
    _fill_sheet(sheet, log.period, content, lines)
    sheet.data["signed"] = sheet.signed(signed.signature if signed else None)
    return sheet


def _authors_not_checked_in(actor: Actor) -> list[Member]:
    """Return those who wrote lines but have not checked in. Only Documentation sees them."""
    if not actor.can(Can.DOCUMENT):
        return []
    authors = LogLine.select(LogLine.author).where(LogLine.resource.is_null())
    return list(Member.select().where(Member.incident == actor.incident, Member.id << authors))


def _sheet_before_check_in(incident: Incident, member: Member, log: Log) -> Sheet:
    start = clock.format_for_filename(log.period.start, incident.zone)
    title = f"ICS 214 {member.shown_name[:60]} {start}"
    sheet = Sheet(incident, "214", title, ["UNSIGNED", "Its author has not checked in"])
    lines = [_line_data(sheet, line, struck=bool(line.struck_at)) for line in log.lines]
    return _fill_sheet(sheet, log.period, {"header": {"name": member.shown_name}}, lines)


def _fill_sheet(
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


def _line_data(sheet: Sheet, line: LogLine, *, struck: bool) -> dict[str, Any]:
    why = f": {line.struck_for}" if line.struck_for else ""
    notice = line.redacted
    notes = (
        notice and f"Redacted by {notice.by}, {sheet.when(notice.at)}: {notice.reason}",
        line.place and f"Place: {line.place}",
        line.replaces and "Correction",
        line.late and "Late entry",
        line.clock_flagged and "The phone’s clock was out",
        struck and f"Struck by {line.struck_by}, {sheet.when(line.struck_at)}{why}",
    )
    joined_notes = " · ".join(note for note in notes if isinstance(note, str) and note)
    return {"when": sheet.when(line.at), "text": line.text, "struck": struck, "notes": joined_notes}


def _record_ids(actor: Actor) -> list[str]:
    """Return the ids of the cards whose logs go in the actor's copy of the incident package."""
    with_a_person = Resource.select().where(
        Resource.incident == actor.incident,
        Resource.merged_into.is_null(),
        Resource.holder.is_null(False),
    )
    among = None
    if not actor.can(Can.DOCUMENT):
        among = [each.id for each in with_a_person.iterator() if access.may_read(actor, each)]
    cards = logs.one_card_per_log(actor.incident, among).where(Resource.holder.is_null(False))
    return [*(key for (key,) in db.stored(cards, Resource.id)), _NOT_CHECKED_IN]


def _package_files(actor: Actor, resource_id: str) -> Iterator[list[Sheet]]:
    """Yield a file for each of a card's logs, and for each signed version that is out of date."""
    if resource_id == _NOT_CHECKED_IN:
        for member in _authors_not_checked_in(actor):
            for log in logs.load_logs_before_check_in(actor.incident, member).values():
                yield [_sheet_before_check_in(actor.incident, member, log)]
        return
    resource = Resource.get_by_id(resource_id)
    for log in _logs_oldest_first(actor.incident, resource):
        yield [_log_sheet(actor.incident, resource, log, None)]
        for each in log.signed if log.state == "amended" else log.signed[:-1]:
            yield [_log_sheet(actor.incident, resource, log, each)]


FORM = PrintedForm("214", "Activity log", blank, _record_ids, _package_files)
