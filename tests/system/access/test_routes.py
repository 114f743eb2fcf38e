"""Every route, as every role, as a member of another incident and as a stranger."""

import re
from functools import cache
from html.parser import HTMLParser

import pytest
from werkzeug.datastructures import ImmutableMultiDict

from fieldapp.core.access import devices
from fieldapp.core.access.models import Device
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.journal.kinds import KINDS
from fieldapp.web import downloads
from fieldapp.web.printing import engine
from tests.support import access, desk
from tests.support.cast import Cast

OPEN_TO = access.merged("routes")


@pytest.fixture(autouse=True)
def _repeat_downloads_cheaply(monkeypatch):
    """These tests ask for each PDF dozens of times. Each request still gathers its own content.

    Only the first request for a big file starts a worker, and later ones make it in this process.
    Typst compiles the same content only once.
    """
    generate, seen = downloads._generate_and_send, set()

    def generate_here_if_seen(kind, name, source, arguments, *, in_subprocess):
        is_first = (key := (source, repr(arguments))) not in seen
        seen.add(key)
        return generate(kind, name, source, arguments, in_subprocess=in_subprocess and is_first)

    compile_once = cache(engine._compile)
    monkeypatch.setattr(downloads, "_generate_and_send", generate_here_if_seen)
    monkeypatch.setattr(engine, "_compile", lambda sheets: compile_once(tuple(sheets)))


@pytest.fixture
def cast(new_camp):
    return Cast(new_camp(), new_camp())


def address(app, endpoint, cast, **changed):
    given = access.merged("arguments", cast).get(endpoint, {})
    values = {"incident_id": cast.camp.id, "resource_id": cast.crew} | given
    names = next(app.url_map.iter_rules(endpoint)).arguments | given.keys()
    assert names <= values.keys(), f"Give {endpoint} its `arguments` in its feature's access.py"
    filled = {name: changed.get(name, values[name]) for name in names}
    return app.url_map.bind("localhost").build(endpoint, filled, method="GET")


def browser_of(app, person):
    client = app.test_client()
    if person:
        cookie = devices.token(Device.get_by_id(person.id), devices.Use.READ)
        client.set_cookie(f"fieldapp-{person.incident}", cookie)
    return client


def test_every_route_has_a_guard_and_is_listed(app):
    how = 'add "{name}" to `routes` with the roles that may open it, or else to `post_only`'
    access.assert_complete(OPEN_TO | access.merged("post_only"), app.view_functions, how)
    assert all(hasattr(view, "guard") for view in app.view_functions.values())


def test_a_route_with_no_guard_is_closed(app):
    app.add_url_rule("/forgotten", view_func=lambda: "Private")
    assert app.test_client().get("/forgotten").status_code == 403


@pytest.mark.long
@pytest.mark.repeats_sql
def test_who_may_open_each_route(app, cast):
    for endpoint, allowed in OPEN_TO.items():
        opened, path = set(), address(app, endpoint, cast)
        for role, person in {**cast.people, "stranger": None}.items():
            reply = browser_of(app, person).get(path)
            assert reply.status_code < 500, (endpoint, role)
            if reply.status_code < 400 and reply.location != "/admin/sign-in":
                opened.add(role)
        assert opened == allowed, endpoint


def test_another_incidents_records_are_not_found_through_ones_own(app, cast):
    outsider = cast.people["outsider"]
    for rule in app.url_map.iter_rules():
        if any(name.endswith("_id") for name in rule.arguments - {"incident_id"}):
            path = address(app, rule.endpoint, cast, incident_id=outsider.incident)
            assert outsider.get(path).status_code == 404, path


def test_each_token_is_good_for_its_own_use_only(cast):
    device, feed = Device.get_by_id(cast.camp.chief.id), f"/api/v1/incidents/{cast.camp.id}/entries"
    client, answers = cast.camp.client, {}
    for use in devices.Use:
        token = devices.token(device, use)
        headers = {"Authorization": f"Bearer {token}"}
        answers[use.name] = (
            client.get(feed, headers=headers).status_code,
            client.post("/api/v1/sync", json={"entries": []}, headers=headers).status_code,
            client.get(feed, headers={"Cookie": f"fieldapp-{cast.camp.id}={token}"}).status_code,
        )
    assert answers == {"READ": (401, 401, 200), "SEND": (403, 200, 401), "PROGRAM": (200, 200, 401)}
    assert cast.people["outsider"].get(feed).json["error"]


