import pytest

from tests.support.server import ROOT
from tests.system.simulator.running import in_a_process


@pytest.mark.parametrize("seed", [0, 4, 8])
def test_four_stories_keep_every_promise(seed):
    done = in_a_process(ROOT, "--seed", str(seed), "--stories", "4")
    assert (done.returncode, done.stdout[:10]) == (0, "4 stories:"), done.stdout + done.stderr
