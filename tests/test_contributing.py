"""The feature that CONTRIBUTING.md builds works just as it is printed there."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.server import ROOT, altered_copy

# A path on a line of its own, and then the file's text.
LISTING = re.compile(r"^`([\w/.]+)`\n\n```\w+\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.mark.forms
def test_the_example_feature_passes_its_own_tests_and_the_checks_of_structure(tmp_path):
    copy = altered_copy(tmp_path / "copy", also=["tests"])
    shutil.copy(ROOT / "pyproject.toml", copy)
    listings = LISTING.findall((ROOT / "CONTRIBUTING.md").read_text())
    for name, text in listings:
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).write_text(text)
    assert [name for name, _ in listings if "/hazards/" not in name] == [
        "fieldapp/core/migrations/0009_hazards.py"
    ]
    tests = [
        "tests/field/hazards",
        "tests/test_structure.py",
        "tests/core/test_migrations.py",
        "tests/system/access/test_kinds.py::test_every_kind_has_an_example_that_is_applied",
        "tests/system/access/test_routes.py::test_every_route_has_a_guard_and_is_listed",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--basetemp", tmp_path / "run", *tests],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
