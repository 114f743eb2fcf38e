"""A big picture is shrunk without being copied whole, or is refused before it is decoded."""

import io
import struct

import pytest
from PIL import Image, ImageChops, ImageFile
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject

from fieldapp.web.printing import inserts, pictures


def saved(picture, kind, **options):
    made = io.BytesIO()
    picture.save(made, kind, **options)
    return made.getvalue()


def jpeg_claiming(width, height, *, scan_colours=3, **options):
    """A small JPEG whose header gives another size."""
    data = bytearray(saved(Image.new("RGB", (16, 16)), "JPEG", **options))
    frame = data.index(b"\xff\xc2" if options.get("progressive") else b"\xff\xc0")
    data[frame + 5 : frame + 9] = struct.pack(">HH", height, width)
    data[data.index(b"\xff\xda") + 4] = scan_colours
    return bytes(data)


@pytest.fixture
def made_sizes(monkeypatch):
    """The number of pixels in each picture that Pillow derives from another."""
    sizes, new = [], Image.Image._new

    def noting(self, core):
        sizes.append(core.size[0] * core.size[1])
        return new(self, core)

    monkeypatch.setattr(Image.Image, "_new", noting)
    return sizes


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
def test_a_panorama_is_decoded_at_an_eighth_of_its_size():
    opened = Image.open(io.BytesIO(jpeg_claiming(38_000, 4100)))
    assert pictures.shrink(opened).size == (4200, 454)
    assert opened.size == (4750, 513)


def test_a_png_is_never_copied_whole(made_sizes):
    data = saved(Image.new("LA", (8400, 1000)), "PNG")
    made_sizes.clear()
    assert inserts.check(data) == ("image/png", 1)
    assert max(made_sizes) == 4200 * 500


def test_strips_leave_no_seams(monkeypatch):
    monkeypatch.setattr(pictures, "_STRIP_PIXELS", 50_000)
    noise = Image.effect_noise((6100, 150), 60).convert("RGB")
    small = pictures.shrink(Image.open(io.BytesIO(saved(noise, "PNG", compress_level=0))))
    difference = ImageChops.difference(small, noise.resize(small.size))
    assert max(most for _, most in difference.getextrema()) <= 1


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "options", "printed"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", {}, (255, 255, 255)),
        ("RGB", (1, 2, 3), "PNG", {"transparency": (1, 2, 3)}, (255, 255, 255)),
        ("P", 0, "GIF", {"transparency": 0}, (255, 255, 255)),
        ("I;16", 32_768, "PNG", {}, (128, 128, 128)),
        ("1", 0, "PNG", {}, (0, 0, 0)),
        ("CMYK", (0, 255, 255, 0), "JPEG", {}, (255, 0, 0)),
    ],
)
def test_every_mode_prints_in_its_colour_on_white(mode, colour, kind, options, printed):
    data = saved(Image.new(mode, (8, 8), colour), kind, **options)
    assert pictures.shrink(Image.open(io.BytesIO(data))).getpixel((4, 4)) == printed


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (jpeg_claiming(12_000, 12_000, progressive=True), "not progressive"),
        (jpeg_claiming(12_000, 12_000, scan_colours=1), "not progressive"),
        (saved(Image.new("1", (1, 70_000)), "PNG"), "no side over 65,535"),
    ],
    ids=["progressive", "a scan for each colour", "thin"],
)
def test_a_picture_that_is_costly_to_decode_is_refused_unread(monkeypatch, data, advice):
    monkeypatch.delattr(ImageFile.ImageFile, "load")
    with pytest.raises(inserts.Unusable, match=advice):
        inserts.check(data)


def test_a_picture_that_was_attached_under_a_higher_limit_still_prints(monkeypatch):
    monkeypatch.setattr(pictures, "_WEBP_PIXEL_LIMIT", 99)
    data = saved(Image.new("RGB", (10, 10)), "WEBP")
    with pytest.raises(inserts.Unusable, match="or as a JPEG"):
        inserts.check(data)
    assert len(inserts.read(data)[1]) == 1


def line_drawing(pages, lines):
    writer = PdfWriter()
    for _ in range(pages):
        drawing = DecodedStreamObject()
        drawing.set_data(b"10 10 m 500 700 l S\n" * lines)
        writer.add_blank_page(612, 792).replace_contents(drawing.flate_encode())
    writer.write(made := io.BytesIO())
    return made.getvalue()


def test_a_pdf_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(inserts, "_PAGE_DRAWING_BYTES", 1000)
    monkeypatch.setattr(inserts, "_FILE_DRAWING_BYTES", 3000)
    assert inserts.check(line_drawing(3, 50)) == ("application/pdf", 3)
    for pages, lines in ((1, 51), (4, 50)):
        with pytest.raises(inserts.Unusable, match="too much fine detail"):
            inserts.check(line_drawing(pages, lines))
