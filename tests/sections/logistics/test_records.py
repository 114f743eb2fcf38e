import re
from html import unescape
from urllib.parse import parse_qs

import pytest

from tests.support.pdf import Pdf
from tests.support.planning import column

pytestmark = pytest.mark.repeats_sql


def test_property_that_is_still_out_shows_at_the_sign_off_until_returned_or_transferred(camp):
    supply, crew = (
        camp.staff("supply"),
        camp.member("Olsen", kind="crew", identifier="Crew 1", person_name="Ames"),
    )
    ames, other = camp.chief.resources()["Ames"]["id"], camp.member("Cole")
    pump = supply.do("219-9.issues", item="Pump", serial="P-1", pick=crew.resource)
    radio = supply.do("219-9.issues", item="Radio", serial="K-2", pick=ames)
    supply.do("219-9.issues", item="Saw", pick=other.resource)
    camp.chief.do("demob.start", resource=crew.resource, units="supply")
    for person, path in ((supply, "demob"), (crew, "check-out")):
        assert "Property still out (219-9): Pump P-1, Radio K-2 " in person.reads(path)

    marks = [each.sync([], news=True).json["news"] for each in (crew, other)]
    supply.do("219-9.issues", row=radio, returned="now")
    assert [
        each.sync([], news=True).json["news"] == mark
        for each, mark in zip((crew, other), marks, strict=True)
    ] == [False, True]
    tag = {"sheet": supply.do("form.start", number="219-9a")}
    supply.do("219-9a.items", pick=pump, **tag)
    supply.do("219-9a.transfer", destination="Second Fire", **tag)
    assert "Property still out (219-9): Pump P-1 " in supply.reads("demob")
    supply.do("form.sign", number="219-9a", role="approved", **tag)
    assert "Property still out" not in supply.reads("demob")
    assert column(camp, "219-9", "issues", "item", "holder", "state") == [
        ("Saw", "Cole", "Out"),
        ("Pump", "Crew 1", "Transferred, tag 1"),
        ("Radio", "Ames", "Returned"),
    ]


def test_property_follows_a_check_in_that_is_merged(camp):
    first, second = camp.member("Sam Sample"), camp.member("S. Sample")
    camp.chief.do("219-9.issues", item="Radio", pick=second.resource)
    camp.chief.do("checkin.merge", resource=second.resource, into=first.resource)
    camp.chief.do("demob.start", resource=first.resource, units="supply")
    assert "Property still out (219-9): Radio" in camp.chief.reads("demob")


def test_the_resource_order_has_each_approved_request_and_expected_resource_once(camp):
    chief, crew = camp.chief, camp.member("Olsen")
    tender, hose, _unapproved = (
        crew.do("request", item_description=item, item_quantity="1", location="DP-4")
        for item in ("Water tender", "Hose", "Steaks")
    )
    for request in (tender, hose):
        for role in ("approved", "logistics"):
            chief.do("form.sign", number="213rr", sheet=request, role=role)
    chief.do(
        "request.expect",
        request=tender,
        name="Tender 9",
        kind="equipment",
        order_number="E-21",
        agency="PVT",
    )
    chief.do("order.add", name="Crew 7", kind="crew", order_number="C-7")
    expected = [
        ("C-7", "Crew", "", "Crew 7"),
        ("E-21", "Water tender", "DP-4", "Tender 9"),
        ("RR 2", "Hose", "DP-4", ""),
    ]

    def lines():
        return column(camp, "308", "requests", "request", "requested", "deliver_to", "assigned")

    assert lines() == expected
    camp.member("Driver", kind="equipment", identifier="Tender 9", order_number="e21")
    camp.member("Boss", kind="crew", identifier="Crew 7", order_number="c7")
    assert lines() == expected


def test_an_item_added_to_an_approved_tag_is_out_until_that_is_approved_again(camp):
    chief, crew = camp.chief, camp.walk_up("Olsen")
    radio, saw = (chief.do("219-9.issues", item=item, pick=crew) for item in ("Radio", "Saw"))
    tag = {"sheet": chief.do("form.start", number="219-9a")}
    chief.do("219-9a.transfer", destination="Sample Fire", **tag)
    chief.do("219-9a.items", pick=radio, **tag)
    chief.do("form.sign", number="219-9a", role="approved", **tag)
    chief.do("219-9a.items", pick=saw, **tag)
    assert column(camp, "219-9", "issues", "state") == ["Out", "Transferred, tag 1"]
    assert "Changed since it was approved" in chief.reads("forms/219-9a")
    chief.do("form.sign", number="219-9a", role="approved", **tag)
    assert column(camp, "219-9", "issues", "state") == ["Transferred, tag 1"] * 2


def test_resources_go_against_the_items_that_asked_for_them(camp):
    chief = camp.chief
    items = {"item_description": ["Engine", "Dozer"], "item_quantity": ["2", "1"]}
    request, commander = (
        chief.do("request", location="DP", **items),
        camp.staff("incident_commander"),
    )
    for role in ("approved", "logistics", "finance"):
        commander.do("form.sign", number="213rr", sheet=request, role=role)
    for name, kind in (("Dozer 7", "equipment"), ("E1", "engine"), ("E2", "engine")):
        commander.do("request.expect", request=request, name=name, kind=kind)
    assert column(camp, "308", "requests", "quantity", "requested", "assigned") == [
        ("2", "Engine", "E1"),
        ("", "Engine", "E2"),
        ("1", "Dozer", "Dozer 7"),
    ]


def test_radios_add_up_by_branch(camp):
    for branch, place, radios in (("I", "A", "3"), ("I", "B", "4"), ("II", "C", "5")):
        camp.chief.do("216.units", branch=branch, place=place, radios=radios)
    assert Pdf.at(camp.chief, "forms/216.pdf").missing("I All 7", "II All 5", "Total 12") == []


def test_the_sign_off_dialog_repeats_what_is_out_as_plain_text(camp):
    crew = camp.walk_up("O'Brien")
    camp.chief.do("219-9.issues", item="Saw & bar", pick=crew)
    camp.chief.do("demob.start", resource=crew, units="supply")
    [link] = re.findall(
        r'href="([^"]+)" data-open="demob.sign"', camp.staff("supply").html("demob")
    )
    [about] = parse_qs(unescape(link))["_about"]
    assert about.startswith("O'Brien")
    assert about.endswith("(219-9): Saw & bar")
