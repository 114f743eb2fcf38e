"""`make test-guards` patches a copy of the source by file name and text, and CI does not run it.

These tests fail as soon as a move or an edit leaves one of its patches with nothing to change.
"""

import pytest

from tests.support.server import ROOT
from tests.system.faults.guards import GUARDS
from tests.system.simulator.guards import FAULTS

PATCHES = GUARDS | {fault: changes for fault, (_promise, *changes) in FAULTS.items()}


@pytest.mark.parametrize("name", PATCHES)
def test_each_patch_finds_its_text(name):
    patched = {}
    for path, old, new in PATCHES[name]:
        text = patched.get(path) or (ROOT / path).read_text()
        assert old in text, f"{path} no longer has {old!r}. Update the patch in guards.py."
        patched[path] = text.replace(old, new)
