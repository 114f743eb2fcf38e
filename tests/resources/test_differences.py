"""Cards that look alike say how they differ."""

from fieldapp.resources import differences
from fieldapp.resources.models import Resource
from tests.support.people import MET


def told_apart(*ids):
    labels = {key: Resource.get_by_id(key).label for key in ids}
    return list(differences.told_apart(labels).values())


def test_only_labels_that_are_the_same_are_added_to(camp):
    ids = [
        camp.walk_up(name, agency=agency) for name, agency in (("Sam", "North"), ("sam", "South"))
    ]
    labels = told_apart(*ids, camp.walk_up("Kim"))
    assert labels == ["Sam (Agency: North)", "sam (Agency: South)", "Kim"]


def test_the_detail_is_one_that_tells_all_of_them_apart(camp):
    details = (("North", "Tac 1"), ("North", "Tac 2"), ("South", ""))
    ids = [camp.walk_up("Sam", agency=agency, contact=contact) for agency, contact in details]
    assert told_apart(*ids) == [f"Sam (Phone or radio: {c})" for c in ("Tac 1", "Tac 2", "none")]


def test_cards_with_no_difference_that_would_show_are_numbered(camp):
    agency = "Greater Sample County Fire Protection District, Station"
    first, second = (camp.walk_up("Sam", agency=f"{agency} {n}") for n in (1, 2))
    assert told_apart(second, first) == ["Sam (check-in 2 of 2)", "Sam (check-in 1 of 2)"]


def test_two_cards_are_compared_by_what_differs(camp):
    cards = [Resource.get_by_id(camp.walk_up("Sam", contact=each)) for each in ("Tac 1", "")]
    assert differences.between(cards) == [("Phone or radio", ["Tac 1", ""])]


def test_the_lists_to_choose_from_tell_them_apart(camp):
    north, _ = (camp.member("Sam", agency=agency) for agency in ("North", "South"))
    supervisor = camp.staff("supervisor")
    supervisor.do("rating", resource=north.resource, **MET)
    pages = (
        supervisor.html("ratings/new"),
        supervisor.html("entry/supervisor.take_on"),
        camp.chief.html("demob/start"),
        camp.chief.html("entry/demob.release_now"),
    )
    for page in pages:
        assert ("Sam (Agency: North)" in page, "Sam (Agency: South)" in page) == (True, True)
