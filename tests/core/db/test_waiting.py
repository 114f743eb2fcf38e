from concurrent.futures import ThreadPoolExecutor

from fieldapp.core.db.engines import MAX_CONNECTIONS
from fieldapp.web import downloads
from fieldapp.web.printing import engine
from tests.support.people import Person
from tests.support.server import PATIENCE, eventually


def test_a_queue_for_the_printer_leaves_the_database_free(app, camp):
    def ask(path):
        return Person(app.test_client(), camp.chief.token).get(path).status_code

    with ThreadPoolExecutor(MAX_CONNECTIONS + 3) as pool:
        with engine._one_at_a_time:
            printing = [
                pool.submit(ask, "papers/blank/214.pdf") for _ in range(MAX_CONNECTIONS + 2)
            ]
            eventually(lambda: len(downloads._threads._cond._waiters) == MAX_CONNECTIONS)
            assert pool.submit(ask, "board").result(PATIENCE) == 200
        assert {each.result() for each in printing} == {200}
