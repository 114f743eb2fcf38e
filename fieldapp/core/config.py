"""The server's configuration: where it keeps its data, and how phones reach it."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).parents[1]
# A wheel carries static/ and templates/ inside the package; a checkout has them beside it.
FILES = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent


class Unusable(Exception):
    """The server cannot go on, for a reason that its operator can read and fix."""


@dataclass(frozen=True)
class Config:
    data: Path
    # The address that phones use, if the operator has given one.
    url: str = ""
    # The address to put in a QR code when its page was requested through localhost.
    lan_url: str = ""
    # Where `serve` keeps its backups, if not beside the database, and how often it takes one.
    backup_folder: Path | None = None
    backup_minutes: float = 5
    # The address of the plain-HTTP page where phones download the certificate authority, if `serve
    # --https` has made one.
    trust_url: str = ""
    # Whether every request comes through a proxy, so that forwarded headers can be trusted.
    behind_proxy: bool = False
    # PostgreSQL's address, with its password. Without it, the database is SQLite in `data`.
    database_url: str = field(default_factory=lambda: database_url(), repr=False)

    @property
    def database(self) -> Path:
        return self.data / "fieldapp.sqlite3"

    @property
    def backups(self) -> Path:
        return self.backup_folder or self.data / "backups"

    @property
    def home(self) -> str:
        """Where the data is, in words for the operator."""
        return "PostgreSQL" if self.database_url else str(self.data)

    @property
    def scratch(self) -> Path | None:
        """The folder for big temporary files, or None for the system's temporary folder.

        The data folder is preferred, because the system's may be in memory. With PostgreSQL, the
        system's may be the only one there is.
        """
        return None if self.database_url else self.data


def database_url() -> str:
    url = os.environ.get("DATABASE_URL", "").strip()
    if url and not url.startswith(("postgres://", "postgresql://")):
        raise Unusable("DATABASE_URL has to start with postgresql://. For SQLite, leave it unset.")
    return url


def data_folder() -> Path:
    chosen = os.environ.get("FIELDAPP_DATA")
    return Path(chosen).expanduser() if chosen else user_data_path("fieldapp", appauthor=False)
