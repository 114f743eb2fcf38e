"""Look-alikes on the 209."""

import pytest

from tests.support.planning import column

pytestmark = pytest.mark.repeats_sql

CREW = {"kind": "crew", "identifier": "Crew 1", "personnel": "20"}
ENGINE = {"kind": "engine", "identifier": "Engine 1", "personnel": "3"}
JOSE = {"person_name": ["Jose Garcia"]}


def counted(camp):
    report = camp.chief.do("form.start", number="209")
    rows = column(camp, "209", "commitment", "units", "people", sheet=report)
    return sum(int(units or 0) for units, _ in rows), sum(int(people) for _, people in rows)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("Olsen", {}), ("Olsen", CREW), (1, 20)),
        (("Olsen", CREW), ("Olsen", {}), (1, 20)),
        (("Jose Garcia", {}), ("Olsen", CREW | JOSE), (1, 20)),
        (("Ames", ENGINE), ("Bell", ENGINE), (1, 3)),
        (("Ames", ENGINE | {"agency": "Aville"}), ("Bell", ENGINE | {"agency": "Bville"}), (2, 6)),
        (("Ames", CREW | JOSE), ("Bell", CREW | JOSE | {"identifier": "Crew 2"}), (2, 40)),
        (("Ames", {"order_number": "C-1"}), ("Bell", {"order_number": "C-1"}), (0, 2)),
    ],
)
def test_only_what_plainly_checked_in_twice_counts_once(camp, first, second, expected):
    for name, card in (first, second):
        camp.member(name, **card)
    assert counted(camp) == expected


def test_what_was_added_by_hand_is_in_the_next_report(camp):
    report = camp.chief.do("form.start", number="209")
    camp.chief.do("209.commitment", sheet=report, agency="Sample Relief", people="9")
    assert counted(camp) == (0, 9)
