import io

import pytest

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.site.exports import catalog, package
from tests.site.exports.test_package import opened
from tests.support.people import entry

SECRET = "Sprainedankle"


@pytest.fixture
def logged(camp):
    """Secret entries of every outcome: applied, late, refused, flagged for its clock, and held."""
    claims, lost = camp.staff("claims"), camp.staff("medical")
    for number, field in (("226", "name"), ("227", "claim")):
        row = claims.do(f"{number}.entries", **{field: SECRET})
        claims.do("form.sign", number=number)
        claims.do(f"{number}.entries", row=row, status=SECRET)
        claims.do(
            "form.remove",
            number=number.upper(),
            table="entries",
            row=claims.do(f"{number}.entries", **{field: SECRET}),
        )
        claims.refused(f"{number}.entries", status=SECRET)
        claims.send(entry(f"{number}.entries", {field: SECRET}), sent_at="1970-01-01T00:00:00Z")
    camp.chief.do("device.revoke", device=lost.id)
    lost.send(entry("226.entries", {"name": SECRET}))
    return row


def packaged(person):
    made = io.BytesIO()
    package.write(Actor.for_member(Member.get_by_id(person.id)), made, lambda *_: None)
    return opened(made.getvalue())


def test_the_planning_chief_finds_nothing_of_them_on_any_page_list_or_package(camp, logged):
    chief = camp.chief
    chief.do("after-action.injuries", text="None to name")
    paths = ["", "forms", "review", "review/late", "review/phones", "timeline", "planning"]
    paths += [f"forms/{number}{suffix}" for number in DEFINITIONS for suffix in ("", "/mine")]
    paths += [
        "forms/226.pdf",
        f"entry/227.entries?row={logged}",
        f"/api/v1/incidents/{camp.id}/entries",
    ]
    paths += [f"lists/{name}.csv" for name in catalog.tables()]
    assert [path for path in paths if SECRET.encode() in chief.get(path).data] == []
    assert chief.get("forms/226").status_code == 403
    assert "Injury log" not in chief.reads("forms")
    assert chief.refused("form.copy", number="226")
    for person in (chief, camp.staff("documentation")):
        files = packaged(person)
        assert [name for name, words in files.items() if SECRET in words or "-22" in name] == []


def test_the_commander_has_them_in_the_package(camp, logged):
    files = packaged(camp.staff("incident_commander"))
    folders = {name.rpartition("/")[0] for name, words in files.items() if SECRET in words}
    assert {"pdf/ics-226", "pdf/ics-227"} <= folders
    assert all("CONFIDENTIAL" in words for name, words in files.items() if "ics-226" in name)


def test_an_injury_sent_under_a_misspelled_kind_is_as_confidential(camp):
    camp.staff("claims").attempt("226.entry", name="Sample Patient")
    assert "Sample Patient" in camp.staff("incident_commander").reads("review")
    assert "Sample Patient" not in camp.chief.reads("review")
