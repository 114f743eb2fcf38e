"""Storing the maps and other files that are attached to desk forms.

A file's id comes from its content, not its name.
"""

import hashlib
import io
from collections.abc import Iterator

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.models import File, FileBlock
from fieldapp.web.printing import inserts

BYTE_LIMIT = 20 * 1024 * 1024
TOO_BIG = "The file is over 20 MB. Save it smaller, or in parts"
SUFFIXES = {"application/pdf": "pdf", **{v: k.lower() for k, v in inserts.PICTURES.items()}}
_BLOCK_BYTES = 1 << 19


def store(incident: Incident, data: bytes, media_type: str, pages: int) -> File:
    """Store a file, or return the stored one if the incident already has the same content."""
    key = hashlib.sha256(incident.id.encode() + data).hexdigest()[:32]
    if found := File.with_key(key):
        return found
    file = File.create(
        id=key, incident=incident, media_type=media_type, size=len(data), pages=pages
    )
    for start in range(0, len(data), _BLOCK_BYTES):
        FileBlock.create(file=file, start=start, data=data[start : start + _BLOCK_BYTES])
    return file


def blocks(file: File) -> Iterator[bytes]:
    for start in range(0, file.size, _BLOCK_BYTES):
        yield bytes(FileBlock.get(FileBlock.file == file, FileBlock.start == start).data)


def stream(file: File) -> Iterator[bytes]:
    """Yield a file's blocks, holding no database connection while a slow phone takes each."""
    for block in blocks(file):
        db.release_connection()
        yield block


def read_all(file_id: str) -> bytes | None:
    """Return a file's content, or None if a restore from an earlier backup has lost it."""
    file, data = File.with_key(file_id), io.BytesIO()
    if file:
        data.writelines(blocks(file))
    return data.getvalue() if file else None


def describe(file: File) -> str:
    """Return a file's type and size for its link, like "PDF, 2 pages, 1.4 MB"."""
    size = f"{file.size / 1e6:.1f} MB" if file.size >= 1e6 else f"{max(file.size // 1000, 1)} KB"
    if file.media_type != "application/pdf":
        return f"Picture, {size}"
    return f"PDF, {file.pages} page{'s' * (file.pages != 1)}, {size}"
