"""Rate limits. None counts by address, because a whole camp shares one."""

from typing import NoReturn

from flask import Flask, abort, current_app
from limits import RateLimitItem, RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter
from werkzeug.exceptions import TooManyRequests

NEW_DEVICES = RateLimitItemPerMinute(2400)
WRONG_CODES = RateLimitItemPerMinute(100)
PASSWORDS = RateLimitItemPerMinute(10, 5)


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
    _limiter().clear(PASSWORDS, f"password {account}")


def _count(limit: RateLimitItem, key: str, problem: str) -> None:
    if not _limiter().hit(limit, key):
        wait = "a minute" if limit.multiples == 1 else f"{limit.multiples} minutes"
        raise TooManyRequests(f"{problem} Try again in {wait}.", retry_after=limit.get_expiry())


def _limiter() -> FixedWindowRateLimiter:
    limiter: FixedWindowRateLimiter = current_app.extensions["throttle"]
    return limiter


def install(app: Flask) -> None:
    app.extensions["throttle"] = FixedWindowRateLimiter(MemoryStorage())
