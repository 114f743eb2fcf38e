"""Releases with no sign-offs: signing out of a small incident, and a chief who works alone."""

import io
import re
import zipfile
from datetime import datetime, timedelta
from itertools import permutations

import pytest
import time_machine

from fieldapp.field.demob.models import Checkout
from fieldapp.resources.models import Resource
from tests.support import counts
from tests.support.pdf import Pdf
from tests.support.people import PASSED, ago, entry, now
from tests.support.server import eventually

RELEASE, RECALL = "demob.release_now", "demob.recall"


@pytest.fixture
def camp(camp):
    camp.chief.do("incident.edit", small="yes", auto_confirm="yes")
    return camp


@pytest.fixture
def ames(camp):
    return camp.arrival("Ames", at=ago(hours=3))


@pytest.fixture
def crew(camp):
    listed = {"person_name": ["Bell", "Cole"], "at": ago(hours=3)}
    return camp.arrival("Olsen", kind="crew", identifier="Crew 1", **listed)


@pytest.fixture
def offline(camp):
    """Moves an hour on, and gives a way to save entries so many minutes ago, with no signal."""
    later = datetime.fromisoformat(now()) + timedelta(hours=1)
    travel = time_machine.travel(later)

    def begin():
        known = camp.chief.sync([]).json["seq"]
        travel.start()
        return lambda minutes, kind, **fields: entry(
            kind, fields, made_at=ago(minutes=minutes), known=known
        )

    yield begin
    travel.stop()


def gone(camp):
    return {name for name, each in camp.chief.resources().items() if each["status"] == "released"}


def left_at(name):
    return Resource.get(Resource.name == name).released_at


def saved_at(saved):
    return datetime.fromisoformat(saved["made_at"])


def hours(camp):
    return {row["Name"]: row["Hours"] and float(row["Hours"]) for row in camp.chief.table("hours")}


def test_someone_signs_themselves_out_with_their_hours(camp, ames):
    assert "Sign me out" in ames.sees("")
    ames.do(RELEASE)
    assert (gone(camp), counts.here(camp), hours(camp)) == ({"Ames"}, 0, {"Ames": 3.0})
    assert re.search(r"Signed out \w+ \d{4} 3\.0 hours Undo", ames.sees(""))
    assert ames.refused(RELEASE) == {"resource": ["Ames has already left the incident"]}


def test_a_leader_signs_out_the_crew_or_one_of_it(camp, crew):
    crew.do(RELEASE, resource=camp.chief.resources()["Bell"]["id"], at=ago(hours=1))
    assert (gone(camp), counts.here(camp)) == ({"Bell"}, 2)
    crew.do(RELEASE)
    assert (gone(camp), counts.here(camp)) == ({"Crew 1", "Bell", "Cole"}, 0)
    assert hours(camp) == {"Olsen": 3.0, "Bell": 2.0, "Cole": 3.0}


def test_nobody_signs_out_someone_else_or_takes_back_their_sign_out(camp, ames, crew):
    assert "resource" in crew.refused(RELEASE, resource=ames.resource)
    assert "resource" in crew.refused(RELEASE, resource=[crew.resource, ames.resource])
    assert "release" in crew.refused(RECALL, release=ames.do(RELEASE))
    assert "release" in crew.refused(RECALL, release=camp.chief.do(RELEASE, resource=crew.resource))
    assert counts.here(camp) == 0


def test_an_unconfirmed_arrival_cannot_sign_out(camp):
    camp.chief.do("incident.edit", auto_confirm="no")
    arrival = camp.arrival("Ames")
    arrival.refused(RELEASE)
    assert gone(camp) == set()


@pytest.mark.parametrize(
    ("at", "message"), [({"hours": 4}, "after they checked in"), ({"hours": -2}, "has passed")]
)
def test_a_time_outside_the_stay_is_refused(ames, at, message):
    assert message in ames.refused(RELEASE, at=ago(**at))["at"][0]


def test_ticking_nobody_does_not_release_the_sender(camp):
    demob = camp.staff("demob")
    assert '<input type="hidden" name="resource" value=""' in demob.html(f"entry/{RELEASE}")
    assert "Tick who is leaving" in demob.refused(RELEASE, resource="")["resource"][0]


def test_undo_and_then_signing_out_again(camp, ames):
    first = ames.do(RELEASE, at=ago(hours=1))
    ames.do(RECALL, release=first, resource=ames.resource)
    assert (gone(camp), counts.here(camp), hours(camp)) == (set(), 1, {"Ames": ""})
    assert "cancelled" not in ames.reads("check-out").lower()
    assert "Just finished" not in camp.chief.reads("demob")
    assert "undone already" in ames.refused(RECALL, release=first)["checkout"][0]
    second = ames.do(RELEASE)
    ames.refused(RECALL, release=first)
    assert (gone(camp), hours(camp)) == ({"Ames"}, {"Ames": 3.0})
    assert f'name="release" value="{second}"' in ames.html("")


