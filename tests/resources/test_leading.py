"""Handing a crew over, and joining one by its leader's code."""

import pytest

from tests.support import counts
from tests.support.pdf import Pdf
from tests.support.people import MET, ago, entry

CREW = {"kind": "crew", "identifier": "Crew 1", "person_name": ["Bo Lee", "Cy Fox"]}


@pytest.fixture
def ann(camp):
    return camp.member("Ann Ruiz", **CREW)


def joined(camp, leader, name, **fields):
    person = camp.phone()
    given = {"team": leader.team_code(), "name": name, "agency": "Sample Fire", **fields}
    person.resource = person.do("checkin", **given)
    return person


@pytest.mark.parametrize("new", ["Bo Lee", "Di Moss"])
def test_another_name_under_leader_is_another_person(camp, ann, new):
    ann.do("log", text="Written by Ann")
    ann.do("log.sign")
    rating = camp.chief.do("rating", resource=ann.resource, discussion="share", **MET)
    ann.do("checkin.edit", leader=new)
    assert "<h1>Ann Ruiz</h1>" in ann.html("")
    assert camp.chief.resources()["Crew 1"]["leader"] == new
    assert [row["Written by"] for row in camp.chief.table("activity")] == ["Ann Ruiz"]
    assert "1. Name Ann Ruiz" in ann.reads(f"ratings/{rating}")
    assert "Written by Ann" in ann.reads("log")
    sheet = camp.chief.reads(f"logs/{ann.resource}")
    assert "Handed in" in sheet
    assert "Ann Ruiz, Crew leader" in sheet
    assert "Written by Ann" in Pdf.at(camp.chief, f"logs/{ann.resource}/214.pdf").text
    assert counts.here(camp) == 3 + (new == "Di Moss")


def test_a_better_spelling_is_the_same_person(camp, ann):
    ann.do("log", text="Before")
    ann.do("checkin.edit", leader="Anne Ruiz")
    assert "Your forms are signed as Ann Ruiz" in ann.reads("card")
    ann.do("person.rename", name="Anne Ruiz")
    ann.do("log", text="After")
    assert "Your forms are signed" not in ann.reads("card")
    assert [row["Written by"] for row in camp.chief.table("activity")] == ["Ann Ruiz", "Anne Ruiz"]
    assert (counts.here(camp), len(camp.chief.listed("resources"))) == (3, 3)


def test_the_new_leader_gets_the_card_the_roster_and_the_check_out(camp, ann):
    bo = joined(camp, ann, "Bo Lee")
    ann.do("log", text="Ann’s line")
    bo.do("log", text="Bo’s line")
    about_ann = camp.chief.do("rating", resource=ann.resource, discussion="share", **MET)
    about_bo = ann.do("rating", resource=bo.resource, discussion="share", **MET)
    camp.chief.do("demob.start", resource=ann.resource)
    ann.do("team.hand_over", to=bo.resource)
    bo.do("log", text="Bo’s next")
    bo.do("checkin.add", person_name="Di Moss")
    bo.do("demob.travel", destination="Kalispell")
    assert "Leader Bo Lee" in bo.reads("card")
    assert "Cy Fox" in bo.reads("people")
    assert "Go next to" in bo.reads("check-out")
    assert [each in bo.reads("log") for each in ("Bo’s line", "Bo’s next", "Ann’s line")] == [
        True,
        True,
        False,
    ]
    assert [each in ann.reads("log") for each in ("Bo’s line", "Ann’s line")] == [False, True]
    assert [bo.get(f"ratings/{each}").status_code for each in (about_ann, about_bo)] == [404, 200]
    assert ann.get(f"ratings/{about_ann}").status_code == 200
    assert (
        "Bo’s"
        not in ann.reads(f"logs/{ann.resource}") + Pdf.at(ann, f"logs/{ann.resource}/214.pdf").text
    )
    assert ann.get("people").status_code == 403
    ann.refused("checkin.add", resource=ann.resource, person_name="Nobody")
    assert sorted(row["Resource"] for row in camp.chief.table("logs-handed-in")) == [
        "Ann Ruiz",
        "Crew 1",
    ]
    assert counts.here(camp) == 4


