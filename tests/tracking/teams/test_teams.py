import pytest


@pytest.fixture
def engines(camp):
    crewed = {"kind": "engine", "resource_type": "Type 3", "personnel": "3"}
    return [camp.member(f"Boss {n}", identifier=f"Engine {n}", **crewed) for n in range(3)]


@pytest.fixture
def foster(camp):
    return camp.member("Foster")


@pytest.fixture
def team(camp, engines, foster):
    two = [each.resource for each in engines[:2]]
    return camp.chief.do("team.form", kind="strike_team", leader=foster.resource, resource=two)


def cards(camp):
    return {row["Name"]: int(row["People"]) for row in camp.chief.table("board")}


def test_nobody_is_counted_twice_as_units_join_and_leave(camp, engines, team):
    name = "Sample Fire Strike Team E-3 #1"
    assert cards(camp) == {name: 7, "Engine 2": 3}
    camp.chief.do("team.add", team=team, resource=engines[2].resource)
    camp.chief.do("team.remove", team=team, resource=engines[0].resource)
    assert cards(camp) == {name: 7, "Engine 0": 3}
    assert len(camp.chief.table("resources")) == 4
    listed = camp.chief.resources()
    assert (listed["Engine 2"]["parent"], listed[name]["personnel"]) == (team, 7)


def test_a_unit_is_in_one_team_at_a_time(camp, engines, team):
    again = {"kind": "task_force", "leader": engines[2].resource, "resource": engines[0].resource}
    assert "in another team" in camp.chief.refused("team.form", **again)["resource"][0]
    assert len(camp.chief.table("teams")) == 1


def test_its_leader_reports_for_it_until_relieved(camp, engines, foster, team):
    rose = camp.member("Rose")
    foster.do("status", resource=team, status="assigned")
    assert camp.chief.resources()["Engine 1"]["status"] == "assigned"
    assert "Engine 0" in foster.reads("people")
    assert camp.chief.refused("team.remove", team=team, resource=foster.resource)
    camp.chief.do("team.relieve", team=team, leader=rose.resource)
    assert foster.refused("status", resource=team, status="available")
    assert foster.get("people").status_code == 403
    rose.do("shift.end", resource=team)
    statuses = {name: each["status"] for name, each in camp.chief.resources().items()}
    assert [statuses[name] for name in ("Engine 0", "Rose", "Foster")] == [
        "off_shift",
        "off_shift",
        "assigned",
    ]


def test_renaming_keeps_the_number_and_the_history(camp, team):
    camp.chief.do("status", resource=team, status="assigned", note="Before the new name")
    camp.chief.do("team.rename", team=team, name="Ridge Team")
    page = camp.chief.reads(f"cards/{team}")
    assert "Renamed from Sample Fire Strike Team E-3 #1" in page
    assert "Before the new name" in page
    assert camp.chief.resources()["Ridge Team"]["team_number"] == 1


def test_a_disbanded_team_is_closed_and_its_number_retired(camp, engines, foster, team):
    camp.chief.do("team.disband", team=team)
    assert camp.chief.refused("team.add", team=team, resource=engines[2].resource)
    camp.chief.do(
        "team.form", kind="task_force", leader=foster.resource, resource=engines[0].resource
    )
    assert cards(camp) == {"Sample Fire Task Force #2": 4, "Engine 1": 3, "Engine 2": 3}


def test_an_agencys_team_keeps_its_identifier_under_a_new_leader_and_can_break_up(camp):
    units = {"unit_name": ["E1", "E2"], "unit_kind": ["engine"] * 2, "unit_personnel": ["3"] * 2}
    came = camp.member("Burner", kind="strike_team", identifier="9610", **units).resource
    camp.chief.do("team.relieve", team=came, leader=camp.member("Scott").resource)
    assert "Leader Name Scott" in camp.chief.reads(f"cards/{came}")
    assert camp.chief.resources()["9610"]["leader"] == "Burner"
    camp.chief.do("team.disband", team=came)
    assert cards(camp) == {"9610": 1, "E1": 3, "E2": 3, "Scott": 1}


def test_the_board_says_when_a_team_has_lost_its_leader_or_everyone(camp, engines, foster, team):
    for leaving, says in (([foster], "Its leader has left"), (engines[:2], "Empty: disband it")):
        for person in leaving:
            camp.chief.do("demob.start", resource=person.resource, units=[])
            camp.chief.do("demob.release", resource=person.resource)
        assert says in camp.chief.reads("board")
