"""`fieldapp import`, once the incident has been found."""

from pathlib import Path

from fieldapp.core.config import Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.setup.admin.actions import office
from fieldapp.tracking.orders import importer
from fieldapp.tracking.orders.columns import COLUMNS
from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import SKIP, Choices

_NOTES = 20
_OPTIONS = (
    "Nothing was imported. `fieldapp import --help` shows how to "
    "choose columns, dates and encoding."
)


def columns_from(pairs: tuple[str, ...]) -> dict[str, str]:
    chosen = {head: key for head, _, key in (pair.rpartition("=") for pair in pairs)}
    if "" in chosen or set(chosen.values()) - {*COLUMNS, SKIP}:
        raise Unusable(
            f"Give --column as HEADING=FIELD, where FIELD is one of: {', '.join((*COLUMNS, SKIP))}."
        )
    return chosen


def read(file: Path) -> bytes:
    try:
        with file.open("rb") as source:
            return source.read(grids.BYTE_LIMIT + 1)
    except OSError as error:
        raise Unusable(f"Cannot read {file}: {error.strerror}.") from error


def run(
    incident: Incident, name: str, data: bytes, choices: Choices, *, dry_run: bool
) -> list[str]:
    """The lines to print."""
    try:
        table, actor = importer.table_in(data, choices), office(incident)
        plan = (
            importer.preview(actor, table, choices)
            if dry_run
            else importer.load(actor, table, choices, name)
        )
    except Unreadable as unreadable:
        raise Unusable("\n".join((*unreadable.messages, _OPTIONS))) from None
    unused = [head for n, head in enumerate(table.heads) if head and n not in table.found.values()]
    notes = plan.roster.notes
    return [
        *plan.summary(),
        *notes[:_NOTES],
        *([f"And {len(notes) - _NOTES:,} more notes."] if len(notes) > _NOTES else []),
        *([f"Columns not used: {', '.join(unused)}."] if unused else []),
        "This was a dry run, so nothing was imported." if dry_run else "Imported.",
    ]
