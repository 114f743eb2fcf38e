"""How many log lines a second get in, beside PocketBase and the floor."""

from statistics import median

from tests.bench import baselines
from tests.support import load
from tests.support.people import entry

CLIENTS, SECONDS, ROUNDS = 16, 5, 3
TEXT = "Hose lay complete to DP-4, moving to the east flank"


def lines(count):
    return [entry("log", {"text": TEXT}) for _ in range(count)]


def syncing(port, people, size, seconds=SECONDS, **more):
    def next_request(client):
        return load.sync(people[client], lines(size), **more)

    return load.rate(port, len(people), seconds, next_request, load.all_applied)


def posting(port):
    def next_request(_client):
        [line] = lines(1)
        record = {"entry": line["id"], "kind": "log", "made_at": line["made_at"], "text": TEXT}
        return load.request("/api/collections/lines/records", {}, record)

    def count(answer):
        assert answer.status == 200, answer.body
        return 1

    return load.rate(port, CLIENTS, SECONDS, next_request, count)


def run(server):
    camp = server.camp()
    server.start()
    people = [camp.member(f"Sample {n}") for n in range(CLIENTS)]
    with baselines.floor(server.folder) as floor, baselines.pocketbase(server.folder) as base:
        work = {
            "PocketBase": lambda: posting(base.port),
            "fieldapp, batches of 25": lambda: syncing(server.port, people, 25),
            "the same, with stamps": lambda: syncing(server.port, people, 25, stamps=True),
            "floor, batches of 25": lambda: syncing(floor.port, people, 25),
            "fieldapp, singly": lambda: syncing(server.port, people, 1),
            "floor, singly": lambda: syncing(floor.port, people, 1),
        }
        # The servers are measured in turn, so that a slow spell of the machine hits all alike.
        rounds = [{name: measure() for name, measure in work.items()} for _ in range(ROUNDS)]
    rates = {name: median(each[name] for each in rounds) for name in work}
    for name, baseline, target in (
        ("fieldapp, batches of 25", "PocketBase", "target 1"),
        ("the same, with stamps", "PocketBase", "as phones ask"),
        ("fieldapp, batches of 25", "floor, batches of 25", "no target"),
        ("fieldapp, singly", "floor, singly", "target 0.7"),
    ):
        print(
            f"Sync, {name}: {rates[name]:,.0f} a second. {baseline}: {rates[baseline]:,.0f}. "
            f"Ratio {rates[name] / rates[baseline]:.2f} ({target})"
        )
