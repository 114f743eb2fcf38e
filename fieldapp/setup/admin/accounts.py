"""Administrators' accounts, and the one-time link that makes the first."""

from werkzeug.security import check_password_hash, generate_password_hash

from fieldapp.core import codes, db
from fieldapp.core.access.models import Administrator

SHORTEST_PASSWORD = 8
TOO_SHORT = f"Choose a password of {SHORTEST_PASSWORD} characters or more"


def setup_code() -> str:
    """The code in the set-up link, until there is an administrator."""
    return "" if Administrator.select().exists() else codes.derive("setup", db.epoch())


def everyone() -> list[Administrator]:
    return list(Administrator.select().order_by(Administrator.login))


def find(name: str) -> Administrator | None:
    return Administrator.get_or_none(Administrator.login == _login(name))


def add(name: str, password: str) -> Administrator:
    password_hash = generate_password_hash(password)
    with db.writing_settings():
        return Administrator.create(name=name, login=_login(name), password_hash=password_hash)


def set_password(administrator: Administrator, password: str) -> None:
    administrator.password_hash = generate_password_hash(password)
    with db.writing_settings():
        administrator.save()


def authenticate(name: str, password: str) -> Administrator | None:
    found = find(name)
    db.release_connection()
    return found if found and check_password_hash(found.password_hash, password) else None


def throttle_key(name: str) -> str:
    """It changes with the password, so a reset from the command line also ends a lock-out."""
    found = find(name)
    return codes.derive("throttle", found.password_hash if found else _login(name))


def _login(name: str) -> str:
    return " ".join(name.casefold().split())[:200]
