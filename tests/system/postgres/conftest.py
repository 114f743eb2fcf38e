from contextlib import ExitStack, closing

import pytest

from tests.support.server import Server


@pytest.fixture
def database_url(cluster):
    url = cluster.new_database()
    yield url
    cluster.drop(url)


@pytest.fixture
def new_server(tmp_path, database_url):
    """Each has a folder of its own, as on a machine of its own."""
    made = []

    def make(url=database_url):
        folder = tmp_path / f"machine-{len(made)}"
        folder.mkdir()
        made.append(stack.enter_context(closing(Server(folder, database_url=url))))
        return made[-1]

    with ExitStack() as stack:
        yield make
