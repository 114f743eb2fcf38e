"""Every phone comes into range at once, while the desk goes on working."""

import asyncio
import time
from itertools import cycle

from tests.bench import sync
from tests.bench.timing import p95
from tests.support import load
from tests.support.people import STROKES, entry

AT_ONCE = 200
DESK = ("", "board", "arrivals", "check-ins", "logs", "hours", "demob", "status-changes")


def run(sample):
    before, sent, desk = sample.entries, [], []
    phones = asyncio.run(change(sample, sent, desk))
    cursor, arrived = before, set()
    while cursor:
        page = sample.camp.chief.get(f"/api/v1/incidents/{sample.camp.id}/entries?after={cursor}")
        arrived |= {each["id"] for each in page.json["items"]}
        cursor = page.json["next"]
    errors = sum(each.status != 200 for each in (*desk, *phones.syncs, *phones.pages))
    print(
        f"Shift change: {len(sample.phones):,} phones, {AT_ONCE} at a time, sent {len(sent):,} "
        f"entries and fetched {len(phones.pages):,} pages in {phones.seconds:.0f} s. "
        f"Lost: {len(set(sent) - arrived)}. Errors: {errors}"
    )
    for name, answers, target in (
        ("desk pages", desk, " (target 1,000 at p95)"),
        ("syncs", phones.syncs, ""),
        ("pages fetched ahead", phones.pages, ""),
    ):
        times = [1000 * each.seconds for each in answers]
        print(f"  {len(times):,} {name}: p95 {p95(times):,.0f} ms, worst {max(times):,.0f}{target}")


class Phones:
    def __init__(self):
        self.syncs, self.pages, self.seconds = [], [], 0


async def change(sample, sent, desk):
    phones, port, start = Phones(), sample.camp.client.port, time.perf_counter()

    def coming_in(phone):
        async def job(line):
            done = [
                entry("status", {"status": "available"}),
                entry("log.sign", {"signature": STROKES}),
            ]
            entries = [*sync.lines(17), *done, entry("shift.end")]
            sent.extend(each["id"] for each in entries)
            phones.syncs.append(await line.ask(load.sync(phone, entries, stamps=True)))
            listed = await line.ask(load.page(phone, "offline.json", ahead=True))
            # The poster's page is left out: it needs a cookie, and is the same as "check-in".
            for path in (each for each in listed.json["pages"] if each.startswith("/i/")):
                answer = await line.ask(load.page(phone, path, ahead=True))
                phones.pages.append(load.Answer(answer.status, b"", answer.seconds))
            line.close()

        return job

    async def at_the_desk():
        for path in cycle(DESK):
            line = load.Line(port)
            answer = await line.ask(load.page(sample.camp.chief, path))
            desk.append(load.Answer(answer.status, b"", answer.seconds))
            line.close()
            await asyncio.sleep(0.5)

    watching = asyncio.create_task(at_the_desk())
    await load.crowd(port, AT_ONCE, map(coming_in, sample.phones))
    assert not watching.done(), watching.exception()
    watching.cancel()
    phones.seconds = time.perf_counter() - start
    return phones
