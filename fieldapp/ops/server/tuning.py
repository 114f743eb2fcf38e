"""Settings of Python and of the C library for a server with hundreds of threads."""

import ctypes
import gc
import platform
import sys
from functools import cache

from flask import Response, request

# From glibc's malloc.h.
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
# About 4 MB.
_BLOCKS_BETWEEN_SWEEPS = 40_000


def tune() -> None:
    # A thread that comes back from the disk or the network waits this long for Python.
    sys.setswitchinterval(0.001)
    # What is loaded by now stays, and a page makes thousands of objects that soon go.
    gc.freeze()
    gc.set_threshold(10_000, 3, 3)
    if library := _glibc():
        # Otherwise each of many heaps keeps the memory of the biggest page that it ever made.
        library.mallopt(_M_ARENA_MAX, 1)
        library.mallopt(_M_MMAP_THRESHOLD, 512 * 1024)


class Sweeper:
    """Collects garbage once a big page has been sent.

    Templates and desk forms leave cycles. Those of a big page outlive Python's quick collections,
    and each holds on to every card that the page was made from.
    """

    def __init__(self) -> None:
        self._least = sys.getallocatedblocks()

    def after(self, response: Response) -> Response:
        if request.method == "GET":
            response.call_on_close(self._sweep)
        return response

    def _sweep(self) -> None:
        now = sys.getallocatedblocks()
        self._least = min(self._least, now)
        if now - self._least > _BLOCKS_BETWEEN_SWEEPS:
            gc.collect()
            self._least = sys.getallocatedblocks()


def give_back_memory() -> None:
    """By itself glibc gives back only the end of its heap, and not the gaps in it."""
    if library := _glibc():
        library.malloc_trim(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
