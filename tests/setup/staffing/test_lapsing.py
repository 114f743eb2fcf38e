"""Access follows from what is true now, and work that was saved in good faith is held."""

import pytest

from tests.support import counts
from tests.support.people import MET, entry
from tests.support.planning import column


def held_then_accepted(camp, person, made):
    [receipt] = person.send(made)
    assert receipt["status"] == "waiting"
    assert "Planning chief has to accept it" in receipt["reason"]
    assert "Held: its author may no longer do this" in camp.chief.reads("review")
    camp.chief.do("entry.accept", entry=made["id"])
    assert person.statuses(made) == ["applied"]


@pytest.mark.parametrize("change", ["reassigned", "withdrawn", "released"])
def test_a_rating_saved_before_the_right_went_is_held(camp, change):
    crew = camp.member("Olsen")
    boss = camp.supervisor_of(crew)
    made = entry("rating", {"resource": crew.resource, "discussion": "share", **MET})
    if change == "reassigned":
        camp.chief.do("supervisor.assign", resource=crew.resource, supervisor=camp.chief.id)
    elif change == "withdrawn":
        camp.chief.do("position.withdraw", member=boss.id, position="supervisor")
    else:
        camp.release(boss.resource)
    assert boss.attempt("rating", resource=crew.resource, **MET)["status"] == "refused"
    held_then_accepted(camp, boss, made)
    assert "From Sample supervisor" in crew.reads("ratings")


def test_what_a_page_knew_decides_and_not_its_clock(camp):
    crew = camp.member("Olsen")
    boss = camp.supervisor_of(crew)
    known = boss.sync([]).json["seq"]
    camp.chief.do("position.withdraw", member=boss.id, position="supervisor")
    fields = {"resource": crew.resource, **MET}
    assert boss.statuses(entry("rating", fields, known=known + 1)) == ["refused"]
    held_then_accepted(camp, boss, entry("rating", fields, known=known))


@pytest.mark.parametrize("by_id", [True, False])
def test_a_withdrawn_recorders_walk_up_is_held_and_they_keep_no_card(camp, by_id):
    recorder, station = camp.staff("recorder"), camp.chief.entries("station.add")[0]["id"]
    fields = {"station": station if by_id else camp.station, "agency": "Sample", "self": "no"}
    entered = recorder.do("checkin", name="Abel", **fields)
    made = entry("checkin", {"name": "Walker", **fields})
    camp.chief.do("position.withdraw", member=recorder.id, position="recorder")
    held_then_accepted(camp, recorder, made)
    assert camp.chief.resources()["Walker"]["confirmed"]
    for card in (entered, made["id"]):
        for page in ("resources", "cards", "log", "logs", "hours", "passes", "demob"):
            assert recorder.get(f"{page}/{card}").status_code == 404
        for kind in ("checkin.edit", "log", "status", "shift.end", "card.edit", "demob.travel"):
            recorder.refused(kind, resource=card, remarks="No", text="No", status="assigned")


def test_what_was_never_allowed_is_refused_and_not_held(camp):
    crew, other = camp.member("Olsen"), camp.member("Ames")
    boss = camp.supervisor_of(crew)
    camp.supervisor_of(other)
    made = entry("rating", {"resource": other.resource, **MET})
    camp.chief.do("position.withdraw", member=boss.id, position="supervisor")
    assert boss.statuses(made) == ["refused"]


@pytest.mark.parametrize("how", ["released", "with a team", "turned away"])
def test_positions_end_with_the_stay(camp, how):
    medic = camp.staff("medical", "Mel Sample")
    medic.do("log", text="Mel’s own")
    leaving = medic.resource
    if how == "with a team":
        leaving = camp.walk_up("Olsen", kind="crew", identifier="Crew 1")
        camp.chief.do("checkin.attach", resource=medic.resource, into=leaving)
    if how == "turned away":
        camp.chief.do("checkin.turn_away", resource=leaving, reason="Not ordered")
    else:
        camp.chief.do("demob.start", resource=leaving, units=[])
        warning = "Mel Sample is Medical Unit Leader. That position ends at release"
        assert warning in camp.chief.reads("demob")
        camp.chief.do("demob.release", resource=leaving)
    assert [medic.get(page).status_code for page in ("forms/226", "forms/226.pdf", "plan")] == [
        403
    ] * 3
    assert "Mel’s own" in medic.reads("log")
    assert "Medical Unit Leader until they left" in camp.chief.reads("staff")
    back = medic.do("checkin", station=camp.station, name="Mel Sample", agency="Sample", self="yes")
    camp.chief.do("checkin.confirm", resource=back)
    assert medic.get("forms/226").status_code == 403
    camp.chief.do("position.grant", member=medic.id, position="medical")
    assert medic.get("forms/226").status_code == 200


