import io

import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter
from pypdf.actions import JavaScript
from pypdf.annotations import Link

from tests.support.pdf import Pdf
from tests.support.people import words
from tests.support.planning import attach, column, picture, small_plan

pytestmark = pytest.mark.repeats_sql


def a_pdf(pages=2, password=None, turned=0):
    writer, made = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(1224, 792).rotate(turned)
    writer.add_annotation(
        page_number=0, annotation=Link(rect=(0, 0, 9, 9), url="https://example.org")
    )
    writer.add_open_action(JavaScript("app.alert('Sample')"))
    if password is not None:
        writer.encrypt(password, "owner", algorithm="AES-256")
    writer.write(made)
    return made.getvalue()


@pytest.mark.parametrize(
    ("data", "media_type", "pages"),
    [
        (picture(), "image/png", 1),
        (picture(kind="JPEG"), "image/jpeg", 1),
        (picture(kind="WEBP"), "image/webp", 1),
        (a_pdf(turned=90), "application/pdf", 2),
        (a_pdf(password=""), "application/pdf", 2),
    ],
    ids=["png", "jpeg", "webp", "pdf", "restricted pdf"],
)
def test_a_file_is_known_by_its_content_and_comes_back_whole(camp, data, media_type, pages):
    small_plan(camp)
    assert attach(camp.chief, data, "Ridge map.html").status_code == 303
    member, [file] = camp.member("Sam"), column(camp, "202", "attachments", "file")
    assert member.get(f"files/{file}").status_code == 403
    plan = camp.staff("incident_commander").do("plan.publish")
    reply = member.get(f"plans/{plan}/files/{file}")
    assert (reply.data, reply.mimetype) == (data, media_type)
    assert "Ridge map " + ("PDF, 2 pages, " if pages == 2 else "Picture, ") in member.reads("plan")
    bound = member.fetch(f"plans/{plan}.pdf")
    printed = Pdf(bound).pages
    assert [page.strip() for page in printed[-pages:]] == [
        f"IAP Page {len(printed) - n}" for n in reversed(range(pages))
    ]
    assert b"/JavaScript" not in bound
    assert b"example.org" not in bound


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<svg onload=alert(1)></svg>", "not a PDF or a picture"),
        (b"", "nothing in it"),
        (picture()[:2000], "damaged or cut short"),
        (a_pdf()[:300], "damaged or cut short"),
        (a_pdf(password="secret"), "has a password"),
        (a_pdf(pages=201), "over 200 pages"),
        (b"\0\0\0\x18ftypheic" + bytes(50), "HEIC"),
        (picture() + bytes(20 * 1024 * 1024), "over 20 MB"),
        (picture() + bytes(21 * 1024 * 1024), "over 20 MB"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_cannot_be_printed_is_refused_with_its_cause(camp, data, cause):
    reply = attach(camp.chief, data, "map.png")
    assert reply.status_code in {413, 422}
    assert cause in words(reply.text)
    assert column(camp, "202", "attachments", "file") == []


def test_a_picture_of_too_many_pixels_is_refused_unread(camp):
    made = io.BytesIO()
    Image.new("1", (9000, 9000)).save(made, "PNG")
    assert "too many pixels" in attach(camp.chief, made.getvalue()).text


def test_a_file_of_just_20_mb_is_taken_and_only_once(camp):
    data = picture(kind="JPEG").ljust(20 * 1024 * 1024, b"\0")
    assert [attach(camp.chief, data).status_code for _ in range(2)] == [303, 303]
    [file] = column(camp, "202", "attachments", "file")
    assert camp.chief.fetch(f"files/{file}") == data


def test_a_photo_taken_upright_prints_upright(camp):
    turned = Image.Exif()
    turned[0x0112] = 6
    attach(camp.chief, picture(kind="JPEG", exif=turned))
    box = PdfReader(io.BytesIO(camp.chief.fetch("forms/202.pdf"))).pages[-1].mediabox
    assert (box.width, box.height) == (612, 792)


def test_a_draft_attachment_is_not_reached_through_a_published_plan(camp, new_camp):
    small_plan(camp)
    plan = camp.staff("incident_commander").do("plan.publish")
    attach(camp.chief, picture())
    [file] = column(camp, "202", "attachments", "file")
    assert camp.member("Sam").get(f"plans/{plan}/files/{file}").status_code == 404
    assert new_camp().chief.refused("202.attachments", caption="Theirs", file=file)
