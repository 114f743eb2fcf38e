"""The incident package: every form, list and entry that its reader may see, in one zip."""

import hashlib
import json
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from fieldapp.core import clock, files
from fieldapp.core.access.actor import Actor, able
from fieldapp.core.access.permissions import POSITIONS, Can
from fieldapp.core.config import Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import chain
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import Entry
from fieldapp.setup.admin.actions import administrator_actor
from fieldapp.site.exports import catalog
from fieldapp.web.downloads import file_name
from fieldapp.web.printing import binders, jobs, tables

FORMAT = 1
_BUFFER_BYTES = 1 << 20


def write(actor: Actor, out: IO[bytes], report: Callable[[int, int], None]) -> None:
    """Write the package to `out`. `report` is called with the steps done and the total."""
    lists = [table for table in catalog.tables().values() if table.allow(actor)]
    records = [
        (form, each) for form in catalog.printed_forms().values() for each in form.records(actor)
    ]
    total = 1 + len(lists) + len(records)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        package = _PackageWriter(archive)
        report(0, total)
        with package.add("journal", "jsonl") as file:
            withheld = _write_journal(actor, file)
        for done, table in enumerate(lists, 1):
            report(done, total)
            with package.add(f"csv/{table.name}", "csv") as file:
                tables.write_csv(table.rows(actor), actor.incident.zone, file)
        for done, (form, record) in enumerate(records, 1 + len(lists)):
            report(done, total)
            for sheets in form.files(actor, record):
                parts = list(sheets)
                name = f"pdf/{form.folder}/{file_name(parts[0].title)}"
                with package.add(name, "pdf") as file:
                    binders.write(parts, file)
        manifest = json.dumps(_manifest(actor, withheld, package.files), indent=1)
        with package.add("manifest", "json") as file:
            file.write(manifest.encode())
    report(total, total)


def write_everything(actor: Actor, out: IO[bytes], report: Callable[[int, int], None]) -> None:
    """Write a package with nothing withheld, for an administrator who is about to delete it all."""
    write(replace(actor, positions=frozenset(POSITIONS), memo={}), out, report)


def export(incident: Incident, path: Path, report: Callable[[int, int], None]) -> None:
    """Write a complete package to a file, for the command line.

    Whoever can run commands on the server may read everything, so nothing is withheld.
    """
    everything = replace(administrator_actor(incident), positions=frozenset(POSITIONS))
    try:
        if path.exists() and path.stat().st_size and not _is_a_package(path):
            raise Unusable(f"{path} exists, and is not an incident package. Name another file.")
        with files.temporary_file_beside(path) as partial:
            with partial.open("wb") as out:
                jobs.make(everything, "zip", write, {"report": report}, out)
            files.flush_file(partial)
            partial.replace(path)
        files.flush_folder(path.parent)
    except OSError as error:
        raise Unusable(f"Cannot write {path}: {error.strerror}.") from error


def _is_a_package(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return "journal.jsonl" in archive.namelist()


class _PackageWriter:
    """Adds files to the zip, and collects their SHA-256 digests for the manifest."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.files: dict[str, str] = {}
        self.uses: dict[str, int] = {}

    @contextmanager
    def add(self, stem: str, suffix: str) -> Iterator[IO[bytes]]:
        """Yield a file to write to, and then add it to the zip under a name that is unique."""
        # A repeated name gets "_2". No other name has an underscore, so that cannot collide.
        use = self.uses[stem] = self.uses.get(stem, 0) + 1
        info = zipfile.ZipInfo(f"{stem}{f'_{use}' if use > 1 else ''}.{suffix}")
        info.date_time = max(time.localtime()[:6], info.date_time)
        with tempfile.SpooledTemporaryFile(_BUFFER_BYTES) as file:
            yield file
            info.file_size, info.compress_type = file.tell(), zipfile.ZIP_DEFLATED
            file.seek(0)
            digest = hashlib.sha256()
            with self.archive.open(info, "w") as member:
                while block := file.read(_BUFFER_BYTES):
                    digest.update(block)
                    member.write(block)
        self.files[info.filename] = digest.hexdigest()


def _write_journal(actor: Actor, file: IO[bytes]) -> int:
    """Write the journal as JSON lines, and return how many entries were withheld.

    An entry that the reader may not see leaves only its digest, so that the chain still checks.
    So does a redacted one, whose digest fits it no longer, with what is left under "redacted".
    """
    withheld = 0
    entries = Entry.select().where(Entry.incident == actor.incident).order_by(Entry.seq)
    for entry in entries.iterator():
        readable = may_read(actor, entry)
        whole = readable and not chain.is_erased(entry)
        withheld += not whole
        line = chain.record(entry) if whole else {"seq": entry.seq, "withheld": True}
        if readable and not whole:
            line["redacted"] = chain.record(entry)
        line |= {"digest": chain.digest(entry), "link": entry.link}
        file.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
    return withheld


def _manifest(actor: Actor, withheld: int, files: dict[str, str]) -> dict[str, Any]:
    incident = actor.incident
    about = ("id", "name", "number", "timezone", "exercise")
    return {
        "format": FORMAT,
        "made_at": clock.iso(clock.now()),
        "made_by": actor.member.shown_name,
        "incident": {name: getattr(incident, name) for name in about},
        "journal": {
            "entries": incident.journal_length,
            "withheld": withheld,
            "last_link": incident.journal_head,
        },
        "files": files,
    }


may_document = able(Can.DOCUMENT)
