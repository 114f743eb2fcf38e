"""Packages being made for people at the desk. They are forgotten after an hour."""

import logging
import os
import tempfile
import threading
from collections.abc import Iterator
from typing import IO

from fieldapp.core import clock, codes, db
from fieldapp.core.access.actor import Actor
from fieldapp.core.config import Config
from fieldapp.site.exports import package
from fieldapp.site.exports.models import KEPT_FOR, Package, PackageBlock
from fieldapp.web.printing import jobs

_BLOCK = 1 << 20
_NOTE_SECONDS = 1
# Takes the place of an incident's id, so that a package holds up no entry in PostgreSQL.
_PACKAGES = "packages"
_one_at_a_time = threading.Lock()

log = logging.getLogger(__name__)


class ExportJobs:
    def __init__(self, config: Config) -> None:
        self.config = config
        # With SQLite a package is a file with no name: it swells no backup, and nothing
        # confidential is left on the disk if the server dies.
        self.files: dict[str, IO[bytes]] = {}

    def find_latest(self, actor: Actor) -> Package | None:
        self.tidy()
        found = Package.get_or_none(Package.reader == _reader(actor))
        return found if found and (db.is_shared() or found.id in self.files) else None

    def place(self, actor: Actor) -> None:
        with db.writing(_PACKAGES):
            if (earlier := self.find_latest(actor)) and earlier.under_way:
                return
            self._forget(list(Package.select().where(Package.reader == _reader(actor))))
            now, key = clock.now(), codes.random_code(20)
            order = Package.create(id=key, reader=_reader(actor), ordered_at=now, touched_at=now)
            self.files[key] = tempfile.TemporaryFile(dir=self.config.scratch)  # noqa: SIM115
        threading.Thread(target=self._see_through, args=(order, actor), daemon=True).start()

    def blocks(self, order: Package) -> Iterator[bytes]:
        """By position, so that two downloads at once do not disturb each other."""
        file = self.files.get(order.id)
        for start in range(0, order.size, _BLOCK):
            if file:
                yield os.pread(file.fileno(), _BLOCK, start)
                continue
            try:
                block = PackageBlock.get(PackageBlock.package == order.id, start=start)
            finally:
                db.release_connection()
            yield bytes(block.data)

    def tidy(self) -> None:
        if old := list(Package.select().where(Package.touched_at < clock.now() - KEPT_FOR)):
            with db.writing(_PACKAGES):
                self._forget(old)

    def _forget(self, orders: list[Package]) -> None:
        for order in orders:
            PackageBlock.delete().where(PackageBlock.package == order.id).execute()
            order.delete_instance()
            # A download that is under way keeps it open.
            self.files.pop(order.id, None)

    def _see_through(self, order: Package, actor: Actor) -> None:
        """Tells the database how it is going, for whichever server is asked."""
        maker = threading.Thread(target=self._make, args=(order, actor), daemon=True)
        maker.start()
        while True:
            maker.join(_NOTE_SECONDS)
            finished = not maker.is_alive()
            facts = {name: getattr(order, name) for name in ("state", "done", "total", "size")}
            try:
                with db.writing(_PACKAGES):
                    noted = Package.update(**facts, touched_at=clock.now())
                    noted.where(Package.id == order.id).execute()
            except db.UNAVAILABLE as error:
                log.error("A package’s progress could not be noted: %s", error)
            finally:
                db.release_connection()
            if finished:
                return

    def _make(self, order: Package, actor: Actor) -> None:
        made, file = False, self.files[order.id]
        try:
            with (
                _one_at_a_time,
                jobs.start(self.config, actor, "zip", package.write, {}, file) as job,
            ):
                order.state = "working"
                for line in job.stdout or ():
                    order.done, order.total = map(int, line.split(" of "))
            order.size = os.fstat(file.fileno()).st_size
            if db.is_shared() and not job.returncode:
                self._share(order)
            made = not job.returncode
        finally:
            order.state = "ready" if made else "failed"
            if db.is_shared():
                self.files.pop(order.id, file).close()
            db.release_connection()

    def _share(self, order: Package) -> None:
        for number, data in enumerate(self.blocks(order)):
            with db.writing(_PACKAGES):
                PackageBlock.create(package=order.id, start=number * _BLOCK, data=data)


def _reader(actor: Actor) -> str:
    # What it holds depends on their positions, so losing one also loses the package.
    return " ".join((actor.member.id, *sorted(actor.positions)))
