"""A merge is a link: it counts people once, makes two phones one person, and can be undone."""

import pytest

from tests.support import counts
from tests.support.people import MET, ago, entry

NAMES = [f"Member {letter}" for letter in "ABCDEFGHIJKLMNOPQRS"]
CREW = {"kind": "crew", "identifier": "Crew 7", "person_name": NAMES}


def twice(camp, second=CREW):
    return [camp.walk_up("Olsen", at=ago(hours=4), **each) for each in (CREW, second)]


@pytest.mark.parametrize(
    "second",
    [
        CREW,
        CREW | {"person_name": [name.upper() for name in reversed(NAMES)]},
        CREW | {"person_name": NAMES[:5], "personnel": "20"},
        {"kind": "crew", "identifier": "Crew 7", "personnel": "20"},
    ],
)
@pytest.mark.parametrize("keep_first", [True, False])
def test_a_crew_that_two_recorders_checked_in_is_counted_once(camp, second, keep_first):
    kept, duplicate = twice(camp, second)[:: 1 if keep_first else -1]
    assert camp.chief.reads("arrivals").count("Merge them") == 1
    assert counts.here(camp) == 20
    assert "20 people look checked in twice" in camp.chief.reads("hours")
    camp.chief.do("checkin.merge", resource=duplicate, into=kept)
    camp.chief.do("shift.end", resource=duplicate)
    assert counts.here(camp) == 20
    assert counts.person_hours(camp.chief) == pytest.approx(80, abs=0.5)
    assert len(camp.chief.listed("resources")) == 20
    assert "Possible duplicates" not in camp.chief.reads("arrivals")


def test_unmerging_two_crews_parts_their_people_again(camp):
    kept, duplicate = twice(camp)
    camp.chief.do("checkin.merge", resource=duplicate, into=kept)
    assert "Merged into this card Crew 7" in camp.chief.reads(f"resources/{kept}")
    camp.chief.do("checkin.unmerge", resource=duplicate)
    assert [r["personnel"] for r in camp.chief.listed("resources") if not r["parent"]] == [20, 20]
    assert "Merged into" not in camp.chief.reads(f"resources/{kept}")
    camp.chief.do("checkin.merge", resource=kept, into=duplicate)
    assert counts.here(camp) == 20


@pytest.mark.parametrize(("listed", "given"), [("E-52", "Engine 52"), ("Eng 52", "E052")])
def test_an_engine_is_matched_by_its_captain_and_number(camp, listed, given):
    units = {
        "unit_name": [listed, "E-53"],
        "unit_leader": ["Ann Ruiz", "Bo Lee"],
        "unit_personnel": ["4", "17"],
    }
    camp.member("Gale", kind="strike_team", identifier="Team 5", **units)
    engine = camp.arrival("Ann Ruiz", kind="engine", identifier=given, personnel="4")
    into = camp.chief.resources()[listed]["id"]
    assert f'name="into" value="{into}"' in camp.chief.html("arrivals")
    assert counts.here(camp) == 22
    camp.chief.do("checkin.merge", resource=engine.resource, into=into)
    assert counts.here(camp) == 22
    assert "Part of Team 5" in engine.reads("card")


def test_two_towns_engines_of_one_number_are_two(camp):
    camp.member("Ann Ruiz", kind="engine", identifier="E-52", personnel="4", agency="Aville")
    camp.member("Bo Lee", kind="engine", identifier="Engine 52", personnel="4", agency="Bville")
    assert "Possible duplicates" not in camp.chief.reads("arrivals")
    assert counts.here(camp) == 8


@pytest.mark.parametrize("saved_first", ["merge", "away"])
@pytest.mark.parametrize("sent_first", ["merge", "away"])
@pytest.mark.parametrize("turned", [0, 1])
def test_turning_one_check_in_away_leaves_the_crew_here(camp, saved_first, sent_first, turned):
    other, both = camp.staff("recorder"), twice(camp)
    fields = {
        "merge": ("checkin.merge", {"resource": both[1], "into": both[0]}),
        "away": ("checkin.turn_away", {"resource": both[turned], "reason": "In twice"}),
    }
    made = {key: entry(*fields[key]) for key in sorted(fields, key=lambda k: k != saved_first)}
    for key in sorted(made, key=lambda k: k != sent_first):
        assert {"merge": camp.chief, "away": other}[key].statuses(made[key]) == ["applied"]
    assert counts.here(camp) == 21
    [conflict] = counts.conflicts(camp.chief)
    assert "It stays on the list" in conflict
    assert "1 conflict waits" in other.reads("")


