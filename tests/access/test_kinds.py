"""Every kind of entry, as every role, as a member of another incident and as a stranger."""

from fieldapp.journal.kinds import KINDS
from fieldapp.staffing.models import Invitation
from tests.support.cast import (
    CHIEFS,
    DEMOB,
    DOCUMENTATION,
    JOINED,
    OVERSEERS,
    RECORDERS,
    REVIEWERS,
    STAFF,
    Cast,
    undone,
)
from tests.support.people import MET, entry

KEEPERS = DOCUMENTATION | {"leader"}
LOG_READERS = DOCUMENTATION | {"supervisor"}
RATERS = CHIEFS | {"supervisor"}


def table(cast):
    """For each kind: valid fields, who may write it, and which other staff may read it."""
    crew, spare, station = {"resource": cast.crew}, cast.spare, {"station": cast.station}
    other, sam = {"resource": spare.resource}, {"name": "Sam", "agency": "Sample"}
    post, place = {"member": spare.id, "position": "time"}, {"name": "Base", "kind": "base"}
    rating, invitation = {"rating": cast.rating}, {"invitation": cast.invitation}
    editors = RECORDERS | {"leader"}
    return {
        "incident.edit": ({"number": "1"}, CHIEFS, STAFF),
        "incident.close": ({}, CHIEFS, STAFF),
        "incident.reopen": ({}, CHIEFS, STAFF),
        "periods.set": ({"starts": "0700", "hours": "24"}, CHIEFS, STAFF),
        "station.add": (place, RECORDERS, STAFF),
        "station.edit": (station | place, RECORDERS, STAFF),
        "station.new_code": (station, RECORDERS, STAFF),
        "position.grant": (post, CHIEFS, STAFF),
        "position.withdraw": (post, CHIEFS, STAFF),
        "invitation": ({"position": "time"}, CHIEFS, CHIEFS),
        "invitation.move": ({"member": spare.id}, CHIEFS, CHIEFS),
        "invitation.cancel": (invitation, CHIEFS, CHIEFS),
        "invitation.accept": (invitation | {"name": "Sam"}, JOINED, CHIEFS),
        "device.revoke": ({"device": spare.id}, CHIEFS, CHIEFS),
        "device.sign_out": ({}, JOINED, CHIEFS),
        "entry.accept": ({"entry": cast.held}, CHIEFS, CHIEFS),
        "entry.dismiss": ({"entry": cast.refused}, REVIEWERS, CHIEFS),
        "entry.note": ({"entry": cast.crew}, REVIEWERS, CHIEFS),
        "supervisor.assign": (other | {"supervisor": cast.camp.chief.id}, RECORDERS, STAFF),
        "supervisor.take_on": (other, OVERSEERS, STAFF),
        "checkin": ({"station": cast.camp.station, **sam}, JOINED, STAFF),
        "checkin.edit": (crew | {"contact": "Tac 4"}, editors, STAFF),
        "checkin.add": (crew | {"person_name": "Cole"}, editors, STAFF),
        "checkin.confirm": (crew, RECORDERS, STAFF),
        "checkin.turn_away": (crew | {"reason": "Not ordered"}, RECORDERS, STAFF),
        "checkin.merge": (other | {"into": cast.crew}, RECORDERS, STAFF),
        "checkin.attach": (other | {"into": cast.crew}, RECORDERS, STAFF),
        "checkin.distinct": (crew, RECORDERS, STAFF),
        "checkin.sign": (station, RECORDERS, STAFF),
        "log": (crew | {"text": "Briefing"}, KEEPERS, LOG_READERS),
        "log.correct": ({"line": cast.line, "text": "Briefing"}, KEEPERS, LOG_READERS),
        "log.strike": ({"line": cast.line}, KEEPERS, LOG_READERS),
        "log.roster": (crew | {"roster_name": "Cole"}, KEEPERS, LOG_READERS),
        "log.sign": (crew, KEEPERS, LOG_READERS),
        "rating": (crew | MET, RATERS, CHIEFS),
        "rating.discuss": (rating | {"discussion": "declined"}, {"supervisor"}, RATERS),
        "rating.acknowledge": (rating, {"leader"}, RATERS),
        "demob.defaults": ({"units": "time"}, DEMOB, STAFF),
        "demob.start": (other, DEMOB, STAFF),
        "demob.change": (crew | {"units": "time"}, DEMOB, STAFF),
        "demob.cancel": (crew, DEMOB, STAFF),
        "demob.sign": (crew | {"unit": "supply"}, DEMOB | {"supply"}, STAFF),
        "demob.hold": (crew | {"unit": "supply", "reason": "Radio"}, DEMOB | {"supply"}, STAFF),
        "demob.release": ({"resource": cast.ready}, DEMOB, STAFF),
        "demob.travel": (crew | {"method": "Bus"}, DEMOB | {"leader"}, STAFF),
    }


def made_by(person, kind, fields, cast):
    if kind == "invitation.accept":
        fields = fields | {"ticket": Invitation.get_by_id(cast.invitation).ticket(person.id)}
    return entry(kind, fields, incident=cast.camp.id)


def test_who_may_write_each_kind(new_camp, monkeypatch):
    cast = Cast(new_camp(), new_camp())
    assert set(table(cast)) == set(KINDS)
    for kind, (fields, writers, _) in table(cast).items():
        applied = set()
        for role, person in cast.people.items():
            with undone(monkeypatch):
                [status] = person.statuses(made_by(person, kind, fields, cast))
            assert status != "waiting", (kind, role)
            applied |= {role} if status == "applied" else set()
        assert applied == writers, kind


def test_who_may_read_each_kind(new_camp, monkeypatch):
    cast = Cast(new_camp(), new_camp())
    feed = f"/api/v1/incidents/{cast.camp.id}/entries"
    for kind, (fields, writers, readers) in table(cast).items():
        author = min(writers)
        with undone(monkeypatch):
            since = cast.camp.chief.sync([]).json["seq"]
            sent = made_by(cast.people[author], kind, fields, cast)
            assert cast.people[author].statuses(sent) == ["applied"]
            replies = {
                role: each.get(f"{feed}?after={since}") for role, each in cast.people.items()
            }
        saw = {role for role, reply in replies.items() if sent["id"] in reply.text}
        assert saw - {author} == readers - {author}, kind


def test_another_incidents_chief_and_a_stranger_change_nothing_here(new_camp):
    cast = Cast(new_camp(), new_camp())
    outsider, client = cast.people["outsider"], cast.camp.client
    before = cast.camp.chief.entries(), cast.camp.chief.resources()
    names_nothing_here = {"incident.edit", "incident.close", "incident.reopen", "periods.set"}
    names_nothing_here |= {"station.add", "invitation", "device.sign_out", "demob.defaults"}
    for kind, (fields, _, _) in table(cast).items():
        sent = made_by(outsider, kind, fields, cast)
        for headers in ({}, {"Authorization": f"Bearer p.{cast.camp.id}.{outsider.id}.guess"}):
            reply = client.post("/api/v1/sync", json={"entries": [sent]}, headers=headers)
            assert reply.status_code == 401
        assert client.post(f"/i/{cast.camp.id}/entry/{kind}", data=fields).status_code == 401
        if kind not in names_nothing_here:
            assert outsider.statuses(sent | {"incident": outsider.incident}) != ["applied"], kind
    assert (cast.camp.chief.entries(), cast.camp.chief.resources()) == before
