"""Shrinking a picture to the size at which it prints, with only one full-size copy in memory."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image

# About 400 dots to the inch on a letter page.
_LONGEST_SIDE = 4200
# A JPEG is decoded at the smallest fraction of its size that leaves its longest side this long.
_LEAST_DECODED_SIDE = 2800
_STRIP_PIXELS = 1_000_000
# Decoding a pixel of WebP takes four times the memory of a PNG's.
_WEBP_PIXEL_LIMIT = 20_000_000
# Each row costs memory of its own, however narrow it is. JPEG, GIF and WebP cannot exceed this.
_SIDE_LIMIT = 65_535
_JPEG_BUFFER_LIMIT = 200_000_000
_ORIENTATION = 0x0112
_START_OF_SCAN = 0xDA


def find_excess(opened: "Image", data: bytes) -> str:
    """Return what to do about a picture that would take too much memory to decode, or ""."""
    if max(opened.size) > _SIDE_LIMIT:
        return f"Save it with no side over {_SIDE_LIMIT:,}"
    if opened.format == "WEBP" and opened.width * opened.height > _WEBP_PIXEL_LIMIT:
        return "Save it at under 4,400 by 4,400, or as a JPEG"
    if opened.format in {"JPEG", "MPO"} and _jpeg_buffer_bytes(opened, data) > _JPEG_BUFFER_LIMIT:
        return "Save it at under 5,000 by 5,000, or as a JPEG that is not progressive"
    return ""


def shrink(opened: "Image") -> "Image":
    """Return a picture that has not been decoded yet, upright, on white and small enough to print.

    This closes `opened`.
    """
    from PIL import Image, ImageOps

    opened.draft("RGB", _fitted(opened.size, _LEAST_DECODED_SIDE))
    opened.load()
    width, height = _fitted(opened.size, _LONGEST_SIDE)
    small, scale = Image.new("RGB", (width, height)), opened.height / height
    # Each strip is cut with the rows around it that resampling reads, so that no seam shows.
    margin = math.ceil(2 * scale) + 1
    rows = max(1, int(_STRIP_PIXELS / opened.width / scale))
    for top in range(0, height, rows):
        bottom = min(top + rows, height)
        start, end = top * scale, min(bottom * scale, opened.height)
        first, last = max(int(start) - margin, 0), min(int(end) + margin, opened.height)
        strip = _on_white(opened.crop((0, first, opened.width, last)))
        box = (0, start - first, strip.width, end - first)
        small.paste(strip.resize((width, bottom - top), box=box), (0, top))
    small.getexif()[_ORIENTATION] = opened.getexif().get(_ORIENTATION, 1)
    opened.close()
    ImageOps.exif_transpose(small, in_place=True)
    return small


def _fitted(size: tuple[int, int], longest: int) -> tuple[int, int]:
    scale = min(longest / max(size), 1)
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)


def _on_white(strip: "Image") -> "Image":
    from PIL import Image

    if strip.mode.startswith("I"):
        strip = strip.point(lambda shade: shade / 256)
    if not strip.has_transparency_data:
        return strip.convert("RGB")
    strip, white = strip.convert("RGBA"), Image.new("RGB", strip.size, "white")
    white.paste(strip, mask=strip)
    return white


def _jpeg_buffer_bytes(opened: "Image", data: bytes) -> float:
    """Return the memory that libjpeg needs besides the picture, at whatever fraction it decodes.

    A JPEG that is stored in several scans is held whole, at two bytes a sample. Those are the
    progressive ones, and those that give each colour a scan of its own.
    """
    shares = [across * down for _, across, down, _ in vars(opened)["layer"]]
    if not opened.info.get("progressive") and _colours_in_first_scan(data) == len(shares):
        return 0
    return 2 * opened.width * opened.height * sum(shares) / max(*shares, 1)


def _colours_in_first_scan(data: bytes) -> int:
    """Return how many components a JPEG's first scan has, or 0 if its markers are out of step."""
    at = 2
    while at + 4 < len(data) and data[at] == 0xFF:
        if data[at + 1] == _START_OF_SCAN:
            return data[at + 4]
        at += 1 if data[at + 1] == 0xFF else 2 + int.from_bytes(data[at + 2 : at + 4])
    return 0
