"""The database, which is SQLite or PostgreSQL. Features import what they need from here."""

from fieldapp.core.db.columns import document, moment, optional_moment, text
from fieldapp.core.db.connection import (
    UNAVAILABLE,
    check_writable,
    close_database,
    database,
    is_shared,
    let_next_request_start,
    reading,
    release_connection,
)
from fieldapp.core.db.group_commit import write_together
from fieldapp.core.db.long_writes import (
    Busy,
    LongWrite,
    announcing_long_write,
    long_write_under_way,
    writing,
)
from fieldapp.core.db.model import Model, insert_all, models
from fieldapp.core.db.queries import instance_builder, load_related, prepared, stored, streamed
from fieldapp.core.db.settings import (
    Setting,
    epoch,
    open_database,
    random_epoch,
    secret,
    writing_settings,
)
from fieldapp.core.db.time_limit import TimeLimitExceeded, run_with_time_limit

__all__ = [
    "UNAVAILABLE",
    "Busy",
    "LongWrite",
    "Model",
    "Setting",
    "TimeLimitExceeded",
    "announcing_long_write",
    "check_writable",
    "close_database",
    "database",
    "document",
    "epoch",
    "insert_all",
    "instance_builder",
    "is_shared",
    "let_next_request_start",
    "load_related",
    "long_write_under_way",
    "models",
    "moment",
    "open_database",
    "optional_moment",
    "prepared",
    "random_epoch",
    "reading",
    "release_connection",
    "run_with_time_limit",
    "secret",
    "stored",
    "streamed",
    "text",
    "write_together",
    "writing",
    "writing_settings",
]
