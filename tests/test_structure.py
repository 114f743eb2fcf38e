"""Every feature keeps the same things in the same files. import-linter checks the layers."""

import ast
import inspect
import re
import sys

import pytest
from flask import Blueprint

from fieldapp.core import db
from fieldapp.core.config import FILES, PACKAGE
from fieldapp.desk.part_forms import PartForm
from fieldapp.journal.kinds import KINDS
from fieldapp.web import features

pytestmark = pytest.mark.repeats_sql

FEATURE_LAYERS = ("setup", "field", "tracking", "sections", "site")


def role_of(module_name):
    """What a file is for: "views" for both views.py and views_kiosk.py."""
    return module_name.rpartition(".")[2].partition("_")[0]


def in_a_feature(module_name):
    return module_name.split(".")[1] in FEATURE_LAYERS


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def feature_folders():
    found = (
        path.parent for name in FEATURE_LAYERS for path in (PACKAGE / name).rglob("__init__.py")
    )
    return sorted(folder for folder in found if folder.parent != PACKAGE)


@pytest.mark.parametrize("folder", feature_folders(), ids=lambda folder: folder.name)
def test_every_feature_registers_itself(folder):
    assert (folder / "feature.py").exists()


def test_every_blueprint_is_registered_by_its_feature():
    registered = {routes for feature in features.load() for routes in feature.routes}
    modules = [each for name, each in sys.modules.items() if name.startswith("fieldapp.")]
    defined = {it for each in modules for it in vars(each).values() if isinstance(it, Blueprint)}
    assert {each.name for each in defined - registered} == set()


def test_every_listed_page_has_a_route(app):
    endpoints = {page.endpoint for feature in features.load() for page in feature.pages}
    assert endpoints - set(app.view_functions) == set()


def test_every_link_names_a_route(app):
    sources = [*PACKAGE.rglob("*.py"), *(FILES / "templates").rglob("*.html")]
    calls = (re.findall(r"""url_for\(\s*["']([\w.]+)["']""", path.read_text()) for path in sources)
    # A name with no dot is a route of the small site that hands out the certificate authority.
    endpoints = {name for found in calls for name in found if "." in name}
    assert endpoints - set(app.view_functions) == set()


def test_routes_are_in_views(app):
    modules = {inspect.unwrap(view).__module__ for view in app.view_functions.values()}
    assert {name for name in modules if role_of(name) != "views"} == set()


def test_rules_are_in_actions():
    modules = {kind.rule.__module__ for kind in KINDS.values()}
    assert {name for name in modules if role_of(name) != "actions"} == set()


def test_entry_forms_are_in_forms():
    # The forms that `define` makes for the parts of a desk form are written nowhere.
    written = (kind.form for kind in KINDS.values() if not issubclass(kind.form, PartForm))
    assert {form for form in written if role_of(form.__module__) != "forms"} == set()


def test_a_features_tables_are_in_models():
    modules = {model.__module__ for model in db.models() if in_a_feature(model.__module__)}
    assert {name for name in modules if role_of(name) != "models"} == set()


def test_only_a_features_registration_imports_its_views():
    # The site that hands out the certificate authority is a second, small app.
    registrations = {"feature.py", "trust_site.py"}
    paths = [path for path in PACKAGE.rglob("*.py") if path.name not in registrations]
    found = ((path, name) for path in paths for name in imported_by(path))
    assert [(path, name) for path, name in found if role_of(name) == "views"] == []


def test_rules_do_not_touch_the_request():
    rules = [path for path in PACKAGE.rglob("*.py") if "\n@kind(" in path.read_text()]
    assert rules
    assert [path for path in rules if "from flask" in path.read_text()] == []


def test_templates_and_tests_mirror_the_package():
    shared = {"web/parts", "support", "bench", "system"}
    for root in (FILES / "templates", FILES / "tests"):
        files = (path for path in root.rglob("*") if path.suffix in {".html", ".typ", ".py"})
        folders = {path.parent.relative_to(root) for path in files}
        strays = (each for each in folders if not (PACKAGE / each).is_dir())
        assert {each for each in strays if not shared & {each.as_posix(), each.parts[0]}} == set()


def test_no_two_typst_templates_share_a_name():
    names = [path.stem for path in (FILES / "templates").rglob("*.typ")]
    assert len(names) == len(set(names))
