"""The first schema. These models are frozen copies: the app's own move on without them."""

from typing import Any

from peewee import (
    BigAutoField,
    BigIntegerField,
    BooleanField,
    Database,
    ForeignKeyField,
    IntegerField,
    Model,
    TextField,
)


class Frozen(Model):
    class Meta:
        legacy_table_names = False


class Administrator(Frozen):
    name = TextField()
    login = TextField(unique=True)
    password_hash = TextField()


class Incident(Frozen):
    id = TextField(primary_key=True)
    name = TextField()
    number = TextField()
    timezone = TextField()
    agency = TextField()
    agency_address = TextField()
    complexity = TextField()
    definition = TextField()
    auto_confirm = BooleanField()
    exercise = BooleanField()
    created_at = BigIntegerField()
    closed_at = BigIntegerField(null=True)
    journal_length = IntegerField()
    journal_last = TextField()
    journal_head = TextField()
    backed_up = IntegerField()


class Station(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident)
    name = TextField()
    kind = TextField()
    place = TextField()
    code = TextField()
    opened_at = BigIntegerField()


class Member(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident)
    name = TextField()
    title = TextField()
    confirmed = BooleanField()
    strokes = TextField()
    signed_name = TextField()


class Resource(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, index=False)
    station = ForeignKeyField(Station, null=True)
    parent = ForeignKeyField("self", null=True)
    kind = TextField()
    name = TextField()
    leader = TextField()
    position = TextField()
    agency = TextField()
    state = TextField()
    category = TextField()
    kind_detail = TextField()
    resource_type = TextField()
    order_number = TextField()
    contact = TextField()
    home_unit = TextField()
    home_address = TextField()
    departure_point = TextField()
    departed_at = BigIntegerField(null=True)
    travel_method = TextField()
    assignment = TextField()
    qualifications = TextField()
    remarks = TextField()
    personnel = IntegerField(null=True)
    headcount = IntegerField()
    status = TextField()
    holder = ForeignKeyField(Member, null=True)
    recorded_by = ForeignKeyField(Member, index=False)
    supervisor = ForeignKeyField(Member, null=True)
    checked_in_at = BigIntegerField()
    confirmed_at = BigIntegerField(null=True)
    confirmed_by = TextField()
    turned_away_at = BigIntegerField(null=True)
    turned_away_for = TextField()
    released_at = BigIntegerField(null=True)
    late = BooleanField()
    twin = ForeignKeyField("self", null=True)
    merged_into = ForeignKeyField("self", null=True)
    first_seq = IntegerField()
    seq = IntegerField()
    version = TextField()
    order_key = TextField()
    name_key = TextField()
    leader_key = TextField()

    class Meta:
        indexes = (
            (("incident", "order_key", "id"), False),
            (("incident", "name_key"), False),
            (("incident", "leader_key"), False),
        )


class Signature(Frozen):
    id = BigAutoField()
    record = TextField(index=True)
    seen = IntegerField()
    content = TextField()
    entry_id = TextField()
    member = ForeignKeyField(Member, index=False, null=True)
    name = TextField()
    title = TextField()
    strokes = TextField()
    signed_at = BigIntegerField()


class Checkout(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident)
    resource = ForeignKeyField(Resource)
    start = TextField(index=True)
    planned_at = BigIntegerField(null=True)
    remarks = TextField()
    prepared = ForeignKeyField(Signature, index=False)
    release = ForeignKeyField(Signature, index=False, null=True)
    released_at = BigIntegerField(null=True)
    release_remarks = TextField()
    cancelled_at = BigIntegerField(null=True)
    cancelled_for = TextField()
    seq = IntegerField()


class CheckoutUnit(Frozen):
    checkout = ForeignKeyField(Checkout, index=False)
    key = TextField()
    title = TextField()
    section = TextField()
    position = TextField()
    where = TextField()
    ticked = BooleanField()

    class Meta:
        indexes = ((("checkout", "key"), True),)


class Clash(Frozen):
    record = TextField(index=True)
    field = TextField()
    label = TextField()
    earlier = TextField()
    later = TextField()
    entry_id = TextField()
    settled = BooleanField()


class DemobDefaults(Frozen):
    incident = ForeignKeyField(Incident, primary_key=True)
    ticked = TextField()
    extras = TextField()
    places = TextField()


class Device(Frozen):
    id = TextField(primary_key=True)
    member = ForeignKeyField(Member)
    poster_code = TextField()
    joined_at = BigIntegerField()
    revoked_at = BigIntegerField(null=True)
    signed_out_at = BigIntegerField(null=True)
    heard_at = BigIntegerField(null=True)
    waiting = IntegerField()
    waiting_for = TextField()
    clock_ahead = IntegerField()


