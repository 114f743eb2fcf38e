"""The work of the `fieldapp import` command, after `cli` has found the incident."""

import sys
from pathlib import Path

from fieldapp.core import db
from fieldapp.core.config import Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.setup.admin.actions import administrator_actor
from fieldapp.tracking.orders import importer
from fieldapp.tracking.orders.columns import COLUMNS
from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import SKIP, Choices

_MAX_NOTES = 20
_ROWS_BETWEEN_REPORTS = 2000
_NOTHING_IMPORTED = (
    "Nothing was imported. `fieldapp import --help` shows how to "
    "choose columns, dates and encoding."
)


def parse_column_options(pairs: tuple[str, ...]) -> dict[str, str]:
    """Parse the `--column HEADING=FIELD` options into each heading's field."""
    chosen = {head: key for head, _, key in (pair.rpartition("=") for pair in pairs)}
    if "" in chosen or set(chosen.values()) - {*COLUMNS, SKIP}:
        raise Unusable(
            f"Give --column as HEADING=FIELD, where FIELD is one of: {', '.join((*COLUMNS, SKIP))}."
        )
    return chosen


def read_file(file: Path) -> bytes:
    """Read a file, up to one byte past the size limit so that the parser can refuse it."""
    try:
        with file.open("rb") as source:
            return source.read(grids.BYTE_LIMIT + 1)
    except OSError as error:
        raise Unusable(f"Cannot read {file}: {error.strerror}.") from error


def _show_progress(done: int, total: int) -> None:
    if done % _ROWS_BETWEEN_REPORTS == 0:
        sys.stderr.write(f"Importing: {done:,} of {total:,} resources.\n")


def run_import(
    incident: Incident, name: str, data: bytes, choices: Choices, *, dry_run: bool
) -> list[str]:
    """Import a file, or preview it if `dry_run`, and return the lines to print."""
    try:
        table = importer.parse_table(data, choices)
        actor = administrator_actor(incident)
        plan = (
            importer.preview(actor, table, choices)
            if dry_run
            else importer.import_table(actor, table, choices, name, report=_show_progress)
        )
    except Unreadable as unreadable:
        raise Unusable("\n".join((*unreadable.messages, _NOTHING_IMPORTED))) from None
    except db.Busy:
        raise Unusable("Another big file is being imported. Try again when it is done.") from None
    unused = [head for n, head in enumerate(table.heads) if head and n not in table.found.values()]
    notes = plan.roster.notes
    return [
        *plan.summary(),
        *notes[:_MAX_NOTES],
        *([f"And {len(notes) - _MAX_NOTES:,} more notes."] if len(notes) > _MAX_NOTES else []),
        *([f"Columns not used: {', '.join(unused)}."] if unused else []),
        "This was a dry run, so nothing was imported." if dry_run else "Imported.",
    ]
