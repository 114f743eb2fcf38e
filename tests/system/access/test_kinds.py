"""Every kind of entry, as every role, as a member of another incident and as a stranger."""

import pytest

from fieldapp.journal.kinds import KINDS
from fieldapp.setup.staffing.models import Invitation
from tests.support import access
from tests.support.cast import Cast, undone
from tests.support.kinds import examples
from tests.support.people import entry


def made_by(person, kind, fields, cast):
    if kind == "invitation.accept":
        fields = fields | {"ticket": Invitation.get_by_id(cast.invitation).ticket(person.id)}
    return entry(kind, fields, incident=cast.camp.id)


def test_every_kind_has_an_example_that_is_applied(new_camp):
    cast = Cast(new_camp(), new_camp())
    rules = {name: kind.rule for name, kind in KINDS.items()}
    how = 'add "{name}": Example(fields, writers) to what `kinds` returns'
    access.assert_complete(examples(cast), rules, how)
    for kind, example in examples(cast).items():
        author = cast.people[min(example.writers)]
        with undone():
            [receipt] = author.send(made_by(author, kind, example.fields, cast))
        assert receipt["status"] == "applied", (kind, receipt)


@pytest.mark.repeats_sql
def test_who_may_write_each_kind(new_camp):
    cast = Cast(new_camp(), new_camp())
    for kind, example in examples(cast).items():
        applied = set()
        for role, person in cast.people.items():
            with undone():
                [status] = person.statuses(made_by(person, kind, example.fields, cast))
            assert status != "waiting", (kind, role)
            applied |= {role} if status == "applied" else set()
        assert applied == example.writers, kind


@pytest.mark.repeats_sql
def test_who_may_read_each_kind(new_camp):
    cast = Cast(new_camp(), new_camp())
    feed = f"/api/v1/incidents/{cast.camp.id}/entries"
    for kind, example in examples(cast).items():
        author = min(example.writers)
        with undone():
            since = cast.camp.chief.sync([]).json["seq"]
            sent = made_by(cast.people[author], kind, example.fields, cast)
            assert cast.people[author].statuses(sent) == ["applied"]
            replies = {
                role: each.get(f"{feed}?after={since}") for role, each in cast.people.items()
            }
        saw = {role for role, reply in replies.items() if sent["id"] in reply.text}
        assert saw - {author} == example.readers - {author}, kind


@pytest.mark.repeats_sql
def test_another_incidents_chief_and_a_stranger_change_nothing_here(new_camp):
    cast = Cast(new_camp(), new_camp())
    outsider, client = cast.people["outsider"], cast.camp.client
    before = cast.camp.chief.entries(), cast.camp.chief.resources()
    for kind, example in examples(cast).items():
        fields = example.fields
        sent = made_by(outsider, kind, fields, cast)
        for headers in ({}, {"Authorization": f"Bearer p.{cast.camp.id}.{outsider.id}.guess"}):
            reply = client.post("/api/v1/sync", json={"entries": [sent]}, headers=headers)
            assert reply.status_code == 401
        assert client.post(f"/i/{cast.camp.id}/entry/{kind}", data=fields).status_code == 401
        if example.names_a_record:
            why = f"If {kind} names no record, give its Example names_a_record=False"
            assert outsider.statuses(sent | {"incident": outsider.incident}) != ["applied"], why
    assert (cast.camp.chief.entries(), cast.camp.chief.resources()) == before
