import statistics
import time


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def spread(seconds):
    middle, worst = statistics.median(seconds), max(seconds)
    return f"median {middle * 1000:.0f} ms, worst {worst * 1000:.0f} ms of {len(seconds)}"
