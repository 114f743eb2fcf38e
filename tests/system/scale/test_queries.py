"""No page asks the database more often because its list is longer."""

import inspect

import pytest

from fieldapp.core import db
from fieldapp.core.cache import memoized
from fieldapp.core.incidents import board_cache
from fieldapp.site.home import waiting
from fieldapp.web import templating
from tests.support import access, incident
from tests.support.people import PASSED, Person, entry

# The most queries that a page may make, unless its feature's access.py gives it `most_queries`.
USUAL = 24
# Every page also finds what waits for its reader, for the counts on the tabs. Those queries are
# counted apart. Most of them fill caches that all readers share until the board next changes.
FOR_THE_TABS = 22


def trouble(sample):
    """Rows for the lists that a smooth incident leaves empty."""
    chief = sample.camp.chief
    for first in range(0, len(sample.phones), incident.PHONES):
        some = sample.phones[first : first + incident.PHONES]
        some[10].refused("log", text="")
        some[40].do("log", text="After release")
        some[11].do("log.roster", roster_name="Sample")
        chief.do(
            "inspection",
            resource=some[3].resource,
            **PASSED | {"item_8": "fail", "comment_8": "Worn"},
        )
        chief.do("checkin.turn_away", resource=some[12].resource, reason="Not ordered")
        chief.do("station.add", name=f"Base {first}", kind="base")
        chief.do("position.grant", member=some[13].id, position="time")
        chief.do("invitation", position="time")
        team = chief.do(
            "team.form", kind="task_force", leader=some[14].resource, resource=some[4].resource
        )
        chief.do("team.disband", team=team)
        chief.do(
            "release.approve", release_list=chief.do("release.propose", resource=some[15].resource)
        )
        chief.do("demob.hold", resource=some[1].resource, unit="supply", reason="Radio")
        chief.do(
            "supervisor.assign",
            resource=some[16].resource,
            supervisor=sample.staff["supervisor"].id,
        )
        sample.camp.arrival(f"Sample Leader {first + 17}", order_number=f"X-{first // 25}")
        sample.camp.arrival(
            f"Team {first}", kind="strike_team", unit_name="Engine", unit_kind="engine"
        )
        sample.camp.phone().send(entry("log", {"text": "Not checked in"}))
        second_thoughts(sample.camp, some, first)


def second_thoughts(camp, some, n):
    """A crew that is in twice, one that was merged and is leaving, and one that changed hands."""
    chief = camp.chief
    crews = [
        camp.walk_up(f"Boss {name}", kind="crew", identifier=name, person_name=f"Hand {name}")
        for name in (f"Twice {n}", f"Twice {n}", f"Merged {n}", f"Merged {n}")
    ]
    chief.do("demob.start", resource=crews[3])
    chief.do("checkin.merge", resource=crews[3], into=crews[2])
    chief.do("checkin.turn_away", resource=crews[3], reason="In twice")
    chief.do("team.hand_over", resource=some[5].resource, name=f"Relief {n}")
    chief.do("position.grant", name=f"Liaison {n}", position="liaison")


def counts(sample, client, monkeypatch):
    """The number of queries by each page's label, and by that label followed by " tabs"."""
    found, find_todos = {}, inspect.unwrap(waiting.todos)

    @memoized
    def counted_todos(actor):
        before = len(asked)
        todos = find_todos(actor)
        found[f"{label} tabs"] = len(asked) - before
        return todos

    monkeypatch.setattr(waiting, "todos", counted_todos)
    for label, person, path in incident.pages(sample):
        reader, asked = Person(client, person.token), []
        reader.headers = person.headers
        # Count with the caches empty, as they are after a change to the board.
        board_cache._values_by_incident.forget()
        templating._fragments.forget()
        db.database.query_hooks.append(asked.append)
        reader.fetch(path)
        db.database.query_hooks.clear()
        found[label] = len(asked) - found.get(f"{label} tabs", 0)
    return found


@pytest.mark.long
@pytest.mark.repeats_sql
def test_three_times_the_rows_take_no_more_queries(app, server, monkeypatch):
    server.start()
    client, found = app.test_client(use_cookies=False), []
    for fifties in (1, 3):
        sample = incident.build(server.camp(), fifties, days=2, entries=0)
        trouble(sample)
        # The first request for a page may fill caches, so it is not counted.
        counts(sample, client, monkeypatch)
        found.append(counts(sample, client, monkeypatch))
    small, big = found
    assert {label: (small[label], n) for label, n in big.items() if n > small[label]} == {}
    tabs = {label: FOR_THE_TABS for label in big if label.endswith(" tabs")}
    limits = access.merged("most_queries") | tabs
    over = {label: n for label, n in big.items() if n > limits.get(label, USUAL)}
    assert not over, f"Make fewer queries, or set `most_queries` in the feature's access.py: {over}"

    paths = {path.partition("?")[0] for _, _, path in incident.pages(sample)}
    routes = app.url_map.bind("localhost")
    full = (path if path.startswith("/") else f"/i/{sample.camp.id}/{path}" for path in paths)
    looked_at = {routes.match(path)[0] for path in full}
    pages = {
        rule.endpoint: app.view_functions[rule.endpoint]
        for rule in app.url_map.iter_rules()
        if "incident_id" in rule.arguments and "GET" in rule.methods and "." not in rule.rule
    }
    missed = {endpoint: view for endpoint, view in pages.items() if endpoint not in looked_at}
    how = "add the path of {name} to `phone_pages`, `desk_pages` or `other_pages`"
    access.assert_complete(access.merged("unmeasured"), missed, how)
