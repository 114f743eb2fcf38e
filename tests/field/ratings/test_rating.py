import pytest

from fieldapp.core.access.permissions import POSITIONS
from tests.support.pdf import Pdf
from tests.support.people import MET, SATISFACTORY, STROKES

SECRET = "Confidential sample remark"


@pytest.fixture
def rated(camp):
    return camp.member("Sam Sample", position="SOFR", home_unit="Ryan", home_address="1 Main St")


@pytest.fixture
def rater(camp, rated):
    return camp.supervisor_of(rated)


def rate(rater, rated, **more):
    return rater.do("rating", resource=rated.resource, remarks=SECRET, **MET | more)


def finds_it(person, rating, rated):
    pages = [f"ratings/{rating}", "ratings", "ratings/all", "review", "", "demob", "people"]
    pages += [f"{each}/{rated.resource}" for each in ("resources", "demob", "logs")]
    pages += [f"ratings/new?replaces={rating}", f"/api/v1/incidents/{person.incident}/entries"]
    pages += [f"lists/{name}.csv" for name in ("ratings", "crew-ratings", "refused", "late")]
    pages += [f"cards/{rated.resource}", f"ratings/crew?replaces={rating}"]
    printed = any(person.get(f"ratings/{rating}/{n}.pdf").status_code == 200 for n in (224, 225))
    return printed or any(SECRET in person.get(page).text for page in pages)


def test_every_factor_needs_an_answer(rater, rated):
    errors = rater.refused("rating", resource=rated.resource, **MET | {"factor_15": ""})
    assert errors == {"factor_15": ["Rate “Adaptability and attitude”, or choose N/A"]}
    assert rater.refused("rating", resource=rated.resource, **MET | {"factor_11": "6"})


@pytest.mark.parametrize("score", ["1", "2"])
def test_a_low_score_needs_remarks(rater, rated, score):
    low = MET | {"factor_23": score}
    assert list(rater.refused("rating", resource=rated.resource, **low)) == ["remarks"]
    rate(rater, rated, **low)


def test_the_header_is_filled_from_check_in_and_the_incident(camp, rater, rated):
    camp.chief.do("incident.edit", number="MT-1", agency="FNF", complexity="2", definition="Flood")
    page = rater.reads(f"ratings/{rate(rater, rated, factor_12='N/A')}")
    header = ("Sam Sample", "MT-1", "Ryan, 1 Main St", "FNF", "SOFR", "level 2", "Flood")
    assert all(text in page for text in (*header, "results N/A"))


def test_nobody_rates_themselves_or_a_stranger(camp, rater):
    commander = camp.staff("incident_commander")
    assert (
        "themselves"
        in commander.refused("rating", resource=commander.resource, **MET)["resource"][0]
    )
    stranger = camp.member("Kim Sample")
    commander.do("supervisor.take_on", resource=stranger.resource)
    assert rater.refused("rating", resource=stranger.resource, **MET)


def test_a_leader_rates_their_people_once_the_team_is_confirmed(camp):
    leader = camp.arrival("Olsen", kind="crew", identifier="Crew 1", person_name=["Ames"])
    ames = camp.chief.resources()["Ames"]["id"]
    assert leader.refused("rating", resource=ames, **MET)
    camp.chief.do("checkin.confirm", resource=leader.resource)
    leader.do("rating", resource=ames, **MET)


def test_the_rated_person_sees_it_once_shared_and_signs_on_their_own_phone(camp, rater, rated):
    rating = rate(rater, rated)
    assert not finds_it(rated, rating, rated)
    assert rated.refused("rating.acknowledge", rating=rating)
    rater.do("rating.discuss", rating=rating, discussion="share")
    assert SECRET in rated.reads("ratings")
    rated.do("rating.acknowledge", rating=rating, signature=STROKES)
    assert "Discussed and signed" in camp.chief.reads("ratings/all")


def test_they_can_sign_on_the_raters_phone_or_decline(camp, rater, rated):
    here = {"resource": rated.resource, "discussion": "here", **MET}
    assert list(rater.refused("rating", **here)) == ["their_signature"]
    rating = rater.do("rating", their_signature=STROKES, **here)
    assert "Sam Sample , Signed on Sample supervisor’s phone" in rater.reads(f"ratings/{rating}")
    assert f'value="{STROKES}"' not in rater.html("ratings/new")
    rate(rater, rated, discussion="declined")
    assert "Declined to sign" in camp.chief.reads("ratings/all")


