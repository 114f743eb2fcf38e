"""Checks an incident package's files and journal, with no need of the server that made it."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fieldapp.core.config import Unusable
from fieldapp.journal import chain

_MANIFEST, _JOURNAL = "manifest.json", "journal.jsonl"
# What reading a damaged or hand-edited package can raise.
_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),
    *(ValueError, TypeError, KeyError, AttributeError),
)


def check(path: Path) -> str:
    """Return a line that describes a sound package, or raise `Unusable` with the first fault."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            incident, journal = manifest["incident"], manifest["journal"]
            name = f"{incident['name']} ({incident['id']})"
            with archive.open(_JOURNAL) as file:
                fault = _journal_fault(map(json.loads, file), journal)
            if fault := fault or _file_fault(archive, manifest["files"]):
                raise Unusable(f"{name}: {fault} outside the app.")
            size = f"{journal['entries']:,} entries ({journal['withheld']:,} withheld or redacted)"
            return f"{name}: {size}, whole, ending in {journal['last_link']}"
    except OSError as error:
        raise Unusable(f"Cannot read {path}: {error.strerror}.") from error
    except _UNREADABLE as error:
        raise Unusable(f"{path} is damaged, or is not an incident package.") from error


def _journal_fault(lines: Iterable[dict[str, Any]], stated: dict[str, Any]) -> str:
    head, seq, withheld, erasures = "", 0, 0, chain.Erasures()
    for seq, line in enumerate(lines, 1):
        digest, link = line.pop("digest"), line.pop("link")
        if line["seq"] != seq:
            return f"entry {seq} was removed or moved"
        head = hashlib.sha256((head + digest).encode()).hexdigest()
        if head != link or not (_is_stub(line) or digest == chain.hash_record(line)):
            return f"entry {seq} ({line.get('id', 'withheld')}) was changed"
        withheld += _is_stub(line)
        if "redacted" in line:
            erasures.note(line["redacted"], digest)
        elif not _is_stub(line):
            erasures.note(line)
    if fault := erasures.first_break():
        return fault
    if (seq, head, withheld) != (stated["entries"], stated["last_link"], stated["withheld"]):
        return "entries were added, removed or withheld"
    return ""


def _is_stub(line: dict[str, Any]) -> bool:
    """Return whether a line stands for a withheld entry, and has nothing that goes unchecked."""
    return line.keys() - {"redacted"} == {"seq", "withheld"}


def _file_fault(archive: zipfile.ZipFile, digests: dict[str, str]) -> str:
    files = [each for each in archive.infolist() if not each.is_dir()]
    for each in files:
        if each.filename == _MANIFEST:
            continue
        if each.filename not in digests:
            return f"{each.filename} was added"
        found = hashlib.sha256()
        with archive.open(each) as file:
            while block := file.read(1 << 20):
                found.update(block)
        if found.hexdigest() != digests[each.filename]:
            return f"{each.filename} was changed"
    missing = digests.keys() - {each.filename for each in files}
    return f"{min(missing)} was removed" if missing else ""
