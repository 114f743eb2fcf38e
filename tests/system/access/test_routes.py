"""Every route, as every role, as a member of another incident and as a stranger."""

import re
from html.parser import HTMLParser

import pytest

from fieldapp.core.access import devices
from fieldapp.core.access.models import Device
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.journal.kinds import KINDS
from tests.support import desk
from tests.support.cast import (
    CHIEFS,
    DEMOB,
    DOCUMENTATION,
    INSPECTORS,
    JOINED,
    MEMBERS,
    OVERSEERS,
    RECORDERS,
    REVIEWERS,
    STAFF,
    TRACKERS,
    Cast,
)

EVERYONE = JOINED | {"outsider", "stranger"}
# These need a password or a code that no role on an incident has.
NOBODY = set()
SUPERVISORS = OVERSEERS | {"leader"}
OPEN_TO = {
    **dict.fromkeys(("app.front_door", "app.health", "app.no_signal", "app.manifest"), EVERYONE),
    **dict.fromkeys(("assets.file", "assets.worker", "admin.sign_in"), EVERYONE),
    **dict.fromkeys(("posters.poster", "posters.typed_code", "joining.join"), EVERYONE),
    **dict.fromkeys(("admin.incidents", "admin.new_incident", "admin.appoint"), NOBODY),
    **dict.fromkeys(("admin.setup", "admin.colleagues"), NOBODY),
    **dict.fromkeys(("practice.roles", "practice.become"), NOBODY),
    **dict.fromkeys(("home.page", "home.outbox", "app.offline_list", "entries.blank"), JOINED),
    **dict.fromkeys(("checkin.own_check_in", "checkin.own_card", "activity.own_log"), JOINED),
    **dict.fromkeys(("demob.own", "ratings.mine"), MEMBERS),
    **dict.fromkeys(("api.entries", "resources_api.listing", "arrivals.listing"), STAFF),
    **dict.fromkeys(("demob.queue", "demob.finished"), STAFF),
    **dict.fromkeys(("checkin.card", "demob.sheet"), STAFF | {"leader"}),
    **dict.fromkeys(("arrivals.arrivals", "arrivals.walk_up"), RECORDERS),
    **dict.fromkeys(("settings.stations", "settings.poster"), RECORDERS),
    **dict.fromkeys(("settings.incident", "staffing.members", "staffing.invitation"), CHIEFS),
    **dict.fromkeys(("supervision.people", "ratings.new"), SUPERVISORS),
    "activity.overview": SUPERVISORS | DOCUMENTATION,
    "activity.kept_log": DOCUMENTATION | {"leader"},
    "activity.sheet": DOCUMENTATION | {"leader", "supervisor"},
    "ratings.overview": CHIEFS,
    "ratings.sheet": CHIEFS | {"leader", "supervisor"},
    "demob.start": DEMOB,
    **dict.fromkeys(("exports.mine", "exports.blank"), JOINED),
    **dict.fromkeys(("exports.table", "arrivals.pdf"), STAFF),
    "exports.overview": DOCUMENTATION,
    # Nobody here has made one. The package's own tests fetch it.
    "exports.package": NOBODY,
    "activity.pdf": DOCUMENTATION | {"leader", "supervisor"},
    "activity.period_pdf": SUPERVISORS | DOCUMENTATION,
    "demob.pdf": STAFF | {"leader"},
    "ratings.pdf": CHIEFS | {"leader", "supervisor"},
    "settings.poster_pdf": RECORDERS,
    **dict.fromkeys(("sync_health.entries", "sync_health.late", "sync_health.phones"), REVIEWERS),
    "sync_health.conflicts": REVIEWERS,
    "checkin.join_a_team": EVERYONE,
    **dict.fromkeys(
        ("board.page", "tcards.rack_pdf", "board.status_changes", "board.changes_pdf"), STAFF
    ),
    **dict.fromkeys(
        ("teams.listing", "rollcall.overview", "hours.daily_overview", "hours.last_days"), STAFF
    ),
    **dict.fromkeys(("vehicles.listing", "vehicles.pdf", "inspections.listing"), STAFF),
    **dict.fromkeys(("demob.leaving", "releases.pdf"), STAFF),
    **dict.fromkeys(("tcards.card", "tcards.pdf", "hours.sheet"), STAFF | {"leader"}),
    **dict.fromkeys(("inspections.pdf", "releases.page"), STAFF | {"leader"}),
    **dict.fromkeys(("orders.expected", "orders.upload"), RECORDERS),
    # A file is seen only by whoever chose it. The import's own tests open one.
    "orders.preview": NOBODY,
    "board.own": JOINED,
    **dict.fromkeys(("passes.own", "passes.scan", "home.phone"), JOINED),
    **dict.fromkeys(("passes.of_a_card", "passes.badges"), STAFF | {"leader"}),
    **dict.fromkeys(("passes.all_badges", "settings.links"), RECORDERS),
    "pad.page": EVERYONE,
    # Those whose browsers are nobody on this incident.
    "kiosk.page": {"outsider", "stranger"},
    "board.listed_places": TRACKERS,
    "inspections.new": INSPECTORS,
    "ratings.new_for_a_crew": SUPERVISORS,
    **dict.fromkeys(("desk.index", "desk.page", "desk.pdf", "attachments.file"), STAFF),
    **dict.fromkeys(("planning.overview", "planning.draft_pdf"), STAFF),
    **dict.fromkeys(("planning.whole", "planning.pdf", "planning.file"), MEMBERS),
    **dict.fromkeys(
        ("my_assignment.plan", "my_assignment.medical", "messages.own", "desk.kept"), MEMBERS
    ),
    **dict.fromkeys(("my_assignment.received", "desk.started"), STAFF | {"leader"}),
    "attachments.attach": CHIEFS,
    "channels.upload": desk.EDITORS["217a"],
    **dict.fromkeys(("messages.every", "afteraction.search"), DOCUMENTATION),
    "messages.pdf": DOCUMENTATION | {"leader", "supervisor"},
}
# Tried in test_kinds.py, the journal's tests and the administrators'.
POST_ONLY = {
    "api.sync",
    "api.new_device",
    "entries.post",
    "admin.sign_out",
    "exports.request_package",
}
POST_ONLY |= {"deliveries.note"}