# PostgreSQL refuses what SQLite lets by: a NUL, a huge number and a negative offset.
JUNK = ["\0", "9" * 400, "-1"]
JUNK += [
    pytest.param(each, marks=pytest.mark.repeats_sql)
    for each in ("’%\\_", "0001-01-01T00:00:00+23:00")
]


@pytest.fixture
def names_read(app, monkeypatch):
    """A set that gains the name of each value that a view looks up in its query string."""
    found = set()

    class Watched(ImmutableMultiDict):
        def __getitem__(self, name):
            found.add(name)
            return super().__getitem__(name)

        def __contains__(self, name):
            found.add(name)
            return super().__contains__(name)

    monkeypatch.setattr(app.request_class, "parameter_storage_class", Watched)
    return found


@pytest.mark.long
@pytest.mark.parametrize("junk", JUNK)
def test_a_malformed_address_never_gets_a_500(app, cast, junk, names_read):
    # A bad value for one of these ends the request early. So they are sent together, and then each
    # by itself to any view that looked at one of them.
    strict = dict.fromkeys(("period", "station", "replaces", "after", "paper", "day"), junk)
    names = ("page", "q", "signed", "checkout", "_next", "code", "seen", "at", "resource")
    names += ("status", "kind", "agency", "call", "sheet", "row", "column_A", "encoding", "dates")
    names += ("plan", "name", "everyone", "number", "pick")
    query, client = dict.fromkeys(names, junk), browser_of(app, cast.camp.chief)
    for endpoint in OPEN_TO:
        rule = next(app.url_map.iter_rules(endpoint))
        for name in (
            "",
            *rule.arguments - {"suffix", *(["number"] if endpoint == "ratings.pdf" else [])},
        ):
            path = address(app, endpoint, cast, **{name: junk}).partition("?")[0]
            for each in [{}] if name else [query, strict]:
                names_read.clear()
                assert client.get(path, query_string=each).status_code < 500, (path, each)
            for key in strict if not name and names_read & strict.keys() else ():
                assert client.get(path, query_string={key: junk}).status_code < 500, (path, key)
    client = browser_of(app, cast.people["incident_commander"])
    for kind in KINDS:
        assert client.get(f"/i/{cast.camp.id}/entry/{kind}", query_string=query).status_code == 200


class Markup(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.ids = set(), set(), []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}
        self.ids += [value for name, value in attrs if name == "id"]


def test_what_people_type_stays_text_on_every_page(app, new_camp):
    cast = Cast(
        new_camp(), new_camp(), text="""'"></textarea></title><marquee onfinish=x>{{7*7}}"""
    )
    for role in ("incident_commander", "leader", "supervisor"):
        client = browser_of(app, cast.people[role])
        forms = (f"/i/{cast.camp.id}/{cast.forms.path(number)}" for number in DEFINITIONS)
        pages = re.findall(
            r'href="([^"]*page=[^"]*)"', client.get(address(app, "planning.whole", cast)).text
        )
        for endpoint in (*(address(app, each, cast) for each in OPEN_TO), *forms, *pages):
            reply = client.get(endpoint)
            if reply.mimetype == "text/html":
                page = Markup(reply.text)
                assert not {"marquee", "style"} & page.tags, endpoint
                assert not {"onfinish", "style"} & page.attributes, endpoint
                assert len(page.ids) == len(set(page.ids)), endpoint
                assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
                assert "unsafe" not in reply.headers["Content-Security-Policy"]


@pytest.mark.repeats_sql
def test_who_may_open_each_desk_form(cast):
    for number, form in desk.expected_forms().items():
        opened = {
            role
            for role, person in cast.people.items()
            if role != "outsider" and person.get(cast.forms.path(number)).status_code == 200
        }
        assert opened == form.readers, number
