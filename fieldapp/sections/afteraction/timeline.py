"""Every line of every 214, in order of time."""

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

# About 400 pages. The package's activity list has every line.
PRINTED = 20_000
_ON_A_SHEET = 250


def lines(incident: Incident, through: int | None = None) -> "ModelSelect[LogLine]":
    """Those that stand, or that stood at the journal position `through`."""
    members = Member.select(Member.id).where(Member.incident == incident)
    found = LogLine.select().where(LogLine.author << members).order_by(LogLine.at, LogLine.seq)
    if through is None:
        return found.where(LogLine.struck_seq == 0)
    return found.where(
        LogLine.seq <= through, (LogLine.struck_seq == 0) | (LogLine.struck_seq > through)
    )


def matching(incident: Incident, typed: str) -> "ModelSelect[LogLine]":
    """Each word is somewhere in the line, its place, or whose it is."""
    found = lines(incident)
    for word in typed.split()[:8]:
        authors = Member.select(Member.id).where(
            Member.incident == incident, Member.name.contains(word)
        )
        keepers = Resource.select(Resource.id).where(
            Resource.incident == incident,
            Resource.name.contains(word) | Resource.order_number.contains(word),
        )
        said = LogLine.text.contains(word) | LogLine.place.contains(word)
        found = found.where(said | (LogLine.author << authors) | (LogLine.resource << keepers))
    return found


def starting_with(found: "ModelSelect[LogLine]", line: LogLine) -> "ModelSelect[LogLine]":
    return found.where(LogLine.at >= line.at, (LogLine.at > line.at) | (LogLine.seq >= line.seq))


def with_names(found: Iterable[LogLine]) -> Sequence[LogLine]:
    return db.load_related(list(found), LogLine.author, LogLine.resource)


def whose(line: LogLine) -> str:
    return line.resource.label if line.resource else line.author_name


def sheets(incident: Incident, content: Content) -> Iterator[Sheet]:
    about = first(content, "timeline")
    count = int(about["lines"].replace(",", ""))
    every = lines(incident, int(about["through"])).limit(PRINTED)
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
            for n in with_names(some)
        ]
        sheet.data = {**sheet.header(), "rows": rows}
        yield sheet
