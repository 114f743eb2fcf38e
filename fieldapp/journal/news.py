"""Tells a phone whether anything has happened that its offline pages would show.

On a big incident the journal grows every second. If phones fetched their pages again after every
entry, neither they nor the server would ever rest.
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
    """Whose offline pages a kind of entry can change, besides its author's."""

    # Readers whose pages are about the entry's subject. See `register_subjects`.
    CIRCLE = "circle"
    # Readers whose pages are about the entry's subject, and anyone who holds a position.
    STAFF = "staff"
    ALL = "all"


_subject_finders: list[Callable[[Actor], Iterable[str]]] = []


def register_subjects(
    ids_for: Callable[[Actor], Iterable[str]],
) -> Callable[[Actor], Iterable[str]]:
    """Register a function that returns the ids of records that a reader's pages are about."""
    _subject_finders.append(ids_for)
    return ids_for


def record_reach(incident: Incident, entry: Entry, reach: News) -> None:
    """Record on the incident that the entry is news to all staff or to everybody, if it is."""
    if reach is not News.CIRCLE:
        incident.news_for_staff = entry.seq
    if reach is News.ALL:
        incident.news_for_all = entry.seq


def notify_members(
    members: Iterable[str | None], positions: Iterable[str] = (), *, incident: Incident
) -> None:
    """Record news for these members and the holders of these positions, and for nobody else."""
    named = [
        *filter(None, members),
        *granted.holders(incident, *(POSITIONS.keys() & set(positions))),
    ]
    found = Member.select(Member.id, Member.linked).where(
        Member.id << named, Member.incident == incident
    )
    if member_ids := [key for each in found for key in each.ids]:
        Member.update(news=Member.news + 1).where(Member.id << member_ids).execute()


def pages_version(actor: Actor) -> str:
    """Return a short hash that changes whenever the actor's offline pages may have changed."""
    incident = actor.incident
    ids = sorted({each for find in _subject_finders for each in find(actor)})
    # Ignore entries that arrived after the actor was loaded: the page being rendered may lack them.
    until = incident.journal_length
    about = _latest_entry(until).where(Entry.subject << ids).scalar()
    sent = _latest_from_device.first(actor.device_id, until)
    general = incident.news_for_staff if staff(actor) else incident.news_for_all
    period = incident.schedule.at(clock.now()).key
    person = (actor.member.news, actor.member.linked, sorted(actor.positions))
    facts = (general, about, sent and sent.seq, ids, period, person)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _latest_entry(until: int) -> "ModelSelect[Entry]":
    return Entry.select(Entry.seq).where(Entry.seq <= until).order_by(Entry.seq.desc()).limit(1)


_latest_from_device = db.prepared(
    lambda device, until: _latest_entry(until).where(Entry.device_id == device)
)
