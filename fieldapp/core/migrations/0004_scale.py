"""For big incidents and shared databases."""

from typing import Any

from peewee import SQL, BigIntegerField, BlobField, Database, IntegerField, Model, TextField


class Frozen(Model):
    class Meta:
        legacy_table_names = False


class Tally(Frozen):
    key = TextField(primary_key=True)
    count = IntegerField()
    until = BigIntegerField()


class Package(Frozen):
    id = TextField(primary_key=True)
    reader = TextField()
    state = TextField()
    done = IntegerField()
    total = IntegerField()
    size = BigIntegerField()
    ordered_at = BigIntegerField()
    touched_at = BigIntegerField()


class PackageBlock(Frozen):
    package = TextField()
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("package", "start"), True),)


def up(migrator: Any, db: Database) -> None:
    for name in ("news_for_all", "news_for_staff"):
        field = IntegerField(default=0, constraints=[SQL("DEFAULT 0")])
        migrator.migrate(migrator.add_column("incident", name, field, allow_not_null=True))
    settled = TextField(default="", constraints=[SQL("DEFAULT ''")])
    migrator.migrate(
        migrator.add_column("resource", "settled", settled, allow_not_null=True),
        migrator.add_index("status_change", ("resource_id", "ranked_at", "saved_at", "id")),
    )
    tables = Frozen.__subclasses__()
    with db.bind_ctx(tables):
        db.create_tables(tables)
