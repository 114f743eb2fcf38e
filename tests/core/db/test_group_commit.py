"""Writes that share a commit."""

from concurrent.futures import ThreadPoolExecutor

import peewee
import pytest

from fieldapp.core import db
from fieldapp.core.db import group_commit
from tests.support.server import eventually


def in_one_group(*failures):
    """Each write stores its number, then raises its failure if it has one."""

    def write(number, failure):
        def work():
            db.Setting.create(name=f"test {number}", value="")
            if failure:
                raise failure
            return number

        try:
            return db.write_together("", work, 1)
        finally:
            db.release_connection()

    with ThreadPoolExecutor(len(failures)) as pool:
        with db.writing():
            futures = [pool.submit(write, *each) for each in enumerate(failures)]
            eventually(
                lambda: (
                    "" in group_commit._open and len(group_commit._open[""].writes) == len(failures)
                )
            )
        outcomes = [each.exception() or each.result() for each in futures]
    stored = db.Setting.select().where(db.Setting.name.startswith("test"))
    return outcomes, sorted(each.name for each in stored)


@pytest.mark.usefixtures("app")
def test_one_writes_failure_is_its_own():
    bug = ValueError("A bug")
    assert in_one_group(None, bug, None) == ([0, bug, 2], ["test 0", "test 2"])


@pytest.mark.usefixtures("app")
def test_when_the_database_fails_nobody_is_told_that_theirs_is_saved():
    full = peewee.OperationalError("database or disk is full")
    assert in_one_group(None, full, None) == ([full] * 3, [])