def test_it_can_be_handed_back(camp, ann):
    bo = joined(camp, ann, "Bo Lee")
    ann.do("log", text="Ann’s line")
    ann.do("team.hand_over", to=bo.resource)
    bo.do("team.hand_over", name="Ann Ruiz")
    assert "Leader Ann Ruiz" in ann.reads("card")
    assert "Ann’s line" in ann.reads("log")
    assert bo.get("people").status_code == 403
    assert counts.here(camp) == 3


def test_what_was_saved_about_the_old_leader_stays_theirs(camp, ann):
    bo, boss = joined(camp, ann, "Bo Lee"), camp.supervisor_of(ann)
    rating = entry("rating", {"resource": ann.resource, "discussion": "share", **MET})
    ann.do("team.hand_over", to=bo.resource)
    assert boss.statuses(rating) == ["applied"]
    assert "1. Name Ann Ruiz" in ann.reads(f"ratings/{rating['id']}")
    assert bo.get(f"ratings/{rating['id']}").status_code == 404
    camp.chief.do("demob.start", resource=ann.resource)
    assert "No rating (224 or 225) yet" in bo.reads("check-out")
    amended = boss.do(
        "rating", resource=ann.resource, replaces=rating["id"], discussion="share", **MET
    )
    assert "1. Name Ann Ruiz" in ann.reads(f"ratings/{amended}")


def test_the_old_leader_can_leave_alone_and_the_new_one_is_warned_first(camp, ann):
    bo = joined(camp, ann, "Bo Lee")
    ann.do("team.hand_over", to=bo.resource)
    camp.release(camp.chief.resources()["Ann Ruiz"]["id"])
    assert "You were released" in ann.reads("")
    assert counts.here(camp) == 2
    camp.chief.do("demob.start", resource=bo.resource)
    assert "Bo Lee leads Crew 1, which stays. Hand it over first" in camp.chief.reads("demob")


def test_a_leader_hands_over_only_their_own_and_only_inside_it(camp, ann):
    other = camp.member("Di Moss")
    assert "join the team first" in ann.refused("team.hand_over", to=other.resource)["to"][0]
    other.refused("team.hand_over", resource=ann.resource, to=other.resource)
    camp.chief.do("team.hand_over", resource=ann.resource, to=other.resource)
    assert "Leader Di Moss" in other.reads("card")
    assert counts.here(camp) == 4


def test_hours_before_a_hand_over_stay_as_they_were(camp):
    ann = camp.member("Ann Ruiz", at=ago(hours=9), personnel="5", **CREW)
    ann.do("shift.end", at=ago(hours=1))
    before = counts.person_hours(camp.chief)
    ann.do("team.hand_over", name="Di Moss")
    assert counts.person_hours(camp.chief) == pytest.approx(before, abs=0.1) == 40
    assert {row["Name"] for row in camp.chief.table("hours")} == {
        "Ann Ruiz",
        "Bo Lee",
        "Cy Fox",
        "Crew 1, not named",
    }


@pytest.mark.parametrize("listed", ["before", "after", "never"])
@pytest.mark.parametrize("checked_in", [True, False])
def test_whoever_joins_is_counted_once(camp, listed, checked_in):
    ann = camp.member(
        "Ann Ruiz", kind="crew", identifier="Crew 1", person_name=["Di Moss"] * (listed == "before")
    )
    if checked_in:
        di = camp.arrival("Di Moss")
        di.do("team.join", team=ann.team_code())
    else:
        di = joined(camp, ann, "Di Moss")
    if listed == "after":
        ann.do("checkin.add", person_name="Moss, Di")
    di.do("log", text="Di’s line")
    assert counts.here(camp) == 2
    assert len(camp.chief.listed("resources")) == 2
    assert "Part of Crew 1" in di.reads("card")
    assert "Di’s line" in ann.reads(f"logs/{di.resource}")


@pytest.mark.parametrize(("extra", "count"), [("", 20), ("yes", 21)])
def test_a_joiner_is_among_the_number_given_unless_they_say_not(camp, extra, count):
    joined(camp, camp.member("Ann Ruiz", personnel="20", **CREW), "Di Moss", extra=extra)
    assert counts.here(camp) == count


