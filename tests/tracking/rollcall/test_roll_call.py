import pytest


@pytest.fixture
def crews(camp):
    camp.places("division", "Division A")
    made = [camp.member(f"Boss {n}", identifier=f"Crew {n}", personnel="20") for n in range(3)]
    for crew in made[:2]:
        crew.do("status", place="Division A")
    return made


def counts(camp):
    return {row["Resource"]: row["Accounted for"] for row in camp.chief.table("roll-calls")}


def test_a_division_is_asked_and_the_desk_sees_who_has_not_answered(camp, crews):
    call = camp.chief.do("roll.start", place="Division A", message="Wind shift")
    assert ["All 20 accounted for" in crew.reads("log") for crew in crews] == [True, True, False]
    crews[0].do("roll.answer", call=call, count="20")
    assert "Wind shift" not in crews[0].reads("log")
    assert counts(camp) == {"Crew 0": "20", "Crew 1": ""}
    assert crews[2].refused("roll.answer", call=call, count="20")
    assert crews[0].refused("roll.answer", call=call, resource=crews[1].resource, count="20")
    page = camp.chief.reads("roll-call")
    assert page.index("Crew 1") < page.index("Crew 0")


def test_a_short_count_shows_and_can_be_put_right_even_after_the_end(camp, crews):
    call = camp.chief.do("roll.start")
    crews[2].do("roll.answer", call=call, count="19", note="Ames, at the drop point")
    assert "Ames, at the drop point" in camp.chief.reads("roll-call")
    camp.chief.do("roll.close", call=call)
    assert "Roll call for" not in crews[0].reads("log")
    camp.chief.do("roll.answer", call=call, resource=crews[2].resource, count="20")
    assert counts(camp) == {"Crew 0": "", "Crew 1": "", "Crew 2": "20"}
    assert camp.chief.table("roll-calls")[2]["Late"] == "Yes"


def test_a_teams_leader_answers_for_units_with_no_phone(camp):
    leader, engine = camp.member("Rose"), camp.walk_up("Engine 4", kind="engine", personnel="3")
    camp.chief.do("team.form", kind="task_force", leader=leader.resource, resource=engine)
    call = camp.chief.do("roll.start")
    assert "Roll call for Engine 4" in leader.reads("status")
    leader.do("roll.answer", call=call, resource=engine, count="3")
    assert counts(camp) == {"Engine 4": "3", "Rose": ""}


def test_an_empty_place_is_not_called(camp):
    camp.places("camp", "West")
    assert "nobody there" in camp.chief.refused("roll.start", place="West")["place"][0]


@pytest.mark.parametrize("answers_first", [True, False])
def test_duplicates_that_are_merged_during_a_call_count_once(camp, answers_first):
    crew = camp.member("Olsen", identifier="Crew 1", personnel="4")
    kept = camp.walk_up("Olsen", identifier="Crew 1", personnel="4")
    call = camp.chief.do("roll.start")
    steps = [
        lambda: camp.chief.do("checkin.merge", resource=crew.resource, into=kept),
        lambda: crew.do("roll.answer", call=call, count="4"),
    ]
    for step in reversed(steps) if answers_first else steps:
        step()
    assert [row["Accounted for"] for row in camp.chief.table("roll-calls")] == ["4"]
