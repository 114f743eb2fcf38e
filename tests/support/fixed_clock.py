"""Every test run begins at `START`, whatever the real date, and its clock ticks on from there.

One number, the seconds by which that clock is behind the real one, reaches every process:

- pytest and its workers get it from `start`;
- servers, commands and export workers get it from the environment, in startup/sitecustomize.py;
- Chromium's pages get it from `browser_script`, and WebKit from `libfaketime_variables`.

A service worker in Chromium keeps the real time. It uses it only to date the pages that it keeps.
"""

import os
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import time_machine

from tests.support.server import STARTUP

# A Wednesday, at 1310 in the sample incidents' Denver. It is hours from midnight and from a change
# of period, there and in UTC, and weeks from a change of daylight saving time or of the year.
START = datetime(2026, 9, 16, 19, 10, tzinfo=UTC)
_BEHIND = "TEST_CLOCK_BEHIND"

# Playwright's own clock would also replace the page's timers, which most tests should leave alone.
_SHIFT_DATE = """(() => {
  const Real = (globalThis.RealDate ??= Date);
  const now = () => Real.now() - BEHIND_MS;
  globalThis.Date = new Proxy(Real, {
    apply: () => new Real(now()).toString(),
    construct: (_, given) => (given.length ? new Real(...given) : new Real(now())),
    get: (_, name) => (name === "now" ? now : Real[name]),
  });
})()"""


def start():
    """Put this process on the test clock. A worker joins the clock of the run that started it."""
    real = time.time()
    os.environ.setdefault(_BEHIND, str(int(real - START.timestamp())))
    time_machine.travel(real - seconds_behind()).start()
    # The clock starts to tick when it is first read.
    time.time()
    # The app hands its own `sys.path` to the workers that it starts for big files.
    sys.path.insert(0, str(STARTUP))


def seconds_behind():
    """Zero outside pytest, as in the benchmarks."""
    return int(os.environ.get(_BEHIND, "0"))


def browser_script(moment=None):
    """JavaScript that sets a page's `Date` to the test clock, or to tick on from `moment`."""
    behind = seconds_behind() + (time.time() - moment.timestamp() if moment else 0)
    return _SHIFT_DATE.replace("BEHIND_MS", f"({round(1000 * behind)})")


def libfaketime_variables():
    """The environment that puts a program on the test clock. Chromium hangs under it."""
    return {
        "LD_PRELOAD": str(next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))),
        "FAKETIME": f"{-seconds_behind():+}",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
    }
