"""Opening the data folder: making the database, or bringing an older one up to date."""

import secrets
from pathlib import Path

import peewee
from playhouse.migrations import Runner

from fieldapp import clock, db
from fieldapp.config import PACKAGE, Config, Unusable
from fieldapp.exchange import snapshots

MIGRATIONS = PACKAGE / "migrations"


def open_data(config: Config) -> None:
    try:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        db.open_database(config.database)
        _migrate(config)
        if not db.Setting.select().exists():
            fresh = [("secret", secrets.token_hex(32)), ("epoch", secrets.token_hex(8))]
            columns = [db.Setting.name, db.Setting.value]
            db.Setting.insert_many(fresh, columns).on_conflict_ignore().execute()
    except (OSError, peewee.DatabaseError) as error:
        raise Unusable(f"Cannot open the database in {config.data}: {error}") from error


def refuse_if_newer(path: Path, applied: set[str]) -> None:
    if unknown := applied - {each.stem for each in MIGRATIONS.glob("[0-9]*.py")}:
        raise Unusable(
            f"{path} is from a newer release of fieldapp (it has {max(unknown)}). "
            "Nothing was changed. Upgrade fieldapp, then try again."
        )


def _migrate(config: Config) -> None:
    runner = Runner(db.database, str(MIGRATIONS))
    applied = set(runner.applied())
    refuse_if_newer(config.database, applied)
    pending = [each.name for each in runner.migrations() if each.name not in applied]
    if applied and pending:
        folder = config.data / "backups"
        folder.mkdir(mode=0o700, exist_ok=True)
        name = f"before-{pending[0]}-{clock.now():%Y%m%dT%H%M%S%fZ}.sqlite3"
        snapshots.copy(config.database, folder / name)
    try:
        runner.up()
    except peewee.DatabaseError:
        # Another command, started at the same moment, may have got there first.
        if not set(pending) <= set(runner.applied()):
            raise