def test_a_new_phone_joins_from_the_leaders_code_alone(camp, ann, browse):
    path = f"/i/{camp.id}/team/{ann.team_code()}"
    bo = browse().scan(path)
    assert "Join Crew 1 Led by Ann Ruiz" in bo.says
    bo.post("checkin", team=bo.hidden("team"), name="Bo Lee", agency="Sample Fire", self="yes")
    assert "You are in Crew 1 already" in bo.scan(path).says
    assert counts.here(camp) == 3
    assert browse().scan(path[:-1] + "x").reply.status_code == 404
    camp.chief.do("station.new_code", station=camp.chief.entries("station.add")[0]["id"])
    assert browse().scan(path).reply.status_code == 410


def test_a_pass_is_not_a_code_to_join_by(camp, ann):
    assert (
        "not a team’s code"
        in camp.member("Di Moss").refused("team.join", team=ann.resource)["team"][0]
    )


def test_a_leader_cannot_write_in_the_log_of_someone_who_has_a_phone(camp, ann):
    cy = camp.chief.resources()["Cy Fox"]["id"]
    ann.do("log", resource=cy, text="Kept for Cy")
    saved_before = entry("log", {"resource": cy, "text": "Saved before Cy joined"})
    phone = joined(camp, ann, "Cy Fox")
    line = phone.do("log", text="Cy’s own")
    for named in (cy, phone.resource):
        assert "someone else’s log" in ann.refused("log", resource=named, text="No")["resource"][0]
    ann.refused("log.strike", line=line)
    assert ann.get(f"log/{cy}").status_code == 404
    assert ann.statuses(saved_before) == ["applied"]
    assert "Kept for Cy" in phone.reads("log")


@pytest.mark.parametrize("joins_first", [True, False])
def test_a_former_leader_who_joins_on_another_phone_is_offered_a_merge(camp, ann, joins_first):
    handing = entry("team.hand_over", {"name": "Bo Lee"})
    code, second = ann.team_code(), camp.phone()
    if not joins_first:
        ann.send(handing)
    second.resource = second.do("checkin", team=code, name="Ann Ruiz", agency="Sample Fire")
    ann.send(handing)
    [first] = (
        e
        for e in camp.chief.listed("resources")
        if e["name"] == "Ann Ruiz" and e["id"] != second.resource
    )
    page = camp.chief.html("arrivals")
    assert all(f'value="{each}"' in page for each in (first["id"], second.resource))
    camp.chief.do("checkin.merge", resource=second.resource, into=first["id"])
    assert counts.here(camp) == 3


def test_a_leader_whom_a_recorder_checked_in_keeps_their_phone_after_handing_over(camp):
    entered, ann = camp.walk_up("Ann Ruiz", **CREW), camp.member("Ann Ruiz", **CREW)
    camp.chief.do("checkin.merge", resource=ann.resource, into=entered)
    ann.do("log", text="Before")
    bo = joined(camp, ann, "Bo Lee")
    ann.do("team.hand_over", to=bo.resource)
    ann.do("log", text="After")
    assert all(each in ann.reads("log") for each in ("Before", "After"))
    bo.do("team.hand_over", name="Ann Ruiz")
    assert [each.get("people").status_code for each in (ann, bo)] == [200, 403]
    assert counts.here(camp) == 3


def test_a_hand_over_by_name_means_the_one_who_was_listed_when_it_was_saved(camp, ann):
    handing = entry("team.hand_over", {"name": "Bo Lee"})
    camp.chief.do("checkin.turn_away", resource=camp.chief.resources()["Bo Lee"]["id"], reason="No")
    assert ann.statuses(handing) == ["applied"]
    assert "Bo Lee" not in camp.chief.resources()


def test_a_grant_by_someones_own_check_in_does_not_go_to_the_next_leader(camp):
    ann = camp.member("Ann Ruiz")
    crew = camp.walk_up("Ann Ruiz", **CREW)
    camp.chief.do("checkin.merge", resource=ann.resource, into=crew)
    camp.chief.do("team.hand_over", resource=crew, name="Bo Lee")
    camp.chief.do("position.grant", member=ann.resource, position="medical")
    assert ann.get("forms/226").status_code == 200
