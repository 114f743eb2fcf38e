from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.people import ago, entry

DENVER = ZoneInfo("America/Denver")


def at(text):
    return datetime.fromisoformat(f"2025-{text}").replace(tzinfo=DENVER).isoformat()


def worked(camp, *times, name="Sam", **fields):
    """Check in at the first time given, then go off and on shift at each later one."""
    person = camp.member(name, at=at(times[0]), **fields)
    for n, time in enumerate(times[1:]):
        person.do("shift.start" if n % 2 else "shift.end", at=at(time))
    return person


def sheet(camp, *columns):
    return [tuple(row[name] for name in columns) for row in camp.chief.table("hours")]


@pytest.mark.parametrize(
    ("times", "days"),
    [
        (("08-07 08:00", "08-07 14:30"), {"08-07": "6.5"}),
        (("08-07 21:15", "08-08 02:15"), {"08-07": "2.75", "08-08": "2.25"}),
        (("08-07 18:00", "08-08 00:00"), {"08-07": "6.0"}),
        (("03-08 22:00", "03-09 06:00"), {"03-08": "2.0", "03-09": "5.0"}),
        (("11-01 22:00", "11-02 06:00"), {"11-01": "2.0", "11-02": "7.0"}),
    ],
)
def test_hours_fall_on_their_days_across_midnight_and_clock_changes(camp, times, days):
    worked(camp, *times)
    assert sheet(camp, "Day", "Hours") == [(f"2025-{day}", hours) for day, hours in days.items()]


def test_going_off_shift_is_not_a_release(camp):
    sam = camp.member("Sam")
    sam.do("status", status="assigned")
    sam.do("shift.end")
    assert camp.chief.resources()["Sam"]["status"] == "off_shift"
    sam.do("shift.start")
    assert camp.chief.resources()["Sam"]["status"] == "assigned"


def test_a_leader_keeps_time_for_the_people_and_the_machine(camp):
    engine = {"kind": "engine", "identifier": "Engine 4", "personnel": "4", "pay": "volunteer"}
    crew = {"person_name": "Ames", "person_position": "FFT2", "position": "ENGB"}
    olsen = worked(camp, "08-07 06:00", name="Olsen", **engine, **crew)
    olsen.do("shift.end", resource=camp.chief.resources()["Ames"]["id"], at=at("08-07 12:00"))
    olsen.do("shift.end", at=at("08-07 16:00"), operator="Bell")
    assert sheet(camp, "Name", "Person or machine", "Position", "Operator", "Person-hours") == [
        ("Engine 4", "Machine", "Engine", "Bell", ""),
        ("Olsen", "Person", "ENGB", "", "10.0"),
        ("Engine 4, not named", "Person", "", "", "20.0"),
        ("Ames", "Person", "FFT2", "", "6.0"),
    ]
    assert set(sheet(camp, "Agency", "Paid or volunteer")) == {("Sample Fire", "Volunteer")}
    assert "36" in camp.chief.reads("hours?day=2025-08-07")


def test_a_shift_never_ended_is_flagged_and_has_no_hours_until_it_is_put_right(camp):
    sam = worked(camp, "08-07 08:00")
    sam.do("shift.start", at=at("08-08 08:00"))
    sam.do("shift.end", at=at("08-08 12:00"))
    assert sheet(camp, "Hours", "Note") == [("", "Never ended"), ("4.0", "")]
    assert "never ended" in camp.chief.reads("hours")
    wrong = camp.chief.do("shift.end", resource=sam.resource, at=at("08-07 09:00"))
    camp.chief.do("shift.strike", mark=wrong, reason="Misheard")
    camp.chief.do("shift.end", resource=sam.resource, at=at("08-07 19:00"))
    assert sheet(camp, "Hours", "Note") == [("11.0", ""), ("4.0", "")]
    assert "Misheard" in sam.reads(f"hours/{sam.resource}")


def test_a_second_tap_adds_nothing_and_a_missing_start_is_flagged(camp):
    sam = worked(camp, "08-07 08:00", "08-07 12:00")
    for time in ("08-07 12:01", "08-08 18:00"):
        sam.do("shift.end", at=at(time))
    assert sheet(camp, "Hours", "Note") == [("4.0", ""), ("", "No start was recorded")]


