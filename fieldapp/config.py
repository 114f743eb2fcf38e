"""Where the server keeps its data and finds its files."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).parent
# A wheel carries static/ and templates/ inside the package; a checkout has them beside it.
FILES = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent


class Unusable(Exception):
    """The server cannot go on, for a reason that its operator can read and fix."""


@dataclass(frozen=True)
class Config:
    data: Path
    # The address that phones use, where the operator has named one.
    url: str = ""
    # The address to put in QR codes that are asked for through localhost.
    lan_url: str = ""
    # Where `serve` keeps its backups, if not beside the database, and how often it takes one.
    backup_folder: Path | None = None
    backup_minutes: float = 5
    # The plain-HTTP page that hands out the authority, where `serve --https` has made one.
    trust_url: str = ""

    @property
    def database(self) -> Path:
        return self.data / "fieldapp.sqlite3"

    @property
    def backups(self) -> Path:
        return self.backup_folder or self.data / "backups"


def data_folder() -> Path:
    if os.environ.get("DATABASE_URL"):
        raise Unusable("DATABASE_URL is set, but this version stores data in SQLite only.")
    chosen = os.environ.get("FIELDAPP_DATA")
    return Path(chosen).expanduser() if chosen else user_data_path("fieldapp", appauthor=False)
