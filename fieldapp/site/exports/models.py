"""The tables that track incident packages while they are made and downloaded."""

from datetime import timedelta

from peewee import BigIntegerField, BlobField, IntegerField, TextField

from fieldapp.core import clock, db

LIFETIME = timedelta(hours=1)
# A running job updates `touched_at` every second, so one that is silent for this long has died.
_STALL_TIMEOUT = timedelta(minutes=1)


class Package(db.Model):
    """An incident package that a member of staff has asked for."""

    id = TextField(primary_key=True)
    # The member's id and their positions at the time.
    reader = TextField()
    # "waiting", "working", "ready" or "failed".
    state = TextField(default="waiting")
    # How many steps are done, out of `total`.
    done = IntegerField(default=0)
    total = IntegerField(default=1)
    size = BigIntegerField(default=0)
    ordered_at = db.moment()
    touched_at = db.moment()

    @property
    def in_progress(self) -> bool:
        alive = clock.now() - self.touched_at < _STALL_TIMEOUT or bool(db.long_write_under_way(""))
        return alive and self.state in {"waiting", "working"}

    @property
    def failed(self) -> bool:
        return self.state != "ready" and not self.in_progress


class PackageBlock(db.Model):
    """One piece of a package's file.

    Only a shared database stores these, because there any server may be asked for the file.
    """

    package = TextField()
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("package", "start"), True),)
