import shutil
from contextlib import closing

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from fieldapp.app import create_app
from fieldapp.core import db
from fieldapp.core.config import Config
from fieldapp.setup.admin import actions
from fieldapp.web import features
from tests.support import fixed_clock, postgres, shortcuts, suites
from tests.support.browser import INSECURE_HOST, LAUNCH, LAUNCH_SHELL, PHONE, Phone
from tests.support.people import Camp
from tests.support.server import Server
from tests.support.visitor import Visitor

fixed_clock.start()
shortcuts.compile_url_builders_lazily()
# Tests are parametrized by the kinds and desk forms that the features register.
features.load()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# This has to run before pytest selects tests by their markers.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    suites.mark_all(items)
    items.sort(key=lambda item: not item.get_closest_marker("long"))


def pytest_collection_finish():
    shortcuts.stop_collecting_imports()


@pytest.fixture(scope="session", autouse=True)
def _compiled_templates(tmp_path_factory):
    shortcuts.share_compiled_templates(tmp_path_factory.mktemp("templates"))


@pytest.fixture(scope="session")
def cluster():
    with closing(postgres.Cluster(durable=False)) as started:
        yield started


@pytest.fixture(scope="session")
def migrated(request, tmp_path_factory):
    """The settings of a database on which the migrations have run. Each `app` gets a copy."""
    url = request.getfixturevalue("cluster").new_database() if postgres.WANTED else ""
    config = Config(tmp_path_factory.mktemp("migrated"), database_url=url)
    shortcuts.migrate(config)
    return config


@pytest.fixture
def database_url(request):
    """The address of this test's own PostgreSQL database, or an empty string for SQLite."""
    if not postgres.WANTED:
        yield ""
        return
    cluster = request.getfixturevalue("cluster")
    if "app" in request.fixturenames:
        url = cluster.copy(request.getfixturevalue("migrated").database_url)
    else:
        url = cluster.new_database()
    yield url
    cluster.drop(url)


@pytest.fixture
def app(tmp_path, migrated, database_url):
    """The app in this process, on a real database."""
    config = Config(tmp_path / "data", database_url=database_url)
    if not database_url and not config.data.exists():
        shutil.copytree(migrated.data, config.data)
    yield create_app(config)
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


@pytest.fixture(scope="session")
def new_incident(tmp_path_factory):
    """The data folder that `fieldapp incident new` leaves, and what the command prints."""
    unstarted = Server(tmp_path_factory.mktemp("incident"))
    return unstarted.data, unstarted.new_incident()


@pytest.fixture
def live(request, server, database_url):
    """An incident on a running server."""
    if database_url or server.data.exists():
        made = server.camp()
    else:
        data, printed = request.getfixturevalue("new_incident")
        shutil.copytree(data, server.data)
        made = Camp(server.client, printed)
    server.start()
    return made


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def browser(chromium):
    launched = chromium.launch(**LAUNCH_SHELL)
    yield launched
    launched.close()


@pytest.fixture
def new_phone(chromium, browser, server, tmp_path):
    """Makes phones, each with its own storage. With `on_disk`, that outlasts a restart."""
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


@pytest.fixture
def on_http(server, new_phone):
    """Makes phones that reach the server over plain HTTP, and so have no service worker."""
    return lambda **options: new_phone(f"http://{INSECURE_HOST}:{server.port}", **options)
