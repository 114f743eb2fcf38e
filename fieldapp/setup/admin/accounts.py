"""Administrators' accounts, and the one-time link that creates the first of them."""

from werkzeug.security import check_password_hash, generate_password_hash

from fieldapp.core import codes, db
from fieldapp.core.access.models import Administrator

SHORTEST_PASSWORD = 8
TOO_SHORT = f"Choose a password of {SHORTEST_PASSWORD} characters or more"


def setup_code() -> str:
    """Return the code in the set-up link, or "" once the server has an administrator."""
    return "" if Administrator.select().exists() else codes.derive("setup", db.epoch())


def all_administrators() -> list[Administrator]:
    return list(Administrator.select().order_by(Administrator.login))


def find(name: str) -> Administrator | None:
    return Administrator.get_or_none(Administrator.login == _normalize_login(name))


def add(name: str, password: str) -> Administrator:
    password_hash = generate_password_hash(password)
    with db.writing_settings():
        return Administrator.create(
            name=name, login=_normalize_login(name), password_hash=password_hash
        )


def set_password(administrator: Administrator, password: str) -> None:
    administrator.password_hash = generate_password_hash(password)
    with db.writing_settings():
        administrator.save()


def authenticate(name: str, password: str) -> Administrator | None:
    """Return the administrator with this name and password, or None."""
    found = find(name)
    # Hashing is slow on purpose, so do not hold a connection through it.
    db.release_connection()
    return found if found and check_password_hash(found.password_hash, password) else None


def throttle_key(name: str) -> str:
    """Return the key under which wrong passwords for this name are counted.

    It changes with the password, so a reset from the command line also ends a lock-out.
    """
    found = find(name)
    return codes.derive("throttle", found.password_hash if found else _normalize_login(name))


def _normalize_login(name: str) -> str:
    return " ".join(name.casefold().split())[:200]
