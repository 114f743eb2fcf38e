import re
import sqlite3
from collections import defaultdict
from graphlib import TopologicalSorter
from zoneinfo import ZoneInfo

import click
import peewee
import pytest

from fieldapp import cli
from fieldapp.core import db
from fieldapp.core.config import PACKAGE
from fieldapp.journal.kinds import KINDS

FOUNDATION = {"config", "db", "clock", "codes", "memo", "incidents", "access", "forms", "journal"}


def schema(path):
    connection = sqlite3.connect(path)

    def ask(query, *given):
        return connection.execute(query, given).fetchall()

    found = {}
    for (table,) in ask("SELECT name FROM sqlite_master WHERE type = 'table'"):
        indexes = ask("SELECT name, [unique] FROM pragma_index_list(?)", table)
        found[table] = (
            sorted(ask("SELECT name, type, [notnull], pk FROM pragma_table_info(?)", table)),
            sorted(ask("SELECT [from], [table], [to] FROM pragma_foreign_key_list(?)", table)),
            sorted((ask("SELECT name FROM pragma_index_info(?)", i), one) for i, one in indexes),
        )
    connection.close()
    return found


@pytest.mark.sqlite
def test_the_migrations_make_the_schema_that_the_models_describe(app, tmp_path):
    fresh = peewee.SqliteDatabase(tmp_path / "fresh.sqlite3")
    with fresh.bind_ctx(db.models()):
        fresh.create_tables(db.models())
    fresh.close()
    migrated = schema(app.config["FIELDAPP"].database)
    [bookkeeping] = [table for table in migrated if "migration" in table]
    del migrated[bookkeeping]
    assert migrated == schema(fresh.database)


def imports(path):
    text = path.read_text()
    grouped = re.findall(r"from fieldapp import (.*)", text)
    return {*re.findall(r"from fieldapp\.(\w+)", text), *re.findall(r"\w+", " ".join(grouped))}


def test_the_foundation_knows_no_feature():
    for path in PACKAGE.rglob("*.py"):
        if path.relative_to(PACKAGE).parts[0].removesuffix(".py") in FOUNDATION:
            assert imports(path) <= FOUNDATION, path


def test_imports_between_packages_point_one_way():
    needs = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        package = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        needs[package] |= imports(path) - {package}
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("journal") < order.index("resources") < order.index("app")


def test_rules_do_not_touch_the_request():
    rules = [path for path in PACKAGE.rglob("*.py") if "\n@kind(" in path.read_text()]
    assert rules
    assert [path for path in rules if "from flask" in path.read_text()] == []


def manual(page):
    return (PACKAGE.parent / "docs" / page).read_text()


def test_the_manual_names_every_kind_and_field(app):
    named = set(re.findall(r"`([\w.-]+)\??`", manual("api.md") + manual("fields.md")))
    fields = {field.name for kind in KINDS.values() for field in kind.form({}, ZoneInfo("UTC"))}
    in_a_series = {
        name for name in fields if name.startswith(("factor_", "where_", "item_", "comment_"))
    }
    assert {*KINDS, *fields} - in_a_series - named == set()


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)}

    pages = [PACKAGE.parent / "README.md", *(PACKAGE.parent / "docs").glob("*.md")]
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
