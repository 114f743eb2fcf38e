"""How long a save takes while 100 phones are stalled in mid-upload."""

from contextlib import ExitStack

from tests.bench.timing import spread, timed
from tests.support.server import stalled_upload


def run(server):
    camp = server.camp()
    server.start()
    person = camp.member("Sam Sample")

    def saves():
        return spread([timed(lambda: person.do("log", text="Briefing")) for _ in range(100)])

    print(f"One sync, server idle: {saves()}")
    with ExitStack() as stack:
        for n in range(100):
            stack.enter_context(stalled_upload(server, person, n))
        print(f"One sync, 100 uploads stalled: {saves()}")
