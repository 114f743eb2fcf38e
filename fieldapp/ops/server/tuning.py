"""Tunes Python and the C library for a server with hundreds of threads and little memory."""

import ctypes
import gc
import platform
import sys
from functools import cache

from flask import Response, request

# From glibc's malloc.h.
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
# How far Python's count of allocated blocks may grow before a full collection: about 4 MB.
_MAX_GROWTH_BLOCKS = 40_000


def tune_runtime() -> None:
    # A thread that returns from the disk or the network waits up to this long for the GIL.
    sys.setswitchinterval(0.001)
    # Objects loaded by now live for good, so the collector can skip them. A page makes thousands of
    # short-lived objects, so it should also run less often.
    gc.freeze()
    gc.set_threshold(10_000, 3, 3)
    if library := _glibc():
        # Use one heap, and map big blocks separately. Otherwise each of many heaps keeps the memory
        # of the biggest page that it ever rendered.
        library.mallopt(_M_ARENA_MAX, 1)
        library.mallopt(_M_MMAP_THRESHOLD, 512 * 1024)


class GarbageCollector:
    """Runs a full garbage collection after a big page has been sent.

    Templates and desk forms leave reference cycles. Those of a big page survive Python's
    young-generation collections, and each keeps alive every card that the page was made from.
    """

    def __init__(self) -> None:
        self._baseline_blocks = sys.getallocatedblocks()

    def after_request(self, response: Response) -> Response:
        if request.method == "GET":
            response.call_on_close(self._collect_if_grown)
        return response

    def _collect_if_grown(self) -> None:
        blocks = sys.getallocatedblocks()
        self._baseline_blocks = min(self._baseline_blocks, blocks)
        if blocks - self._baseline_blocks > _MAX_GROWTH_BLOCKS:
            gc.collect()
            self._baseline_blocks = sys.getallocatedblocks()


def trim_heap() -> None:
    """Return free memory to the system. By itself glibc returns only the end of its heap."""
    if library := _glibc():
        library.malloc_trim(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
