from contextlib import ExitStack, closing

import pytest

from tests.support.postgres import Cluster
from tests.support.server import Server


@pytest.fixture(scope="session")
def cluster():
    """Some of these tests crash the database, so this one writes to the disk as a real one does."""
    with closing(Cluster()) as started:
        yield started


@pytest.fixture
def database_url(cluster):
    url = cluster.new_database()
    yield url
    cluster.drop(url)


@pytest.fixture
def new_server(tmp_path, database_url):
    """Makes servers that share the database. Each has its own folder, as on its own machine."""
    made = []

    def make(url=database_url):
        folder = tmp_path / f"machine-{len(made)}"
        folder.mkdir()
        made.append(stack.enter_context(closing(Server(folder, database_url=url))))
        return made[-1]

    with ExitStack() as stack:
        yield make
