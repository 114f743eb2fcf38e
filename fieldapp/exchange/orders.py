"""Packages being made for people at the desk. They are forgotten after an hour, or a restart."""

import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from fieldapp import clock
from fieldapp.access.actor import Actor
from fieldapp.config import Config
from fieldapp.exchange import package
from fieldapp.printing import jobs

KEPT_FOR = timedelta(hours=1)
_BLOCK = 1 << 18
_one_at_a_time = threading.Lock()


class Order:
    def __init__(self, config: Config, actor: Actor) -> None:
        self.ordered_at, self.done, self.total, self.state = clock.now(), 0, 1, "waiting"
        # It has no name, so nothing confidential is left on the disk if the server dies.
        self.file = tempfile.TemporaryFile(dir=config.data)  # noqa: SIM115 - lives as long as this
        weakref.finalize(self, self.file.close)
        self.finished_at = self.ordered_at
        threading.Thread(target=self._make, args=(config, actor), daemon=True).start()

    @property
    def under_way(self) -> bool:
        return self.state in {"waiting", "working"}

    @property
    def expired(self) -> bool:
        return not self.under_way and clock.now() - self.finished_at > KEPT_FOR

    @property
    def size(self) -> int:
        return os.fstat(self.file.fileno()).st_size

    def blocks(self) -> Iterator[bytes]:
        """By position, so that two downloads at once do not disturb each other."""
        for start in range(0, self.size, _BLOCK):
            yield os.pread(self.file.fileno(), _BLOCK, start)

    def _make(self, config: Config, actor: Actor) -> None:
        made = False
        try:
            start = partial(jobs.start, config, actor, "zip", package.write, {}, self.file)
            with _one_at_a_time, start() as job:
                self.state = "working"
                for line in job.stdout or ():
                    self.done, self.total = map(int, line.split(" of "))
                made = job.wait() == 0
        finally:
            self.finished_at, self.state = clock.now(), "ready" if made else "failed"


class Orders:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.by_reader: dict[tuple[str, frozenset[str]], Order] = {}
        self.lock = threading.Lock()

    def of(self, actor: Actor) -> Order | None:
        with self.lock:
            self.by_reader = {key: it for key, it in self.by_reader.items() if not it.expired}
            return self.by_reader.get(_reader(actor))

    def place(self, actor: Actor) -> None:
        with self.lock:
            earlier = self.by_reader.get(_reader(actor))
            if not (earlier and earlier.under_way):
                self.by_reader[_reader(actor)] = Order(self.config, actor)


def _reader(actor: Actor) -> tuple[str, frozenset[str]]:
    # What it holds depends on their positions, so losing one also loses the package.
    return actor.member.id, actor.positions
