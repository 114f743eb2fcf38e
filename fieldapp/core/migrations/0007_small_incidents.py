"""Small incidents, releases with no sign-offs, requests for release, and declined positions."""

from typing import Any

from peewee import SQL, BooleanField, Database, TextField


def up(migrator: Any, _db: Database) -> None:
    for table, name in (("incident", "small"), ("checkout", "direct"), ("release_list", "asked")):
        flag = BooleanField(default=False, constraints=[SQL("DEFAULT FALSE")])
        migrator.migrate(migrator.add_column(table, name, flag, allow_not_null=True))
    declined = TextField(default="", constraints=[SQL("DEFAULT ''")])
    migrator.migrate(migrator.add_column("member", "declined", declined, allow_not_null=True))
