import pytest

from tests.support.people import imported


@pytest.fixture(autouse=True)
def _expected(ordered):
    ordered()


def numbered(camp, number):
    return next(r["id"] for r in camp.chief.listed("resources") if r["order_number"] == number)


@pytest.mark.parametrize("auto_confirm", ["", "yes"])
def test_typing_a_number_shows_a_stranger_nothing(camp, auto_confirm):
    card = numbered(camp, "C-3")
    camp.chief.do("incident.edit", auto_confirm=auto_confirm)
    stranger = camp.arrival("Stranger", order_number="c3")
    pages = ("", "card", "status", "log", "people", "check-out", "board", "expected")
    for path in (*pages, *(f"cards/{each}" for each in (card, stranger.resource))):
        shown = stranger.get(path).text
        assert not any(word in shown for word in ("Sample Creek", "Hidden Valley", "Bell")), path
    assert stranger.refused("status", resource=card, status="assigned")
    assert stranger.refused("checkin.edit", resource=card, name="Mine")
    assert camp.chief.resources()["Sample Creek IHC"]["status"] == "expected"
    assert "Sample Creek IHC" in camp.chief.reads("arrivals")


def test_a_confirmed_leader_takes_over_the_card_with_its_members(camp, cards):
    card = numbered(camp, "C-3")
    leader = camp.arrival("Sam Ames", order_number="c 3", contact="Tac 2")
    leader.do("log", text="On the road")
    camp.chief.do("checkin.confirm", resource=leader.resource)
    assert cards()["C-3"] == ("Sample Creek IHC", "available", 3, None)
    assert cards()["C-3.2"] == ("Bell, Kim", "available", 1, "C-3")
    assert all(text in leader.reads("card") for text in ("Hidden Valley", "Tac 2", "Bell, Kim"))
    assert "On the road" in leader.reads("log")
    camp.chief.do("status", resource=card, status="assigned")
    assert cards()["C-3.2"][1] == "assigned"
    assert len(camp.chief.table("hours")) == 3


def test_a_smaller_crew_leaves_its_members_to_be_checked_in(camp, cards):
    camp.member("Sam Ames", order_number="C-3", identifier="Sample Creek IHC", personnel="2")
    assert [cards()[n][1] for n in ("C-3.1", "C-3.2")] == ["available", "expected"]
    camp.chief.do("checkin.confirm", resource=numbered(camp, "C-3.2"))
    assert cards()["C-3"][2] == 2


def test_a_member_who_is_early_joins_the_crew_when_it_comes(camp, cards):
    camp.member("Kim Bell", order_number="C-3")
    assert (cards()["C-3"][1], cards()["C-3.2"][:2]) == ("expected", ("Kim Bell", "available"))
    camp.chief.do("checkin.confirm", resource=numbered(camp, "C-3"))
    assert {
        row["Name"]: row["People"] for row in camp.chief.table("board", "?status=available")
    } == {"Sample Creek IHC": "3"}


def test_the_recorder_can_say_that_it_is_someone_else(camp, ordered):
    other = camp.arrival("Someone Else", order_number="O-5")
    camp.chief.do("checkin.confirm", resource=other.resource, card="none")
    ordered()
    assert camp.chief.resources()["Olsen, Jo"]["status"] == "expected"
    assert "Hidden Valley" not in other.reads("card")


def test_a_name_alone_is_offered_but_needs_the_recorders_choice(camp, cards):
    card, jo = numbered(camp, "O-5"), camp.arrival("jo olsen")
    assert "Olsen, Jo" in camp.chief.reads("arrivals")
    camp.chief.do("checkin.confirm", resource=jo.resource, card=card)
    assert cards()["O-5"] == ("jo olsen", "available", 1, None)


def test_two_taps_check_in_once_and_start_one_shift(camp, cards):
    for recorder in (camp.chief, camp.chief):
        recorder.do("checkin.confirm", resource=numbered(camp, "E-9"))
    assert {cards()[n][1] for n in ("E-9", "E-9.1", "E-9.1.1")} == {"available"}
    assert [row["Name"] for row in camp.chief.table("hours")] == ["Engine 41", "Dee, Lou"]
    assert len(camp.chief.table("resources")) == 3


def test_someone_tapped_in_who_then_scans_the_poster_is_offered_a_merge(camp, cards):
    card = numbered(camp, "O-5")
    camp.chief.do("checkin.confirm", resource=card)
    jo = camp.arrival("Jo Olsen", order_number="O-5")
    assert "Merge" in camp.chief.reads("arrivals")
    camp.chief.do("checkin.merge", resource=jo.resource, into=card)
    assert "Hidden Valley" in jo.reads("card")
    assert cards()["O-5"][1] == "available"


def test_a_walk_up_that_lists_some_of_its_order_does_not_bring_the_rest(camp):
    imported(
        camp.chief,
        "Request,Name,Kind\nE-7,Team 7,strike team\nE-7.1,Engine 71,engine\nE-7.2,Engine 72,engine",
    )
    camp.walk_up(
        "Gale", kind="strike_team", identifier="Team 7", order_number="E-7", unit_name="E-71"
    )
    statuses = {name: each["status"] for name, each in camp.chief.resources().items()}
    found = [statuses[name] for name in ("Team 7", "Engine 71", "Engine 72")]
    assert found == ["available", "available", "expected"]
