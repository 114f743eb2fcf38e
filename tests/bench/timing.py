import math
import re
import statistics
import threading
import time
from contextlib import contextmanager
from pathlib import Path


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def spread(seconds):
    middle, worst = statistics.median(seconds), max(seconds)
    return f"median {middle * 1000:.0f} ms, worst {worst * 1000:.0f} ms of {len(seconds)}"


def p95(values):
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


@contextmanager
def peak_memory(pid):
    """Gives a function for the most MB that a process and its descendants held, on Linux."""
    samples, done = [0], threading.Event()

    def sample():
        while not done.wait(0.05):
            samples.append(_resident(pid))

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield lambda: max(samples) // 1024
    finally:
        done.set()


def _resident(pid):
    try:
        own = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except OSError:
        return 0
    return int(own[1] if own else 0) + sum(map(_resident, " ".join(lists).split()))
