"""One person or unit under two spellings is one, and two under one name are two."""

import pytest

from tests.support import counts
from tests.support.people import entry

NAMES = [f"{a} {b}" for a, b in zip(("Bea", "Cal", "Dee"), ("Boyd", "Cruz", "Dunn"), strict=True)]
CREW = {"kind": "crew", "identifier": "Crew 7"}


def offers(camp):
    return counts.offers(camp.chief.html("arrivals"))


def merged(camp, one, other, **fields):
    first, second = (
        camp.walk_up("Olsen", person_name=[*names, *NAMES], **CREW, **fields)
        for names in (one, other)
    )
    camp.chief.do("checkin.merge", resource=second, into=first)


@pytest.mark.parametrize("other", ["Jon Abel", "John Able", "Abel John", "John Abel Jr."])
def test_two_lists_of_a_crew_pair_a_name_that_is_written_two_ways(camp, other):
    merged(camp, ["John Abel"], [other])
    assert (counts.here(camp), offers(camp)) == (5, [])


@pytest.mark.parametrize("other", ["Mike Abel", "Michael"])
def test_a_nickname_is_paired_where_the_number_given_leaves_no_room(camp, other):
    merged(camp, ["Michael Abel"], [other], personnel="5")
    assert counts.here(camp) == 5


def test_where_there_is_room_a_recorder_is_asked(camp):
    merged(camp, ["Jose Garcia"], ["Juan Garcia"])
    assert (counts.here(camp), len(offers(camp))) == (6, 1)


@pytest.mark.parametrize("name", ["Robert Lee", "Bo Le", "Bo"])
def test_someone_who_joins_a_full_crew_under_another_spelling_is_offered(camp, name):
    leader = camp.member("Ann Ruiz", personnel="3", person_name=["Bo Lee", "Cy Fox"], **CREW)
    camp.phone().do("checkin", team=leader.team_code(), name=name, agency="Sample Fire")
    [(one, other)] = offers(camp)
    camp.chief.do("checkin.merge", resource=one, into=other)
    assert (counts.here(camp), offers(camp)) == (3, [])


def test_a_name_that_is_twice_on_one_list_is_two_people(camp):
    merged(camp, ["Jose Garcia"] * 2, ["Jose Garcia"] * 2)
    crew = camp.chief.resources()["Crew 7"]["id"]
    camp.chief.do("checkin.add", resource=crew, person_name=["Jose Garcia"] * 2)
    assert (counts.here(camp), offers(camp)) == (6, [])


@pytest.mark.parametrize(
    ("captain", "unit"),
    [("Capt. Ruiz", "Engine 52"), ("Mike Ruiz", "Engine 52"), ("M. Ruiz", "Engine 52 (Type 3)")],
)
def test_an_engine_is_known_by_its_number_and_its_captain(camp, captain, unit):
    listed = {"unit_name": "E-52", "unit_leader": captain, "unit_personnel": "4"}
    camp.member("Gale", kind="task_force", identifier="TF 5", **listed)
    camp.arrival("Michael Ruiz", kind="engine", identifier=unit, personnel="4", agency="Aville")
    assert (counts.here(camp), len(offers(camp))) == (5, 1)


@pytest.mark.parametrize("kind", ["crew", "engine"])
def test_a_surname_and_a_number_do_not_make_two_towns_units_one(camp, kind):
    camp.member("Smith", kind="engine", identifier="Engine 1", personnel="4", agency="Aville")
    camp.member("Jo Smith", kind=kind, identifier=f"{kind} 1", personnel="20", agency="Bville")
    assert counts.here(camp) == 24


@pytest.mark.parametrize(("old", "new"), [("Mario Lopez", "Maria Lopez"), ("Lopez", "Tom Lopez")])
def test_a_like_name_under_leader_is_a_hand_over_if_they_are_in_the_crew(camp, old, new):
    leader, member = camp.member(old, person_name=[new, "Cy Fox"], **CREW), camp.phone()
    member.do("checkin", team=leader.team_code(), name=new, agency="Sample Fire")
    leader.do("checkin.edit", leader=new)
    assert [each.get("people").status_code for each in (member, leader)] == [200, 403]
    assert counts.here(camp) == 3


def test_the_desk_is_told_when_each_recorder_turns_away_the_others_duplicate(camp):
    recorder, (one, other) = camp.staff("recorder"), (camp.walk_up("Olsen", **CREW) for _ in "ab")
    offline = entry("checkin.turn_away", {"resource": one, "reason": "In twice"})
    camp.chief.do("checkin.turn_away", resource=other, reason="In twice")
    recorder.send(offline)
    [conflict] = counts.conflicts(camp.chief)
    assert "Crew 7 was checked in twice" in conflict
    camp.chief.do("checkin.confirm", resource=one)
    assert (counts.here(camp), counts.conflicts(camp.chief)) == (2, [])


def test_a_check_out_warns_of_a_duplicate_that_would_stay_on_the_list(camp):
    one, other = (camp.walk_up("Olsen", person_name=NAMES, **CREW) for _ in "ab")
    camp.chief.do("demob.start", resource=one, units=[])
    assert "It looks checked in twice" in camp.chief.reads("demob")
    camp.chief.do("demob.release", resource=one)
    assert "Turn the other away" in camp.chief.reads("review/conflicts")
    camp.chief.do("checkin.turn_away", resource=other, reason="Checked in twice")
    assert (counts.here(camp), counts.conflicts(camp.chief)) == (0, [])


def test_the_chief_is_asked_when_the_namesake_of_an_invited_medic_is_released(camp, browse):
    medic = browse().scan(camp.invitation(position="medical")).accept("Mel Sample")
    card = camp.walk_up("Mel Sample")
    camp.chief.do("demob.start", resource=card, units=[])
    assert "A Mel Sample is Medical Unit Leader" in camp.chief.reads("demob")
    camp.chief.do("demob.release", resource=card)
    assert "Withdraw the position" in camp.chief.reads("review/conflicts")
    member = camp.chief.entries("invitation.accept")[-1]["author"]
    camp.chief.do("position.withdraw", member=member, position="medical")
    assert counts.conflicts(camp.chief) == []
    assert medic.scan(f"/i/{camp.id}/forms/226").reply.status_code == 403
