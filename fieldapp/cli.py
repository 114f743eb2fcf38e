"""The `fieldapp` command."""

import json
import sys
from pathlib import Path
from typing import Any

import click
import peewee
from flask import Flask

from fieldapp.app import create_app
from fieldapp.core import console, db
from fieldapp.core.config import Config, Unusable, data_folder
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import clean
from fieldapp.journal import chain
from fieldapp.journal.bundles import files, sealing
from fieldapp.ops.backups import redactions, restore, snapshots, transfer, upgrade
from fieldapp.ops.server.launch import Launcher, server_options
from fieldapp.setup.admin import accounts, actions
from fieldapp.setup.settings.forms import find_zone
from fieldapp.site.deletion import actions as deleting
from fieldapp.site.exports import package, package_check
from fieldapp.site.practice import loader, roles
from fieldapp.tracking.orders import import_command
from fieldapp.web import qr
from fieldapp.web.importing import decoding, times
from fieldapp.web.importing.tables import Choices

_PHONES_RESEND = (
    "Serve it at the same address as before. Each phone sends the rest when it opens the app."
)


class _Commands(click.Group):
    """A command group that reports expected failures as one line, without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (
            Unusable,
            sealing.BrokenBundle,
            peewee.DatabaseError,
            peewee.InterfaceError,
        ) as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands)
@click.version_option(package_name="fieldapp")
def main() -> None:
    """ICS forms on responders' own phones. Data is kept in the folder named by FIELDAPP_DATA,
    or in PostgreSQL if DATABASE_URL is set.
    """


@main.command()
@server_options
def serve(**options: Any) -> None:
    """Migrate the database, then serve."""
    launcher = Launcher(create_app, **options)

    def announce() -> None:
        _announce(launcher.address)
        if code := accounts.setup_code():
            launcher.show_operator(f"/setup/{code}")

    launcher.run(announce)


@main.command()
@server_options
@click.option("--no-serve", is_flag=True, help="Only load it and print the links.")
def demo(no_serve: bool, **options: Any) -> None:
    """Load the practice incident, print a link for each role, and serve."""
    launcher = Launcher(create_app, **options)
    address = launcher.address
    loader.load()

    def list_roles() -> None:
        click.echo("The practice incident is an exercise with sample data. Open it as:")
        for role in roles.ROLES:
            click.echo(f"  {role.title}: {address}{roles.link(role.key)}")
        click.echo(f"Switch between roles: {address}{roles.link(roles.OWNER)}")

    def announce() -> None:
        _announce(address)
        list_roles()

    if no_serve:
        list_roles()
    else:
        launcher.run(announce)


@main.command()
@click.argument("file", type=click.Path(path_type=Path))
def backup(file: Path) -> None:
    """Copy everything to FILE, also while serving. It holds the ratings and the server's secret."""
    config = Config(data_folder())
    upgrade.open_existing(config, migrate=False)
    with transfer.as_file(config) as source:
        snapshots.back_up(source, file)
    click.echo(f"Backed up to {file}")


@main.command("restore")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--allow-broken-journal", is_flag=True, help="Restore it even if verify would fail.")
def restore_backup(file: Path, allow_broken_journal: bool = False) -> None:
    """Restore FILE, or the fullest backup in a folder, into an empty data folder or database."""
    config = Config(data_folder())
    chosen = restore.restore(config, file, click.echo, allow_broken_journal=allow_broken_journal)
    redactions.carry_over(config, chosen, click.echo)
    click.echo(f"Restored {chosen} into {config.home}\n{_PHONES_RESEND}")


@main.command()
@click.pass_context
def move_to_postgres(ctx: click.Context) -> None:
    """Copy the data folder's SQLite database into the empty one at DATABASE_URL, and verify it."""
    config = Config(data_folder())
    if not config.database_url:
        raise Unusable("Set DATABASE_URL to the empty PostgreSQL database to move into.")
    # This is the live data and has no stand-in, so a broken journal is moved and then reported.
    restore.restore(config, config.database, allow_broken_journal=True)
    ctx.invoke(verify)
    click.echo(f"Copied {config.database} into PostgreSQL. Keep the file, but serve it no more.")
    click.echo(_PHONES_RESEND)


@main.command()
def new_epoch() -> None:
    """Tell phones to send everything again, after the database was put back by other means."""
    upgrade.open_existing(Config(data_folder()))
    transfer.new_epoch()
    click.echo(_PHONES_RESEND)


