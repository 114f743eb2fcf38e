from datetime import timedelta

import pytest

from fieldapp.core import clock
from fieldapp.journal.models import Entry
from fieldapp.site.practice import loader, roles


@pytest.mark.repeats_sql
def test_it_is_an_exercise_with_resources_at_every_stage(browse):
    loader.load()
    chief = browse().scan(roles.link("planning_chief"))
    assert "Exercise" in chief.says
    for page, says in {
        "arrivals": "To confirm ( 2 ) A-4 Helicopter 601",
        "logs": "E-13 Strike Team 9610",
        "ratings/all": "C. Johnson",
        "demob": "Supply Unit Signed",
        "demob/finished": "A-1 Airtanker 73 Released",
    }.items():
        assert says in chief.scan(f"/i/practice/{page}").says


@pytest.mark.repeats_sql
def test_it_is_loaded_once_through_entries_dated_around_today(app):
    loader.load()
    times = [each.happened_at for each in Entry.select()]
    assert clock.now() - timedelta(days=3) < min(times) < max(times) < clock.now()
    assert loader.load().journal_length == len(times)


def test_only_its_owner_lists_the_roles_and_each_opens(browse):
    assert browse().scan("/practice").reply.status_code == 403
    assert browse().scan("/practice/planning_chief/guess").reply.status_code == 404
    owner = browse().scan(roles.link(roles.OWNER))
    listing = owner.page
    for role in roles.ROLES:
        assert roles.link(role.key) in listing
        assert "Switch role" in owner.scan(roles.link(role.key)).scan("/i/practice/more").says