def test_a_shift_cannot_be_recorded_ahead(camp):
    tomorrow = (datetime.now(UTC) + timedelta(days=1)).isoformat()
    assert "at" in camp.member("Sam").refused("shift.end", at=tomorrow)


@pytest.mark.parametrize(
    ("times", "note"),
    [
        (("08-07 06:00", "08-07 22:00"), ""),
        (("08-07 06:00", "08-07 22:01"), "Over 16 hours"),
        (("08-07 06:00", "08-07 22:00", "08-08 06:00", "08-08 09:00"), ""),
        (
            ("08-07 06:00", "08-07 22:00", "08-08 05:30", "08-08 09:00"),
            "Only 7.5 hours of rest after 16 of work",
        ),
        (("08-07 08:00", "08-07 12:00", "08-07 12:30", "08-07 17:00"), ""),
    ],
)
def test_long_shifts_and_short_rest_warn_until_the_settings_say_otherwise(camp, times, note):
    worked(camp, *times)
    assert sheet(camp, "Note")[-1] == (note,)
    camp.chief.do("limits.set", longest_shift="18", work_per_rest="3")
    assert set(sheet(camp, "Note")) == {("",)}


def test_the_last_work_day_counts_the_first(camp):
    camp.member("Sam", first_day="2025-08-01", days="14")
    assert camp.chief.table("last-days")[0]["Last work day"] == "2025-08-14"


def test_those_who_time_out_in_the_next_days_are_shown(camp):
    today = datetime.now(DENVER).date().isoformat()
    for name, days in (("Soon", "4"), ("Later", "5"), ("Unsaid", "")):
        camp.member(name, first_day=today, days=days)

    def shown():
        page = camp.chief.reads("last-days")
        return [name for name in ("Soon", "Later", "Unsaid") if name in page]

    assert shown() == ["Soon"]
    camp.chief.do("limits.set", notice_days="4", usual_days="2")
    assert shown() == ["Soon", "Later", "Unsaid"]


@pytest.mark.parametrize("kept", [0, 1])
def test_a_merge_keeps_the_shifts_of_both_check_ins(camp, kept):
    both = [worked(camp, f"08-{day} 08:00", f"08-{day} 16:00").resource for day in ("07", "08")]
    camp.chief.do("checkin.merge", resource=both[1 - kept], into=both[kept])
    assert sheet(camp, "Hours", "Note") == [("8.0", "")] * 2


def test_a_finished_shift_keeps_its_head_count(camp):
    worked(camp, "08-07 08:00", "08-07 18:00", personnel="20").do("checkin.edit", personnel="15")
    assert sum(float(hours) for (hours,) in sheet(camp, "Person-hours")) == 200


def test_an_end_days_after_the_start_is_flagged_and_not_counted(camp):
    worked(camp, "08-07 08:00", "08-09 08:00")
    assert sheet(camp, "Hours", "Note") == [("", "Never ended"), ("", "No start was recorded")]
    camp.chief.do("limits.set", longest_shift="24")
    assert sheet(camp, "Hours") == [("16.0",), ("24.0",), ("8.0",)]


def test_striking_a_teams_time_reaches_those_who_have_left_it(camp):
    engine = worked(camp, "08-07 06:00", kind="engine", identifier="E4", personnel="1")
    team = camp.chief.do(
        "team.form", kind="task_force", leader=camp.walk_up("Rose"), resource=engine.resource
    )
    wrong = camp.chief.do("shift.end", resource=team)
    camp.chief.do("team.remove", team=team, resource=engine.resource)
    assert camp.chief.resources()["E4"]["status"] == "off_shift"
    camp.chief.do("shift.strike", mark=wrong, reason="Misheard")
    assert camp.chief.resources()["E4"]["status"] == "available"


def test_a_second_check_in_shows_in_hours_that_were_already_looked_at(camp):
    sam = worked(camp, "08-07 08:00", "08-07 12:00")
    assert "an end missing" not in camp.chief.reads("hours")
    again = {"name": "Sam", "agency": "Sample Fire", "self": "yes", "at": at("08-08 08:00")}
    sam.do("checkin", station=camp.station, **again)
    assert "an end missing" in camp.chief.reads("hours")


