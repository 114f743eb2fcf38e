"""Teams are a tree, whatever route would make a circle."""

import itertools

import pytest

from fieldapp.resources.tree import DEEPEST
from tests.support import counts
from tests.support.people import MET, entry, imported

ORDER = "Request,Name,Kind\nE-1,Team 1,strike team\nE-1.1,Engine 11,engine"
TEAM = {"kind": "strike_team", "identifier": "Team 1", "order_number": "E-1"}
OTHER_ENGINE = {"unit_name": "Engine 12", "unit_leader": "Cole", "unit_personnel": "3"}
ENGINE = {"kind": "engine", "identifier": "Engine 11", "order_number": "E-1.1"}


def parents(camp):
    names = {each["id"]: each["name"] for each in camp.chief.listed("resources")}
    return {each["name"]: names.get(each["parent"]) for each in camp.chief.listed("resources")}


@pytest.mark.parametrize("steps", list(itertools.permutations(("team", "merge", "engine"))))
def test_an_engine_that_lists_its_teams_leader_goes_into_the_team(camp, steps):
    imported(camp.chief, ORDER)
    leader = camp.arrival("Tess Gale", **TEAM, **OTHER_ENGINE)
    engine = camp.arrival("Ames", **ENGINE, person_name=["Tess Gale", "Bell"])
    listed = camp.chief.resources()["Tess Gale"]["id"]
    assert f'name="into" value="{leader.resource}"' in camp.chief.html("arrivals")
    made = {
        "team": entry("checkin.confirm", {"resource": leader.resource}),
        "merge": entry("checkin.merge", {"resource": listed, "into": leader.resource}),
        "engine": entry("checkin.confirm", {"resource": engine.resource}),
    }
    assert camp.chief.statuses(*(made[step] for step in steps)) == ["applied"] * 3
    assert parents(camp) == {
        "Team 1": None,
        "Engine 11": "Team 1",
        "Engine 12": "Team 1",
        "Tess Gale": "Engine 11",
        "Bell": "Engine 11",
    }
    assert counts.here(camp) == 6


@pytest.mark.parametrize("team_first", [True, False])
def test_a_team_put_inside_its_own_ordered_engine_makes_no_circle(camp, team_first):
    imported(camp.chief, ORDER)
    team, engine = camp.arrival("Gale", **TEAM, **OTHER_ENGINE), camp.arrival("Ames", **ENGINE)
    camp.chief.do("checkin.attach", resource=team.resource, into=engine.resource)
    for each in (team, engine) if team_first else (engine, team):
        camp.chief.do("checkin.confirm", resource=each.resource)
    assert [each["parent"] for each in camp.chief.listed("resources")].count(None) == 1
    assert counts.here(camp) == 5


def test_two_recorders_put_each_team_in_the_other(camp):
    one, two = (camp.walk_up(f"Boss {n}", kind="task_force", identifier=f"TF {n}") for n in "AB")
    first = entry("checkin.attach", {"resource": one, "into": two})
    camp.chief.do("checkin.attach", resource=two, into=one)
    assert camp.staff("recorder").statuses(first) == ["applied"]
    assert parents(camp) == {"TF A": "TF B", "TF B": None, "Sample recorder": None}
    [conflict] = counts.conflicts(camp.chief)
    assert "would put a team inside itself" in conflict


def test_a_circle_or_too_great_a_depth_is_refused(camp):
    teams = [
        camp.walk_up(f"Boss {n}", kind="task_force", identifier=f"TF {n}")
        for n in range(DEEPEST + 2)
    ]
    for team, part in itertools.pairwise(teams[:-1]):
        camp.chief.do("checkin.attach", resource=part, into=team)
    assert (
        "too deeply"
        in camp.chief.refused("checkin.attach", resource=teams[-1], into=teams[-2])["into"][0]
    )
    assert (
        "too deeply"
        in camp.chief.refused("checkin.attach", resource=teams[0], into=teams[-1])["into"][0]
    )
    for kind in ("checkin.attach", "checkin.merge"):
        assert (
            "its own parts" in camp.chief.refused(kind, resource=teams[0], into=teams[2])["into"][0]
        )
    assert counts.here(camp) == len(teams)


def test_a_captain_does_not_oversee_the_team_leader_who_rides_with_them(camp):
    imported(camp.chief, ORDER)
    leader = camp.member("Tess Gale", **TEAM, **OTHER_ENGINE)
    captain = camp.member("Ames", **ENGINE, person_name=["Tess Gale", "Bell"])
    listed = camp.chief.resources()["Tess Gale"]["id"]
    camp.chief.do("checkin.merge", resource=listed, into=leader.resource)
    leader.do("log", text="The leader’s line")
    captain.do("log", text="The captain’s line")
    assert captain.get(f"logs/{listed}").status_code == 404
    assert "The leader’s line" not in captain.get("lists/activity.csv").text
    assert captain.attempt("rating", resource=listed, discussion="share", **MET)["errors"]
    assert "The captain’s line" in leader.reads(f"logs/{captain.resource}")


def test_a_crew_does_not_go_into_its_double_by_way_of_its_leaders_name(camp):
    crew = {"kind": "crew", "identifier": "Crew 1"}
    imported(camp.chief, "Request,Name,Kind\nC-1,Crew 1,crew\nC-1.1,Gus Hart,person")
    ordered = camp.member("Gus Hart", order_number="C-1", **crew).resource
    listed, again = camp.chief.resources()["Gus Hart"]["id"], camp.walk_up("Gus Hart", **crew)
    camp.chief.do("checkin.merge", resource=again, into=listed)
    camp.chief.do("checkin.merge", resource=again, into=ordered)
    assert (parents(camp), counts.here(camp)) == ({"Crew 1": None, "Gus Hart": "Crew 1"}, 1)


@pytest.mark.parametrize("arrives_first", [0, 1])
@pytest.mark.parametrize("confirmed_first", [True, False])
def test_a_part_that_leaves_keeps_only_an_earlier_confirmation(
    camp, confirmed_first, arrives_first
):
    recorder, team = camp.staff("recorder"), camp.arrival("Gale", **TEAM, **OTHER_ENGINE)
    steps = [(camp.chief, "checkin.confirm", team.resource)]
    steps.append((recorder, "checkin.attach", camp.chief.resources()["Engine 12"]["id"]))
    steps = steps if confirmed_first else steps[::-1]
    saved = [(person, entry(kind, {"resource": key})) for person, kind, key in steps]
    for person, made in (saved[arrives_first], saved[1 - arrives_first]):
        assert person.statuses(made) == ["applied"]
    assert camp.chief.resources()["Engine 12"]["confirmed"] == confirmed_first
