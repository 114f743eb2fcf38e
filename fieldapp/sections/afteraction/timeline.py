"""The timeline: every line of every activity log (ICS 214), in order of time."""

from collections.abc import Iterable, Iterator, Sequence

from peewee import ModelSelect, chunked

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.answers import joined
from fieldapp.desk.parts import Content, first
from fieldapp.field.activity.models import LogLine
from fieldapp.resources.models import Resource
from fieldapp.web.printing.sheets import Sheet

# The most lines that are printed, which is about 400 pages. The list of activity in the incident's
# package has every line.
PRINTED = 20_000
_ON_A_SHEET = 250


def lines(incident: Incident, through: int | None = None) -> "ModelSelect[LogLine]":
    """Return a query for the lines not struck out, either now or at journal position `through`."""
    members = Member.select(Member.id).where(Member.incident == incident)
    found = LogLine.select().where(LogLine.author << members).order_by(LogLine.at, LogLine.seq)
    if through is None:
        return found.where(LogLine.struck_seq == 0)
    return found.where(
        LogLine.seq <= through, (LogLine.struck_seq == 0) | (LogLine.struck_seq > through)
    )


def matching(incident: Incident, typed: str) -> "ModelSelect[LogLine]":
    """Return a query for the lines that match each of the first eight words of a search.

    A word may be in the line's text or place, its author's name, or its resource's name or request
    number.
    """
    found = lines(incident)
    for word in typed.split()[:8]:
        authors = Member.select(Member.id).where(
            Member.incident == incident, Member.name.contains(word)
        )
        resources = Resource.select(Resource.id).where(
            Resource.incident == incident,
            Resource.name.contains(word) | Resource.order_number.contains(word),
        )
        in_line = LogLine.text.contains(word) | LogLine.place.contains(word)
        found = found.where(in_line | (LogLine.author << authors) | (LogLine.resource << resources))
    return found


def starting_with(found: "ModelSelect[LogLine]", line: LogLine) -> "ModelSelect[LogLine]":
    """Narrow a query to `line` and the lines that come after it."""
    return found.where(LogLine.at >= line.at, (LogLine.at > line.at) | (LogLine.seq >= line.seq))


def with_names(found: Iterable[LogLine]) -> Sequence[LogLine]:
    """Load the lines with their authors and resources, without a query for each line."""
    return db.load_related(list(found), LogLine.author, LogLine.resource)


def log_owner_name(line: LogLine) -> str:
    """Return the name of the resource or person whose log the line is in."""
    return line.resource.label if line.resource else line.author_name


def sheets(incident: Incident, content: Content) -> Iterator[Sheet]:
    """Yield the timeline as an appendix to the report, a few hundred lines to a sheet."""
    about = first(content, "timeline")
    count = int(about["lines"].replace(",", ""))
    query = lines(incident, int(about["through"])).limit(PRINTED)
    parts = -(-min(count, PRINTED) // _ON_A_SHEET)
    for number, sheet_lines in enumerate(chunked(query.iterator(), _ON_A_SHEET), 1):
        cut_note = f"The first {PRINTED:,} of {count:,} lines: the package has the rest"
        sheet = Sheet(
            incident,
            "timeline",
            f"Timeline, part {number} of {parts}",
            [cut_note] if count > PRINTED else [],
        )
        rows = [
            [
                sheet.when(line.at),
                log_owner_name(line),
                _printed_text(sheet, line),
            ]
            for line in with_names(sheet_lines)
        ]
        sheet.data = {**sheet.header(), "rows": rows}
        yield sheet


def _printed_text(sheet: Sheet, line: LogLine) -> str:
    if notice := line.redacted:
        return f"Redacted by {notice.by}, {sheet.when(notice.at)}: {notice.reason}"
    return joined(line.text, line.place and f"({line.place})", by=" ")