def test_the_incident_is_never_left_with_nobody_to_run_it(camp):
    first, last = camp.staff("planning_chief", "Pat"), camp.staff("incident_commander", "Ira")
    last.do("position.withdraw", member=camp.chief.id, position="planning_chief")
    for each in (first, last):
        last.do("demob.start", resource=each.resource, units=[])
    last.do("demob.release", resource=first.resource)
    assert first.get("staff").status_code == 403
    assert "Nobody else can run the incident" in last.reads("demob")
    refusal = last.refused("position.withdraw", member=last.id, position="incident_commander")
    assert "Nobody else could run" in refusal["position"][0]
    last.do("position.grant", name="No Phone", position="planning_chief")
    last.do("demob.release", resource=last.resource)
    last.do("position.grant", member=first.id, position="planning_chief")
    assert [each.get("staff").status_code for each in (first, last)] == [200, 403]


@pytest.mark.parametrize("typed", ["Incident Commander", "IC", "incident  commander (T)", "ICT3"])
def test_only_a_granted_position_shows_as_one(camp, typed):
    member, reader = camp.member("Sam", position=typed), camp.staff("supply")
    member.do("message", to="supply", subject="Pull back", text="Now", approver="me")
    member.do("log.sign")
    assert "From Sam · To" in reader.reads("messages")
    assert "Sam Signed" in camp.chief.reads(f"logs/{member.resource}")
    assert f"Sam, {typed}" not in reader.html("entry/message?everyone=yes")


def test_someone_with_no_phone_holds_a_position_and_reaches_the_203(camp, browse):
    card = camp.walk_up("Sol Sample", contact="Tac 4")
    assert "Checked in, with no phone Sol Sample" in camp.chief.reads("staff?q=sol")
    camp.chief.do("position.grant", member=card, position="safety")
    for position in ("liaison", "information"):
        camp.chief.do("position.grant", name="Lin Sample", position=position)
    camp.chief.do("checkin.edit", resource=card, name="Sol Sampler")
    named = column(camp, "203", "command", "safety", "liaison", "information")
    assert named == [("Sol Sampler", "Lin Sample", "Lin Sample")]
    assert [row["Name"] for row in camp.chief.table("members")] == [
        "Command line",
        "Lin Sample",
        "Sol Sampler",
    ]
    assert counts.here(camp) == 1
    phone = browse().scan(camp.invitation("invitation.move", member=f"{card}-person")).accept()
    assert "Sol Sampler Safety Officer" in phone.says
    camp.release(card)
    assert column(camp, "203", "command", "safety") == [""]


def test_nobody_leads_a_division_by_typing_that_they_do(camp):
    [division] = camp.places("division", "Division A")
    member = camp.member("Sam", position="DIVS")
    member.do("status", place=division)
    assert column(camp, "203", "places", "name") == [""]
    camp.chief.do("position.grant", member=member.id, position="supervisor")
    assert column(camp, "203", "places", "name") == ["Sam"]


def test_a_typed_position_is_marked_on_the_214_until_one_is_granted(camp):
    member = camp.member("Sam Sample", position="Incident Commander")
    member.do("log", text="At the drop point")
    assert "Incident Commander (self-reported)" in camp.chief.reads(f"logs/{member.resource}")
    camp.chief.do("position.grant", member=member.id, position="incident_commander")
    assert "self-reported" not in camp.chief.reads(f"logs/{member.resource}")
