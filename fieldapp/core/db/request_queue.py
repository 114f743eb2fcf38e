"""Threads take turns at the database, in order of rank.

Python runs one thread at a time and changes thread at every row that is read, so hundreds working
side by side finish later than the same hundreds in a queue, each with a connection of its own.
A queue also lets the desk go first at a shift change.
"""

import heapq
import itertools
import threading
import time

# A turn that lasts longer goes on beside the next, so that nothing slow holds everyone up.
_LAPSE_SECONDS = 0.8
_mine = threading.local()


def rank(delay: float | None) -> None:
    """Queue as if this thread had come `delay` seconds from now. With None, as it comes."""
    _mine.rank = None if delay is None else time.monotonic() + delay


class Turns:
    def __init__(self, at_once: int, most: int) -> None:
        """`most` also counts the turns that have lapsed, and so bounds the connections."""
        self._at_once, self._most = at_once, most
        self._lock, self._order = threading.Lock(), itertools.count()
        self._lapses: dict[threading.Thread, float] = {}
        self._queue: list[tuple[float, int, threading.Thread, threading.Event]] = []

    def take(self, *, first: bool = False) -> None:
        me, now = threading.current_thread(), time.monotonic()
        with self._lock:
            if me in self._lapses:
                return
            if not self._queue and self._has_room(now):
                self._lapses[me] = now + _LAPSE_SECONDS
                return
            place, called = 0 if first else getattr(_mine, "rank", None) or now, threading.Event()
            heapq.heappush(self._queue, (place, next(self._order), me, called))
            self._call_next()
            # Any of them can notice a lapse, and each that wakes to look slows the one at work.
            between_looks = _LAPSE_SECONDS * (0.25 + len(self._queue) / 20)
        while not called.wait(between_looks):
            with self._lock:
                self._lapses = {each: at for each, at in self._lapses.items() if each.is_alive()}
                self._call_next()

    def give_back(self) -> None:
        with self._lock:
            self._lapses.pop(threading.current_thread(), None)
            self._call_next()

    def let_lapse(self) -> None:
        with self._lock:
            if (me := threading.current_thread()) in self._lapses:
                self._lapses[me] = 0
                self._call_next()

    def _has_room(self, now: float) -> bool:
        running = sum(at > now for at in self._lapses.values())
        return running < self._at_once and len(self._lapses) < self._most

    def _call_next(self) -> None:
        now = time.monotonic()
        while self._queue and self._has_room(now):
            *_, thread, called = heapq.heappop(self._queue)
            self._lapses[thread] = now + _LAPSE_SECONDS
            called.set()
