"""Every page and sync on the biggest incident and on one a tenth its size, then a shift change."""

import asyncio
import time
from contextlib import closing
from itertools import cycle
from statistics import median

from fieldapp.ops.backups import snapshots
from tests.bench import shift_change, sync
from tests.bench.timing import p95, peak_memory
from tests.support import incident, load
from tests.support.people import entry
from tests.support.server import Server, eventually

FIFTIES, LOOKS, MOVES = 40, 40, 5
LIMITS = {"desk /board": 300, "desk /board?q=leader": 300}


def run(server):
    (server.folder / "tenth").mkdir()
    with closing(Server(server.folder / "tenth")) as other:
        measure(server, built(server, FIFTIES), other, built(other, FIFTIES // 10))


def built(server, fifties):
    camp, start = server.camp(), time.perf_counter()
    server.start("--backup-minutes", "1440")
    sample = incident.build(camp, fifties)
    print(
        f"Built {len(camp.chief.listed('resources')):,} resources and {sample.entries:,} entries "
        f"in {time.perf_counter() - start:.0f} s"
    )
    return sample


def measure(server, big, other, small):
    for each in (server, other):
        restart(each)
    with peak_memory(server.process.pid) as peak:
        compare_pages(big, small)
        after_moves(big)
        compare_sync(big, small)
        print(f"Memory in all the server's processes: {peak()} MB at most (target 250)")
        shift_change.run(big)
        print(f"Memory by the end of the shift change: {peak()} MB at most (target 250)")


def last_backup(server):
    with snapshots.reading(server.data / "fieldapp.sqlite3") as file:
        return file.execute("SELECT value FROM setting WHERE name = 'backed_up_at'").fetchone()


def restart(server):
    """Restart the server with empty caches, and wait for the backup that it checks at start."""
    server.stop()
    taken = last_backup(server)
    server.start("--backup-minutes", "1440")
    eventually(lambda: last_backup(server) != taken, 300)
    time.sleep(1)


def compare_pages(big, small):
    print(f"{'Page':26} first  median   p95 | a tenth: median, ratio   (ms, {LOOKS} looks)")
    over, ratios = [], {}
    for (label, *page), (_, *lesser) in zip(*map(incident.pages, (big, small)), strict=True):
        (first, *times), (_, *tenth) = asyncio.run(looks((big, *page), (small, *lesser)))
        ratios[label], usual = median(times) / median(tenth), p95([first, *times])
        over += [label] * (usual >= LIMITS.get(label, 100))
        print(
            f"{label:26} {first:5.0f} {median(times):6.0f} {usual:6.0f} | "
            f"{median(tenth):6.0f} {ratios[label]:9.1f}"
        )
    print("Over their target at p95:", ", ".join(over) or "none")
    phones = {label: ratio for label, ratio in ratios.items() if label.startswith("phone")}
    for which, found, target in (("phone page", phones, 1.5), ("page", ratios, 10)):
        worst = max(found, key=found.get)
        print(f"Worst ratio of any {which}: {found[worst]:.2f}, {worst} (target {target})")


def after_moves(sample):
    """Time each page just after a card has moved, which empties the board's cache."""
    places, slow = cycle(sample.places), {}
    for label, *page in incident.pages(sample):
        moving = looks(
            (sample, *page), count=MOVES, made=lambda: [entry("status", {"place": next(places)})]
        )
        slow[label] = median(asyncio.run(moving)[0])
    over = sorted((each for each in slow if slow[each] >= 100), key=slow.get, reverse=True)
    print(
        f"Right after a card has moved, medians of {MOVES} looks that are over 100 ms:",
        ", ".join(f"{label} {slow[label]:.0f}" for label in over) or "none",
    )


async def looks(*pages, count=LOOKS, made=lambda: sync.lines(1)):
    """Time the pages in turn, so that a slow spell hits all alike. An entry precedes each GET."""
    times = [[] for _ in pages]
    for n in range(count):
        for (sample, person, path), found in zip(pages, times, strict=True):
            line, writer = load.Line(sample.camp.client.port), sample.phones[-1 - n]
            load.all_applied(await line.ask(load.sync(writer, made())))
            answer = await line.ask(load.page(person, path))
            assert answer.status == 200, path
            found.append(1000 * answer.seconds)
            line.close()
    return times


def compare_sync(big, small):
    for size in (25, 1):
        rounds = [
            [
                sync.syncing(s.camp.client.port, s.phones[50:66], size, seconds=2)
                for s in (big, small)
            ]
            for _ in range(3)
        ]
        most, tenth = (median(rates) for rates in zip(*rounds, strict=True))
        print(
            f"Sync, {size} a request: {most:,.0f} a second, and {tenth:,.0f} at a tenth the size. "
            f"Ratio {tenth / most:.2f} (target 1.5)"
        )
