"""Rate limits. None counts by IP address, because a whole camp shares one."""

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
# The lock to write under, in place of an incident's id, so that on PostgreSQL counting blocks no
# entry.
_LOCK_NAME = "tallies"


def count_new_device(code: str) -> None:
    """Count a device that joins with this code, and answer 429 past the limit."""
    problem = f"Over {NEW_DEVICES.amount:,} phones have joined with this code in a minute."
    _count_attempt(NEW_DEVICES, f"device {code}", problem)


def refuse_wrong_code(message: str) -> NoReturn:
    """Count a wrong code, and answer 404, or 429 past the limit.

    Wrong codes never block a right one. If they did, anyone could stop a check-in line.
    """
    _count_attempt(WRONG_CODES, "code", f"{message} Too many wrong codes have been tried.")
    abort(404, message)


def count_password_attempt(account: str) -> None:
    """Count an attempt to sign in, and answer 429 past the limit.

    Call this before checking the password, so that attempts made in parallel all count.
    """
    _count_attempt(
        PASSWORDS, f"password {account}", "Too many wrong passwords were tried for that name."
    )


def reset_password_attempts(account: str) -> None:
    """Reset the account's count of attempts."""
    with db.writing(_LOCK_NAME):
        Tally.delete().where(Tally.key == f"password {account}").execute()


def _count_attempt(limit: Limit, key: str, problem: str) -> None:
    # Check before taking the lock, so that requests past the limit cannot make the server write.
    _check_limit(limit, key, problem)
    with db.writing(_LOCK_NAME):
        if tally := _check_limit(limit, key, problem):
            tally.count += 1
            tally.save()
        else:
            Tally.delete().where((Tally.key == key) | (Tally.until <= clock.now())).execute()
            Tally.create(key=key, count=1, until=clock.now() + timedelta(minutes=limit.minutes))


def _check_limit(limit: Limit, key: str, problem: str) -> Tally | None:
    """Raise if the limit is reached. Otherwise return the current window's tally, if any.

    A tally that ends too far in the future dates from before the clock was put back, and is
    ignored.
    """
    tally, window = Tally.with_key(key), timedelta(minutes=limit.minutes)
    if tally is None or not timedelta() < tally.until - clock.now() <= 2 * window:
        return None
    if tally.count >= limit.amount:
        wait = "a minute" if limit.minutes == 1 else f"{limit.minutes} minutes"
        raise TooManyRequests(f"{problem} Try again in {wait}.", retry_after=window.seconds)
    return tally
