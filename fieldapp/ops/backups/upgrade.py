"""Opens the database, creating it or migrating an older one as needed."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import peewee
from playhouse.migrations import Runner

from fieldapp.core import clock, db
from fieldapp.core.config import PACKAGE, Config, Unusable
from fieldapp.core.db import connection
from fieldapp.core.incidents import board_cache
from fieldapp.core.incidents.models import Incident
from fieldapp.ops.backups import snapshots
from fieldapp.resources import settling
from fieldapp.web import features

MIGRATIONS = PACKAGE / "core" / "migrations"
# A migration asks for an incident's cards to be recomputed by adding a setting with this name,
# followed by the incident's id.
_UNSETTLED = "unsettled "
_POSTGRES_NAME = "The database at DATABASE_URL"


class TooNew(Unusable):
    """The database or backup has a migration that this release lacks."""


def open_data(config: Config) -> None:
    """Open the database, creating or migrating it. A new one gets its secret and its epoch."""
    with opening(config):
        if config.database_url:
            _migrate_postgres()
        else:
            _migrate_sqlite(config)
        if not db.Setting.select().exists():
            fresh = [("secret", secrets.token_hex(32)), ("epoch", db.random_epoch())]
            columns = [db.Setting.name, db.Setting.value]
            db.Setting.insert_many(fresh, columns).on_conflict_ignore().execute()
        settle_upgraded()


def settle_upgraded() -> None:
    """Recompute the cards of each incident that a migration has marked as unsettled.

    A migration that changes what is computed from the cards leaves that work to the current rules.
    """
    for name in [each.name for each in db.Setting.select() if each.name.startswith(_UNSETTLED)]:
        incident_id = name.removeprefix(_UNSETTLED)
        with db.writing(incident_id):
            # If several servers start together, only the one that deletes the mark does the work.
            if db.Setting.delete().where(db.Setting.name == name).execute():
                incident = Incident.get_by_id(incident_id)
                with board_cache.changing_board(incident):
                    settling.settle_all(incident)
                incident.save()


def open_existing(config: Config, *, migrate: bool = True) -> None:
    """Open a database that already exists. Without `migrate`, leave it unchanged."""
    refuse_if_absent(config)
    if migrate:
        open_data(config)
    elif config.database_url and _pending_migrations(
        runner_for(connection.engine()), _POSTGRES_NAME
    ):
        raise Unusable(
            f"{_POSTGRES_NAME} is from an earlier release. "
            "Back it up with that release, or with pg_dump."
        )


def refuse_if_absent(config: Config) -> None:
    """Raise if there is no database yet, for commands that would mislead if they made one."""
    if not config.database_url:
        snapshots.read_secret(config.database)
        return
    with opening(config):
        if not runner_for(connection.engine()).applied():
            raise Unusable(f"{_POSTGRES_NAME} holds no fieldapp data.")


def refuse_if_newer(where: Path | str, applied: set[str]) -> None:
    """Raise if `applied` names a migration that this release does not have."""
    if unknown := applied - known_migrations():
        raise TooNew(
            f"{where} is from a newer release of fieldapp (it has {max(unknown)}). "
            "Nothing was changed. Upgrade fieldapp, then try again."
        )


def known_migrations() -> set[str]:
    return {each.stem for each in MIGRATIONS.glob("[0-9]*.py")}


def runner_for(database: peewee.Database) -> Runner:
    return Runner(database, str(MIGRATIONS))


@contextmanager
def opening(config: Config) -> Iterator[None]:
    """Open the database without migrating it, and raise the block's failures as `Unusable`."""
    # `db.models` knows only the models that are imported, and a copy has to include every table.
    features.load()
    try:
        if not config.database_url:
            config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        db.open_database(config)
        yield
    except (OSError, peewee.DatabaseError) as error:
        where = "at DATABASE_URL" if config.database_url else f"in {config.data}"
        why = _without_secrets(error, config)
        raise Unusable(f"Cannot open the database {where}: {why}") from None


def _pending_migrations(runner: Runner, where: Path | str) -> list[str]:
    applied = set(runner.applied())
    refuse_if_newer(where, applied)
    return [each.name for each in runner.migrations() if each.name not in applied]


def _migrate_sqlite(config: Config) -> None:
    """Migrate a SQLite database, first backing it up unless it is new."""
    runner = runner_for(connection.engine())
    pending = _pending_migrations(runner, config.database)
    if pending and runner.applied():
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


def _migrate_postgres() -> None:
    """Migrate a PostgreSQL database.

    If several servers start together, one migrates. The others wait, and then find nothing to do.
    """
    database = connection.engine()
    encoding = database.execute_sql("SHOW server_encoding").fetchone()[0]
    if encoding != "UTF8":
        raise Unusable(f"{_POSTGRES_NAME} is in {encoding}. Create it with ENCODING UTF8.")
    runner = runner_for(database)
    if _pending_migrations(runner, _POSTGRES_NAME):
        with database.atomic():
            database.lock("", no_timeout=True)
            runner.up()


def _without_secrets(error: Exception, config: Config) -> str:
    """Return the error's text with the database's password hidden.

    The driver quotes an address that it cannot parse, password and all.
    """
    message = " ".join(str(error.args[-1] if config.database_url else error).split())
    password = config.database_url.partition("://")[2].rpartition("@")[0].partition(":")[2]
    return message.replace(password, "[hidden]") if password else message
