"""The resource desk: statuses, shifts, orders, teams, roll calls, and the 212, 223 and 224."""

import unicodedata
from typing import Any

from peewee import (
    SQL,
    BigAutoField,
    BigIntegerField,
    BlobField,
    BooleanField,
    Database,
    DateField,
    ForeignKeyField,
    IntegerField,
    Model,
    TextField,
)


class Frozen(Model):
    class Meta:
        legacy_table_names = False


# Tables that are there already. Only their keys matter here.
class Incident(Frozen):
    id = TextField(primary_key=True)


class Member(Frozen):
    id = TextField(primary_key=True)


class Resource(Frozen):
    id = TextField(primary_key=True)


class Signature(Frozen):
    id = BigAutoField()


class RollCall(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    place = TextField()
    message = TextField()
    by = TextField()
    at = BigIntegerField()
    closed_at = BigIntegerField(null=True)


class Asked(Frozen):
    id = TextField(primary_key=True)
    call = ForeignKeyField(RollCall, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    should_have = IntegerField()
    counted = IntegerField(null=True)
    note = TextField()
    by = TextField()
    at = BigIntegerField(null=True)
    late = BooleanField()


class Inspection(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    header = TextField()
    results = TextField()
    comments = TextField()
    remarks = TextField()
    signature = ForeignKeyField(Signature, index=False, backref="+")
    operator = ForeignKeyField(Signature, index=False, backref="+", null=True)
    repair = ForeignKeyField(Signature, index=False, backref="+", null=True)
    repair_note = TextField()
    saved_at = BigIntegerField()
    late = BooleanField()


class Limits(Frozen):
    incident = ForeignKeyField(Incident, backref="+", primary_key=True)
    work_per_rest = IntegerField()
    longest_shift = IntegerField()
    home_by = TextField()
    notice_days = IntegerField()
    usual_days = IntegerField(null=True)
    span = IntegerField()


class Membership(Frozen):
    id = TextField(primary_key=True)
    team = ForeignKeyField(Resource, backref="+")
    resource = ForeignKeyField(Resource, index=False, backref="+")


class Place(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = TextField()
    kind = TextField()
    closed = BooleanField()


class ReleaseList(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    proposer = ForeignKeyField(Member, index=False, backref="+")
    function = TextField()
    planned_at = BigIntegerField(null=True)
    remarks = TextField()
    prepared = ForeignKeyField(Signature, index=False, backref="+")
    approval = ForeignKeyField(Signature, index=False, backref="+", null=True)
    declined_at = BigIntegerField(null=True)
    declined_for = TextField()
    started_at = BigIntegerField(null=True)
    saved_at = BigIntegerField()


class Proposed(Frozen):
    id = TextField(primary_key=True)
    release_list = ForeignKeyField(ReleaseList, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    name = TextField()
    order_number = TextField()
    position = TextField()
    struck_at = BigIntegerField(null=True)
    struck_by = TextField()


class Remark(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    entry_id = TextField()
    by = TextField()
    at = BigIntegerField()
    ranked_at = BigIntegerField()
    saved_at = BigIntegerField()
    with_team = BooleanField()
    late = BooleanField()
    text = TextField()


class ShiftMark(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    entry_id = TextField()
    by = TextField()
    at = BigIntegerField()
    ranked_at = BigIntegerField()
    saved_at = BigIntegerField()
    with_team = BooleanField()
    late = BooleanField()
    starts = BooleanField()
    operator = TextField()
    personnel = IntegerField(null=True)
    struck_by = TextField()
    struck_for = TextField()


class StatusChange(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    entry_id = TextField()
    by = TextField()
    at = BigIntegerField()
    ranked_at = BigIntegerField()
    saved_at = BigIntegerField()
    with_team = BooleanField()
    late = BooleanField()
    status = TextField()
    place = TextField()
    returns_at = BigIntegerField(null=True)
    note = TextField()


class Upload(Frozen):
    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    name = TextField()
    data = BlobField()
    at = BigIntegerField()


TABLES = (
    RollCall,
    Asked,
    Inspection,
    Limits,
    Membership,
    Place,
    ReleaseList,
    Proposed,
    Remark,
    ShiftMark,
    StatusChange,
    Upload,
)
COLUMNS: dict[str, dict[str, Any]] = {
    "resource": {
        "leader_listed": BooleanField(constraints=[SQL("DEFAULT FALSE")]),
        "id_number": TextField(constraints=[SQL("DEFAULT ''")]),
        "pay": TextField(constraints=[SQL("DEFAULT ''")]),
        "first_day": DateField(null=True),
        "days": IntegerField(null=True),
        "place": TextField(constraints=[SQL("DEFAULT ''")]),
        "returns_at": BigIntegerField(null=True),
        "off_shift": BooleanField(constraints=[SQL("DEFAULT FALSE")]),
        "apart": BooleanField(constraints=[SQL("DEFAULT FALSE")]),
        "colour": TextField(constraints=[SQL("DEFAULT ''")]),
        "manifest": TextField(constraints=[SQL("DEFAULT ''")]),
        "weight": TextField(constraints=[SQL("DEFAULT ''")]),
        "transport_needs": TextField(constraints=[SQL("DEFAULT ''")]),
        "ordered_at": BigIntegerField(null=True),
        "transport_confirmed_at": BigIntegerField(null=True),
        "eta": BigIntegerField(null=True),
        "make": TextField(constraints=[SQL("DEFAULT ''")]),
        "capacity": TextField(constraints=[SQL("DEFAULT ''")]),
        "features": TextField(constraints=[SQL("DEFAULT ''")]),
        "licence": TextField(constraints=[SQL("DEFAULT ''")]),
        "radio_id": TextField(constraints=[SQL("DEFAULT ''")]),
        "team_number": IntegerField(null=True),
        "team_id": ForeignKeyField(Resource, field=Resource.id, null=True),
        "led_by_id": ForeignKeyField(Resource, field=Resource.id, null=True),
        "ended_for": TextField(constraints=[SQL("DEFAULT ''")]),
        "ordered_under_id": ForeignKeyField(Resource, field=Resource.id, null=True),
        "imported": TextField(constraints=[SQL("DEFAULT '{}'")]),
        "unordered": BooleanField(constraints=[SQL("DEFAULT FALSE")]),
        "timed": BooleanField(constraints=[SQL("DEFAULT TRUE")]),
    },
    "rating": {
        "form": TextField(constraints=[SQL("DEFAULT '225'")]),
    },
}


def up(migrator: Any, db: Database) -> None:
    with db.bind_ctx(Frozen.__subclasses__()):
        db.create_tables(TABLES)
        for table, columns in COLUMNS.items():
            for name, field in columns.items():
                migrator.migrate(migrator.add_column(table, name, field, allow_not_null=True))
        _rekey_names(db)


def _rekey_names(db: Database) -> None:
    """The key of "Gale, Tess" becomes that of "Tess Gale"."""
    rows = db.execute_sql("SELECT id, name, leader FROM resource").fetchall()
    update = (
        f"UPDATE resource SET name_key = {db.param}, leader_key = {db.param} WHERE id = {db.param}"  # noqa: S608
    )
    for key, name, leader in rows:
        if "," in name + leader:
            db.execute_sql(update, (_key(name), _key(leader), key))


def _key(name: str) -> str:
    last, _, first = name.partition(",")
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", (first + last).casefold())))[
        :200
    ]
