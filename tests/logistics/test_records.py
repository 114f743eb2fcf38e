from tests.support.planning import column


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
