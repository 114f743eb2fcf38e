import logging

import pytest
from flask.logging import default_handler

pytestmark = pytest.mark.repeats_sql


@pytest.mark.parametrize(
    "path",
    [
        "/c/SECRET",
        "/c/SECRET/kiosk",
        "/c?code=SECRET",
        "/join/SECRET",
        "/setup/SECRET",
        "/practice/owner/SECRET",
        "/i/any/team/crew.SECRET",
    ],
)
def test_a_code_that_admits_its_bearer_is_hidden_in_the_error_log(app, path):
    record = logging.makeLogRecord({"msg": "Exception on %s [GET]", "args": (path,)})
    assert default_handler.filter(record)
    assert "SECRET" not in record.getMessage()
    assert record.getMessage().endswith("[hidden] [GET]")
