"""Every figure here was worked out by hand."""

from datetime import UTC, datetime

import pytest

from tests.support.pdf import Pdf
from tests.support.planning import column

pytestmark = pytest.mark.repeats_sql

DAY, NIGHT, NEXT_DAY = ({"period": f"2026-08-{at}:00:00Z"} for at in ("23T18", "24T06", "24T18"))


def at(local):
    """Denver is six hours behind in August. Periods change at 0600 and 1800."""
    return datetime.fromisoformat(f"2026-08-{local}-06:00").astimezone(UTC).isoformat()


def worked(camp, name, *times, **card):
    resource = camp.walk_up(name, at=at(times[0]), **card)
    for n, local in enumerate(times[1:]):
        camp.chief.do("shift.start" if n % 2 else "shift.end", resource=resource, at=at(local))
    return resource


def rate(camp, item, dollars, period):
    [key] = [
        key for key, name in column(camp, "228", "lines", "key", "item", **period) if name == item
    ]
    camp.chief.do("228.lines", row=key, rate=dollars, **period)


def lines(camp, period):
    return column(camp, "228", "lines", "item", "units", "hours", "cost", **period)


def test_the_manuals_four_crews_at_100_dollars_for_12_hours(camp):
    for n in range(4):
        worked(
            camp,
            f"Boss {n}",
            "23T06:00",
            "23T18:00",
            kind="crew",
            identifier=f"Crew {n}",
            personnel="20",
        )
    rate(camp, "Crew", "100", DAY)
    assert lines(camp, DAY) == [("Crew", "4", "48", "4800.00")]
    assert (
        Pdf.at(camp.chief, f"forms/228.pdf?period={DAY['period']}").missing(
            "II Hand Crews $4,800.00", "TOTAL $4,800.00"
        )
        == []
    )


def test_the_same_example_typed_in(camp):
    camp.chief.do(
        "228.lines", category="crews", item="Handcrews", units="4", each="12", rate="$100"
    )
    assert column(camp, "228", "lines", "cost") == ["4800.00"]


@pytest.mark.parametrize(
    ("typed", "cost"),
    [
        ({"units": "3", "rate": "0.10"}, "0.30"),
        ({"hours": "0:20", "rate": "90"}, "30.00"),
        ({"hours": "1.5", "rate": "1.01"}, "1.52"),
        ({"units": "1", "rate": "2.675"}, "2.68"),
        ({"units": "2400", "rate": "3.1599"}, "7583.76"),
        ({"units": "99999999", "rate": "999,999,999.99"}, "99999998999000000.01"),
        ({"units": "2"}, ""),
    ],
)
def test_a_cost_is_exact_to_the_cent(camp, typed, cost):
    camp.chief.do("228.lines", category="miscellaneous", item="Sample", **typed)
    assert column(camp, "228", "lines", "cost") == [cost]


@pytest.mark.parametrize("typed", ["1,5", "-3", "1e3", "NaN", "12.34567", ".", "$"])
def test_an_amount_that_could_be_misread_is_refused(camp, typed):
    assert list(camp.chief.refused("228.lines", category="crews", item="Sample", rate=typed)) == [
        "rate"
    ]