@pytest.fixture
def cast(new_camp):
    return Cast(new_camp(), new_camp())


def address(app, endpoint, cast, **changed):
    values = {
        **{"incident_id": cast.camp.id, "key": cast.camp.id, "resource_id": cast.crew},
        **{"station_id": cast.station, "rating_id": cast.rating, "entry_id": cast.invitation},
        **{"kind": "log", "wanted": "any", "name": "js/main.js", "code": cast.camp.station},
        **{"number": "225" if endpoint == "ratings.pdf" else "214", "suffix": "csv"},
        **{"inspection_id": cast.inspection, "list_id": cast.proposed, "upload_id": cast.upload},
        **{"plan_id": cast.published, "file_id": cast.forms.file, "message_id": cast.message},
        **({"number": "202"} if endpoint.startswith(("desk.", "attachments.")) else {}),
        **({"code": cast.team_code} if endpoint == "checkin.join_a_team" else {}),
        **({"number": "309"} if endpoint == "desk.kept" else {}),
        **({"entry_id": cast.request} if endpoint == "desk.started" else {}),
        **({"name": "resources"} if endpoint == "exports.table" else {}),
        **({"code": cast.link.rpartition("/")[2]} if endpoint == "joining.join" else {}),
    }
    rule = next(app.url_map.iter_rules(endpoint))
    names = rule.arguments | ({"code"} if endpoint == "posters.typed_code" else set())
    filled = {name: changed.get(name, values[name]) for name in names}
    return app.url_map.bind("localhost").build(endpoint, filled, method="GET")


def browser_of(app, person):
    client = app.test_client()
    if person:
        cookie = devices.token(Device.get_by_id(person.id), devices.Use.READ)
        client.set_cookie(f"fieldapp-{person.incident}", cookie)
    return client


def test_every_route_has_a_guard_and_is_listed_here(app):
    assert set(app.view_functions) == set(OPEN_TO) | POST_ONLY
    assert all(hasattr(view, "guard") for view in app.view_functions.values())


def test_a_route_with_no_guard_is_closed(app):
    app.add_url_rule("/forgotten", view_func=lambda: "Private")
    assert app.test_client().get("/forgotten").status_code == 403


@pytest.mark.repeats_sql
def test_who_may_open_each_route(app, cast):
    for endpoint, allowed in OPEN_TO.items():
        opened = set()
        for role, person in {**cast.people, "stranger": None}.items():
            reply = browser_of(app, person).get(address(app, endpoint, cast))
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


@pytest.mark.parametrize("junk", ["\0", "’%\\_", "9" * 400, "-1", "0001-01-01T00:00:00+23:00"])
def test_a_malformed_address_never_gets_a_500(app, cast, junk):
    # A bad value for one of these ends the request early, so each is tried by itself.
    strict = [{name: junk} for name in ("period", "station", "replaces", "after", "paper", "day")]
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
            for each in [{}] if name else [query, *strict]:
                assert client.get(path, query_string=each).status_code < 500, (path, each)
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
    for number in DEFINITIONS:
        opened = {
            role
            for role, person in cast.people.items()
            if role != "outsider" and person.get(cast.forms.path(number)).status_code == 200
        }
        assert opened == desk.READERS.get(number, STAFF), number
