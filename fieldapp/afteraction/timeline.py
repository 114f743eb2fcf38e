"""Every line of every 214, in order of time."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from peewee import JOIN, Case, ModelSelect, chunked, fn

from fieldapp.access.models import Member
from fieldapp.activity.models import LogLine
from fieldapp.desk.answers import joined
from fieldapp.desk.parts import Content, first
from fieldapp.incidents.models import Incident
from fieldapp.printing.sheets import Sheet
from fieldapp.resources.models import Resource

# About 400 pages. The package's activity list has every line.
PRINTED = 20_000
_ON_A_SHEET = 250


def lines(incident: Incident, through: int | None = None) -> "ModelSelect[LogLine]":
    """Those that stand, or that stood at the journal position `through`."""
    found = _ever(incident)
    if through is None:
        return found.where(LogLine.struck_seq == 0)
    return found.where(
        LogLine.seq <= through, (LogLine.struck_seq == 0) | (LogLine.struck_seq > through)
    )


def extent(incident: Incident) -> tuple[int, int]:
    """How many lines stand, and the journal position at which one was last written or struck."""
    standing = fn.COUNT(Case(None, [(LogLine.struck_seq == 0, 1)]))
    latest = (fn.MAX(column).coerce(False) for column in (LogLine.seq, LogLine.struck_seq))
    count, written, struck = _ever(incident).select(standing, *latest).tuples()[0]
    return count, max(written or 0, struck or 0)


def _ever(incident: Incident) -> "ModelSelect[LogLine]":
    members = Member.select(Member.id).where(Member.incident == incident)
    return LogLine.select().where(LogLine.author << members)


def with_names(found: "ModelSelect[LogLine]") -> "ModelSelect[LogLine]":
    named = (Member.id, Member.name, Resource.id, Resource.name, Resource.order_number)
    joined_up = (
        found.select(LogLine, *named).join(Member).join_from(LogLine, Resource, JOIN.LEFT_OUTER)
    )
    return joined_up.order_by(LogLine.at, LogLine.seq)


def matching(found: "ModelSelect[LogLine]", typed: str) -> "ModelSelect[LogLine]":
    """Each word is somewhere in the line, its place, or whose it is."""
    columns = (LogLine.text, LogLine.place, Member.name, Resource.name, Resource.order_number)
    for word in typed.split()[:8]:
        found = found.where(reduce(or_, (column.contains(word) for column in columns)))
    return found


def whose(line: LogLine) -> str:
    return line.resource.label if line.resource else line.author.shown_name


def sheets(incident: Incident, content: Content) -> Iterator[Sheet]:
    about = first(content, "timeline")
    count = int(about["lines"].replace(",", ""))
    every = with_names(lines(incident, int(about["through"]))).limit(PRINTED)
    parts = -(-min(count, PRINTED) // _ON_A_SHEET)
    for number, some in enumerate(chunked(every.iterator(), _ON_A_SHEET), 1):
        cut = f"The first {PRINTED:,} of {count:,} lines: the package has the rest" * (
            count > PRINTED
        )
        sheet = Sheet(
            incident, "timeline", f"Timeline, part {number} of {parts}", [cut] if cut else []
        )
        rows = [
            [sheet.when(n.at), whose(n), joined(n.text, n.place and f"({n.place})", by=" ")]
            for n in some
        ]
        sheet.data = {**sheet.header(), "rows": rows}
        yield sheet
