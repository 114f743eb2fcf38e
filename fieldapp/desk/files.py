"""Maps and other pages that are attached to a form. They are told apart by content, not by name."""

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
_BLOCK = 1 << 19


def keep(incident: Incident, data: bytes, media_type: str, pages: int) -> File:
    key = hashlib.sha256(incident.id.encode() + data).hexdigest()[:32]
    if found := File.with_key(key):
        return found
    file = File.create(
        id=key, incident=incident, media_type=media_type, size=len(data), pages=pages
    )
    for start in range(0, len(data), _BLOCK):
        FileBlock.create(file=file, start=start, data=data[start : start + _BLOCK])
    return file


def blocks(file: File) -> Iterator[bytes]:
    for start in range(0, file.size, _BLOCK):
        yield bytes(FileBlock.get(FileBlock.file == file, FileBlock.start == start).data)


def sending(file: File) -> Iterator[bytes]:
    """A slow phone holds no connection while it takes each piece."""
    for block in blocks(file):
        db.release_connection()
        yield block


def whole(file_id: str) -> bytes | None:
    """None if it was attached after the backup that the server was restored from."""
    file, data = File.with_key(file_id), io.BytesIO()
    if file:
        data.writelines(blocks(file))
    return data.getvalue() if file else None


def described(file: File) -> str:
    size = f"{file.size / 1e6:.1f} MB" if file.size >= 1e6 else f"{max(file.size // 1000, 1)} KB"
    if file.media_type != "application/pdf":
        return f"Picture, {size}"
    return f"PDF, {file.pages} page{'s' * (file.pages != 1)}, {size}"
