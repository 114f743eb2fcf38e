"""Checking uploaded pictures and PDFs, and turning them into pages to bind in with the forms."""

import io
import threading
import warnings
from typing import TYPE_CHECKING

from fieldapp.web.printing import pictures

if TYPE_CHECKING:
    from pypdf import PageObject, PdfWriter

PICTURES = {"JPEG": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp", "GIF": "image/gif"}
PAGE_LIMIT = 200
# A JPEG may be larger, because it can be decoded at a fraction of its size. Other formats cannot.
_PIXEL_LIMITS = {"JPEG": 160_000_000}
_PIXEL_LIMIT = 50_000_000
# A map made of lines packs very small, and takes several times its unpacked size to number.
_PAGE_DRAWING_BYTES, _FILE_DRAWING_BYTES = 50_000_000, 200_000_000
_LETTER, _MARGIN = (612, 792), 30
_ACCEPTED_TYPES_HINT = "Attach a PDF, or a JPEG, PNG, WebP or GIF picture"
# A picture can take 300 MB to decode, so a process decodes only one at a time.
_one_at_a_time = threading.Lock()


class Unusable(Exception):
    """A file cannot be printed. The message says what is wrong with it, and what to do."""


def check(data: bytes) -> tuple[str, int]:
    """Return a file's media type and page count, or raise `Unusable` if it cannot be printed."""
    from pypdf import PdfWriter

    media_type, found = read(data, is_new=True)
    try:
        trial = PdfWriter()
        with _one_at_a_time:
            _check_drawing_size([add(trial, page) for page in found])
        trial.write(io.BytesIO())
    except Unusable:
        raise
    except Exception as error:
        raise Unusable("That PDF is damaged. Print it to a new PDF, and attach that") from error
    return media_type, len(found)


def read(data: bytes, *, is_new: bool = False) -> tuple[str, list["PageObject"]]:
    """Return a file's media type and its pages. A picture becomes one letter-size page.

    Only a new file is refused for the memory that it needs. One that is attached has to print.
    """
    if not data:
        raise Unusable("The file has nothing in it")
    if data[4:8] == b"ftyp":
        raise Unusable(f"That is a HEIC or AVIF photo, or a video. {_ACCEPTED_TYPES_HINT}")
    if b"%PDF-" in data[:1024] and not data.startswith((b"\xff\xd8", b"\x89PNG", b"RIFF", b"GIF")):
        return "application/pdf", _read_pdf(data)
    with _one_at_a_time:
        return _read_picture(data, is_new)


def add(writer: "PdfWriter", page: "PageObject") -> "PageObject":
    """Add a page to a PDF as it looks, without its scripts, links and embedded files."""
    for note in (each.get_object() for each in page.annotations or ()):
        for key in ("/A", "/AA", "/Dest", "/FS", "/Parent", "/P") if isinstance(note, dict) else ():
            note.pop(key, None)
    return writer.add_page(page, excluded_keys=("/AA", "/B"))


def _check_drawing_size(pages: list["PageObject"]) -> None:
    """Unpack each page's drawing commands, as numbering it will, and refuse too many."""
    from pypdf.filters import decode_stream_data
    from pypdf.generic import NullObject, StreamObject

    in_all = 0
    for page in pages:
        contents = page.get("/Contents", NullObject()).get_object()
        parts = (
            (each.get_object() for each in contents) if isinstance(contents, list) else [contents]
        )
        on_page = 0
        for part in (each for each in parts if isinstance(each, StreamObject)):
            # A stream's own `get_data` would keep what it unpacked.
            on_page += len(decode_stream_data(part))
            if on_page > _PAGE_DRAWING_BYTES or in_all + on_page > _FILE_DRAWING_BYTES:
                raise Unusable("That PDF has too much fine detail. Save its pages as JPEG pictures")
        in_all += on_page


def _read_pdf(data: bytes) -> list["PageObject"]:
    from pypdf import PdfReader

    try:
        reader = PdfReader(io.BytesIO(data))
        if reader.is_encrypted and not reader.decrypt(""):
            raise Unusable("That PDF has a password. Save it without one")
        if len(reader.pages) > PAGE_LIMIT:
            raise Unusable(f"That PDF has over {PAGE_LIMIT} pages. Attach the ones that matter")
        found = [page for page in reader.pages if page.cropbox.width and page.cropbox.height]
    except Unusable:
        raise
    except Exception as error:
        # A damaged file fails in whichever of pypdf's parsers meets the damage.
        raise Unusable("That PDF is damaged or cut short. Save it again") from error
    if not found:
        raise Unusable("That PDF has no pages")
    return found


def _read_picture(data: bytes, is_new: bool) -> tuple[str, list["PageObject"]]:
    from PIL import Image, UnidentifiedImageError

    too_many_pixels = "That picture has too many pixels. Save it at under 7,000 by 7,000"
    try:
        with warnings.catch_warnings(action="ignore"):
            opened = Image.open(io.BytesIO(data), formats=list(PICTURES))
            # Pillow calls a phone's photo with a depth map MPO, but everything else calls it JPEG.
            kind = "JPEG" if opened.format == "MPO" else opened.format or ""
            if opened.width * opened.height > _PIXEL_LIMITS.get(kind, _PIXEL_LIMIT):
                raise Unusable(too_many_pixels)
            if is_new and (advice := pictures.find_excess(opened, data)):
                raise Unusable(f"That picture has too many pixels. {advice}")
            picture = pictures.shrink(opened)
    except Unusable:
        raise
    except Image.DecompressionBombError:
        raise Unusable(too_many_pixels) from None
    except UnidentifiedImageError:
        raise Unusable(
            f"That is not a PDF or a picture, whatever its name. {_ACCEPTED_TYPES_HINT}"
        ) from None
    except Exception as error:
        raise Unusable("That picture is damaged or cut short. Save it again") from error
    # A WebP's decoder keeps its own copies of the picture until it is dropped.
    del opened
    pdf = io.BytesIO()
    picture.save(pdf, "PDF", quality=92, subsampling=0)
    picture.close()
    return PICTURES[kind], [_fit_to_letter(_read_pdf(pdf.getvalue())[0])]


def _fit_to_letter(picture: "PageObject") -> "PageObject":
    from pypdf import PdfWriter, Transformation

    wide, high = float(picture.mediabox.width), float(picture.mediabox.height)
    width, height = reversed(_LETTER) if wide > high else _LETTER
    scale = min((width - 2 * _MARGIN) / wide, (height - 2 * _MARGIN) / high)
    move = ((width - wide * scale) / 2, (height - high * scale) / 2)
    page = PdfWriter().add_blank_page(width, height)
    page.merge_transformed_page(picture, Transformation().scale(scale).translate(*move))
    return page
