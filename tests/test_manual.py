"""The manual covers what exists, and its links lead somewhere."""

import re
from zoneinfo import ZoneInfo

import click

from fieldapp import cli
from fieldapp.core.config import PACKAGE
from fieldapp.journal.kinds import KINDS


def manual(page):
    return (PACKAGE.parent / "docs" / page).read_text()


def test_the_manual_names_every_kind_and_field(app):
    named = set(re.findall(r"`([\w.-]+)`", manual("kinds.md") + manual("fields.md")))
    fields = {field.name for kind in KINDS.values() for field in kind.form({}, ZoneInfo("UTC"))}
    assert {*KINDS, *fields} - named == set(), "Run `make docs`"


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)}

    pages = [*PACKAGE.parent.glob("*.md"), *(PACKAGE.parent / "docs").glob("*.md")]
    for page in pages:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            assert anchor in anchors(page.parent / path if path else page), (page.name, path)


def test_the_manual_names_every_command_and_option():
    text = manual("server.md")

    def check(command, path):
        assert f"`{path}" in text
        for option in (each for each in command.params if isinstance(each, click.Option)):
            assert option.opts[0] == "--version" or option.opts[0] in text
            assert (option.envvar or "") in text
        for name, inner in getattr(command, "commands", {}).items():
            check(inner, f"{path} {name}")

    check(cli.main, "fieldapp")
