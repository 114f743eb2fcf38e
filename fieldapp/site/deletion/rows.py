"""Finds and removes an incident's rows in every table.

No list names the tables. A row is the incident's if it refers to a row that is, by a foreign key or
by a column named `entry_id`. A test fails for a table that has no such path to an incident, unless
it is in `FOUND_BY_TEXT` or `SERVERS_OWN`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import peewee

from fieldapp.core import db
from fieldapp.core.access.models import Administrator, Device, Member, Tally
from fieldapp.core.incidents.models import Incident, PosterCode, road_code_of
from fieldapp.journal.models import Entry, Latest
from fieldapp.resources.models import Resource
from fieldapp.setup.staffing.models import Invitation
from fieldapp.site.exports.models import Package, PackageBlock

Table = type[db.Model]
# The primary keys of an incident's rows, by table.
Keys = dict[Table, list[Any]]

_KEYS_AT_ONCE = 200


def find(incident: Incident) -> Keys:
    """Return the keys of all the incident's rows."""
    found: Keys = {}
    for table in db.models():
        if (condition := belongs_to(table, incident.id)) is not None:
            rows = db.stored(table.select().where(condition), table._meta.primary_key)
            found[table] = [key for (key,) in rows]
    for table, find_keys in FOUND_BY_TEXT.items():
        found[table] = find_keys(found)
    return found


def remove(found: Keys) -> None:
    """Delete the rows, each before those that it refers to. Call this inside a write."""
    in_order = peewee.sort_models(list(found))  # type: ignore[attr-defined]
    for table in reversed(in_order):
        own_references = {f: None for f, parent in table._meta.refs.items() if parent is table}
        if own_references:
            _run_in_batches(table.update(own_references), found[table])
        with _references_indexed(table, len(found[table])):
            _run_in_batches(table.delete(), found[table])


def belongs_to(table: Table, incident_id: str) -> Any:
    """Return the SQL condition for a table's rows of one incident, or None if it has no path."""
    if table is Incident:
        return Incident.id == incident_id
    references = {
        field: parent for field, parent in table._meta.refs.items() if parent is not table
    }
    if "entry_id" in table._meta.fields:
        references.setdefault(table._meta.fields["entry_id"], Entry)
    # A reference that may be null would miss some rows. The shortest path is the quickest.
    required = (field for field in references if not field.null)
    for field in sorted(required, key=lambda each: references[each] is not Incident):
        parent = references[field]
        if (condition := belongs_to(parent, incident_id)) is not None:
            return field << parent.select(parent._meta.primary_key).where(condition)
    return None


def _run_in_batches(query: Any, keys: list[Any]) -> None:
    for batch in peewee.chunked(keys, _KEYS_AT_ONCE):
        # Each savepoint tells the health check that this long write is not stuck.
        with db.writing():
            query.where(query.model._meta.primary_key << batch).execute()


@contextmanager
def _references_indexed(table: Table, row_count: int) -> Iterator[None]:
    """Index the foreign keys that refer to `table`, for the length of the block.

    For each row that goes, the database searches those columns, and many have no index. On SQLite
    every other incident waits meanwhile. On PostgreSQL none does, and making an index would stop
    them. If the block fails, the rollback removes the indexes.
    """
    made = []
    for field in table._meta.backrefs if row_count > 1 and not db.is_shared() else ():
        child, column = field.model._meta.table_name, field.column_name
        if not db.database.table_exists(child):
            continue
        if not any(index.columns[0] == column for index in db.database.get_indexes(child)):
            made.append(f"deleting_{child}_{column}")
            db.database.execute_sql(f'CREATE INDEX "{made[-1]}" ON "{child}" ("{column}")')
    yield
    for name in made:
        db.database.execute_sql(f'DROP INDEX "{name}"')


def _last_words(found: Keys) -> list[str]:
    """Find the rows of `Latest` by the device that set each, or else by the record that it is on.

    A key is like "KIND:ID", "KIND:ID:MORE", "KIND:ID FIELD" or "ID FIELD".
    """
    devices, ids = set(found[Device]), {key for keys in found.values() for key in keys}
    return [
        key
        for key, device in db.stored(Latest.select(), Latest.key, Latest.device_id)
        if (device in devices if device else key.split(":")[":" in key].split(" ")[0] in ids)
    ]


def _packages(found: Keys) -> list[str]:
    members = set(found[Member])
    return [each.id for each in Package.select() if each.reader.split(" ")[0] in members]


def _package_blocks(found: Keys) -> list[int]:
    blocks = PackageBlock.select().where(PackageBlock.package << found[Package])
    return [key for (key,) in db.stored(blocks, PackageBlock._meta.primary_key)]


def _tallies(found: Keys) -> list[str]:
    """Find the counts of phones that joined by one of the incident's codes, or by a team's."""
    invitations = set(found[Invitation])
    codes = {
        code
        for key, code in db.stored(Invitation.select(), Invitation.id, Invitation.code)
        if key in invitations
    }
    codes.update(link_codes(found), found[Resource])
    return [each.key for each in Tally.select() if each.key.removeprefix("device ") in codes]


def link_codes(found: Keys) -> list[str]:
    """Return every poster's code and road code that the incident has had."""
    return [code for poster in found[PosterCode] for code in (poster, road_code_of(poster))]


# The tables that name an incident's records only within a text, in the order to search them.
FOUND_BY_TEXT: dict[Table, Callable[[Keys], list[Any]]] = {
    Latest: _last_words,
    Package: _packages,
    PackageBlock: _package_blocks,
    Tally: _tallies,
}
# The tables that hold nothing of any incident.
SERVERS_OWN: set[Table] = {Administrator, db.Setting}
