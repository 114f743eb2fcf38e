"""What the tests share: people, servers, browsers and a faulty network."""

import pytest

pytest.register_assert_rewrite("tests.support.people", "tests.support.server")