@pytest.mark.repeats_sql
def test_only_the_chief_and_the_commander_see_someone_elses(camp, rater, rated):
    rating = rate(rater, rated, discussion="share")
    rater.refused("rating", resource=rated.resource, remarks=SECRET)
    rater.refused("ratings", resource=rated.resource, remarks=SECRET)
    seen_by = {key for key in POSITIONS if finds_it(camp.staff(key), rating, rated)}
    assert seen_by == {"planning_chief", "incident_commander"}
    assert not finds_it(camp.member("Kim Sample"), rating, rated)


def test_a_chief_does_not_see_their_own_before_it_is_shared(camp):
    chief, commander = camp.staff("planning_chief"), camp.staff("incident_commander")
    commander.refused("rating", resource=chief.resource, remarks=SECRET)
    assert not finds_it(chief, rate(commander, chief), chief)


def test_a_merge_shows_a_rating_to_nobody_new(camp, rater, rated):
    rating = rate(rater, rated, discussion="share")
    recorder = camp.staff("recorder")
    recorder.do("checkin.merge", resource=rated.resource, into=recorder.resource)
    assert not finds_it(recorder, rating, rated)


def test_an_amended_rating_keeps_the_first(camp, rater, rated):
    first = rate(rater, rated)
    second = rate(rater, rated, replaces=first, factor_11="5")
    assert "Replaced" in camp.chief.reads(f"ratings/{first}")
    assert "Amended" in camp.chief.reads(f"ratings/{second}")
    assert camp.chief.refused("rating", resource=rated.resource, replaces=second, **MET)


def test_amending_twice_from_an_old_page_leaves_one_standing(camp, rater, rated):
    first = rate(rater, rated)
    assert "already rated by you" in rater.reads("ratings/new")
    for _ in range(2):
        rate(rater, rated, replaces=first)
    assert camp.chief.reads("ratings/all").count("Sam Sample") == 1


def test_a_desk_note_about_a_rating_is_as_confidential_as_the_rating(camp):
    chief, commander = camp.staff("planning_chief"), camp.staff("incident_commander")
    refused = commander.attempt("rating", resource=chief.resource)["id"]
    commander.do("entry.dismiss", entry=refused, note=SECRET)
    assert not finds_it(chief, refused, chief)


@pytest.mark.repeats_sql
def test_a_crews_rating_is_as_confidential_as_a_persons(camp):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1", personnel="20")
    rater, fields = camp.supervisor_of(crew), {"resource": crew.resource, "individuals": SECRET}
    rater.refused("rating.crew", **fields)
    rating = rater.do("rating.crew", **fields, **SATISFACTORY)
    seen_by = {key for key in POSITIONS if finds_it(camp.staff(key), rating, crew)}
    assert seen_by == {"planning_chief", "incident_commander"}
    assert not finds_it(crew, rating, crew)
    rater.do("rating.discuss", rating=rating, discussion="share")
    crew.do("rating.acknowledge", rating=rating)
    printed = Pdf.at(crew, f"ratings/{rating}/224.pdf")
    assert printed.missing("Crew 1", "Olsen", "Safe practice", SECRET) == []
    assert "adapted" in printed.text.lower()


def test_a_crew_that_needs_to_improve_is_told_where(camp):
    crew = camp.member("Olsen", kind="crew", personnel="20")
    low = {"resource": crew.resource, **SATISFACTORY, "factor_gear": "improve"}
    assert list(camp.chief.refused("rating.crew", **low)) == ["areas"]
    camp.chief.do("rating.crew", areas="Saws came dull", **low)


def test_a_rating_that_was_replaced_unsigned_asks_for_no_signature(rater, rated):
    first = rate(rater, rated, discussion="share")
    second = rate(rater, rated, replaces=first, discussion="share")
    assert rated.sees("").count("Read and sign your rating") == 1
    rated.do("rating.acknowledge", rating=second)
    assert "Read and sign your rating" not in rated.reads("")


def test_a_ratings_history_outlasts_a_merge(camp, rater, rated):
    rating = rate(rater, rated)
    before = camp.chief.reads(f"ratings/{rating}").count("Sample supervisor")
    camp.chief.do("checkin.merge", resource=rated.resource, into=camp.walk_up("Sam Sample"))
    assert camp.chief.reads(f"ratings/{rating}").count("Sample supervisor") == before