def test_a_parts_last_work_day_is_the_same_on_the_board_and_in_the_list(camp):
    dates = {"first_day": "2025-08-01", "days": "5"}
    camp.member("Olsen", kind="strike_team", identifier="ST 1", unit_name=["E1", "E2"], **dates)
    ids = {name: each["id"] for name, each in camp.chief.resources().items()}
    camp.chief.do("limits.set", usual_days="14")
    camp.chief.do("status", resource=ids["E1"], status="os_mech")
    camp.chief.do("checkin.edit", resource=ids["E2"], first_day="2025-08-02")
    on_the_board = {row["Id"]: row["Last work day"] for row in camp.chief.table("board")}
    assert on_the_board[ids["E1"]] == "2025-08-05"
    listed = {row["Name"]: row["Last work day"] for row in camp.chief.table("last-days")}
    assert listed == {"ST 1": "2025-08-05", "E2": "2025-08-15"}


@pytest.mark.parametrize("again", ["09:00", "11:30"])
def test_a_second_start_during_a_shift_changes_nothing(camp, again):
    sam = camp.member("Sam", at=at("08-07 08:00"))
    times = {again: "start", "12:00": "end", "13:00": "start", "15:00": "end"}
    for time, kind in times.items():
        sam.do(f"shift.{kind}", at=at(f"08-07 {time}"))
    assert sheet(camp, "Hours", "Note") == [("4.0", ""), ("2.0", "")]


def test_two_starts_too_far_apart_for_one_shift_flag_the_first(camp):
    sam = camp.member("Sam", at=at("08-07 06:00"))
    sam.do("shift.start", at=at("08-07 18:00"))
    sam.do("shift.end", at=at("08-07 23:00"))
    assert sheet(camp, "Hours", "Note") == [("", "Never ended"), ("5.0", "")]


@pytest.mark.parametrize(
    "unit", [{}, {"kind": "crew", "identifier": "Crew 1", "person_name": "Ames"}]
)
def test_a_check_in_while_off_shift_puts_the_card_on_shift_too(camp, unit):
    sam = camp.member("Sam", at=ago(hours=9), **unit)
    sam.do("shift.end", at=ago(hours=5))
    sam.do("checkin", station=camp.station, name="Sam", agency="Sample Fire", self="yes", **unit)
    assert {each["status"] for each in camp.chief.listed("resources")} == {"available"}
    assert "On shift End" in sam.sees("check-in")
    assert [note for (note,) in sheet(camp, "Note")].count("On shift") == 1 + bool(unit)


@pytest.mark.parametrize("fast", [20, -20])
@pytest.mark.parametrize("taps", [("shift.end", "shift.start"), ("shift.start", "shift.end")])
def test_taps_on_two_phones_whose_clocks_differ_count_in_the_order_made(camp, fast, taps):
    crew = camp.member("Sam", kind="crew", identifier="Crew 1", at=ago(hours=3))
    theirs = ago(minutes=-fast)
    assert crew.statuses(entry(taps[0], made_at=theirs), sent_at=theirs) == ["applied"]
    camp.chief.do(taps[1], resource=crew.resource)
    on_shift = taps[1] == "shift.start"
    assert any("On shift" in note for [note] in sheet(camp, "Note")) == on_shift
    assert ("Off shift" not in crew.sees("status")) == on_shift


def test_an_engine_whose_clock_is_fast_still_works_its_teams_shift(camp):
    team, captain, fast = camp.phone(), camp.phone(), ago(minutes=-20)
    given = {"station": camp.station, "agency": "Sample Fire"}
    listed = given | {"name": "Gale", "kind": "task_force", "identifier": "TF 1"}
    listed |= {"unit_name": "Engine 14", "unit_leader": "Ames"}
    [made] = team.send(entry("checkin", listed, made_at=fast), sent_at=fast)
    part = camp.chief.resources()["Engine 14"]["id"]
    own = given | {"name": "Ames", "kind": "engine", "identifier": "Engine 14"}
    [again] = captain.send(entry("checkin", own, made_at=fast), sent_at=fast)
    camp.chief.do("checkin.merge", resource=part, into=again["id"])
    captain.send(entry("shift.end", made_at=ago(minutes=-20)), sent_at=ago(minutes=-20))
    camp.chief.do("shift.start", resource=made["id"])
    assert ("Ames", "On shift") in sheet(camp, "Name", "Note")
