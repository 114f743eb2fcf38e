"""Taking back a release or a cancellation, and what happens when Demob's phones disagree."""

import pytest

from tests.support import counts
from tests.support.pdf import Pdf
from tests.support.people import ago, entry

TEAM = {
    "kind": "strike_team",
    "identifier": "Team 1",
    "unit_name": [f"Engine {n}" for n in range(11, 16)],
    "unit_personnel": ["3"] * 5,
}


@pytest.fixture
def supply(camp):
    return camp.staff("supply", "Sue")


@pytest.fixture
def crew(camp, supply):
    """A crew whose check-out Supply has signed, so that it is ready for release."""
    leader = camp.member(
        "Olsen", kind="crew", identifier="Crew 1", person_name="Ames", at=ago(hours=5)
    )
    leader.checkout = camp.chief.do("demob.start", resource=leader.resource, units="supply")
    supply.do("demob.sign", resource=leader.resource, unit="supply")
    return leader


def status(camp, name="Crew 1"):
    return camp.chief.resources()[name]["status"]


@pytest.mark.parametrize(
    ("kind", "word"), [("demob.cancel", "cancellation"), ("demob.release", "release")]
)
def test_undo_keeps_the_sign_offs(camp, crew, kind, word):
    it = {"resource": crew.resource}
    camp.chief.do("position.grant", member=crew.id, position="medical")
    camp.chief.do(kind, **it)
    assert "Just finished Crew 1" in camp.chief.reads("demob")
    camp.chief.do("demob.undo", reason="Wrong crew", **it)
    assert (status(camp), status(camp, "Ames"), counts.here(camp)) == ("available", "available", 3)
    assert "1 of 1 done" in crew.reads("check-out")
    assert crew.get("forms/226").status_code == 200
    assert (
        "nothing" in camp.chief.refused("demob.undo", checkout=crew.checkout, **it)["checkout"][0]
    )
    assert "no cancellation or release" in camp.chief.refused("demob.undo", **it)["resource"][0]
    camp.chief.do("demob.release", **it)
    assert counts.here(camp) == 1
    printed = Pdf.at(crew, f"demob/{crew.resource}/221.pdf").text
    assert f"The {word} of" in printed
    assert "Wrong crew" in printed


def test_a_sign_off_that_came_while_it_was_cancelled_counts_after_undo(camp, supply):
    it = {"resource": camp.member("Olsen").resource}
    it["checkout"] = camp.chief.do("demob.start", units="supply", **it)
    camp.chief.do("demob.cancel", **it)
    supply.do("demob.sign", unit="supply", **it)
    camp.chief.do("demob.undo", **it)
    camp.chief.do("demob.release", **it)


def test_a_cancellation_is_not_undone_beside_a_new_check_out(camp, crew):
    it = {"resource": crew.resource}
    camp.chief.do("demob.cancel", **it)
    camp.chief.do("demob.start", **it)
    assert "another check-out" in camp.chief.refused("demob.undo", **it)["checkout"][0]


def test_one_who_did_not_leave_with_their_team_is_brought_back_alone(camp, crew):
    camp.chief.do("demob.release", resource=crew.resource)
    ames = camp.chief.resources()["Ames"]["id"]
    assert "with Crew 1. Undone · Undo the release" in camp.chief.reads(f"demob/{ames}")
    camp.chief.do("demob.undo", resource=ames)
    assert (status(camp), status(camp, "Ames")) == ("released", "available")
    assert (counts.here(camp), counts.departing(camp.chief)) == (2, 1)


def test_undoing_a_release_joins_the_check_in_that_they_made_since(camp, crew):
    camp.chief.do("demob.release", resource=crew.resource)
    again = {"kind": "crew", "identifier": "Crew 1", "person_name": "Ames", "self": "yes"}
    crew.do("checkin", station=camp.station, name="Olsen", agency="Sample Fire", **again)
    camp.chief.do("demob.undo", resource=crew.resource)
    assert (counts.here(camp), len(camp.chief.listed("resources"))) == (3, 3)


@pytest.mark.parametrize("hours", [-36 * 8766, -1, 6, 6 * 8766])
def test_an_impossible_time_of_release_is_refused(camp, crew, hours):
    at = ago(hours=hours)
    assert (
        "Check the date"
        in camp.chief.refused("demob.release", resource=crew.resource, at=at)["at"][0]
    )
    assert status(camp) == "available"


def test_a_phone_whose_clock_says_2062_releases_as_of_now(camp, crew):
    then = "2062-08-01T14:00:00Z"
    made = entry("demob.release", {"resource": crew.resource}, made_at=then)
    assert camp.chief.statuses(made, sent_at=then) == ["applied"]
    assert counts.departing(camp.chief) == 2


def test_parts_that_leave_first_are_counted_once(camp):
    team = camp.member("Gale", at=ago(hours=5), **TEAM).resource
    tender = camp.walk_up("Tam", kind="equipment", identifier="Tender 9", personnel="1")
    engine = camp.chief.resources()["Engine 12"]["id"]
    camp.chief.do("demob.start", resource=[team, engine, tender], units=[])
    assert counts.departing(camp.chief) == counts.here(camp) == 17
    for each in (engine, tender):
        camp.chief.do("demob.release", resource=each)
    assert counts.here(camp) == camp.chief.resources()["Team 1"]["personnel"] == 13
    assert "People 13" in camp.chief.reads(f"resources/{team}")
    assert "People 13" in camp.chief.reads(f"cards/{team}")
    assert "13 of 16" in camp.chief.reads("check-ins")
    camp.chief.do("demob.release", resource=team)
    assert (counts.departing(camp.chief), counts.here(camp)) == (17, 0)
    assert counts.person_hours(camp.chief) == pytest.approx(16 * 5, abs=1)


