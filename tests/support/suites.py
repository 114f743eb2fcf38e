"""Sorts the tests into suites. Each test has exactly one of the markers in `SUITES`.

A test is in the suite that it or its file is marked with. With no marker, it is in the suite of
its nearest folder in `FOLDERS`, and failing that in "core", which is what `make test` runs.
"""

from collections import Counter
from pathlib import Path

import pytest

from tests.support import postgres

TESTS = Path(__file__).parent.parent
FOLDERS = {
    "desk": "forms",
    "sections": "forms",
    "resources": "people",
    "system/simulator": "people",
    "system/upgrade": "people",
    "ops/backups": "files",
    "site/deletion": "files",
    "site/exports": "files",
    "tracking/orders": "files",
    "web/importing": "files",
    "web/printing": "files",
    "system/access": "access",
    "system/browser": "browser",
    "system/camp": "camp",
    "system/faults": "faults",
    "system/postgres": "postgres",
    "system/scale": "scale",
    "system/screens": "screens",
    "system/webkit": "webkit",
}
SUITES = {"core", *FOLDERS.values()}
# The cases of one test mostly run the same queries, so PostgreSQL repeats only the first few.
CASES_ON_POSTGRES = 3


def mark_all(items):
    cases = Counter()
    for item in items:
        _mark_suite(item)
        if postgres.WANTED and _is_worth_repeating_on_postgres(item):
            test = item.nodeid.partition("[")[0]
            cases[test] += 1
            if cases[test] <= CASES_ON_POSTGRES:
                item.add_marker("postgres")


def _mark_suite(item):
    marked = SUITES & {marker.name for marker in item.iter_markers()}
    if len(marked) > 1:
        raise pytest.UsageError(f"{item.nodeid} is marked for several suites: {sorted(marked)}")
    if not marked:
        folders = (each.as_posix() for each in item.path.relative_to(TESTS).parents)
        item.add_marker(next((FOLDERS[each] for each in folders if each in FOLDERS), "core"))


def _is_worth_repeating_on_postgres(item):
    uses, marked = set(item.fixturenames), {marker.name for marker in item.iter_markers()}
    left_out = {"sqlite", "repeats_sql", "camp", "faults", "screens", "webkit"}
    return "database_url" in uses and "chromium" not in uses and not marked & left_out
