"""Takes a fix out of a copy of the code, to show that the simulator then finds the fault.

This file is not collected with the others. `make test-guards` runs it.
"""

import pytest

from tests.support.server import altered_copy
from tests.system.simulator.running import in_a_process

REPLAY, TREE = "fieldapp/resources/replay.py", "fieldapp/resources/tree.py"

# For each fault: the promise that it breaks, and the changes that bring it back.
FAULTS = {
    "a team and its engine become each other’s parent": (
        "every sync is answered",
        (
            REPLAY,
            "if decision.what == DecisionKind.MERGE and self._rides(duplicate, kept):",
            "if False:",
        ),
        (TREE, "        if root in above:\n            return CIRCLE\n", ""),
        (TREE, "> DEEPEST else", "> DEEPEST * 9 else"),
    ),
    "a merged crew’s people are counted twice": (
        "one head count",
        (REPLAY, "        self._pair(parts)\n", ""),
        (
            "fieldapp/resources/duplicates.py",
            "    if found:\n",
            "    if found and not card.parent_id:\n",
        ),
    ),
    "E-52 is not matched with Engine 52": (
        "one head count",
        ("fieldapp/resources/similarity.py", "return bool(number) and", "return False and"),
        ("fieldapp/resources/similarity.py", "if leaders == EXACT and one_kind", "if False"),
    ),
    "a released Medical Unit Leader still reads injuries": (
        "nobody reads what is denied",
        (
            "fieldapp/core/access/actor.py",
            "if granted.grant_ended_at(each, actor.stays)]",
            "if False]",
        ),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_it_is_found_with_its_fix_taken_out(tmp_path, fault):
    promise, *changes = FAULTS[fault]
    copy = altered_copy(tmp_path / "copy", *changes, also=["tests"])
    done = in_a_process(copy, "--stories", "400", "--no-shrinking")
    print(done.stdout, done.stderr)
    assert f"breaks “{promise}”" in done.stdout
