import pytest

from tests.support.pdf import Pdf
from tests.support.people import PASSED

BRAKES = PASSED | {"item_8": "fail", "comment_8": "Soft pedal"}


@pytest.fixture
def ground(camp):
    return camp.staff("ground_support", "Gil Ground")


@pytest.fixture
def engine(camp):
    made = camp.member("Olsen", kind="engine", identifier="Engine 4", order_number="E-4")
    camp.chief.do("demob.start", resource=made.resource, units="ground_support")
    return made


def can_leave(camp, engine):
    return camp.chief.attempt("demob.release", resource=engine.resource)["status"] == "applied"


@pytest.mark.parametrize("signed_first", [False, True])
def test_a_failed_safety_item_holds_the_sign_off_until_repaired(camp, ground, engine, signed_first):
    it = {"resource": engine.resource}
    if signed_first:
        ground.do("demob.sign", unit="ground_support", **it)
    failed = ground.do("inspection", odometer="081234", **it, **BRAKES)
    if not signed_first:
        ground.do("demob.sign", unit="ground_support", **it)
    assert "failed its inspection: brakes" in engine.reads("check-out")
    assert not can_leave(camp, engine)
    pdf = f"inspections/{failed}/212.pdf"
    assert Pdf.at(engine, pdf).missing("HELD FOR REPAIRS", "Soft pedal", "081234", "E-4") == []
    ground.do("inspection.repair", inspection=failed, note="Bled the lines")
    assert Pdf.at(engine, pdf).missing("HELD FOR", "Soft pedal", "Bled the lines") == ["HELD FOR"]
    assert can_leave(camp, engine)


def test_another_failed_item_holds_nothing(camp, ground, engine):
    ground.do("inspection", resource=engine.resource, **PASSED | {"item_15": "fail"})
    ground.do("demob.sign", resource=engine.resource, unit="ground_support")
    assert can_leave(camp, engine)


def test_only_a_pass_of_the_same_vehicle_lifts_the_hold(camp, ground, engine):
    it = {"resource": engine.resource}
    ground.do("demob.sign", unit="ground_support", **it)
    ground.do("inspection", licence="AB 12", **it, **BRAKES)
    ground.do("inspection", licence="CD 34", **it, **PASSED)
    ground.do("inspection", licence="AB 12", **it, **PASSED | {"item_8": "na"})
    assert not can_leave(camp, engine)
    ground.do("inspection", licence="ab-12", **it, **PASSED)
    assert can_leave(camp, engine)


def test_one_units_failure_holds_its_team(camp, ground):
    team = camp.member("Rose", kind="strike_team", unit_name="Engine 1", unit_kind="engine")
    camp.chief.do("demob.start", resource=team.resource, units=[])
    ground.do("inspection", resource=camp.chief.resources()["Engine 1"]["id"], **BRAKES)
    assert not can_leave(camp, team)


def test_every_safety_item_needs_an_answer(ground, engine):
    errors = ground.refused("inspection", resource=engine.resource, **PASSED | {"item_2": ""})
    assert errors == {"item_2": ["Mark “Seat belts”"]}


def test_the_218_is_made_from_the_vehicles_and_their_details(camp, ground, engine):
    camp.member("Ames")
    engine.do("vehicle.edit", resource=engine.resource, make="Sample Motors", licence="007 X")
    ground.do("vehicle.add", name="Pickup 301", agency="Rental", kind_detail="Pickup")
    ground.do("vehicle.sign", signature_name="Gil Ground")
    printed = Pdf.at(ground, "vehicles/218.pdf")
    assert len(printed.pages) == 2
    wanted = ("E-4", "Sample Motors", "007 X", "Olsen", "Pickup 301", "Rental", "Gil Ground")
    assert printed.missing(*wanted, "Ames") == ["Ames"]
    assert [row["Name"] for row in camp.chief.table("hours")].count("Pickup 301") == 0