def test_a_recall_has_to_name_a_release_and_someone_on_it(camp, ames, crew):
    release = ames.do(RELEASE)
    assert "release" in camp.chief.refused(RECALL, release=ames.resource)
    errors = camp.chief.refused(RECALL, release=release, resource=crew.resource)
    assert errors == {"resource": ["That entry did not release Crew 1"]}


def test_release_everyone_and_its_undo(camp, ames, crew):
    demob, early = camp.staff("demob", "Dee"), camp.arrival("Early")
    early.do(RELEASE)
    assert "Release everyone" in demob.reads("here")
    boxes = re.findall(r'<input type="checkbox" name="resource"[^>]*>', demob.html("here"))
    ticked = [re.search(r'value="(.*?)"', box)[1] for box in boxes if " checked" in box]
    assert (len(boxes), set(ticked)) == (3, {ames.resource, crew.resource})
    release = demob.do(RELEASE, resource=ticked)
    assert counts.here(camp) == 1
    demob.do(RECALL, release=release)
    assert (gone(camp), counts.here(camp)) == ({"Early"}, 5)


def test_the_rest_come_back_after_one_was_brought_back(camp, ames, crew):
    release = camp.chief.do(RELEASE, resource=[ames.resource, crew.resource])
    camp.chief.do(RECALL, release=release, resource=ames.resource)
    assert gone(camp) == {"Crew 1", "Bell", "Cole"}
    camp.chief.do(RECALL, release=release)
    assert gone(camp) == set()


@pytest.mark.parametrize("order", [1, -1])
def test_a_part_that_is_named_with_its_crew_leaves_and_returns_with_it(camp, crew, order):
    bell = camp.chief.resources()["Bell"]["id"]
    release = camp.chief.do(RELEASE, resource=[crew.resource, bell][::order])
    assert [row["Resource"] for row in camp.chief.table("check-outs")] == ["Crew 1"]
    camp.chief.do(RECALL, release=release)
    assert (gone(camp), camp.chief.resources()["Bell"]["parent"]) == (set(), crew.resource)


def test_whoever_is_checking_out_or_unsafe_is_skipped(camp, ames, crew):
    engine = camp.walk_up("Ruiz", kind="engine", identifier="Engine 1")
    camp.chief.do("inspection", resource=engine, **PASSED | {"item_8": "fail"})
    camp.chief.do("demob.start", resource=camp.chief.resources()["Bell"]["id"])
    assert "is checking out" in crew.refused(RELEASE)["resource"][0]
    assert "repaired first" in camp.chief.refused(RELEASE, resource=engine)["resource"][0]
    camp.chief.do(RELEASE, resource=[engine, crew.resource, ames.resource])
    assert gone(camp) == {"Ames"}


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_releases_the_one_saved_first_gives_the_time(camp, ames, offline, order):
    save = offline()
    own, chiefs = save(40, RELEASE), save(20, RELEASE, resource=ames.resource)
    for person, saved in [(ames, own), (camp.chief, chiefs)][::order]:
        assert person.statuses(saved) == ["applied"]
    assert (left_at("Ames"), Checkout.select().count()) == (saved_at(own), 1)
    assert counts.conflicts(camp.chief) == []
    assert "You were released" in ames.sees("")


@pytest.mark.parametrize("undoer", ["ames", "chief"])
@pytest.mark.parametrize("minutes", [(40, 30), (30, 40)])
@pytest.mark.parametrize("order", [p for p in permutations("ouk") if p.index("o") < p.index("u")])
def test_an_undo_leaves_standing_a_release_that_it_knew_nothing_of(
    camp, ames, offline, undoer, minutes, order
):
    one, other = (ames, camp.chief) if undoer == "ames" else (camp.chief, ames)
    save = offline()
    own, kept = (save(each, RELEASE, resource=ames.resource) for each in minutes)
    undo = save(10, RECALL, release=own["id"], resource=ames.resource)
    for person, saved in map({"o": (one, own), "u": (one, undo), "k": (other, kept)}.get, order):
        assert person.statuses(saved) == ["applied"]
    assert (gone(camp), left_at("Ames")) == ({"Ames"}, saved_at(kept))
    other.do(RECALL, release=kept["id"])
    assert (gone(camp), counts.here(camp)) == (set(), 1)


def test_demob_brings_back_someone_whom_two_phones_released(camp, ames, offline):
    save = offline()
    own = save(40, RELEASE)
    ames.send(own)
    camp.chief.send(save(20, RELEASE, resource=ames.resource))
    camp.chief.do(RECALL, release=own["id"], resource=ames.resource)
    assert gone(camp) == set()


