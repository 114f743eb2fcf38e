"""Whether anything has happened that a reader's offline pages would show.

On a big incident the journal moves every second. A phone that fetched its pages again each time
would never rest, and nor would the server.
"""

import hashlib
from collections.abc import Callable, Iterable
from enum import Enum

from peewee import ModelSelect

from fieldapp.core import clock, db
from fieldapp.core.access import positions as granted
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import POSITIONS
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Entry


class News(Enum):
    """Whose offline pages a kind of entry can change, beside its author's."""

    # Those whose `circle` holds the resource that it is about.
    CIRCLE = "circle"
    # The same, and anyone with a position.
    STAFF = "staff"
    ALL = "all"


_circles: list[Callable[[Actor], Iterable[str]]] = []


def circle(ids_for: Callable[[Actor], Iterable[str]]) -> Callable[[Actor], Iterable[str]]:
    """Register a way to find the records that a reader's pages are about."""
    _circles.append(ids_for)
    return ids_for


def note(incident: Incident, entry: Entry, reach: News) -> None:
    if reach is not News.CIRCLE:
        incident.news_for_staff = entry.seq
    if reach is News.ALL:
        incident.news_for_all = entry.seq


def tell(members: Iterable[str | None], positions: Iterable[str] = (), *, on: Incident) -> None:
    """Note news for these members alone, and for the holders of these positions."""
    named = [*filter(None, members), *granted.holders(on, *(POSITIONS.keys() & set(positions)))]
    found = Member.select(Member.id, Member.linked).where(Member.id << named, Member.incident == on)
    if told := [key for each in found for key in each.ids]:
        Member.update(news=Member.news + 1).where(Member.id << told).execute()


def mark(actor: Actor) -> str:
    """It changes whenever their offline pages may have."""
    incident, ids = actor.incident, sorted({each for find in _circles for each in find(actor)})
    # An entry that has come since the reader was loaded may not be on the page being made.
    until = incident.journal_length
    about = _latest(until).where(Entry.subject << ids).scalar()
    sent = _last_from.first(actor.device_id, until)
    general = incident.news_for_staff if staff(actor) else incident.news_for_all
    period = incident.schedule.at(clock.now()).key
    person = (actor.member.news, actor.member.linked, sorted(actor.positions))
    facts = (general, about, sent and sent.seq, ids, period, person)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _latest(until: int) -> "ModelSelect[Entry]":
    return Entry.select(Entry.seq).where(Entry.seq <= until).order_by(Entry.seq.desc()).limit(1)


_last_from = db.prepared(lambda device, until: _latest(until).where(Entry.device_id == device))
