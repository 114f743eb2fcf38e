"""With no JavaScript, the lines "Off shift" and "Started work" also end and start the shift."""

import pytest

from tests.support.people import ago


@pytest.fixture
def ames(camp):
    return camp.member("Ames", at=ago(hours=3))


def post(person, text, **fields):
    data = {"_token": person.form_token(), "text": text, **fields}
    path = f"/i/{person.incident}/entry/log"
    return person.client.post(path, data=data, headers=person.headers).status_code


def saved(camp):
    kinds = (each["kind"] for each in camp.chief.entries())
    return [kind for kind in kinds if kind.startswith(("log", "shift"))]


def test_the_lines_end_and_start_the_shift(camp, ames):
    post(ames, "Off shift")
    assert camp.chief.resources()["Ames"]["status"] == "off_shift"
    post(ames, " started WORK ")
    assert camp.chief.resources()["Ames"]["status"] == "available"
    assert saved(camp) == ["log", "shift.end", "log", "shift.start"]


def test_the_shift_ends_at_the_time_of_the_line(camp, ames):
    post(ames, "Off shift", at=ago(hours=1))
    assert [float(row["Hours"]) for row in camp.chief.table("hours")] == [2]


def test_a_double_tap_saves_each_entry_once(camp, ames):
    assert [post(ames, "Off shift") for _ in range(2)] == [303, 303]
    assert saved(camp) == ["log", "shift.end"]


def test_a_line_that_needs_no_change_of_shift_is_only_a_line(camp, ames):
    post(ames, "Started work")
    post(ames, "Off shift soon")
    assert post(ames, "Off shift", at="soon") == 422
    camp.release(ames.resource)
    post(ames, "Off shift")
    assert saved(camp) == ["log"] * 3


def test_a_line_in_someone_elses_log_ends_nobodys_shift(camp):
    leader = camp.member("Olsen", kind="crew", identifier="Crew 1", person_name="Bell")
    post(leader, "Off shift", resource=camp.chief.resources()["Bell"]["id"])
    assert saved(camp) == ["log"]