@pytest.mark.parametrize("order", [1, -1])
def test_someone_who_left_before_their_crew_keeps_their_own_time(camp, crew, offline, order):
    dunn = camp.arrival("Dunn", team=crew.team_code())
    assert camp.chief.resources()["Dunn"]["parent"] == crew.resource
    save = offline()
    own, crews = save(40, RELEASE), save(20, RELEASE)
    for person, saved in [(dunn, own), (crew, crews)][::order]:
        assert person.statuses(saved) == ["applied"]
    assert (left_at("Dunn"), left_at("Bell")) == (saved_at(own), saved_at(crews))
    crew.do(RECALL, release=crews["id"])
    assert gone(camp) == {"Dunn"}


def test_the_undo_of_a_check_out_takes_back_a_direct_release(camp, ames):
    ames.do(RELEASE)
    camp.chief.do("demob.undo", resource=ames.resource)
    assert (gone(camp), counts.here(camp)) == (set(), 1)
    assert "Go next to" not in ames.reads("")
    errors = camp.chief.refused("demob.undo", resource=ames.resource)
    assert "undone already" in errors["checkout"][0]
    camp.release(ames.resource)
    assert gone(camp) == {"Ames"}


def test_growing_into_a_full_incident_loses_nothing(camp, ames, crew):
    crew.do("log", text="Searched the creek")
    ames.do(RELEASE)
    before = camp.chief.resources(), hours(camp), camp.chief.table("check-outs")
    camp.chief.do("incident.edit", small="no")
    assert (camp.chief.resources(), hours(camp), camp.chief.table("check-outs")) == before
    assert "Searched the creek" in crew.reads("log")
    assert "Sign us out" not in crew.reads("")
    assert "Ask for release instead" in crew.refused(RELEASE)["resource"][0]


def test_a_sign_out_that_was_saved_before_it_grew_is_held(camp, ames, offline):
    saved = offline()(30, RELEASE)
    camp.chief.do("incident.edit", small="no")
    assert ames.statuses(saved) == ["waiting"]
    assert (gone(camp), "Ames" in camp.chief.reads("review")) == (set(), True)
    camp.chief.do("entry.accept", entry=saved["id"])
    assert (ames.statuses(saved), left_at("Ames")) == (["applied"], saved_at(saved))


def test_a_chief_alone_releases_directly_until_a_signer_is_appointed(camp, ames):
    camp.chief.do("incident.edit", small="no")
    assert "Release everyone" in camp.chief.reads("here")
    camp.staff("supply")
    listed = camp.chief.reads("here")
    assert ("Release everyone" in listed, "Start check-out" in listed) == (False, True)


def test_a_hundred_are_released_at_once_and_no_more(camp):
    fields = {"station": camp.station, "agency": "Sample Fire", "self": "no"}
    sent = [entry("checkin", fields | {"name": f"Searcher {n}"}) for n in range(101)]
    camp.chief.send(*sent)
    ids = [each["id"] for each in sent]
    assert "100 at most" in camp.chief.refused(RELEASE, resource=ids)["resource"][0]
    release = camp.chief.do(RELEASE, resource=ids[:100])
    assert counts.on_home(camp) == 1
    camp.chief.do(RECALL, release=release)
    assert counts.on_home(camp) == 101


def test_the_221_says_how_they_left(camp, ames, crew):
    ames.do(RELEASE)
    camp.chief.do(RELEASE, resource=crew.resource)
    own = Pdf.at(ames, f"demob/{ames.resource}/221.pdf")
    assert own.missing("Ames", "Signed out on their own phone.") == []
    assert not re.search("NOT RELEASED|AMENDED|CANCELLED", own.text)
    assert "Released with no sign-offs." in Pdf.at(crew, f"demob/{crew.resource}/221.pdf").text


@pytest.mark.files
def test_the_package_has_the_221_and_the_hours(camp, ames):
    ames.do(RELEASE)
    chief = camp.chief
    token = {"_token": chief.form_token()}
    chief.client.post(f"/i/{camp.id}/documentation", data=token, headers=chief.headers)
    eventually(lambda: "It is ready" in chief.reads("documentation"))
    with zipfile.ZipFile(io.BytesIO(chief.fetch("documentation/package.zip"))) as package:
        [sheet] = [name for name in package.namelist() if re.search(r"221.*\.pdf", name)]
        assert "Signed out on their own phone." in Pdf(package.read(sheet)).text
        [listed] = [name for name in package.namelist() if re.search(r"(?i)hours.*\.csv", name)]
        assert re.search(r"Ames,.*,3(\.0+)?,", package.read(listed).decode())