def test_the_desk_settles_a_conflict_either_way_in_one_tap(camp, browse):
    kept, duplicate = twice(camp)
    camp.chief.do("checkin.merge", resource=duplicate, into=kept)
    camp.chief.do("checkin.turn_away", resource=duplicate, reason="In twice")
    page = camp.chief.html("review/conflicts")
    assert "Turn it away" in page
    camp.chief.do("conflict.leave", conflict=page.partition('name="conflict" value="')[2][:36])
    assert (counts.conflicts(camp.chief), counts.here(camp)) == ([], 20)
    camp.chief.do("checkin.turn_away", resource=kept, reason="Not ordered")
    assert counts.here(camp) == 0
    camp.chief.do("checkin.confirm", resource=kept)
    assert counts.here(camp) == 20


def test_someone_taken_off_a_list_raises_no_conflict_when_the_crew_leaves(camp):
    crew = camp.member("Olsen", **CREW)
    crew.do("checkin.turn_away", resource=camp.chief.resources()["Member A"]["id"], reason="Ill")
    camp.release(crew.resource)
    assert (counts.conflicts(camp.chief), counts.departing(camp.chief)) == ([], 19)


def test_namesakes_are_unmerged_each_with_their_own_lines(camp):
    one, two = camp.member("Jose Garcia"), camp.member("Jose Garcia", agency="Other")
    one.do("log", text="First, before")
    two.do("log", text="Second, before")
    camp.chief.do("rating", resource=two.resource, discussion="share", remarks="On two", **MET)
    camp.chief.do("checkin.merge", resource=two.resource, into=one.resource)
    one.do("log", text="First, during")
    two.do("log", text="Second, during")
    two.do("status", status="os_pers")
    assert "Second, before" in one.reads("log")
    camp.chief.do("checkin.unmerge", resource=two.resource)
    for person, mine, theirs in ((one, "First", "Second"), (two, "Second", "First")):
        log = person.reads("log")
        assert (log.count(f"{mine}, "), log.count(f"{theirs}, ")) == (2, 0)
    assert one.get(f"logs/{two.resource}").status_code == 404
    assert ["On two" in each.reads("ratings") for each in (one, two)] == [False, True]
    found = {r["id"]: (r["agency"], r["status"]) for r in camp.chief.listed("resources")}
    assert found == {one.resource: ("Sample Fire", "available"), two.resource: ("Other", "os_pers")}


def test_a_check_in_that_is_not_merged_cannot_be_unmerged(camp):
    alone = camp.member("Ames").resource
    assert "not merged" in camp.chief.refused("checkin.unmerge", resource=alone)["resource"][0]


@pytest.mark.parametrize("keep_first", [True, False])
def test_two_phones_are_one_person_once_merged(camp, keep_first):
    first, supply = camp.staff("supply", "Sam Sample"), camp.staff("time")
    shared = camp.chief.do("rating", resource=first.resource, discussion="share", **MET)
    supply.do("message", to=first.id, subject="For Sam", text="Hello")
    first.do("log", text="On the first phone")
    second = camp.arrival("Sam Sample")
    duplicate, kept = (second, first)[:: 1 if keep_first else -1]
    camp.staff("recorder").do("checkin.merge", resource=duplicate.resource, into=kept.resource)
    assert second.get(f"ratings/{shared}/225.pdf").status_code == 200
    second.do("rating.acknowledge", rating=shared)
    assert "For Sam" in second.reads("messages")
    assert "Supply Unit Leader" in second.reads("")
    second.do("log.sign")
    assert "Handed in" in first.reads("log")
    assert camp.chief.reads("staff").count("Sam Sample Changed") == 1
    camp.chief.do("position.withdraw", member=second.id, position="supply")
    assert [each.get("demob").status_code for each in (first, second)] == [403, 403]


def test_a_chief_reads_their_own_private_rating_on_neither_phone(camp):
    first = camp.staff("incident_commander", "Ira Sample")
    private = camp.chief.do("rating", resource=first.resource, remarks="Private words", **MET)
    second = camp.arrival("Ira Sample")
    camp.chief.do("checkin.merge", resource=first.resource, into=second.resource)
    for phone in (first, second):
        assert phone.get(f"ratings/{private}").status_code == 404
        assert "Private words" not in str(phone.entries()) + str(phone.table("ratings"))


def test_a_recorder_cannot_become_a_chief_by_merging(camp):
    commander, recorder = camp.staff("incident_commander", "Ira Sample"), camp.staff("recorder")
    second = camp.arrival("Ira Sample")
    recorder.do("checkin.merge", resource=second.resource, into=commander.resource)
    assert second.get("staff").status_code == 403
    assert "It does not work on a phone that was merged in" in commander.reads("staff")
    camp.chief.do("position.grant", member=commander.id, position="incident_commander")
    assert second.get("staff").status_code == 200
    recorder.do("checkin.merge", resource=recorder.resource, into=commander.resource)
    assert "someone else has to agree" in counts.conflicts(camp.chief)[0]
    assert recorder.get(f"logs/{commander.resource}").status_code == 404


