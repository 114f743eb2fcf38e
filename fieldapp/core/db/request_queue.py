"""A priority queue that limits how many threads use the database at once.

Python runs one thread at a time, and switches threads at every row that is read. So hundreds of
threads working side by side, each with its own connection, finish later than they would in a queue.
A queue also lets staff go first at a shift change.

A thread takes a slot before it connects, and gives the slot back with its connection.
"""

import heapq
import itertools
import threading
import time

# A slot expires after this long. Its thread carries on, but the next thread starts beside it, so
# that one slow request does not hold everyone up.
_SLOT_SECONDS = 0.8
_this_thread = threading.local()


def set_priority(delay: float | None) -> None:
    """Set this thread's priority: it queues as if it had arrived `delay` seconds from now.

    With None, it queues by the time at which it asks for a slot.
    """
    _this_thread.priority = None if delay is None else time.monotonic() + delay


def is_request() -> bool:
    """Return whether this thread is serving a request. Only those are given a priority."""
    return getattr(_this_thread, "priority", None) is not None


class RequestQueue:
    """Hands out slots to threads, in order of priority."""

    def __init__(self, max_active: int, max_slots: int) -> None:
        """Allow `max_active` unexpired slots at once, and `max_slots` in all.

        `max_slots` includes the expired slots, so it bounds the number of connections.
        """
        self._max_active = max_active
        self._max_slots = max_slots
        self._lock = threading.Lock()
        self._order = itertools.count()
        # For each thread that has a slot, when the slot expires.
        self._expiries: dict[threading.Thread, float] = {}
        self._queue: list[tuple[float, int, threading.Thread, threading.Event]] = []

    def acquire_slot(self, *, first: bool = False) -> None:
        """Wait for a slot, unless this thread has one. With `first`, go to the queue's front."""
        thread = threading.current_thread()
        now = time.monotonic()
        with self._lock:
            if thread in self._expiries:
                return
            if not self._queue and self._has_room(now):
                self._expiries[thread] = now + _SLOT_SECONDS
                return
            priority = 0 if first else getattr(_this_thread, "priority", None) or now
            admitted = threading.Event()
            heapq.heappush(self._queue, (priority, next(self._order), thread, admitted))
            self._admit_waiting()
            # Waiting threads wake now and then to check for expired slots. Any one of them is
            # enough to notice, and each waking slows the working thread, so they wake less often in
            # a long queue.
            poll_seconds = _SLOT_SECONDS * (0.25 + len(self._queue) / 20)
        while not admitted.wait(poll_seconds):
            with self._lock:
                # A thread that has ended without giving its slot back loses the slot here.
                self._expiries = {
                    each: at for each, at in self._expiries.items() if each.is_alive()
                }
                self._admit_waiting()

    def release_slot(self) -> None:
        with self._lock:
            self._expiries.pop(threading.current_thread(), None)
            self._admit_waiting()

    def expire_slot(self) -> None:
        """Expire this thread's slot now, so that the next thread can start beside it."""
        with self._lock:
            if (thread := threading.current_thread()) in self._expiries:
                self._expiries[thread] = 0
                self._admit_waiting()

    def _has_room(self, now: float) -> bool:
        active = sum(at > now for at in self._expiries.values())
        return active < self._max_active and len(self._expiries) < self._max_slots

    def _admit_waiting(self) -> None:
        now = time.monotonic()
        while self._queue and self._has_room(now):
            *_, thread, admitted = heapq.heappop(self._queue)
            self._expiries[thread] = now + _SLOT_SECONDS
            admitted.set()