class Entry(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, index=False)
    author = ForeignKeyField(Member, index=False)
    device_id = TextField()
    kind = TextField()
    fields = TextField()
    made_at = BigIntegerField()
    received_at = BigIntegerField()
    clock_ahead = IntegerField()
    subject = TextField()
    seq = IntegerField()
    happened_at = BigIntegerField()
    late = BooleanField()
    flagged = BooleanField()
    basis = TextField()
    follows = TextField()
    salt = TextField()
    link = TextField()

    class Meta:
        indexes = (
            (("incident", "seq"), True),
            (("subject", "seq"), False),
            (("device_id", "seq"), False),
            (("incident", "flagged"), False),
        )


class Grant(Frozen):
    member = ForeignKeyField(Member, index=False)
    position = TextField()

    class Meta:
        table_name = "position_grant"
        indexes = ((("member", "position"), True),)


class Invitation(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident)
    code = TextField(unique=True)
    position = TextField()
    member = ForeignKeyField(Member, index=False, null=True)
    keep_old = BooleanField()
    made_on = TextField()
    expires_at = BigIntegerField()
    ended_at = BigIntegerField(null=True)


class LogLine(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, index=False, null=True)
    author = ForeignKeyField(Member, index=False)
    device_id = TextField()
    at = BigIntegerField()
    text = TextField()
    place = TextField()
    replaces = TextField()
    seq = IntegerField()
    late = BooleanField()
    clock_flagged = BooleanField()
    struck_at = BigIntegerField(null=True)
    struck_by = TextField()
    struck_for = TextField()
    struck_entry = TextField()
    struck_device = TextField()
    struck_seq = IntegerField()

    class Meta:
        indexes = ((("resource", "at"), False),)


class PeriodRule(Frozen):
    incident = ForeignKeyField(Incident)
    starts_at = BigIntegerField()
    hours = TextField()


class PosterCode(Frozen):
    code = TextField(primary_key=True)
    station = ForeignKeyField(Station)


class Rating(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident)
    resource = ForeignKeyField(Resource)
    rater = ForeignKeyField(Member)
    rated = ForeignKeyField(Member, null=True)
    header = TextField()
    scores = TextField()
    remarks = TextField()
    signature = ForeignKeyField(Signature, index=False)
    shared_at = BigIntegerField(null=True)
    discussed = ForeignKeyField(Signature, index=False, null=True)
    declined_at = BigIntegerField(null=True)
    replaces = TextField()
    replaced = BooleanField()
    late = BooleanField()
    seq = IntegerField()


class Roster(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource)
    device_id = TextField()
    at = BigIntegerField()
    rows = TextField()
    saved_at = BigIntegerField()
    seq = IntegerField()


class SetAside(Frozen):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, index=False)
    author = ForeignKeyField(Member, index=False)
    device_id = TextField()
    kind = TextField()
    fields = TextField()
    made_at = BigIntegerField()
    received_at = BigIntegerField()
    clock_ahead = IntegerField()
    subject = TextField()
    held = BooleanField()
    errors = TextField()
    reviewed_by = ForeignKeyField(Member, index=False, null=True)
    review_note = TextField()

    class Meta:
        indexes = ((("incident", "received_at"), False), (("device_id",), False))


class Setting(Frozen):
    name = TextField(primary_key=True)
    value = TextField()


class SignedLog(Frozen):
    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, index=False)
    signature = ForeignKeyField(Signature, index=False)
    at = BigIntegerField()
    covers = TextField()
    seq = IntegerField()

    class Meta:
        indexes = ((("resource", "at"), False),)


class SignOff(Frozen):
    id = TextField(primary_key=True)
    unit = ForeignKeyField(CheckoutUnit)
    signature = ForeignKeyField(Signature, index=False, null=True)
    by = TextField()
    remarks = TextField()
    on_behalf = BooleanField()
    at = BigIntegerField()
    saved_at = BigIntegerField()
    late = BooleanField()
    seq = IntegerField()


class Travel(Frozen):
    resource = ForeignKeyField(Resource)
    destination = TextField()
    method = TextField()
    departs_at = BigIntegerField(null=True)
    arrives_at = BigIntegerField(null=True)
    overnight = TextField()
    contact = TextField()
    manifest = TextField()
    manifest_number = TextField()
    notified = TextField()
    reassigned = TextField()
    next_incident = TextField()
    next_number = TextField()
    next_location = TextField()
    next_order_number = TextField()
    seq = IntegerField()
    version = TextField()


class Latest(Frozen):
    key = TextField(primary_key=True)
    at = BigIntegerField()
    device_id = TextField()


class Noted(Frozen):
    entry = ForeignKeyField(Entry, primary_key=True)
    reviewed_by = ForeignKeyField(Member, index=False)
    review_note = TextField()


def up(_migrator: Any, db: Database) -> None:
    tables = Frozen.__subclasses__()
    with db.bind_ctx(tables):
        db.create_tables(tables)
