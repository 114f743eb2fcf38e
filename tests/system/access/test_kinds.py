"""Every kind of entry, as every role, as a member of another incident and as a stranger."""

import pytest

from fieldapp.journal.kinds import KINDS
from fieldapp.setup.staffing.models import Invitation
from tests.support.cast import (
    Cast,
    undone,
)
from tests.support.kinds import table
from tests.support.people import entry


def made_by(person, kind, fields, cast):
    if kind == "invitation.accept":
        fields = fields | {"ticket": Invitation.get_by_id(cast.invitation).ticket(person.id)}
    return entry(kind, fields, incident=cast.camp.id)


@pytest.mark.repeats_sql
def test_who_may_write_each_kind(new_camp):
    cast = Cast(new_camp(), new_camp())
    assert set(table(cast)) == set(KINDS)
    for kind, (fields, writers, _) in table(cast).items():
        applied = set()
        for role, person in cast.people.items():
            with undone():
                [status] = person.statuses(made_by(person, kind, fields, cast))
            assert status != "waiting", (kind, role)
            applied |= {role} if status == "applied" else set()
        assert applied == writers, kind


@pytest.mark.repeats_sql
def test_who_may_read_each_kind(new_camp):
    cast = Cast(new_camp(), new_camp())
    feed = f"/api/v1/incidents/{cast.camp.id}/entries"
    for kind, (fields, writers, readers) in table(cast).items():
        author = min(writers)
        with undone():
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
    names_nothing_here |= {"status.sign", "place.add", "limits.set", "order.add"}
    names_nothing_here |= {"vehicle.add", "vehicle.sign"}
    names_nothing_here |= {"message", "request", "217a.import"}
    names_nothing_here |= {
        kind
        for kind, (fields, _, _) in table(cast).items()
        if (kind[0].isdigit() or kind.startswith(("form.", "after-action.", "weather.")))
        and not fields.keys() & {"sheet", "file"}
    }
    for kind, (fields, _, _) in table(cast).items():
        sent = made_by(outsider, kind, fields, cast)
        for headers in ({}, {"Authorization": f"Bearer p.{cast.camp.id}.{outsider.id}.guess"}):
            reply = client.post("/api/v1/sync", json={"entries": [sent]}, headers=headers)
            assert reply.status_code == 401
        assert client.post(f"/i/{cast.camp.id}/entry/{kind}", data=fields).status_code == 401
        if kind not in names_nothing_here:
            assert outsider.statuses(sent | {"incident": outsider.incident}) != ["applied"], kind
    assert (cast.camp.chief.entries(), cast.camp.chief.resources()) == before
