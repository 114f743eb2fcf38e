from datetime import timedelta

from peewee import BigIntegerField, BlobField, IntegerField, TextField

from fieldapp.core import clock, db

KEPT_FOR = timedelta(hours=1)
# Its maker shows a sign of life far more often than this.
_GIVEN_UP_AFTER = timedelta(minutes=1)


class Package(db.Model):
    """An incident package that someone at the desk has asked for."""

    id = TextField(primary_key=True)
    reader = TextField()
    state = TextField(default="waiting")
    done = IntegerField(default=0)
    total = IntegerField(default=1)
    size = BigIntegerField(default=0)
    ordered_at = db.moment()
    touched_at = db.moment()

    @property
    def under_way(self) -> bool:
        alive = clock.now() - self.touched_at < _GIVEN_UP_AFTER
        return alive and self.state in {"waiting", "working"}

    @property
    def failed(self) -> bool:
        return self.state != "ready" and not self.under_way


class PackageBlock(db.Model):
    """A piece of its file. Only a shared database holds these: any server may be asked for it."""

    package = TextField()
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("package", "start"), True),)