def test_shifts_are_split_at_the_period_and_the_229_sums_every_period(camp):
    engines = {
        "unit_name": ["Engine 1", "Engine 2"],
        "unit_kind": ["engine"] * 2,
        "unit_personnel": ["3"] * 2,
    }
    worked(camp, "Leader", "23T08:00", "23T20:20", kind="strike_team", identifier="Team", **engines)
    worked(
        camp,
        "Plath",
        "23T10:00",
        "23T14:00",
        "24T06:00",
        "24T11:00",
        kind="equipment",
        kind_detail="Dozer",
        identifier="D1",
        agency="PVT",
    )
    worked(camp, "Never off", "23T09:00")
    camp.chief.do("order.add", name="Only ordered", kind="engine")
    for item, dollars in (
        ("Engine", "150"),
        ("Dozer (hired)", "200"),
        ("Operations Section", "45.50"),
    ):
        rate(camp, item, dollars, DAY)
    rate(camp, "Dozer (hired)", "220", NEXT_DAY)
    # By day: 2 engines for 10 h, a dozer for 4 h, and the team's leader for 10 h.
    assert lines(camp, DAY) == [
        ("Engine", "2", "20", "3000.00"),
        ("Dozer (hired)", "1", "4", "800.00"),
        ("Operations Section", "1", "10", "455.00"),
    ]
    assert column(camp, "228", "caveats", "unrated", "unfinished", **DAY) == [("0", "1")]
    # That night, 2 h 20 min more: 2 * 350.00, and 106.1666.
    assert lines(camp, NIGHT) == [
        ("Engine", "2", "4:40", "700.00"),
        ("Operations Section", "1", "2:20", "106.17"),
    ]
    totals = [
        column(camp, "229", "totals", "this_period", "in_all", **each)[0]
        for each in (DAY, NIGHT, NEXT_DAY)
    ]
    assert totals == [("4255.00", "4255.00"), ("806.17", "5061.17"), ("1100.00", "6161.17")]
    report = camp.chief.do("form.start", number="209")
    assert column(camp, "209", "outlook", "costs", sheet=report) == ["$6,161.17"]


def test_a_signed_worksheet_keeps_its_hours(camp):
    worked(camp, "Boss", "23T06:00", "23T16:00", kind="crew", identifier="Crew 1")
    rate(camp, "Crew", "100", DAY)
    camp.chief.do("form.sign", number="228", **DAY)
    worked(camp, "Late", "23T06:00", "23T16:00", kind="crew", identifier="Crew 2")
    assert column(camp, "229", "totals", "in_all", **DAY) == ["1000.00"]
    camp.chief.do("form.refresh", number="228", **DAY)
    assert column(camp, "229", "totals", "in_all", **DAY) == ["2000.00"]


def to_date(camp):
    [total] = column(camp, "229", "totals", "in_all", **NEXT_DAY)
    return total


def test_redrawing_the_periods_counts_no_signed_hour_twice(camp):
    worked(camp, "Boss", "23T06:00", "23T18:00", kind="crew", identifier="Crew 1")
    rate(camp, "Crew", "100", DAY)
    for number in ("228", "229"):
        camp.chief.do("form.sign", number=number, **DAY)
    camp.chief.do("periods.set", starts="1400", starts_date="2026-08-23", hours="12")
    assert to_date(camp) == "1200.00"


def test_two_periods_made_one_keep_both_worksheets_costs(camp):
    camp.chief.do("228.lines", category="miscellaneous", item="Meals", rate="1000", **DAY)
    camp.chief.do("228.lines", category="miscellaneous", item="Fuel", rate="500", **NIGHT)
    camp.chief.do("periods.set", starts="0600", starts_date="2026-08-23", hours="24")
    assert to_date(camp) == "1500.00"


def test_a_copied_line_keeps_its_hours(camp):
    camp.chief.do("228.lines", category="dozers", item="D8", hours="10", rate="200", **DAY)
    camp.chief.do("form.copy", number="228", **NIGHT)
    assert lines(camp, NIGHT) == [("D8", "", "10", "2000.00")]


def test_a_double_check_in_is_paid_once_for_the_hours_on_either_card(camp):
    worked(camp, "Ann", "23T06:00", "23T08:00", kind="engine", identifier="E1")
    worked(camp, "Ann", "23T07:00", "23T18:00", kind="engine", identifier="E1")
    assert lines(camp, DAY) == [("Engine", "1", "12", "")]


def test_a_commander_who_has_handed_over_is_still_paid_and_remembered(camp):
    old = camp.arrival("Ira Old", at=at("23T06:00"))
    camp.chief.do("checkin.confirm", resource=old.resource)
    camp.chief.do("position.grant", member=old.id, position="incident_commander")
    camp.chief.do("shift.end", resource=old.resource, at=at("23T18:00"))
    rate(camp, "Command Staff", "100", DAY)
    camp.chief.do("position.withdraw", member=old.id, position="incident_commander")
    assert to_date(camp) == "1200.00"
    assert column(camp, "after-action", "synopsis", "commanders") == ["Ira Old"]