@main.command()
@click.argument("incident_id", metavar="INCIDENT")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def export(incident_id: str, file: Path) -> None:
    """Write the whole incident package to FILE, a zip. It holds the confidential forms too."""
    found = _load_incident(incident_id)
    with click.progressbar(length=100, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        package.export(found, file, lambda done, total: bar.update(100 * done // total - bar.pos))
    click.echo(f"Wrote {file}")
    with db.reading():
        fault = chain.first_break(Incident.get_by_id(found.id))
    if fault:
        click.echo(f"Warning: in its journal, {fault} outside the app.", err=True)


@main.command("import")
@click.argument("incident_id", metavar="INCIDENT")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--column", multiple=True, metavar="HEADING=FIELD", help="Say what a column holds.")
@click.option("--dates", type=click.Choice(list(times.ORDERS)), help="Month or day first.")
@click.option("--date", "day", default="", metavar="YYYY-MM-DD", help="For times with no date.")
@click.option("--encoding", type=click.Choice(list(decoding.ENCODINGS)))
@click.option("--sheet", default="", help="The sheet of a workbook to read.")
@click.option("--heading-row", type=click.IntRange(1), help="The row that has the headings.")
@click.option("--dry-run", is_flag=True, help="Say what would be imported, and change nothing.")
def import_file(
    incident_id: str, file: Path, column: tuple[str, ...], dry_run: bool, **given: Any
) -> None:
    """Import FILE: IROC XML, e-ISuite CSV, a CSV or xlsx roster, or a bundle."""
    chosen = {name: value for name, value in given.items() if value}
    choices = Choices(columns=import_command.parse_column_options(column), **chosen)
    data = import_command.read_file(file)
    found = _load_incident(incident_id)
    if sealing.is_bundle(data):
        lines = files.import_bundle(actions.administrator_actor(found), data, dry_run=dry_run)
    else:
        lines = import_command.run_import(found, clean(file.name), data, choices, dry_run=dry_run)
    click.echo("\n".join(lines))


@main.command()
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
def verify(file: Path | None = None) -> None:
    """Check the database, and name the first entry changed or removed outside the app.

    With FILE, check that incident package instead.
    """
    if file:
        click.echo(f"{package_check.check(file)}\nThe package is sound.")
        return
    upgrade.open_existing(Config(data_folder()))
    whole, faults = restore.verify()
    for line in whole:
        click.echo(line)
    if faults:
        raise click.ClickException("\n".join(faults))
    click.echo("The database is sound.")


@main.group()
def incident() -> None:
    """Manage incidents."""


@incident.command("new")
@click.argument("name")
@click.option("--timezone", required=True, help="An IANA zone, like America/Denver.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--small", is_flag=True, help="Make it a small incident or event.")
def new_incident(name: str, timezone: str, as_json: bool, small: bool = False) -> None:
    """Make an incident with one station and 12-hour periods from 0600."""
    try:
        details: dict[str, object] = {"name": _clean_name(name), "timezone": find_zone(timezone)}
    except ValueError as error:
        raise click.ClickException(f"{error}.") from error
    _open_app()
    created = actions.create_incident(details | (actions.SMALL if small else {}))
    token = actions.program_token(created)
    result = {"incident": created.id, "station": created.stations()[0].code, "token": token}
    click.echo(json.dumps(result) if as_json else "\n".join(f"{k}: {v}" for k, v in result.items()))


@incident.command("delete")
@click.argument("incident_id", metavar="INCIDENT")
@click.option("--yes", is_flag=True, help="Delete it. Without this, nothing is changed.")
def delete_incident(incident_id: str, yes: bool) -> None:
    """Delete a closed incident for good. Keep its package first, with `fieldapp export`."""
    upgrade.open_existing(Config(data_folder()))
    key = clean(incident_id)
    # For an incident that has gone already, this only finishes clearing the files.
    if Incident.with_key(key) or not deletions.was_deleted(key):
        found = _load_incident(key)
        if not found.closed_at:
            raise click.ClickException(deleting.STILL_OPEN)
        if not yes:
            raise click.ClickException(
                f"Nothing was deleted. To keep the package of {found.name}, run: fieldapp export "
                f"{key} FILE.zip\nThen add --yes to delete the incident for good."
            )
        deleting.delete_incident(key)
    try:
        scrubbing.finish()
    except scrubbing.Unfinished as error:
        raise click.ClickException(
            f"{key} is deleted, but its text is still in the database’s files: {error}. "
            "Run this again, or leave it to a running server."
        ) from error
    click.echo(f"{key} is deleted. Backups from before the deletion still hold it.")


@main.group()
def admin() -> None:
    """Manage the server's administrators."""


@admin.command("add")
@click.argument("name")
def add_administrator(name: str) -> None:
    """Add an administrator. Asks for the password."""
    _open_app()
    if accounts.find(_clean_name(name)):
        raise click.ClickException(f"{name} is already an administrator.")
    accounts.add(_clean_name(name), _ask_password())
    click.echo(f"{name} can now sign in at /admin.")


@admin.command("reset-password")
@click.argument("name")
def reset_password(name: str) -> None:
    """Set a new password, which signs that administrator out everywhere."""
    _open_app()
    found = accounts.find(_clean_name(name))
    if found is None:
        known = ", ".join(each.name for each in accounts.all_administrators()) or "none yet"
        raise click.ClickException(f"No administrator is called {name}. There are: {known}.")
    accounts.set_password(found, _ask_password())
    click.echo(f"The password of {found.name} is changed.")


def _open_app() -> Flask:
    """Open and migrate the database, and load every feature."""
    return create_app(Config(data_folder()))


def _load_incident(incident_id: str) -> Incident:
    upgrade.refuse_if_absent(Config(data_folder()))
    _open_app()
    found = Incident.get_or_none(Incident.id == clean(incident_id))
    if found is None:
        known = ", ".join(f"{each.id} ({each.name})" for each in Incident.select()) or "none yet"
        raise click.ClickException(f"No incident has the id {incident_id}. There are: {known}.")
    return found


def _announce(address: str) -> None:
    if console.can_print(picture := qr.for_terminal(address)):
        click.echo(picture, color=True)
    click.echo(f"fieldapp is at {address}\nIts data is in {Config(data_folder()).home}")
    if code := accounts.setup_code():
        click.echo(f"Set it up with this one-time link: {address}/setup/{code}")


def _clean_name(typed: str) -> str:
    if not typed.strip():
        raise click.ClickException("Give a name.")
    return " ".join(clean(typed).split())


def _ask_password() -> str:
    password = clean(click.prompt("Password", hide_input=True, confirmation_prompt=True)).strip()
    if len(password) < accounts.SHORTEST_PASSWORD:
        raise click.ClickException(f"{accounts.TOO_SHORT}.")
    return password
