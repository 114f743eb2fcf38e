"""The Wi-Fi network that a station's poster joins."""

from typing import Any

from peewee import SQL, Database, TextField


def up(migrator: Any, _db: Database) -> None:
    for name in ("wifi_name", "wifi_password"):
        field = TextField(default="", constraints=[SQL("DEFAULT ''")])
        migrator.migrate(migrator.add_column("station", name, field, allow_not_null=True))
