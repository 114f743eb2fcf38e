from contextlib import closing

import pytest
from hypothesis import settings
from jinja2 import FileSystemBytecodeCache
from playwright.sync_api import sync_playwright

from fieldapp.app import create_app
from fieldapp.core import db
from fieldapp.core.config import Config
from fieldapp.setup.admin import actions
from fieldapp.web import features
from tests.support import postgres
from tests.support.browser import LAUNCH, PHONE, Phone
from tests.support.people import Camp
from tests.support.server import Server
from tests.support.visitor import Visitor

# Tests are parametrized by the kinds and desk forms that the features register.
features.load()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    if postgres.WANTED:
        items[:] = filter(_needs_postgres, list(items))


def _needs_postgres(item):
    """It uses a database and no browser, and is not marked as telling nothing new there."""
    marked = any(map(item.get_closest_marker, ("sqlite", "repeats_sql")))
    uses = set(item.fixturenames)
    return bool(uses & {"database_url", "cluster"}) and "chromium" not in uses and not marked


@pytest.fixture(scope="session")
def cluster():
    with closing(postgres.Cluster()) as started:
        yield started


@pytest.fixture
def database_url(request):
    """Empty for SQLite."""
    if not postgres.WANTED:
        yield ""
        return
    cluster = request.getfixturevalue("cluster")
    url = cluster.new_database()
    yield url
    cluster.drop(url)


@pytest.fixture
def app(tmp_path, tmp_path_factory, database_url):
    """The app in this process, on a real database."""
    made = create_app(Config(tmp_path / "data", database_url=database_url))
    # Otherwise every test would compile the templates afresh.
    made.jinja_env.bytecode_cache = FileSystemBytecodeCache(tmp_path_factory.getbasetemp())
    yield made
    db.close_database()


@pytest.fixture
def new_camp(app):
    def make(name="Sample Fire", zone="America/Denver"):
        incident = actions.create_incident({"name": name, "timezone": zone})
        token, station = actions.program_token(incident), incident.stations()[0].code
        made = {"incident": incident.id, "station": station, "token": token}
        return Camp(app.test_client(use_cookies=False), made)

    return make


@pytest.fixture
def camp(new_camp):
    return new_camp()


@pytest.fixture
def browse(app):
    return lambda: Visitor(app)


@pytest.fixture
def server(tmp_path, database_url):
    """The real command and server, not yet started."""
    made = Server(tmp_path, database_url=database_url)
    yield made
    made.stop()


@pytest.fixture
def live(server):
    """An incident on a running server."""
    made = server.camp()
    server.start()
    return made


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def browser(chromium):
    launched = chromium.launch(**LAUNCH)
    yield launched
    launched.close()


@pytest.fixture
def new_phone(chromium, browser, server, tmp_path):
    """Each has its own storage. One made `on_disk` has a profile that outlasts a restart."""
    phones = []

    def make(url=None, on_disk=False, size=PHONE, flags=(), **options):
        profile, options = tmp_path / f"profile-{len(phones)}", size | options
        launching = LAUNCH | {"args": [*LAUNCH["args"], *flags]}

        def launch():
            if on_disk:
                return chromium.launch_persistent_context(profile, **launching, **options)
            return browser.new_context(**options)

        phones.append(Phone(launch, url or server.url))
        return phones[-1]

    yield make
    for phone in phones:
        phone.context.close()
    assert [error for phone in phones for error in phone.errors] == []
