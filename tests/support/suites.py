"""Sorts the tests into suites. Each test has exactly one of the markers in `SUITES`.

A test is in the suite that it or its file is marked with. With no marker, it is in the suite of
its nearest folder in `FOLDERS`, and failing that in "core", which is what `make test` runs.
"""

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


def mark(item):
    marked = SUITES & {marker.name for marker in item.iter_markers()}
    if len(marked) > 1:
        raise pytest.UsageError(f"{item.nodeid} is marked for several suites: {sorted(marked)}")
    if not marked:
        folders = (each.as_posix() for each in item.path.relative_to(TESTS).parents)
        item.add_marker(next((FOLDERS[each] for each in folders if each in FOLDERS), "core"))
    if postgres.WANTED and _is_worth_repeating_on_postgres(item):
        item.add_marker("postgres")


def _is_worth_repeating_on_postgres(item):
    uses, marked = set(item.fixturenames), {marker.name for marker in item.iter_markers()}
    left_out = {"sqlite", "repeats_sql", "camp", "faults", "screens", "webkit"}
    return "database_url" in uses and "chromium" not in uses and not marked & left_out
