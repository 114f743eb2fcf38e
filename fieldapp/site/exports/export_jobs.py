"""Making incident packages in the background. Each is deleted after an hour."""

import logging
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from typing import IO

from fieldapp.core import clock, codes, db
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.core.config import Config
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import redaction
from fieldapp.site.exports import package
from fieldapp.site.exports.models import LIFETIME, Package, PackageBlock
from fieldapp.web.printing import jobs

_BLOCK_BYTES = 1 << 20
_PROGRESS_SECONDS = 1
# Writes lock this key instead of an incident's id, so that on PostgreSQL they hold up no entry.
_LOCK_KEY = "packages"
# A package with this as its reader is nobody's to download.
_WITHDRAWN = ""
_one_at_a_time = threading.Lock()
_seeking = threading.Lock()

log = logging.getLogger(__name__)


class ExportJobs:
    """The packages that this server is making or holding, at most one for each reader."""

    def __init__(self, config: Config) -> None:
        self.config = config
        # Each package's temporary file, by id. With SQLite the package stays in this nameless file,
        # so it swells no backup, and nothing confidential is left on the disk if the server dies.
        self.files: dict[str, IO[bytes]] = {}

    def find_latest(self, actor: Actor) -> Package | None:
        """Return the actor's package, ready or not, unless a restart has lost its file."""
        self.delete_expired()
        found = Package.get_or_none(Package.reader == _reader_key(actor))
        return found if found and (db.is_shared() or found.id in self.files) else None

    def start(self, actor: Actor, source: jobs.Source = package.write) -> None:
        """Start making a new package for the actor, unless one is already being made."""
        with db.writing(_LOCK_KEY):
            if (earlier := self.find_latest(actor)) and earlier.in_progress:
                return
            self._delete(list(Package.select().where(Package.reader == _reader_key(actor))))
            now, key = clock.now(), codes.random_code(20)
            export = Package.create(
                id=key, reader=_reader_key(actor), ordered_at=now, touched_at=now
            )
            self.files[key] = tempfile.TemporaryFile(dir=self.config.scratch)  # noqa: SIM115
        job = (export, actor, source)
        threading.Thread(target=self._run_and_report, args=job, daemon=True).start()

    def blocks(self, export: Package) -> Iterator[bytes]:
        """Yield a package's content. It is read by offset, so that two downloads can run at
        once.
        """
        file = self.files.get(export.id)
        for start in range(0, export.size, _BLOCK_BYTES):
            if file:
                yield _read_block(file, start)
                continue
            try:
                block = PackageBlock.get(PackageBlock.package == export.id, start=start)
            finally:
                db.release_connection()
            yield bytes(block.data)

    def delete_expired(self) -> None:
        """Delete the packages that have expired, or that are finished and have been withdrawn."""
        expired = Package.touched_at < clock.now() - LIFETIME
        withdrawn = (Package.reader == _WITHDRAWN) & (Package.state << ("ready", "failed"))
        if old := list(Package.select().where(expired | withdrawn)):
            with db.writing(_LOCK_KEY):
                self._delete(old)

    def delete_orphans(self) -> None:
        """Delete the content of packages whose rows have gone, as they do with their incident."""
        if self._find_orphans():
            # Look again under the lock, since `start` opens a file before its row is committed.
            with db.writing(_LOCK_KEY):
                self._delete([Package(id=key) for key in self._find_orphans()])

    def _find_orphans(self) -> set[str]:
        stored = PackageBlock.select(PackageBlock.package).distinct()
        held = {*self.files.copy(), *(each.package for each in stored)}
        return held - {each.id for each in Package.select(Package.id)}

    def _delete(self, exports: list[Package]) -> None:
        for export in exports:
            PackageBlock.delete().where(PackageBlock.package == export.id).execute()
            export.delete_instance()
            # The file is not closed here, because a download may still be reading it.
            self.files.pop(export.id, None)

    def _run_and_report(self, export: Package, actor: Actor, source: jobs.Source) -> None:
        """Make the package, and keep writing its progress to the database for any server to
        show.
        """
        worker = threading.Thread(target=self._make, args=(export, actor, source), daemon=True)
        worker.start()
        while True:
            worker.join(_PROGRESS_SECONDS)
            finished = not worker.is_alive()
            facts = {name: getattr(export, name) for name in ("state", "done", "total", "size")}
            try:
                with db.writing(_LOCK_KEY):
                    update = Package.update(**facts, touched_at=clock.now())
                    update.where(Package.id == export.id).execute()
            except db.UNAVAILABLE as error:
                log.error("A package’s progress could not be noted: %s", error)
                # A big import holds the lock for a while, and the outcome has to be noted after it.
                if finished and db.long_write_under_way(_LOCK_KEY):
                    time.sleep(_PROGRESS_SECONDS)
                    continue
            finally:
                db.release_connection()
            if finished:
                return

    def _make(self, export: Package, actor: Actor, source: jobs.Source) -> None:
        succeeded, file = False, self.files[export.id]
        try:
            with (
                _one_at_a_time,
                jobs.start(self.config, actor, "zip", source, {}, file) as job,
            ):
                export.state = "working"
                for line in job.stdout or ():
                    export.done, export.total = map(int, line.split(" of "))
            export.size = os.fstat(file.fileno()).st_size
            if db.is_shared() and not job.returncode:
                self._copy_to_database(export)
            succeeded = not job.returncode
        finally:
            export.state = "ready" if succeeded else "failed"
            if db.is_shared():
                self.files.pop(export.id, file).close()
            db.release_connection()

    def _copy_to_database(self, export: Package) -> None:
        """Store the finished file in the shared database, so that any server can send it."""
        for number, data in enumerate(self.blocks(export)):
            with db.writing(_LOCK_KEY):
                PackageBlock.create(package=export.id, start=number * _BLOCK_BYTES, data=data)


@redaction.redacted.connect
def _withdraw_packages(incident: Incident) -> None:
    """Withdraw the incident's packages, ready or not, since they may hold what was redacted."""
    for export in list(Package.select()):
        reader = Member.with_key(export.reader.partition(" ")[0])
        if reader and reader.incident_id == incident.id:
            PackageBlock.delete().where(PackageBlock.package == export.id).execute()
            Package.update(reader=_WITHDRAWN).where(Package.id == export.id).execute()


def _read_block(file: IO[bytes], start: int) -> bytes:
    # Downloads share the file's position, and Windows cannot read at an offset without moving it.
    with _seeking:
        file.seek(start)
        return file.read(_BLOCK_BYTES)


def _reader_key(actor: Actor) -> str:
    # A package's content depends on the reader's positions, so losing a position loses the package.
    return " ".join((actor.member.id, *sorted(actor.positions)))
