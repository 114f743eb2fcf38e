"""A program that was written against a release still imports, and still works."""

import ast
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from fieldapp.core import old_names
from fieldapp.core.config import FILES, PACKAGE
from tests.core.record_released_names import parameters

# Made by record_released_names.py in a checkout of the release.
RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text())
# A program names none of their arguments: it is handed the first two, and the last is a decorator.
NO_NAMED_ARGUMENTS = {"desk.drafts:Draft", "journal.context:Context", "desk.desks:lasting"}

# The desk form of the released manual, with the other names that the manual gives.
OLD_PROGRAM = """
import sys
from pathlib import Path

import fieldapp.clock
import fieldapp.db.turns
from fieldapp import db
from fieldapp.admin import actions
from fieldapp.app import create_app
from fieldapp.checkin import recorder
from fieldapp.config import Config
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.desks import lasting
from fieldapp.desk.editing import define
from fieldapp.desk.parts import Block, Blocks, Table
from fieldapp.forms import Count, LongText, Text

@lasting
def usual(desk):
    return f"Lunch for {desk.incident.name}"

MEALS = Table(
    "meals",
    "3. Meals",
    {"where": (Text("Place", need="Say where"), 3), "count": (Count("Meals"), 1)},
    add="Add a delivery",
)
NOTES = Blocks(
    "notes",
    "Notes",
    (Block("4. Notes", {"text": LongText("Notes")}, stretch=1),),
    derive=lambda draft: [{"text": usual(draft.desk)}],
)
define(
    Definition(
        "meals",
        "Meal order",
        "MEAL ORDER",
        "logistics",
        (MEALS, NOTES),
        preparers=("food",),
        signers=(Signer("prepared", "5. Prepared by"),),
    )
)
app = create_app(Config(Path(sys.argv[1]), database_url=""))
incident = actions.create_incident({"name": "Sample Fire", "timezone": "UTC"})
client, headers = app.test_client(), {"Authorization": f"Bearer {actions.program_token(incident)}"}
entry = {"id": "a", "incident": incident.id, "kind": "meals.meals", "fields": {"where": "DP-4"}}
entry["made_at"] = fieldapp.clock.iso(fieldapp.clock.now())
reply = client.post("/api/v1/sync", json={"entries": [entry]}, headers=headers)
assert reply.json["receipts"][0]["status"] == "applied", reply.json
page = client.get(f"/i/{incident.id}/forms/meals", headers=headers).text
assert "DP-4" in page and "Lunch for Sample Fire" in page, page
for path in ("forms/meals.pdf", "papers/blank/meals.pdf"):
    assert client.get(f"/i/{incident.id}/{path}", headers=headers).data.startswith(b"%PDF"), path
assert db.Remembered().of({"a": 1}, lambda stale: {"a": "b"}) == {"a": "b"}
template = '{% import "parts/forms.html" as f %}{{ [f.entry, f.opener, drawn_once]|length }}'
assert app.jinja_env.from_string(template).render() == "3"
"""


def test_every_released_module_imports_as_one_of_todays():
    for name in RELEASED["modules"]:
        module = import_module(name)
        assert module is sys.modules[module.__name__], name
        assert old_names.current_path(name) == module.__name__ or name == "fieldapp"


def test_every_row_leads_to_something_and_hides_nothing():
    for old, new in old_names.RENAMED.items():
        if ":" in old:
            assert resolve_name(f"fieldapp.{old}")
        else:
            assert import_module(f"fieldapp.{old}") is import_module(f"fieldapp.{new}")
            path = PACKAGE / old.replace(".", "/")
            assert not path.with_suffix(".py").exists(), old
            assert not (path / "__init__.py").exists(), old


@pytest.mark.parametrize("name", RELEASED["names"])
def test_what_the_released_docs_name_has_its_arguments_and_members(name):
    released, thing = RELEASED["names"][name], resolve_name(f"fieldapp.{name}")
    if name not in NO_NAMED_ARGUMENTS:
        assert [each for each in released["parameters"] if each not in parameters(thing)] == []
    assert [each for each in released["members"] if not hasattr(thing, each)] == []


def test_a_program_written_from_the_released_manual_works(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", OLD_PROGRAM, tmp_path], capture_output=True, text=True, cwd=FILES
    )
    assert done.returncode == 0, done.stderr


def names_imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fieldapp"):
            yield from ((node.module, each.name) for each in node.names)
        elif isinstance(node, ast.Import):
            yield from ((each.name, "") for each in node.names if each.name.startswith("fieldapp."))


def is_old(module, name):
    path = f"{module}.{name}".removesuffix(".")
    member = f"{module.removeprefix('fieldapp.')}:{name}"
    return old_names.current_path(path) != path or member in old_names.RENAMED


def test_nothing_in_the_project_uses_an_old_name():
    # This one runs against the released code, to record its data.
    sources = {*PACKAGE.rglob("*.py"), *(FILES / "tests").rglob("*.py")}
    sources -= set(FILES.glob("tests/**/record_release.py"))
    used = [(path, *each) for path in sources for each in names_imported_by(path) if is_old(*each)]
    assert used == []
    old_in_templates = ("drawn_once", '"parts/', '"base.html"', ".desk.")
    pages = (FILES / "templates").rglob("*.html")
    assert [page for page in pages if any(map(page.read_text().count, old_in_templates))] == []
