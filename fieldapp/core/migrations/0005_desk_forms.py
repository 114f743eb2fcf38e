"""Desk forms, published plans and messages."""

import secrets
from typing import Any

from peewee import (
    SQL,
    BigIntegerField,
    BlobField,
    Database,
    ForeignKeyField,
    IntegerField,
    Model,
    Table,
    TextField,
)


class Earlier(Model):
    class Meta:
        legacy_table_names = False


class Incident(Earlier):
    id = TextField(primary_key=True)


class Member(Earlier):
    id = TextField(primary_key=True)


class Frozen(Model):
    class Meta:
        legacy_table_names = False


class Document(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    number = TextField()
    at = BigIntegerField()
    sheet = TextField()
    owner = ForeignKeyField(Member, null=True, backref="+", index=False)
    serial = IntegerField()
    fixed = TextField()
    published = TextField()
    touched = TextField()
    summary = TextField()
    state = TextField()

    class Meta:
        indexes = ((("incident", "number", "at"), False), (("owner", "number"), False))


class Written(Frozen):
    id = TextField(primary_key=True)
    document = ForeignKeyField(Document, backref="+")
    part = TextField()
    key = TextField()
    answers = TextField()
    added = TextField()
    removed = TextField()


class File(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    media_type = TextField()
    size = BigIntegerField()
    pages = IntegerField()


class FileBlock(Frozen):
    file = ForeignKeyField(File, backref="+", index=False)
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("file", "start"), True),)


class Plan(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    starts_at = BigIntegerField()
    ends_at = BigIntegerField()
    version = IntegerField()
    published_at = BigIntegerField()
    signed = TextField()
    note = TextField()
    changes = TextField()
    gaps = TextField()

    class Meta:
        indexes = ((("incident", "ends_at"), False),)


class PlanPage(Frozen):
    id = TextField(primary_key=True)
    plan = ForeignKeyField(Plan, backref="+")
    place = IntegerField()
    number = TextField()
    sheet = TextField()
    title = TextField()
    names = TextField()
    content = TextField()
    signed = TextField()


class Delivery(Frozen):
    record = TextField()
    member = ForeignKeyField(Member, backref="+")
    at = BigIntegerField()

    class Meta:
        indexes = ((("record", "member"), True),)


class Message(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    author = ForeignKeyField(Member, backref="+")
    author_name = TextField()
    author_title = TextField()
    addressee = TextField(index=True)
    to_name = TextField()
    subject = TextField()
    text = TextField()
    at = BigIntegerField()
    answers = TextField(index=True)
    approver = TextField(index=True)
    approver_name = TextField()
    approval = TextField()
    stopped = TextField()
    read_at = BigIntegerField(null=True)
    readers = TextField()
    holders = IntegerField()
    unread_by = TextField()


_ADDED = (
    *(("member", "news", 0), ("member", "logs", ""), ("member", "former", "")),
    *(("incident", "version", ""), ("incident", "log_lines", 0), ("incident", "log_seq", 0)),
    ("position_grant", "rank", ""),
)
_COUNT_LINES = """
UPDATE incident SET log_seq = journal_length, log_lines = (
    SELECT COUNT(*) FROM log_line JOIN member ON member.id = log_line.author_id
    WHERE member.incident_id = incident.id AND struck_seq = 0
)
"""


def up(migrator: Any, db: Database) -> None:
    for table, name, empty in _ADDED:
        kind = TextField if isinstance(empty, str) else IntegerField
        column = kind(default=empty, constraints=[SQL(f"DEFAULT {empty!r}")])
        migrator.migrate(migrator.add_column(table, name, column, allow_not_null=True))
    db.execute_sql(_COUNT_LINES)
    # A note sent from the road could be stored with this, which is not a status on the 210.
    db.execute_sql("UPDATE status_change SET status = 'available' WHERE status = 'expected'")
    # Nothing is remembered of an incident that has no version.
    Table("incident", ("version",)).update(version=secrets.token_hex(8)).execute(db)
    db.execute_sql('CREATE INDEX "log_line_at" ON "log_line" ("at")')
    tables = Frozen.__subclasses__()
    with db.bind_ctx([*Earlier.__subclasses__(), *tables]):
        db.create_tables(tables)
