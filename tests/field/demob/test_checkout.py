from datetime import UTC, datetime, timedelta

import pytest

from tests.support.people import MET, entry


@pytest.fixture
def crew(camp):
    return camp.member("Olsen", kind="crew", identifier="Crew 1", person_name=["Ames"])


@pytest.fixture
def demob(camp):
    return camp.staff("demob", "Dee Sample")


@pytest.fixture
def it(crew, demob):
    """Start a check-out that Supply and Time must sign. Returns the fields that name it."""
    start = demob.do("demob.start", resource=crew.resource, units=["supply", "time"])
    return {"resource": crew.resource, "checkout": start}


def test_nobody_is_released_until_every_ticked_unit_has_signed(camp, crew, demob, it):
    camp.staff("supply").do("demob.sign", unit="supply", **it)
    assert demob.refused("demob.release", **it) == {"resource": ["Still to sign: Time Unit"]}
    assert "Go next to: Time Unit" in crew.reads("check-out")
    camp.staff("time").do("demob.sign", unit="time", resource=crew.resource)
    assert "Go next to: Demobilization Leader" in crew.reads("check-out")
    demob.do("demob.release", **it)
    found = camp.chief.resources()
    assert (found["Crew 1"]["status"], found["Ames"]["status"]) == ("released", "released")
    assert "You are released" in crew.reads("check-out")


def test_a_unit_sees_only_who_waits_on_it(camp, it):
    supply, security = camp.staff("supply"), camp.staff("security")
    assert "Waiting on you ( 1 ) Crew 1" in supply.reads("demob")
    assert "Crew 1" not in security.reads("demob")
    supply.do("demob.sign", unit="supply", **it)
    assert "Waiting on you ( 0 )" in supply.reads("demob")


def test_only_demob_and_the_chief_sign_for_another_unit_and_it_says_so(camp, crew, demob, it):
    assert list(camp.staff("time").refused("demob.sign", unit="supply", **it)) == ["unit"]
    demob.do("demob.sign", unit="supply", **it)
    camp.chief.do("demob.sign", unit="time", **it)
    assert crew.reads("check-out").count("on the unit’s behalf") == 2


def test_a_hold_shows_its_reason_and_the_later_answer_stands(camp, crew, demob, it):
    supply = camp.staff("supply")
    demob.do("demob.sign", unit="time", **it)
    supply.do("demob.hold", unit="supply", reason="Return the radio", **it)
    earlier = (datetime.now(UTC) - timedelta(hours=1)).isoformat()
    supply.send(entry("demob.sign", {"unit": "supply", **it}, made_at=earlier))
    assert "Return the radio" in crew.reads("check-out")
    assert demob.refused("demob.release", **it)
    supply.do("demob.sign", unit="supply", **it)
    demob.do("demob.release", **it)


def test_many_start_at_once_from_the_incidents_default(camp, demob):
    people = [camp.member(f"Sample {n}") for n in range(3)]
    demob.do("demob.defaults", units=["security"], where_security="At the gate")
    planned = "2026-08-23T20:00:00Z"
    demob.do("demob.start", resource=[each.resource for each in people], planned_at=planned)
    for person in people:
        assert "Aug 23" in person.reads("check-out")
        assert "Security Manager At the gate" in person.reads("check-out")


def test_an_extra_unit_is_signed_by_the_position_named_for_it(camp, crew, demob):
    extra = {"extra_title": "Weed wash", "extra_section": "logistics", "extra_position": "safety"}
    demob.do("demob.start", resource=crew.resource, units=[], **extra)
    safety = camp.staff("safety")
    assert demob.refused("demob.release", resource=crew.resource)
    assert "Sign-offs" in safety.reads("more")
    assert "Sign off Crew 1 Weed wash" in safety.sees("")
    safety.do("demob.sign", resource=crew.resource, unit="extra_weedwash")
    demob.do("demob.release", resource=crew.resource)
    assert "Logistics Weed wash Signed" in crew.reads(f"demob/{crew.resource}")


def test_the_units_can_be_changed_and_signatures_stay(crew, demob, it):
    demob.do("demob.sign", unit="supply", **it)
    demob.do("demob.change", units=["supply", "facilities"], **it)
    assert demob.refused("demob.release", **it) == {"resource": ["Still to sign: Facilities Unit"]}


def test_a_signature_on_a_cancelled_check_out_does_not_count_on_the_next(crew, demob, it):
    demob.do("demob.cancel", reason="Held over", **it)
    assert "Held over" in crew.reads("check-out")
    demob.do("demob.start", resource=crew.resource, units=["supply"])
    demob.do("demob.sign", unit="supply", **it)
    assert demob.entries("demob.sign")[0]["late"]
    assert demob.refused("demob.release", resource=crew.resource)
    assert demob.refused("demob.release", **it)


def test_one_resource_has_one_open_check_out(crew, demob, it):
    errors = demob.refused("demob.start", resource=crew.resource)
    assert errors == {"resource": ["Crew 1 is already checking out"]}


def test_one_person_can_leave_a_crew_early(camp, crew, demob):
    ames = camp.chief.resources()["Ames"]["id"]
    demob.do("demob.start", resource=ames, units=[])
    demob.do("demob.release", resource=ames)
    assert camp.chief.resources()["Crew 1"]["status"] == "available"
    assert "People here 2 " in demob.reads("")


def test_the_crew_fills_in_travel_and_reassignment(camp, crew, demob, it):
    typed = ("destination", "method", "contact", "manifest_number", "notified", "next_incident")
    given = {name: f"Given {name}" for name in (*typed, "next_number", "next_location")}
    answers = {"manifest": "yes", "overnight": "no", "reassigned": "yes"}
    crew.do("demob.travel", **given, **answers, departs_at="2200", arrives_at="0300")
    page = demob.reads(f"demob/{crew.resource}").partition("History")[0]
    assert all(text in page for text in (*given.values(), "2200", "0300", "Room overnight No"))
    assert camp.member("Kim Sample").refused("demob.travel", resource=crew.resource, method="Bus")


def test_missing_paperwork_warns_and_never_blocks(camp, crew, demob, it):
    crew.do("log", text="Briefing")
    warnings = ("Activity log (214) not signed for 1 period", "No rating (224 or 225) yet")
    assert all(each in demob.reads("demob") for each in warnings)
    crew.do("log.sign")
    camp.chief.do("rating", resource=crew.resource, **MET)
    assert not any(each in demob.reads("demob") for each in warnings)


def test_a_line_after_release_is_kept_and_marked_late(camp, crew, demob):
    demob.do("demob.start", resource=crew.resource, units=[])
    demob.do("demob.release", resource=crew.resource)
    crew.do("log", text="Home safe")
    assert camp.chief.entries("log")[0]["late"]
