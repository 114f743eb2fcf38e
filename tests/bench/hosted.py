"""Sync on PostgreSQL, with the database on the same cores."""

from contextlib import closing

from tests.bench import sync
from tests.support.postgres import Cluster


def run(server):
    with closing(Cluster()) as cluster:
        server.variables["DATABASE_URL"] = cluster.new_database()
        camp = server.camp()
        server.start()
        people = [camp.member(f"Sample {n}") for n in range(sync.CLIENTS)]
        for size in (25, 1):
            rate = sync.syncing(server.port, people, size)
            print(f"Sync on PostgreSQL, {size} a request: {rate:,.0f} a second")
        server.stop()
