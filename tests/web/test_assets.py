"""The built scripts as the server serves them. None of these tests needs Node."""

import re
from urllib.parse import urljoin

import pytest

from fieldapp.web import assets

pytestmark = pytest.mark.repeats_sql

STATIC_IMPORT = re.compile(r'(?:from|import) ?"(\.[^"]+)"')
ANY_IMPORT = re.compile(r'(?:from ?|import ?\(?)"(\.[^"]+)"')
MAIN = "js/main.js"


@pytest.fixture
def client(app):
    return app.test_client()


def imports(client, urls, pattern=ANY_IMPORT):
    """The addresses that the scripts among `urls` import."""
    scripts = [url for url in urls if url.endswith(".js")]
    return {urljoin(url, path) for url in scripts for path in pattern.findall(client.get(url).text)}


def test_every_page_preloads_all_that_main_needs_to_start(client):
    needed = imports(client, assets.modules(), STATIC_IMPORT) | {assets.asset(MAIN)}
    assert needed == set(assets.modules())


def test_the_offline_list_has_all_that_its_scripts_import(client):
    listed = set(assets.needed_offline())
    # A phone that keeps these has a service worker, and so does without the pad's scripts.
    names = ("log-pad", "pad-keeper", "board", "leftovers", "other-incidents")
    online_only = {assets.asset(f"js/{name}.js") for name in names}
    assert imports(client, listed) - listed == online_only
    assert {client.get(url).status_code for url in listed | online_only} == {200}


def test_the_pads_list_has_all_that_its_scripts_import(client):
    listed = set(assets.needed_by_the_pad())
    assert imports(client, listed - {assets.asset(MAIN)}) <= listed
    assert {client.get(url).status_code for url in listed} == {200}


def test_only_main_holds_the_outbox(client):
    scripts = {url for url in assets.needed_offline() + assets.needed_by_the_pad() if "/js/" in url}
    holders = [url for url in scripts if 'BroadcastChannel("outbox")' in client.get(url).text]
    assert holders == [assets.asset(MAIN)]


@pytest.mark.parametrize("name", ["build.js", "js/store.js", "dist/js/main.js", "vendor/README.md"])
def test_sources_are_not_served(client, name):
    assert client.get(assets.asset(name)).status_code == 404


@pytest.mark.parametrize(
    "name", [MAIN, "css/app.css", "vendor/idb.js", "vendor/qr-scanner-worker.min.js"]
)
def test_an_outdated_page_gets_todays_file_but_may_not_keep_it(client, name):
    current, outdated = client.get(assets.asset(name)), client.get(f"/static/0123456789/{name}")
    assert (outdated.status_code, outdated.data) == (200, current.data)
    assert current.headers["Cache-Control"] == "max-age=31536000, immutable"
    assert outdated.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("name", ["board", "handing", "notepad", "pad", "seal"])
def test_an_outdated_page_that_asks_for_an_on_demand_module_is_reloaded(client, name):
    reply = client.get(f"/static/0123456789/js/{name}.js")
    assert (reply.status_code, reply.mimetype) == (200, "text/javascript")
    assert "location.reload()" in reply.text
    assert reply.headers["Cache-Control"] == "no-store"


def test_the_reloading_script_has_every_name_that_on_demand_modules_import_from_each_other(client):
    urls = {url for url in assets.needed_offline() + assets.needed_by_the_pad() if "/js/" in url}
    scripts = "".join(client.get(url).text for url in urls)
    imported = ",".join(re.findall(r'import\{([^}]*)\}from"\./(?!main\.js)', scripts))
    exported = client.get(assets.asset("js/outdated.js")).text.partition("export")[2]
    names = set(re.findall(r"(\w+) as ", imported))
    assert names
    assert names <= set(re.findall(r" as (\w+)", exported))
