import re

import pytest

from tests.support.people import STROKES, entry

# Denver is six hours behind in August, so its day period is 1200 to 0000 UTC.
DAY, NIGHT = "2026-08-23T18:00:00Z", "2026-08-24T06:00:00Z"


@pytest.fixture
def leader(camp):
    fields = {"kind": "crew", "identifier": "Crew 1", "position": "CRWB", "home_unit": "Ryan"}
    return camp.member("Olsen", person_name=["Ames"], at="2026-08-23T13:00:00Z", **fields)


def sheet(reader, keeper, period=DAY, more=""):
    return reader.reads(f"logs/{keeper.resource}?period={period}{more}")


def test_lines_sort_by_when_they_happened_and_find_their_own_period(leader):
    saved = "2026-08-24T06:10:00Z"
    for text, at in (("Third", ""), ("Second", "2350"), ("First", "5:59 pm"), ("Zeroth", "930")):
        leader.send(entry("log", {"text": text, "at": at}, made_at=saved))
    assert re.search("0930 Zeroth.*1759 First", sheet(leader, leader))
    assert re.search("2350 Second.*0010 Third Mon Aug 24", sheet(leader, leader, NIGHT))
    assert "Second" not in sheet(leader, leader).partition("History")[0]


def test_a_bad_time_says_how_to_type_one(leader):
    assert leader.refused("log", text="Break", at="2561") == {
        "at": ["Enter a time like 1430, 14:30 or 2:30 pm"]
    }


def test_the_header_and_roster_come_from_check_in_and_the_roster_changes_by_period(leader):
    leader.do("log.roster", period=NIGHT, roster_name=["Bell"], roster_position=["FFT2"])
    day, night = sheet(leader, leader), sheet(leader, leader, NIGHT)
    assert "3. Name Crew 1 4. ICS position Olsen, CRWB" in day
    assert "Sample Fire (Ryan) 6. Resources assigned Ames" in day
    assert "6. Resources assigned Bell FFT2 7." in night


def test_a_correction_keeps_the_old_line_struck_through(leader):
    line = leader.do("log", text="Hose to DP-3", at=DAY, place="Div A")
    leader.do("log.correct", line=line, text="Hose to DP-4")
    assert ">Hose to DP-3</del>" in leader.html("log")
    assert re.search(
        "Crossed out by Olsen.*1200 Hose to DP-4 Div A Correction", sheet(leader, leader)
    )


def test_a_struck_line_says_who_and_why(leader):
    leader.do("log.strike", line=leader.do("log", text="Wrong log", at=DAY), reason="Not ours")
    assert re.search("Wrong log Crossed out by Olsen, .*: Not ours", sheet(leader, leader))


def test_a_correction_waits_for_its_line(leader):
    line = entry("log", {"text": "First try"})
    fix = entry("log.correct", {"line": line["id"], "text": "Second try"})
    assert leader.statuses(fix, line, fix) == ["waiting", "applied", "applied"]


def test_lines_written_before_check_in_join_the_log(camp):
    person = camp.phone()
    person.do("log", text="On the road")
    assert "On the road" in camp.chief.reads("logs")
    resource = person.do("checkin", station=camp.station, name="Sam Sample", agency="Sample")
    assert "On the road" in camp.chief.reads(f"logs/{resource}")


def test_signing_hands_it_to_the_supervisor_and_to_documentation(camp, leader):
    camp.member("Idle Sample", at=DAY)
    readers = camp.supervisor_of(leader), camp.staff("documentation")
    leader.do("log", text="Briefing", at=DAY)
    assert "Crew 1 Not signed" in readers[0].reads(f"logs?period={DAY}")
    leader.do("log.sign", period=DAY, signature=STROKES)
    mine, everyones = (reader.reads(f"logs?period={DAY}") for reader in readers)
    assert "Crew 1 Handed in" in mine
    assert "Idle Sample" not in mine
    assert "Crew 1 Handed in" in everyones
    assert "Idle Sample No log" in everyones


def test_a_line_after_signing_is_late_and_the_signed_version_stays(leader):
    leader.do("log", text="Briefing", at=DAY)
    signed = leader.do("log.sign", period=DAY, signature_name="Olsen")
    leader.do("log", text="Remembered afterwards", at=DAY)
    assert re.search("Amended since signing.*afterwards Late", sheet(leader, leader))
    as_signed = sheet(leader, leader, more=f"&signed={signed}").partition("History")[0]
    assert "Briefing" in as_signed
    assert "Remembered" not in as_signed


def test_a_signature_covers_only_what_its_signer_saw(camp, leader):
    seen = leader.do("log", text="Briefing", at=DAY)
    camp.chief.do("log", resource=leader.resource, text="Added at the desk", at=DAY)
    leader.do("log.sign", period=DAY, version=seen)
    assert "Amended since signing" in sheet(leader, leader)


def test_a_drawn_signature_is_offered_again(leader):
    leader.do("log.sign", signature=STROKES)
    assert f'name="signature" value="{STROKES}"' in leader.html("ratings")
    assert list(leader.refused("log.sign", signature='"><script>')) == ["signature"]


def test_nobody_else_reads_or_writes_a_log(camp, leader):
    line = leader.do("log", text="Private to the chain of command")
    for other in (camp.member("Kim Sample"), camp.staff("supervisor"), camp.staff("supply")):
        assert other.get(f"logs/{leader.resource}").status_code == 404
        assert other.refused("log", resource=leader.resource, text="Forged")
        assert other.refused("log.strike", line=line)
    assert other.lines() == []


def test_a_part_released_early_stays_on_the_rosters_of_its_periods(camp, leader):
    ames = {"resource": camp.chief.resources()["Ames"]["id"]}
    camp.chief.do("demob.start", units=[], **ames)
    camp.chief.do("demob.release", at=DAY, **ames)
    assert "Resources assigned Ames" in sheet(leader, leader)
    assert "Nobody is listed" in sheet(leader, leader, NIGHT)
    assert "People 1 Released ahead of it 1" in leader.reads("card")


def test_someone_who_comes_back_is_prefilled_and_can_sign_their_earlier_log(camp, leader):
    leader.do("log", text="First stay")
    camp.chief.do("demob.start", resource=leader.resource, units=[])
    camp.chief.do("demob.release", resource=leader.resource)
    assert 'name="person_name" value="Ames"' in leader.html("check-in")
    leader.do("checkin", station=camp.station, name="Olsen", agency="Sample Fire", self="yes")
    assert f"/log/{leader.resource}" in leader.html("log")
    leader.do("log.sign", resource=leader.resource)
    assert "is not signed" not in leader.reads("log")


def test_a_later_change_to_the_check_in_leaves_a_signed_log_as_it_was(leader):
    leader.do("log.sign", period=DAY)
    leader.do("checkin.add", person_name="Bell")
    leader.do("checkin.edit", name="Crew 2")
    assert "3. Name Crew 1" in sheet(leader, leader)
    assert "Bell" not in sheet(leader, leader)
    assert "Bell" in sheet(leader, leader, NIGHT)


def test_striking_a_line_marks_a_signed_log_amended(leader):
    line = leader.do("log", text="Wrong drop point")
    signed = leader.do("log.sign")
    assert "Handed in" in leader.reads(f"logs/{leader.resource}")
    leader.do("log.strike", line=line)
    assert "Amended since signing" in leader.reads(f"logs/{leader.resource}")
    assert "Crossed out by" not in leader.reads(f"logs/{leader.resource}?signed={signed}")
