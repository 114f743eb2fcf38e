"""A supervisor rates anyone whom they could take on, without taking them on first."""

import pytest

from tests.support.people import MET, SATISFACTORY, entry


@pytest.fixture
def rater(camp):
    return camp.staff("supervisor", "Rae")


def offered(rater, person, page="ratings/new"):
    return f'value="{person.resource}"' in rater.html(page)


def saved_now(rater, person):
    """A rating from a phone that knows the journal as it is now."""
    fields = {"resource": person.resource, **MET}
    return entry("rating", fields, known=rater.sync([]).json["seq"])


def test_someone_with_no_supervisor_is_offered_and_rated(camp, rater):
    ames, crew = camp.member("Ames"), camp.member("Olsen", kind="crew", identifier="Crew 1")
    assert offered(rater, ames)
    rater.do("rating", resource=ames.resource, **MET)
    rater.do("rating.crew", resource=crew.resource, **SATISFACTORY)
    assert "Ames, already rated by you" in rater.html("ratings/new")
    camp.staff("supervisor").do("supervisor.take_on", resource=ames.resource)


def test_those_who_cannot_be_taken_on_are_not(camp, rater):
    taken, leader = camp.member("Taken"), camp.member("Olsen", kind="crew", identifier="Crew 1")
    camp.supervisor_of(taken)
    in_a_crew = camp.member("Bell", team=leader.team_code())
    for person in (taken, in_a_crew, camp.arrival("New"), camp.staff("supply"), rater):
        assert not offered(rater, person)
        assert "resource" in rater.refused("rating", resource=person.resource, **MET)


def test_staff_who_take_nobody_on_rate_nobody(camp):
    errors = camp.staff("supply").refused("rating", resource=camp.member("Ames").resource, **MET)
    assert errors == {"resource": ["Choose someone whom you supervise"]}


@pytest.mark.parametrize("kind", ["supervisor.take_on", "supervisor.assign"])
def test_it_counts_though_they_were_given_a_supervisor_unseen(camp, rater, kind):
    ames, other = camp.member("Ames"), camp.staff("operations_chief")
    saved = saved_now(rater, ames)
    by = other if kind == "supervisor.take_on" else camp.chief
    by.do(kind, resource=ames.resource, supervisor=other.id)
    assert rater.statuses(saved) == ["applied"]
    assert rater.statuses(saved_now(rater, ames)) == ["refused"]


def test_an_unseen_change_does_not_open_someone_known_to_have_a_supervisor(camp, rater):
    ames = camp.member("Ames")
    other = camp.supervisor_of(ames)
    saved = saved_now(rater, ames)
    other.do("supervisor.take_on", resource=ames.resource)
    assert rater.statuses(saved) == ["refused"]
