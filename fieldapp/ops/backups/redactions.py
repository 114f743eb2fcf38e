"""Repeats, in a database just restored, the redactions that only newer copies of it have."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from fieldapp.core import db
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.core.config import Config, Unusable
from fieldapp.core.db import scrubbing
from fieldapp.core.db.model import column_list
from fieldapp.journal import chain, stamps
from fieldapp.journal.apply import apply
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.models import Entry
from fieldapp.ops.backups import snapshots, upgrade


def carry_over(config: Config, restored_from: Path, report: Callable[[str], None]) -> None:
    """Apply each redaction that the backup lacks, and that another copy of its server's data has.

    Each goes in as if its author's phone had sent it again, so that phone's copy is then a repeat.
    """
    secret = snapshots.read_secret(restored_from)
    found: dict[str, Entry] = {}
    for path in _other_copies(config, restored_from):
        with suppress(Unusable, OSError):
            if snapshots.read_secret(path) == secret:
                found |= {each.id: each for each in _read_redactions(path)}
    if not found:
        return
    upgrade.open_data(config)
    missing = [each for each in found.values() if not Entry.with_key(each.id)]
    if count := sum(map(_apply_again, sorted(missing, key=lambda each: each.received_at))):
        report(f"Redactions repeated from newer copies of the data: {count:,}")
    scrubbing.try_to_finish()
    db.close_database()


def _other_copies(config: Config, restored_from: Path) -> list[Path]:
    """Return the files that may be newer backups, or the database that is being replaced.

    A restore overwrites no database, so the operator has renamed the data folder or chosen a new
    one. The old one is then beside the data folder, or holds the backup's own folder.
    """
    name, folder = config.database.name, restored_from.resolve().parent
    found = {*folder.glob("*.sqlite3"), folder.parent / name}
    with suppress(OSError):
        for database in config.data.resolve().parent.glob(f"*/{name}"):
            found |= {database, *database.parent.glob("backups/*.sqlite3")}
    return sorted(found - {restored_from.resolve()})


def _read_redactions(path: Path) -> Iterator[Entry]:
    """Yield a backup's redactions, except any whose link in the chain shows it to be damaged."""
    fields = Entry._meta.sorted_fields
    before = "SELECT link FROM entry AS other WHERE other.id = entry.follows"
    query = f"SELECT ({before}), {column_list(Entry)} FROM entry WHERE kind = 'log.redact'"  # noqa: S608 - names are the model's
    with snapshots.reading(path) as backup:
        # A backup from before there were redactions has no such table, and is passed over.
        if not backup.execute("SELECT 1 FROM redacted").fetchone():
            return
        for previous, *row in backup.execute(query):
            with suppress(ValueError, TypeError, OverflowError):
                pairs = zip(fields, row, strict=True)
                entry = Entry(**{field.name: field.python_value(value) for field, value in pairs})
                if entry.link == chain.link(previous or "", entry):
                    yield entry


def _apply_again(entry: Entry) -> bool:
    """Apply an entry with the stamp that it first had, and return whether it went in."""
    device = devices.find(devices.Claim(devices.Use.SEND, entry.incident_id, entry.device_id))
    if device is None:
        return False
    envelope = Envelope(entry.kind, entry.fields, entry.made_at, entry.id)
    stamped = stamps.reissue(envelope, device.id, stamps.facts(entry))
    [receipt] = apply(Actor.for_device(device), [stamped])
    return receipt.status == "applied"
