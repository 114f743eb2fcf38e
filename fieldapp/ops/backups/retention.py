"""Names the automatic backups in a folder, and decides which of them to keep."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from fieldapp.core import clock

# Keep the latest few backups. Also keep the last backup of each of the latest 6 hours and 8 days
# that have one. The keys are `strftime` formats that name an hour and a day.
LATEST = 6
LAST_OF_EACH = {"%Y%m%d%H": 6, "%Y%m%d": 8}
_NAME = re.compile(r"fieldapp-(\w+)-(\d{6,})-(\d{8}T\d{6})Z\.sqlite3")


@dataclass(frozen=True, order=True)
class Backup:
    server: str
    # Backups are ordered by this number and not by time, because a laptop's clock can jump.
    number: int
    at: datetime
    path: Path


def list_backups(folder: Path, server: str = "") -> list[Backup]:
    """Return the backups of one server, or of all, newest first. Other files are ignored."""
    matches = ((_NAME.fullmatch(path.name), path) for path in folder.iterdir())
    found = [
        Backup(name[1], int(name[2]), datetime.fromisoformat(name[3]).replace(tzinfo=UTC), path)
        for name, path in matches
        if name and server in {"", name[1]}
    ]
    return sorted(found, reverse=True)


def next_path(folder: Path, server: str) -> Path:
    number = max((each.number for each in list_backups(folder, server)), default=0) + 1
    return folder / f"fieldapp-{server}-{number:06}-{clock.now():%Y%m%dT%H%M%S}Z.sqlite3"


def prune_backups(folder: Path, server: str) -> None:
    """Delete the server's backups that `LATEST` and `LAST_OF_EACH` do not keep."""
    found = list_backups(folder, server)
    to_keep = set(found[:LATEST])
    for span, count in LAST_OF_EACH.items():
        last: dict[str, Backup] = {}
        for backup in found:
            last.setdefault(backup.at.strftime(span), backup)
        to_keep.update(list(last.values())[:count])
    for backup in set(found) - to_keep:
        # Windows cannot delete a file that another program has open. The next round tries again.
        with suppress(PermissionError):
            backup.path.unlink(missing_ok=True)
