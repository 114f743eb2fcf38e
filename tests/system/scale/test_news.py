"""A phone is told that nothing is new only when its pages would come out the same."""

import re
from datetime import timedelta

import pytest

from fieldapp.core import clock
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.news import News
from tests.support import desk, kinds
from tests.support.cast import Cast, undone
from tests.support.people import MET, entry

READERS = ("leader", "member", "arrival", "supervisor", "supply", "planning_chief")


def news(person):
    return person.sync([], news=True).json["news"]


def pages(person):
    listed = (path for path in person.get("offline.json").json["pages"] if path.startswith("/i/"))
    return {path: re.sub(r'data-seq="\d+"', "", person.html(path)) for path in listed}


@pytest.mark.long
@pytest.mark.repeats_sql
@pytest.mark.parametrize("role", [*READERS, "in the crew", "team leader", "in the team"])
def test_no_kind_changes_a_page_without_being_news(new_camp, monkeypatch, role):
    cast = Cast(new_camp(), new_camp())
    camp, chief = cast.camp, cast.camp.chief
    extras = {name: camp.member(name) for name in ("in the crew", "in the team", "team leader")}
    chief.do("checkin.attach", resource=extras["in the crew"].resource, into=cast.crew)
    chief.do("team.add", team=cast.team, resource=extras["in the team"].resource)
    chief.do("team.relieve", team=cast.team, leader=extras["team leader"].resource)
    chief.do("roll.start")
    later = clock.now() + timedelta(seconds=1)
    monkeypatch.setattr(clock, "now", lambda: later)
    reader = (cast.people | extras)[role]
    mark, before, quiet = news(reader), pages(reader), 0
    # All parts of a desk form have the same rule and are news to the same people, so one will do.
    later_parts = {d.kind(part) for d, part in desk.parts() if part is not d.parts[0]}
    subjects = (cast.crew, cast.team, cast.units[0], *(each.resource for each in extras.values()))
    for name, example in kinds.examples(cast).items():
        fields, writers = example.fields, example.writers
        if KINDS[name].news is News.ALL or name in later_parts:
            continue
        author = cast.people[
            max(writers - {role} or writers, key=lambda r: (r == "incident_commander", r))
        ]
        others = [fields | {"resource": each} for each in subjects] if "resource" in fields else []
        for each in (fields, *others):
            with undone():
                if author.statuses(entry(name, each)) == ["applied"] and news(reader) == mark:
                    quiet += 1
                    assert pages(reader) == before, (name, each)
    assert quiet > 5


def test_another_crews_day_is_no_news_and_a_roll_call_is(camp):
    mine, supply = camp.member("Sam Sample"), camp.staff("supply")
    mark, listed = news(mine), mine.get("offline.json")
    other = camp.member("Kim Sample")
    for_staff = news(supply)
    for kind, fields in (
        ("log", {"text": "Hi"}),
        ("status", {"status": "assigned"}),
        ("shift.end", {}),
    ):
        other.do(kind, **fields)
    assert (news(mine), news(supply)) == (mark, for_staff)
    asking = mine.headers | {"If-None-Match": listed.headers["ETag"]}
    assert camp.client.get(f"/i/{camp.id}/offline.json", headers=asking).status_code == 304
    camp.chief.do("roll.start")
    assert news(mine) != mark


def test_moving_several_cards_at_once_is_news_to_each(camp):
    crews = [camp.member(f"Sample {n}") for n in range(3)]
    marks = list(map(news, crews))
    camp.chief.do("status", status="assigned", resource=[each.resource for each in crews])
    assert not set(marks) & set(map(news, crews))


def test_a_team_moving_is_news_to_the_supervisor_of_a_crew_in_it(camp):
    crew, boss = camp.member("Olsen", kind="crew", identifier="Crew 1"), camp.member("Boss")
    supervisor = camp.supervisor_of(crew)
    team = camp.chief.do(
        "team.form", kind="task_force", leader=boss.resource, resource=crew.resource
    )
    mark = news(supervisor)
    camp.chief.do("status", resource=team, status="assigned")
    assert news(supervisor) != mark


def test_a_rater_hears_that_someone_who_has_left_the_crew_has_signed(camp):
    crew, member = camp.member("Olsen", kind="crew", identifier="Crew 1"), camp.member("Ames")
    camp.chief.do("checkin.attach", resource=member.resource, into=crew.resource)
    rating = crew.do("rating", resource=member.resource, discussion="share", **MET)
    camp.chief.do("checkin.attach", resource=member.resource)
    mark = news(crew)
    member.do("rating.acknowledge", rating=rating)
    assert news(crew) != mark