@pytest.mark.parametrize(
    "unit", [{}, {"kind": "crew", "identifier": "Crew 1", "person_name": "Ames"}]
)
def test_a_release_that_arrives_after_the_next_check_in_leaves_them_here(camp, unit):
    person, demob = camp.member("Olsen", **unit), camp.staff("demob")
    person.do("log", text="First stay")
    demob.do("demob.start", resource=person.resource, units=[])
    release = entry("demob.release", {"resource": person.resource})
    again = {"station": camp.station, "name": "Olsen", "agency": "Sample Fire", "self": "yes"}
    back = person.do("checkin", **again, **unit)
    person.do("log", text="Second stay")
    assert demob.statuses(release) == ["applied"]
    statuses = {each["id"]: each["status"] for each in camp.chief.listed("resources")}
    assert (statuses[person.resource], statuses[back]) == ("released", "available")
    assert counts.here(camp) == 2 + bool(unit)
    assert "Second stay" in person.reads("log")
    assert "First stay" not in person.reads("log")
    assert "First stay" in person.reads(f"logs/{person.resource}")


@pytest.mark.parametrize("first_is", ["told apart", "turned away"])
def test_the_next_look_alike_is_offered_once_the_first_is_ruled_out(camp, first_is):
    first, second, third = (camp.member("Jo Park").resource for _ in range(3))
    if first_is == "told apart":
        for each in (second, third):
            camp.chief.do("checkin.distinct", resource=each, other=first)
    else:
        camp.chief.do("checkin.turn_away", resource=first, reason="Not on this incident")
    offers = counts.offers(camp.chief.html("arrivals"))
    assert {each for offer in offers for each in offer} == {second, third}


@pytest.mark.parametrize("unmerge_is_first", [True, False])
def test_what_is_saved_on_a_merged_card_goes_with_its_author(camp, unmerge_is_first):
    first, second = (camp.member("Jo Park") for _ in range(2))
    camp.chief.do("checkin.merge", resource=second.resource, into=first.resource)
    shown, known = {"resource": first.resource}, camp.chief.sync([]).json["seq"]
    saved = [entry("log", shown | {"text": "The second’s line"}, known=known)]
    saved.append(entry("shift.end", shown, known=known))
    if not unmerge_is_first:
        second.send(*saved)
    camp.chief.do("checkin.unmerge", resource=second.resource)
    assert second.statuses(*saved) == ["applied"] * 2
    assert ["The second’s line" in each.reads("log") for each in (first, second)] == [False, True]
    assert ["Off shift" in each.sees("status") for each in (first, second)] == [False, True]


def test_a_return_that_was_taken_for_a_second_tap_is_offered_its_own_duplicate(camp):
    demob, first = camp.staff("demob"), camp.member("Jo Park")
    demob.do("demob.start", resource=first.resource, units=[])
    release = entry("demob.release", {"resource": first.resource})
    second = camp.arrival("Jo Park").resource
    camp.chief.do("checkin.distinct", resource=second, other=first.resource)
    third = first.do("checkin", station=camp.station, name="Jo Park", agency="S", self="yes")
    demob.send(release)
    assert counts.offers(camp.chief.html("arrivals")) == [(third, second)]


def test_a_second_tap_is_known_though_the_card_has_taken_another_name(camp):
    dee, walk_up = camp.member("Dee Telson"), camp.walk_up("Dorothy Lowby")
    camp.chief.do("checkin.merge", resource=dee.resource, into=walk_up)
    dee.do("checkin", station=camp.station, name="Dee Telson", agency="Sample Fire", self="yes")
    assert counts.here(camp) == 1


def test_an_unmerge_on_the_kept_card_takes_back_the_merge_that_was_seen(camp):
    recorder, (kept, seen, unseen) = camp.staff("recorder"), (camp.walk_up("Jo") for _ in "abc")
    camp.chief.do("checkin.merge", resource=seen, into=kept)
    unmerge = entry("checkin.unmerge", {"resource": kept}, known=camp.chief.sync([]).json["seq"])
    camp.chief.do("checkin.merge", resource=unseen, into=kept)
    assert recorder.statuses(unmerge) == ["applied"]
    assert {each["id"] for each in camp.chief.listed("resources")} == {
        kept,
        seen,
        recorder.resource,
    }


def test_unmerging_a_namesake_leaves_its_own_duplicate_merged(camp):
    one, double, namesake = (camp.walk_up("Gus Tarley") for _ in range(3))
    for card, into in ((double, one), (one, double), (one, namesake)):
        camp.chief.do("checkin.merge", resource=card, into=into)
    camp.chief.do("checkin.unmerge", resource=one)
    assert {each["id"] for each in camp.chief.listed("resources")} == {one, namesake}