def test_a_team_is_not_released_while_a_part_has_an_open_check_out(camp):
    team = camp.member("Gale", at=ago(hours=5), **TEAM).resource
    engine = camp.chief.resources()["Engine 12"]["id"]
    camp.chief.do("demob.start", resource=team, units=[])
    camp.chief.do("demob.start", resource=engine, units="supply")
    assert (
        "check-out of Engine 12 first"
        in camp.chief.refused("demob.release", resource=team)["resource"][0]
    )
    assert status(camp, "Engine 12") == "available"
    camp.chief.do("demob.cancel", resource=engine)
    camp.chief.do("demob.release", resource=team)


def test_demob_sees_a_hold_and_says_why_it_signs_over_it(camp, crew, supply):
    it = {"resource": crew.resource, "unit": "supply"}
    supply.do("demob.hold", reason="Radio is out", **it)
    assert "Sign over its hold" in camp.chief.reads("demob")
    assert "Radio is out" in camp.chief.refused("demob.sign", **it)["remarks"][0]
    camp.chief.refused("demob.release", resource=crew.resource)
    camp.chief.do("demob.sign", remarks="Radio found", **it)
    camp.chief.do("demob.release", resource=crew.resource)
    assert "Radio found" in Pdf.at(crew, f"demob/{crew.resource}/221.pdf").text


@pytest.mark.parametrize("hold_arrives_first", [True, False])
def test_a_hold_that_demob_had_not_seen_stands(camp, crew, supply, hold_arrives_first):
    it, known = {"resource": crew.resource, "unit": "supply"}, supply.sync([]).json["seq"]
    hold = (supply, entry("demob.hold", {"reason": "Radio is out", **it}))
    sign = (camp.chief, entry("demob.sign", {"remarks": "Supply is away", **it}, known=known))
    for person, made in (hold, sign) if hold_arrives_first else (sign, hold):
        person.send(made)
    assert (
        "Supply Unit" in camp.chief.refused("demob.release", resource=crew.resource)["resource"][0]
    )


@pytest.mark.parametrize("kind", ["demob.cancel", "demob.hold"])
@pytest.mark.parametrize("release_arrives_first", [True, False])
def test_a_release_stands_against_what_was_saved_unawares(camp, crew, kind, release_arrives_first):
    it, demob = {"resource": crew.resource, "checkout": crew.checkout}, camp.staff("demob")
    release = (camp.chief, entry("demob.release", it))
    other = (demob, entry(kind, {"unit": "supply", "reason": "Needed", **it}))
    for person, made in (release, other) if release_arrives_first else (other, release):
        assert person.statuses(made) == ["applied"]
    assert status(camp) == "released"
    assert "It stays released" in counts.conflicts(demob)[0]
    assert "Undo the release" in demob.reads("review/conflicts")
    demob.do("demob.undo", **it)
    assert (status(camp), counts.conflicts(demob)) == ("available", [])


def test_a_second_release_saved_before_the_undo_does_not_release_again(camp, crew):
    it, demob = {"resource": crew.resource, "checkout": crew.checkout}, camp.staff("demob")
    late = entry("demob.release", it)
    camp.chief.do("demob.release", **it)
    camp.chief.do("demob.undo", **it)
    assert demob.statuses(late) == ["applied"]
    assert status(camp) == "available"
    assert "It stays open" in counts.conflicts(demob)[0]


@pytest.mark.parametrize("way_round", ["untick", "start again"])
def test_a_hold_that_nobody_lifted_still_shows(camp, way_round):
    supply, it = camp.staff("supply"), {"resource": camp.walk_up("Ann Ruiz")}
    camp.chief.do("demob.start", units=["supply", "time"], **it)
    supply.do("demob.hold", unit="supply", reason="A radio is out", **it)
    assert "had a hold" not in camp.chief.reads("demob")
    if way_round == "untick":
        camp.chief.do("demob.change", units=["time"], **it)
    else:
        camp.chief.do("demob.cancel", **it)
        camp.chief.do("demob.start", units=["supply"], **it)
    assert "Supply Unit had a hold on it: “A radio is out”" in camp.chief.reads("demob")
    if way_round == "start again":
        supply.do("demob.sign", unit="supply", **it)
        assert "had a hold" not in camp.chief.reads("demob")


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (2, 0, 1)])
def test_a_cancellation_saved_after_a_release_was_undone_stands(camp, order):
    demob, it = camp.staff("demob"), {"resource": camp.walk_up("Ann Ruiz")}
    it["checkout"] = demob.do("demob.start", units=[], **it)
    saved = [(demob, entry("demob.release", it)), (demob, entry("demob.undo", it))]
    saved.append((camp.chief, entry("demob.cancel", it | {"reason": "Needed again"})))
    for person, made in (saved[n] for n in order):
        assert person.statuses(made) == ["applied"]
    assert "Cancelled" in camp.chief.reads("demob/finished")
    assert "Needed again" in camp.chief.reads("demob/finished")
