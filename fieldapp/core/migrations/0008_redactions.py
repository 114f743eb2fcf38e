"""Redacted log lines, and the link from a refused entry to the one that corrected it."""

from typing import Any

from peewee import SQL, BooleanField, Database, ForeignKeyField, Model, TextField


class Incident(Model):
    id = TextField(primary_key=True)


class Redacted(Model):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    notice = TextField()

    class Meta:
        legacy_table_names = False


def up(migrator: Any, db: Database) -> None:
    with db.bind_ctx([Incident, Redacted]):
        db.create_tables([Redacted])
    flag = BooleanField(default=False, constraints=[SQL("DEFAULT FALSE")])
    migrator.migrate(migrator.add_column("incident", "has_redactions", flag, allow_not_null=True))
    for table, name, empty in (("log_line", "redaction", "{}"), ("set_aside", "fixed_by", "")):
        text = TextField(default=empty, constraints=[SQL(f"DEFAULT '{empty}'")])
        migrator.migrate(migrator.add_column(table, name, text, allow_not_null=True))
