"""Rate limits. None counts by address, because a whole camp shares one."""

from dataclasses import dataclass
from datetime import timedelta
from typing import NoReturn

from flask import abort
from werkzeug.exceptions import TooManyRequests

from fieldapp.core import clock, db
from fieldapp.core.access.models import Tally


@dataclass
class Limit:
    amount: int
    minutes: int = 1


NEW_DEVICES = Limit(2400)
WRONG_CODES = Limit(100)
PASSWORDS = Limit(10, minutes=5)
# Takes the place of an incident's id, so that counting holds up no entry in PostgreSQL.
_TALLIES = "tallies"


def new_device(code: str) -> None:
    problem = f"Over {NEW_DEVICES.amount:,} phones have joined with this code in a minute."
    _count(NEW_DEVICES, f"device {code}", problem)


def wrong_code(message: str) -> NoReturn:
    """A right code is never held up by wrong ones, or anyone could stop a check-in line."""
    _count(WRONG_CODES, "code", f"{message} Too many wrong codes have been tried.")
    abort(404, message)


def password(account: str) -> None:
    """Counted before the password is checked, so that tries made side by side all count."""
    _count(PASSWORDS, f"password {account}", "Too many wrong passwords were tried for that name.")


def password_was_right(account: str) -> None:
    with db.writing(_TALLIES):
        Tally.delete().where(Tally.key == f"password {account}").execute()


def _count(limit: Limit, key: str, problem: str) -> None:
    # Looked at first, so that past the limit nobody can make the server write.
    _within(limit, key, problem)
    with db.writing(_TALLIES):
        if tally := _within(limit, key, problem):
            tally.count += 1
            tally.save()
        else:
            Tally.delete().where((Tally.key == key) | (Tally.until <= clock.now())).execute()
            Tally.create(key=key, count=1, until=clock.now() + timedelta(minutes=limit.minutes))


def _within(limit: Limit, key: str, problem: str) -> Tally | None:
    """The count so far. One that ends too far ahead is from before the clock was put back."""
    tally, window = Tally.with_key(key), timedelta(minutes=limit.minutes)
    if tally is None or not timedelta() < tally.until - clock.now() <= 2 * window:
        return None
    if tally.count >= limit.amount:
        wait = "a minute" if limit.minutes == 1 else f"{limit.minutes} minutes"
        raise TooManyRequests(f"{problem} Try again in {wait}.", retry_after=window.seconds)
    return tally
