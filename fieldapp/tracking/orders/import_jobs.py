"""Importing a big upload in the background, so that the desk can watch its progress."""

import json
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict, dataclass, field

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor
from fieldapp.tracking.orders import importer
from fieldapp.tracking.orders.models import Upload
from fieldapp.tracking.orders.roster import Roster
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import Table

_FAILED = "The server failed, and its log says why. Its disk may be full."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """How an import ended. If it has `problems`, nothing was imported."""

    name: str
    summary: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def start(actor: Actor, upload: Upload, table: Table, parsed: Roster, station: str) -> None:
    """Start importing an upload, or raise `db.Busy` if another big import is under way."""
    started: Future[None] = Future()

    def run() -> None:
        try:
            with db.announcing_long_write(actor.incident.id, upload.id) as progress:
                started.set_result(None)
                _record_failure(
                    upload, lambda: _import(actor, upload, table, parsed, station, progress)
                )
        except Exception as error:
            if not started.done():
                started.set_exception(error)
                return
            log.exception("Could not record that an import failed")
        finally:
            db.release_connection()

    with db.writing(actor.incident.id):
        Upload.delete().where(Upload.id == _outcome_id(upload.id)).execute()
    threading.Thread(target=run, name="import", daemon=True).start()
    started.result()


def find_outcome(actor: Actor, upload_id: str) -> Outcome | None:
    """Return how the actor's import of an upload ended, or None if it has not."""
    stored = Upload.get_or_none(Upload.id == _outcome_id(upload_id), Upload.member == actor.member)
    return Outcome(**json.loads(bytes(stored.data))) if stored else None


def _import(
    actor: Actor, upload: Upload, table: Table, parsed: Roster, station: str, progress: db.LongWrite
) -> None:
    def report(done: int, total: int) -> None:
        progress.done, progress.total = done, total

    # The outcome is committed with the cards, so it never says that a lost import was done.
    with db.writing(actor.incident.id):
        db.let_next_request_start()
        plan = importer.write_roster(actor.reloaded(), table, parsed, upload.name, station, report)
        _store_outcome(upload, Outcome(upload.name, plan.summary(), plan.roster.notes))
        upload.delete_instance()


def _record_failure(upload: Upload, work: Callable[[], None]) -> None:
    """Run `work`, and if it fails, store the reasons as the upload's outcome."""
    try:
        work()
    except Unreadable as unreadable:
        problems = unreadable.messages
    except Exception:
        log.exception("An import failed")
        problems = [_FAILED]
    else:
        return
    with db.writing(upload.member.incident_id):
        _store_outcome(upload, Outcome(upload.name, problems=problems))


def _store_outcome(upload: Upload, outcome: Outcome) -> None:
    """Store an outcome among the uploads, so that every server can read it and it expires too."""
    Upload.create(
        id=_outcome_id(upload.id),
        member=upload.member,
        name=upload.name,
        data=json.dumps(asdict(outcome)).encode(),
        at=clock.now(),
    )


def _outcome_id(upload_id: str) -> str:
    return f"{upload_id}/outcome"
