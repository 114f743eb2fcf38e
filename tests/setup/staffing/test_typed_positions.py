"""A chief is asked to grant the position that someone typed at check-in."""

import pytest

from fieldapp.core.access.permissions import POSITIONS
from fieldapp.setup.staffing.typed_positions import position_named

ASKED = "Sue checked in as Supply Unit Leader"
WAITS = "once a chief grants it"


@pytest.fixture
def sue(camp):
    return camp.member("Sue", position="SPUL")


def test_every_title_and_code_names_its_own_position():
    for key, position in POSITIONS.items():
        assert position_named(position.title) == position_named(position.code.lower()) == (key, "")


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("supply", ("supply", "")),
        ("SPUL (T)", ("supply", "trainee")),
        ("Deputy Ops Chief", ("operations_chief", "deputy")),
        ("OSC2", ("operations_chief", "")),
        ("ICT4", ("incident_commander", "")),
        ("Division Supervisor", ("supervisor", "")),
        ("Firefighter", None),
        ("Chief", None),
        ("Crew leader", None),
        ("Supply driver", None),
        ("消防士", None),
        ("", None),
    ],
)
def test_what_a_typed_job_names(typed, named):
    assert position_named(typed) == named


def test_typing_it_gives_nothing_until_a_chief_grants_it(camp, sue):
    assert (WAITS in sue.sees(""), sue.get("demob").status_code) == (True, 403)
    assert ASKED in camp.chief.sees("")
    assert ASKED not in camp.staff("recorder").reads("")
    camp.chief.do("position.grant", member=sue.id, position="supply", rank="")
    assert (WAITS in sue.sees(""), sue.get("demob").status_code) == (False, 200)
    assert ASKED not in camp.chief.sees("")
    camp.chief.do("position.withdraw", member=sue.id, position="supply")
    assert (WAITS in sue.sees(""), ASKED in camp.chief.sees("")) == (False, False)


def test_a_declined_position_is_not_asked_about_again_but_can_be_granted(camp, sue):
    assert ASKED in camp.chief.sees("")
    camp.chief.do("position.decline", member=sue.id, position="supply")
    assert (WAITS in sue.sees(""), ASKED in camp.chief.sees("")) == (False, False)
    sue.do("checkin.edit", resource=sue.resource, position="Time Unit Leader")
    assert "Sue checked in as Time Unit Leader" in camp.chief.sees("")
    camp.chief.do("position.grant", member=sue.id, position="supply")
    assert sue.get("demob").status_code == 200


def test_the_chief_is_told_of_a_rank_and_of_a_check_in_that_is_unconfirmed(camp):
    camp.arrival("Sue", position="SPUL (T)")
    assert f"{ASKED} (trainee) Sample Fire · not confirmed yet" in camp.chief.sees("")
    assert 'name="rank" value="trainee"' in camp.chief.html("")


def test_nobody_is_asked_about_someone_who_has_no_phone_or_has_gone(camp, sue):
    camp.walk_up("Walker", position="SPUL")
    away = camp.arrival("Away", position="SPUL")
    camp.chief.do("checkin.turn_away", resource=away.resource, reason="Not ordered")
    camp.release(sue.resource)
    assert "checked in as" not in camp.chief.sees("")
