"""Opening the database: making it, or bringing an older one up to date."""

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

MIGRATIONS = PACKAGE / "core" / "migrations"
_UNSETTLED = "unsettled "
_SHARED = "The database at DATABASE_URL"


def open_data(config: Config) -> None:
    with opening(config):
        if config.database_url:
            _migrate_shared()
        else:
            _migrate(config)
        if not db.Setting.select().exists():
            fresh = [("secret", secrets.token_hex(32)), ("epoch", secrets.token_hex(8))]
            columns = [db.Setting.name, db.Setting.value]
            db.Setting.insert_many(fresh, columns).on_conflict_ignore().execute()
        settle_upgraded()


def settle_upgraded() -> None:
    """A migration that changes what follows from the cards leaves that to today's rules."""
    for name in [each.name for each in db.Setting.select() if each.name.startswith(_UNSETTLED)]:
        incident_id = name.removeprefix(_UNSETTLED)
        with db.writing(incident_id):
            # Of servers that start together, one does it.
            if db.Setting.delete().where(db.Setting.name == name).execute():
                incident = Incident.get_by_id(incident_id)
                with board_cache.changing_board(incident):
                    settling.settle_all(incident)
                incident.save()


def open_existing(config: Config, *, migrate: bool = True) -> None:
    refuse_if_absent(config)
    if migrate:
        open_data(config)
    elif config.database_url and _pending(runner_for(connection.engine()), _SHARED):
        raise Unusable(
            f"{_SHARED} is from an earlier release. Back it up with that release, or with pg_dump."
        )


def refuse_if_absent(config: Config) -> None:
    """For commands that would only mislead if they made an empty database."""
    if not config.database_url:
        snapshots.secret_of(config.database)
        return
    with opening(config):
        if not runner_for(connection.engine()).applied():
            raise Unusable(f"{_SHARED} holds no fieldapp data.")


def refuse_if_newer(where: Path | str, applied: set[str]) -> None:
    if unknown := applied - {each.stem for each in MIGRATIONS.glob("[0-9]*.py")}:
        raise Unusable(
            f"{where} is from a newer release of fieldapp (it has {max(unknown)}). "
            "Nothing was changed. Upgrade fieldapp, then try again."
        )


def runner_for(database: peewee.Database) -> Runner:
    return Runner(database, str(MIGRATIONS))


@contextmanager
def opening(config: Config) -> Iterator[None]:
    try:
        if not config.database_url:
            config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        db.open_database(config)
        yield
    except (OSError, peewee.DatabaseError) as error:
        where = "at DATABASE_URL" if config.database_url else f"in {config.data}"
        why = _without_secrets(error, config)
        raise Unusable(f"Cannot open the database {where}: {why}") from None


def _pending(runner: Runner, where: Path | str) -> list[str]:
    applied = set(runner.applied())
    refuse_if_newer(where, applied)
    return [each.name for each in runner.migrations() if each.name not in applied]


def _migrate(config: Config) -> None:
    runner = runner_for(connection.engine())
    pending = _pending(runner, config.database)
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


def _migrate_shared() -> None:
    """Of servers that start together, one migrates. The others wait, and find nothing to do."""
    database = connection.engine()
    encoding = database.execute_sql("SHOW server_encoding").fetchone()[0]
    if encoding != "UTF8":
        raise Unusable(f"{_SHARED} is in {encoding}. Create it with ENCODING UTF8.")
    runner = runner_for(database)
    if _pending(runner, _SHARED):
        with database.atomic():
            database.lock("", patient=True)
            runner.up()


def _without_secrets(error: Exception, config: Config) -> str:
    """An address that cannot be parsed is quoted back, password and all."""
    said = " ".join(str(error.args[-1] if config.database_url else error).split())
    password = config.database_url.partition("://")[2].rpartition("@")[0].partition(":")[2]
    return said.replace(password, "[hidden]") if password else said
